"""Solving y = H·y + b without walks, with a bound on the error that does not trust the solver.

If the residual is r, and some w ≥ 0 has d = w − B·w ≥ |r|/c, then the error is at most c·w.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, eye_array
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.sparse.linalg import LinearOperator, bicgstab, splu

from workers.arrays import Array
from workers.blas import one_blas_thread
from workers.context import Context
from workers.multiway.kernels import costs
from workers.multiway.kernels.cpu.sparse import absolute_product, product, solve, visits

# Up to this size a factorisation is the quickest way, however it fills in.
FACTORISED_FIRST = 300
# The operations of the largest factorisation, about a second's worth, and its bytes for an entry.
MOST_OPERATIONS, FACTOR_BYTES = 3e9, 24
# Passes over the matrix that each iterative solver gets in turn, and the longest that one may take.
PASSES, MOST_SECONDS = (200, 2000, 20_000, 200_000), 60.0
RESTARTS = 5
# The residuals to aim for: in a first try, in a close one, and for a w, which only has to be rough.
USUAL, CLOSE, ROUGH = 1e-11, 1e-14, 1e-9
# Solving for ones may leave a residual of this size in any entry, which widens a bound by as much.
LOST_ROOM = 0.25
# A bound is good enough at this share of the largest entry, or in a close try, of each entry.
GOOD_BOUND = 1e-6
# What rounding may hide in a residual, as a share of the terms that it is summed from.
ROUNDING = 1e-15
# Keeps w positive where y underflows. A bound near this is no error at all.
LEAST_SIZE = 1e-290

Solve = Callable[[Array, float], Array | None]
"""From a constant term and a tolerance to the solution, if it was reached."""


class Solved(NamedTuple):
    values: Array
    bounds: Array
    """On the size of each value's error."""


def solve_with_bounds(
    matrix: csr_array, b: Array, context: Context, closely: bool = False
) -> Solved | None:
    """`closely` asks that even the smallest entries have many right digits.

    The outcome depends on the context through `seconds_allowed` alone.
    """
    if not b.any():
        return Solved(np.zeros(len(b)), np.zeros(len(b)))
    sizes = abs(matrix) if matrix.nnz and matrix.data.min() < 0 else matrix
    best = None
    # Sums that are split among threads would round differently on another worker.
    with one_blas_thread():
        for solver, final in _solvers(matrix, context):
            on_matrix = solver(matrix)
            y = on_matrix(b, CLOSE if closely or final else USUAL)
            if y is None or not np.isfinite(y).all():
                continue
            moved = absolute_product(matrix, np.abs(y)) + np.abs(y)
            terms = np.abs(b) + moved
            left = np.abs(b + product(matrix, y) - y) + ROUNDING * terms
            good = GOOD_BOUND * (terms if closely else np.abs(y).max())
            bounds = np.full(len(b), np.inf)
            on_sizes = on_matrix if sizes is matrix else solver(sizes)
            for w in _envelopes(on_sizes, moved, terms, closely or final):
                bounds = np.minimum(bounds, _bounds(sizes, w, left))
                if (bounds <= good).all():
                    return Solved(y, bounds)
            if np.isfinite(bounds).all():
                best = Solved(y, bounds)
                if final:
                    break
    return best


def seconds_allowed(context: Context) -> float:
    return min(MOST_SECONDS, costs.TIMEOUT_SHARE * context.limits.timeout_seconds / 4)


def _solvers(
    matrix: csr_array, context: Context
) -> Iterator[tuple[Callable[[csr_array], Solve], bool]]:
    """In the order to try them, each with whether it is accurate in every entry."""
    if matrix.shape[0] <= FACTORISED_FIRST:
        yield _factorised, True
    most = max(PASSES[0], int(seconds_allowed(context) / costs.product(matrix)))
    for passes in sorted({min(passes, most) for passes in PASSES}):
        yield partial(_krylov, passes=passes, context=context), False
        if passes == PASSES[0] and _fills_little(matrix, context):
            yield _factorised, True
        yield partial(_sweeps, passes=passes, context=context), True


def _envelopes(on_sizes: Solve, moved: Array, terms: Array, each_entry: bool) -> Iterator[Array]:
    """Candidates for w: ones, `moved`, and the solutions for ones and for the size of the terms.

    `moved` is |y| + B·|y|. If nothing is negative, its d is b + B·b.
    """
    ones = np.ones(len(terms))
    # BiCGSTAB goes by the 2-norm, which spreads over all entries.
    for_ones = ROUGH if each_entry else LOST_ROOM / len(terms) ** 0.5
    tasks = [(ones, for_ones), (terms + LEAST_SIZE, ROUGH)]
    yield ones
    yield moved
    for constant, tolerance in reversed(tasks) if each_entry else tasks:
        if (w := on_sizes(constant, tolerance)) is not None:
            yield w


def _bounds(sizes: csr_array, w: Array, residual: Array) -> Array | float:
    room = w * (1 - ROUNDING) - absolute_product(sizes, w)
    if not (w.min() > 0 and room.min() > 0):
        return np.inf
    bounds = w * (residual / room).max()
    return np.where(bounds > LEAST_SIZE**0.95, bounds, 0.0)


def _factorised(matrix: csr_array) -> Solve:
    """As ρ(B) < 1, the diagonal is a safe pivot, and with it no scaling of the unknowns matters."""
    try:
        factors = splu((eye_array(matrix.shape[0]) - matrix).tocsc(), diag_pivot_thresh=0.0)
    except RuntimeError:  # singular to working precision
        return lambda constant, tolerance: None

    def solved(constant: Array, tolerance: float) -> Array:
        y = factors.solve(constant)
        return y + factors.solve(constant + matrix @ y - y)

    return solved


def _fills_little(matrix: csr_array, context: Context) -> bool:
    """Judged by the band of a good ordering, which SuperLU's own ordering seldom loses to."""
    context.progress("solving", 0.0)
    pattern = csr_array(abs(matrix) + abs(matrix).T + eye_array(matrix.shape[0]))
    places = np.argsort(reverse_cuthill_mckee(pattern, symmetric_mode=True))
    widths = places - np.minimum.reduceat(places[pattern.indices], pattern.indptr[:-1]) + 1.0
    fits = FACTOR_BYTES * widths.sum() < context.limits.memory_bytes / 4
    return bool(fits and (widths * widths).sum() < MOST_OPERATIONS)


def _krylov(matrix: csr_array, passes: int, context: Context) -> Solve:
    def solved(constant: Array, tolerance: float) -> Array | None:
        made = 0

        def apply(y: Array) -> Array:
            nonlocal made
            made += 1
            context.progress("solving", made / passes)
            return y - product(matrix, y)

        operator, y = LinearOperator(matrix.shape, apply, dtype=np.float64), constant
        # BiCGSTAB breaks down if its first residual is too sparse, and the next one is less so.
        for _ in range(RESTARTS):
            steps = max(1, (passes - made) // 2)
            y, status = bicgstab(operator, constant, y, rtol=tolerance, maxiter=steps)
            if status >= 0:
                return None if status else y
        return None

    return solved


def _sweeps(matrix: csr_array, passes: int, context: Context) -> Solve:
    return partial(solve, matrix, budget=passes * visits(matrix), context=context)
