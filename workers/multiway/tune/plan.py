"""From a system and its options to the one way in which it will be solved."""

from dataclasses import dataclass, replace

import numpy as np

from schemas.errors import Refusal
from schemas.multiway import MultiwayOptions, MultiwayRequest
from workers.arrays import Array
from workers.context import Context
from workers.multiway.kernels import costs
from workers.multiway.kernels.backends import choose_backend
from workers.multiway.kernels.cpu.sparse import absolute_product, visits
from workers.multiway.methods.protocol import Method
from workers.multiway.methods.sequential import DEFAULT_TOLERANCE, predicted_seconds
from workers.multiway.methods.table import DEFAULT_IN_ROUNDS, candidates
from workers.multiway.methods.walks import WalkSetup
from workers.multiway.prepare.admission import Radius, admit
from workers.multiway.prepare.estimator import Estimator
from workers.multiway.prepare.splitting import split, turn
from workers.multiway.prepare.variance import bias_bound, walk_variance
from workers.multiway.problem.system import System
from workers.multiway.tune.choice import CANDIDATE_SECONDS, Chooser
from workers.multiway.tune.goal import Goal
from workers.multiway.tune.pilot import LIFETIMES, Pilot, require_time
from workers.multiway.tune.schedule import Refinement, Schedule, refinement, schedule

# A whole solution is refined in rounds if plain walks would take longer than this, and rounds less.
PLAIN_SOLUTION_SECONDS = 1.5
# The longest wait for the variance formula.
EXACT_VARIANCE_SECONDS = 120.0


@dataclass(frozen=True)
class Plan:
    method: Method
    options: MultiwayOptions
    """With every automatic choice filled in."""
    original: Estimator
    """As given, before any pushing."""
    unknowns: int
    names: list[str] | None
    radius: Radius
    work: Schedule | Refinement | Array
    """An array is the answer itself, where nothing is left to estimate."""
    variance_risk: Radius | None = None
    """Bounds on the radius that decides the variance, if they do not show it finite."""
    exact_variance: Array | None = None
    bias_bound: Array | None = None
    shards: int = 1


def make_plan(system: System, request: MultiwayRequest, context: Context) -> Plan:
    options, goal = request.options, Goal.of(request.options)
    method, *rivals = candidates(system, options)
    backend = choose_backend(method.kernels, options.tables, context)
    estimator = split(system, method.transposed, options.scaling)
    sums = absolute_product(estimator.matrix)
    radius = admit(estimator.matrix, sums, context)
    names = _listed_names(system)
    plan = Plan(method, options, estimator, len(system.vector), names, radius, estimator.offset)
    if estimator.exact:
        return _resolved(plan, None, False)
    if options.max_length is None or method.refines:
        cause = f"ρ(|H|) is at least 1 − {1 - radius.lower:.2g}"
        require_time(LIFETIMES / (1 - radius.lower), 1, goal, backend, cause, context)
    chooser = Chooser(method, backend, estimator, sums, options, goal, context)
    if method.refines:
        return _refining(plan, chooser, options.tolerance or DEFAULT_TOLERANCE)

    best = chooser.choose()
    for rival in rivals:
        if not chooser.estimator.exact:
            plan, chooser, best = _against(rival, plan, chooser, best, system)
    if chooser.estimator.exact:
        return _resolved(replace(plan, work=chooser.estimator.offset), None, chooser.pushed)
    if tolerance := _better_refined(plan, chooser, best):
        return _refining(plan, replace(chooser, method=DEFAULT_IN_ROUNDS), tolerance)

    context.cache["runner"], setup = best.runner, best.setup
    work = schedule(best, goal, context.shards, context)
    plan = replace(plan, work=work, shards=work.shards, variance_risk=chooser.variance_risk)
    if options.exact_variance:
        plan = replace(plan, exact_variance=_exact_variance(setup, plan.variance_risk, context))
    if options.max_length is not None:
        plan = replace(plan, bias_bound=bias_bound(setup.estimator, options.max_length, context))
    return _resolved(plan, setup, chooser.pushed)


