"""Admitting a system, or saying in its user's terms why its series diverges."""

from collections.abc import Callable
from math import floor, log10

from schemas.errors import Refusal
from workers.context import Context
from workers.multiway.kernels.cpu.sparse import absolute_product
from workers.multiway.prepare.admission import MARGIN, Radius, bound_radius, sharp_bounds
from workers.multiway.prepare.splitting import Iteration
from workers.multiway.problem.chains import closed_classes
from workers.multiway.problem.matrices import called
from workers.multiway.problem.precision import require_finite
from workers.multiway.problem.system import System

# Advice stays this far inside the limit, where admission is quick to decide.
ADVISED_SHARE = 0.999
OTHER_SOLVERS = (
    "a direct solver (scipy.sparse.linalg.spsolve) or a Krylov solver (cg if the matrix is "
    "symmetric positive definite, else gmres)"
)


def admit(system: System, iteration: Iteration, context: Context) -> Radius:
    """Bounds on ρ(|H|) < 1, or a refusal."""
    require_finite("A row sum of |H|", iteration.sums.max())
    radius = bound_radius(iteration.matrix, iteration.sums, context)
    if radius.verdict != "below":
        explain = _EXPLANATIONS.get(system.form, _of_equations)
        raise Refusal("not_convergent", explain(system, iteration, radius, context))
    return radius


def _finding(radius: Radius) -> str:
    if radius.verdict == "undecided":
        return (
            "Whether the spectral radius ρ(|H|) is below 1, as random walks need, is undecided: "
            f"it lies between {radius.lower:.10g} and {radius.upper:.10g}."
        )
    return (
        "Random walks need the spectral radius ρ(|H|) of the iteration matrix's absolute values to "
        f"be below 1, but it is at least {radius.lower:.6g} (and at most {radius.upper:.6g}). No "
        "number of ways changes that."
    )


def _of_equations(system: System, iteration: Iteration, radius: Radius, context: Context) -> str:
    return f"{_finding(radius)} Unless the system is singular, use {OTHER_SOLVERS}."


def _of_fixed_point(system: System, iteration: Iteration, radius: Radius, context: Context) -> str:
    if iteration.signed or radius.verdict == "undecided":
        return _of_equations(system, iteration, radius, context)
    sums = absolute_product(system.matrix)
    if sums.max() < 1 + MARGIN and len(traps := closed_classes(system.matrix, sums < 1 - MARGIN)):
        row = called(system.names, traps[0]) if system.names else traps[0]
        return (
            f"{_finding(radius)} A walk that enters row {row} never ends, as in an absorbing state "
            "of a Markov chain, so I − H is singular. For the time until a chain is absorbed, or "
            "where it ends, give the same matrix as `transitions` of the problem type `absorbing`."
        )
    factor = _rounded_down(ADVISED_SHARE / sharp_bounds(iteration.matrix, context)[1])
    return (
        f"{_finding(radius)} H has no negative entry, so the sum b + H·b + H²·b + … is infinite, "
        "and what another solver returns is not that sum. Check the entries, or scale H down: "
        f"multiply it by {factor:g} or less. For Katz scores, the problem type `katz` takes the "
        "graph and `alpha` apart."
    )


def _of_katz(system: System, iteration: Iteration, radius: Radius, context: Context) -> str:
    lower, upper = sharp_bounds(system.matrix, context)
    found = f"{upper:.4g}" if lower > ADVISED_SHARE * upper else f"{lower:.4g} to {upper:.4g}"
    return (
        f"`alpha` = {system.damping:g} is too large for this graph, whose spectral radius"
        f"{' without signs' if iteration.signed else ''} is {found}: the sum over paths converges "
        "only if their product is below one. The largest `alpha` that is sure to work is "
        f"{_rounded_down(ADVISED_SHARE / upper):g}."
    )


def _of_chain(system: System, iteration: Iteration, radius: Radius, context: Context) -> str:
    return (
        "Some states are left so rarely that double precision cannot tell the chain from one that "
        "is never absorbed. List such a state in `absorbing`, or take many steps as one."
    )


_EXPLANATIONS: dict[str, Callable[[System, Iteration, Radius, Context], str]] = {
    "fixed_point": _of_fixed_point,
    "katz": _of_katz,
    "absorbing": _of_chain,
}


def _rounded_down(value: float) -> float:
    """To three digits."""
    unit = 10.0 ** (floor(log10(value)) - 2)
    return floor(value / unit) * unit
