"""Drops rows that other rows imply. Only a proof drops a row, so the body never changes."""

from dataclasses import replace

import numpy as np

from workers.arrays import Array
from workers.context import Context
from workers.mhar.prepare.linear_programmes import needed_rows
from workers.mhar.problem.body import Body

# Rows are parallel if every entry agrees to this share of itself, which no choice of units alters.
PARALLEL = 1e-12
# Room for the rounding in a proof.
MARGIN = 1e-6
# Proofs compare every pair of rows, which beyond this many seconds of work is not repaid.
MAX_PAIR_WORK = 5.0
BLOCK_ENTRIES = 2**22


def distinct_rows(A: Array, slack: Array) -> Array:
    """The indices of the rows of A·z ≤ slack, with only the tightest of those that are parallel."""
    if len(A) < 2:
        return np.arange(len(A))
    norms = np.abs(A).max(axis=1)
    unit = A / norms[:, None]
    order = np.argsort(unit @ np.cos(np.arange(1.0, A.shape[1] + 1)), kind="stable")
    unit = unit[order]
    differs = (np.abs(unit[1:] - unit[:-1]) > PARALLEL * np.abs(unit[1:])).any(axis=1)
    group = np.append(0, np.cumsum(differs))
    by_tightness = np.lexsort(((slack / norms)[order], group))
    return np.sort(order[by_tightness[np.append(True, differs)]])


def without_distant_rows(body: Body, weights: Array, context: Context) -> Body:
    """Drop the rows that a simple combination of all rows implies.

    If H = Σ wᵢ·aᵢ·aᵢᵀ and Σ wᵢ·uᵢ·aᵢ = 0, then aₖ = Σ λᵢ·aᵢ for λᵢ = wᵢ·(aᵢᵀH⁻¹aₖ + c·uᵢ) and any
    c. The least c that leaves no λ negative shows that aₖ·y ≤ Σ λᵢ on the whole body.
    """
    A, (rows, dimension) = body.A, body.A.shape
    if not body.uniform or rows <= 2 * dimension or _pair_work(A) > MAX_PAIR_WORK:
        return body
    solved = np.linalg.solve((weights * A.T) @ A, A.T)
    # The u above, which would be 1 at the exact centre.
    balanced = 1 - (weights @ A) @ solved
    if balanced.min() <= 0:
        return body
    highest = np.empty(rows)
    for block in _blocks(rows, context):
        highest[block] = (-(A[block] @ solved) / balanced).max(axis=1) * (weights @ balanced)
    return replace(body, A=A[highest + (1 - balanced) > 1 - MARGIN])


def without_redundant_rows(body: Body, budget: float, context: Context) -> Body:
    """Drop every redundant row, by one LP each, if that takes under `budget` seconds of work."""
    A, (rows, dimension) = body.A, body.A.shape
    each = 1e-4 + 4e-9 * rows * dimension**2
    if not body.uniform or rows <= dimension + 1 or each + _pair_work(A) > budget:
        return body
    suspect = np.empty(rows, bool)
    for block in _blocks(rows, context):
        # A row is a facet if it is the first that a ray along its own normal meets.
        cosines = A[block] @ A.T
        own = np.square(A[block]).sum(axis=1, keepdims=True)
        suspect[block] = (cosines > own * (1 - MARGIN)).sum(axis=1) > 1
    if not 0 < suspect.sum() * each <= budget:
        return body
    return replace(body, A=A[needed_rows(A, np.flatnonzero(suspect))])


def _pair_work(A: Array) -> float:
    return len(A) ** 2 * (3e-9 + 4e-11 * A.shape[1])


def _blocks(rows: int, context: Context) -> list[slice]:
    context.progress("preparing", 0.3)
    size = max(1, BLOCK_ENTRIES // rows)
    return [slice(first, first + size) for first in range(0, rows, size)]