def _against(
    method: Method, plan: Plan, chooser: Chooser, best: Pilot, system: System
) -> tuple[Plan, Chooser, Pilot]:
    """The better of the choice so far and this method, if trying it is worth the time."""
    estimator = plan.original
    cost = costs.TRANSPOSED_ENTRY * visits(estimator.matrix) + costs.tables(estimator.matrix)
    if chooser.work(best) < 4 * (cost + 2 * CANDIDATE_SECONDS):
        return plan, chooser, best
    if method.transposed != estimator.transposed:
        estimator = turn(system, estimator)
    sums = absolute_product(estimator.matrix)
    rival = replace(chooser, method=method, estimator=estimator, sums=sums)
    rival.share, rival.ceiling = chooser.share, chooser.work(best) / 2
    try:
        pilot = rival.choose()
    except Refusal:  # too slow that way round, which the first way is not
        return plan, chooser, best
    if rival.estimator.exact or rival.work(pilot) < chooser.work(best):
        return replace(plan, method=method, original=estimator), rival, pilot
    return plan, chooser, best


def _better_refined(plan: Plan, chooser: Chooser, best: Pilot) -> float | None:
    """A tolerance that meets the goal, if rounds would get a whole solution there sooner."""
    options, relative = plan.options, chooser.goal.relative
    fixed = options.walks, options.max_length, options.absolute_error
    free = options.method == "auto" and all(option is None for option in fixed)
    if not (plan.original.target.whole and free and relative):
        return None
    if options.exact_variance or options.push or chooser.variance_risk:
        return None
    # The error is at most about a lifetime times the residual.
    tolerance = relative / 10 / (1 + best.length)
    plain = chooser.work(best) / chooser.backend.slowdown
    rounds = predicted_seconds(chooser.matrix, best.length, tolerance)
    return tolerance if plain > max(PLAIN_SOLUTION_SECONDS, rounds) else None


def _refining(plan: Plan, chooser: Chooser, tolerance: float) -> Plan:
    work = refinement(chooser, plan.original, tolerance)
    filled = {"tolerance": tolerance, "walks": work.walks, "max_length": work.length}
    options = plan.options.model_copy(update=filled | {"relative_error": None})
    plan = replace(plan, method=chooser.method, work=work, options=options)
    return _resolved(plan, work.setup, False)


def _exact_variance(setup: WalkSetup, variance_risk: Radius | None, context: Context) -> Array:
    """Before `factor`; NaN where it is infinite or out of reach."""
    unknown = np.full(setup.estimator.outputs, np.nan)
    if variance_risk is not None:
        return unknown
    seconds = min(EXACT_VARIANCE_SECONDS, costs.budget(context) / context.threads) / 2
    size = 64 * setup.transitions.phases * visits(setup.estimator.matrix)
    context.limits.require_memory(size, "The exact variance")
    found = walk_variance(setup.estimator, setup.transitions, seconds / costs.VISIT, context)
    if found is None:
        context.warn(
            "exact_variance_unavailable",
            "The variance formula would take too long on this system, so `exact_variance` is "
            "null. `sample_variance` estimates the same number.",
        )
        return unknown
    return found[1]


def _listed_names(system: System) -> list[str] | None:
    if system.names is None or system.target.weights is not None:
        return None
    if system.target.indices is not None:
        return [system.names[index] for index in system.target.indices]
    return list(system.names)


def _resolved(plan: Plan, setup: WalkSetup | None, pushed: bool) -> Plan:
    options, goal = plan.options, Goal.of(plan.options)
    filled: dict[str, object] = {"method": plan.method.name, "scaling": plan.original.scaling}
    filled |= {"push": pushed, "ways": options.ways or 1}
    filled |= {"transitions": "guided" if options.transitions == "guided" else "multiway"}
    if not plan.method.refines:
        filled["relative_error"] = goal.relative
    if setup is not None:
        used = setup.transitions
        filled |= {"transitions": used.kind, "ways": used.ways, "guide": used.guide or "auto"}
        filled["tables"] = setup.tables
    return replace(plan, options=options.model_copy(update=filled))
