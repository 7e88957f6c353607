"""The exact extremes of every variable: flux variability analysis.

A pathway counts once, a bound that any solution has reached needs no programme of its own, and
each programme starts from the basis of the one before.
"""

import numpy as np
from scipy.sparse.csgraph import reverse_cuthill_mckee

from schemas.errors import Refusal
from workers.arrays import Array
from workers.context import Context
from workers.formats.contents import PolytopeContents
from workers.mhar.problem.programme import Programme, Region
from workers.mhar.report.pathways import merge

# Programmes of one thread between reports of progress, when threads also share what they reached.
ROUND = 100
# With fewer variables, a second solver costs more than it saves.
WORTH_THREADS = 150
# An extreme this near to 0 or to a bound, beside the sum that gave it, is there but for rounding.
ROUNDING = 1e-12


def ranges(
    polytope: PolytopeContents, inner: Array, moving: Array, context: Context
) -> tuple[Array, Array]:
    """`inner` is a point of the polytope."""
    pathways = merge(_around(polytope, inner), moving)
    least, most = _extremes(pathways.region, context)
    ends = np.array([pathways.expansion @ least, pathways.expansion @ most])
    return (
        _snapped(inner, ends.min(axis=0), polytope.low, polytope),
        _snapped(inner, ends.max(axis=0), polytope.high, polytope),
    )


def _around(polytope: PolytopeContents, inner: Array) -> Region:
    """The polytope, moved so that it holds 0 exactly."""
    values, equal = polytope.A @ inner, polytope.row_low == polytope.row_high
    return Region(
        polytope.A,
        np.where(equal, 0.0, np.minimum(polytope.row_low - values, 0.0)),
        np.where(equal, 0.0, np.maximum(polytope.row_high - values, 0.0)),
        np.minimum(polytope.low - inner, 0.0),
        np.maximum(polytope.high - inner, 0.0),
    )


def _snapped(inner: Array, move: Array, bound: Array, polytope: PolytopeContents) -> Array:
    end, noise = inner + move, ROUNDING * np.abs(np.where(np.isinf(move), 0.0, move))
    end = np.where(np.abs(end) <= noise, 0.0, end)
    near = np.abs(np.where(np.isinf(bound), np.nan, bound) - end) <= noise
    return np.clip(np.where(near, bound, end), polytope.low, polytope.high)


def _extremes(region: Region, context: Context) -> Array:
    """(2, variables). An entry is NaN until it is known."""
    width = len(region.low)
    limits, found = np.array([region.low, region.high]), np.full((2, width), np.nan)
    if not region.A.nnz:
        return limits
    threads = context.threads if width >= WORTH_THREADS else 1
    solvers = [Programme(region) for _ in range(threads)]
    order = _neighbours_together(region)
    queues = [
        [(side, int(variable)) for side in (0, 1) for variable in part]
        for part in np.array_split(order, threads)
    ]

    def work(thread: int) -> Array:
        known, queue, solved = found.copy(), queues[thread], 0
        while queue and solved < ROUND:
            side, variable = queue.pop()
            if np.isnan(known[side, variable]):
                _solve(solvers[thread], side, variable, limits, known)
                solved += 1
        return known

    while np.isnan(found).any():
        context.progress("summarizing", 1 - float(np.isnan(found).mean()))
        for known in context.map(work, range(threads)):
            np.copyto(found, known, where=np.isnan(found))
        idle, busy = min(queues, key=len), max(queues, key=len)
        if not idle:
            idle[:], busy[:] = busy[: len(busy) // 2], busy[len(busy) // 2 :]
    return found


def _neighbours_together(region: Region) -> Array:
    """Variables that share a small row have extremes only a few pivots apart."""
    entries = np.diff(region.A.indptr)
    small = abs(region.A[np.flatnonzero(entries <= 2 * np.median(entries))])
    return reverse_cuthill_mckee((small.T @ small).tocsr(), symmetric_mode=True)


def _solve(solver: Programme, side: int, variable: int, limits: Array, known: Array) -> None:
    gains = np.zeros(known.shape[1])
    gains[variable] = 1.0 if side else -1.0
    status = solver.maximise(gains)
    if status == "infeasible":
        raise Refusal(
            "numerical_failure",
            "Double precision was not enough to find the ranges. Leave `ranges` out.",
        )
    if status == "unbounded":
        known[side, variable] = gains[variable] * np.inf
        return
    point = solver.point()
    known[side, variable] = point[variable]
    np.copyto(known, limits, where=np.array([point <= limits[0], point >= limits[1]]))
