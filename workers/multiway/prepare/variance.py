"""The variance of a walk (the paper's Theorem 2) and the bias of a cut, without walking."""

import numpy as np
from scipy.sparse import csr_array

from workers.arrays import Array
from workers.context import Context
from workers.multiway.kernels.cpu.sparse import absolute_product, solve, transpose, visits
from workers.multiway.prepare.admission import MARGIN, Radius, bound_radius
from workers.multiway.prepare.estimator import Estimator
from workers.multiway.prepare.guided_transitions import GuideSeries
from workers.multiway.prepare.multiway_transitions import Transitions

# Errors end up about 1/(1 − ρ) times this.
EXACT_TOLERANCE = 1e-14
# The sizes up to which a dense inverse gives the diagonal of (I − H)⁻¹: on request, and unasked.
INVERTED_SIZE = 3000
CHEAPLY_INVERTED_SIZE = 100
# Visits to spend on a tight bias bound.
BIAS_VISITS = 5 * 10**8


def second_moment_matrix(matrix: csr_array, transitions: Transitions) -> csr_array:
    """P·gain² from node to node, which carries E[U²] one transition on.

    It is similar to the block-cyclic matrix of the Qₜ = H²/Pₜ, so its radius is ρ(Q₀⋯Qₘ₋₁)^(1/m).
    """
    (m, n), degrees = transitions.guides.shape, np.diff(matrix.indptr)
    leaving = np.repeat(transitions.totals / transitions.arrivals**2, degrees, axis=1)
    data = np.abs(matrix.data) * transitions.guides[:, matrix.indices] * leaving
    indices = matrix.indices + (np.arange(1, m + 1) % m * n)[:, None]
    indptr = np.append(0, np.cumsum(np.tile(degrees, m)))
    arrays = data.ravel(), indices.ravel().astype(np.int32), indptr.astype(np.int32)
    return csr_array(arrays, shape=(m * n, m * n))


def variance_radius(matrix: csr_array, transitions: Transitions, context: Context) -> Radius:
    """Bounds on ρ(Q₀⋯Qₘ₋₁). The variance is finite if it is below 1."""
    cyclic = second_moment_matrix(matrix, transitions)
    root = bound_radius(cyclic, absolute_product(cyclic), context)
    lower, upper = np.array([root.lower, root.upper]) ** transitions.phases
    return Radius(float(lower), float(upper), root.verdict)


def walk_variance(
    estimator: Estimator,
    transitions: Transitions,
    budget: float,
    context: Context,
    tolerance: float = EXACT_TOLERANCE,
) -> tuple[Array, Array] | None:
    """The mean and the finite variance of one endless walk, per output and before `factor`.

    None if a solve would take more than `budget` visits. At a looser `tolerance`, tallies may get a
    lower bound, which leaves out a walk's returns to the same state.
    """
    matrix, exact = estimator.matrix, tolerance <= EXACT_TOLERANCE
    if 2 * transitions.phases * visits(matrix) > budget:
        return None
    scores, starts, pick = estimator.scores, estimator.starts, estimator.target.pick
    if scores is None:
        x = solve(transpose(matrix), estimator.source, tolerance, budget, context)
    else:
        x = solve(matrix, scores, tolerance, budget, context)
    if x is None:
        return None
    cyclic, squares, n = (
        second_moment_matrix(matrix, transitions),
        transitions.arrivals**2,
        estimator.size,
    )
    if starts is not None:
        odds = transitions.start_odds(starts)
        entering = starts**2 / np.where(odds > 0, odds, 1.0) * odds.sum() * squares[0]

    if scores is None:
        first = np.pad(entering, (0, cyclic.shape[0] - n))
        carried = solve(transpose(cyclic), first, tolerance, budget, context, backward=False)
        returns = _returns(estimator, budget, context, exact)
        if carried is None or returns is None:
            return None
        mean = pick(x)
        second = pick((carried.reshape(-1, n) / squares).sum(axis=0)) * (2 * returns - 1)
    else:
        gained = (scores * (2 * x - scores) / squares).ravel()
        if (future := solve(cyclic, gained, tolerance, budget, context)) is None:
            return None
        if starts is None:
            mean, second = pick(x), pick(future[:n] * squares[0])
        else:
            mean, second = (starts * x).sum(keepdims=True), (entering * future[:n]).sum()
    return mean, np.maximum(second - mean**2, 0.0)


def _returns(estimator: Estimator, budget: float, context: Context, exact: bool) -> Array | None:
    """The diagonal of (I − H)⁻¹ at the outputs."""
    matrix, n = estimator.matrix, estimator.size
    if n <= (INVERTED_SIZE if exact else CHEAPLY_INVERTED_SIZE):
        return estimator.target.pick(np.linalg.inv(np.eye(n) - matrix.toarray()).diagonal())
    if not exact:
        # Returns with negative weight could lower the variance, and 1 would then be no bound.
        return None if estimator.signed else np.ones(estimator.outputs)
    diagonal = np.empty(estimator.outputs)
    for place, state in enumerate(estimator.components):
        unit = np.eye(1, n, state)[0]
        column = solve(matrix, unit, EXACT_TOLERANCE, budget / estimator.outputs, context)
        if column is None:
            return None
        diagonal[place] = column[state]
        context.progress("solving for the variance", place / estimator.outputs)
    return diagonal


def bias_bound(estimator: Estimator, length: int, context: Context) -> Array | None:
    """A bound on the omitted terms, |Hᴸ⁺¹·x|, per output and before `factor`, if one is found.

    Take v > 0 with B·v ≤ γ·v, and z = Bᵏ·|b| for some k ≤ L + 1. As (I − B)⁻¹(v − B·v) = v,
    the terms sum to at most v·max(z/(v − B·v))·γᴸ⁺¹⁻ᵏ.
    """
    matrix = estimator.rows()
    passes = max(1, min(BIAS_VISITS // visits(matrix), 10**5))
    series = GuideSeries(matrix, np.ones(estimator.size), "uniform")
    series.deepen(10 * passes, context, until=1 - MARGIN)
    if not series.deepen(min(passes, 4 * length), context, until=0.5).certified:
        return None
    transitions = series.transitions()
    v, moved = transitions.guides[0], transitions.totals[0]
    if not (v > moved).all():
        return None
    z, taken = np.abs(estimator.source), min(length + 1, passes)
    for step in range(taken):
        z = absolute_product(matrix, z)
        context.progress("bounding the bias", step / taken)
        if not z.any():
            break
    bound = v * (z / (v - moved)).max() * (moved / v).max() ** (length + 1 - taken)
    return estimator.target.bound(bound)
