"""Equalities that would be dependent but for the rounding of their numbers.

Rows are dependent to a share δ if some combination of them, sides included, cancels in every column
to δ of its terms there. So a coefficient that is merely tiny never makes them so.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, eye_array, hstack

from workers.arrays import Array
from workers.context import Context
from workers.formats.contents import PolytopeContents
from workers.mhar.prepare.face import ROUNDED, round_up
from workers.mhar.prepare.linear_programmes import DUST
from workers.mhar.prepare.sparse.elimination import reduce_rows
from workers.mhar.problem.constraints import Constraints, gather, listing

# Rows that are dependent to less than this are so exactly, whatever the `tolerance`.
EXACTLY = 1e-10
# Elimination magnifies rounding, so the search lets this many times more pass than it keeps.
LENIENCE = 10
# Rows times entries, beyond which the search could take seconds and is made only if asked for.
MAX_WORK = 2e9
# The best combination is sought among at most this many rows.
REFINED_ROWS = 200


class Dependency(NamedTuple):
    spare: int
    """The row that can go."""
    rows: Array
    share: float


def without_rounded_rows(
    system: Constraints, polytope: PolytopeContents, tolerance: float | None, context: Context
) -> tuple[Constraints, str]:
    """Without the equalities that `tolerance` merges, and a warning of any more that it could."""
    equalities = np.flatnonzero(system.equal)
    if len(equalities) < 2 or tolerance == 0:
        return system, ""
    matrix = system.only(system.equal).sparse()
    if tolerance is None and len(equalities) * matrix.nnz > MAX_WORK:
        return system, ""
    tolerance = max(EXACTLY, tolerance or 0.0)
    found = _dependencies(matrix, system.rhs[equalities], max(ROUNDED, tolerance), context)
    kept = np.ones(len(system), bool)
    kept[[equalities[each.spare] for each in found if each.share <= tolerance]] = False
    if not (left := [each for each in found if each.share > tolerance]):
        return system.only(kept), ""
    rows = equalities[np.unique(np.concatenate([each.rows for each in left]))]
    share = max(each.share for each in left)
    return system.only(kept), (
        f"These equalities are dependent but for {share:.2g} of their terms, as happens when "
        f"numbers are rounded: {listing([system.describe(row, polytope) for row in rows], '; ')}. "
        f"As written they take away {len(left)} dimension{'s' * (len(left) > 1)} more. Set "
        f"`tolerance` to {round_up(share):g} to merge them, or to 0 if they are meant as written."
    )


def _dependencies(
    matrix: csr_array, sides: Array, most: float, context: Context
) -> list[Dependency]:
    count, width = matrix.shape
    weights, lenient = np.ones(width), min(0.1, LENIENCE * most)
    rank = len(reduce_rows(matrix, weights, context, tolerance=lenient).order)
    if rank == count or rank >= len(reduce_rows(matrix, weights, context).order):
        return []
    # The carried identity records how each row was combined.
    table = hstack([matrix, eye_array(count)], format="csr")
    reduction = reduce_rows(table, np.append(weights, np.zeros(count)), context, tolerance=lenient)
    spares = np.flatnonzero(reduction.pivots < 0)
    combinations = reduction.rows[spares][:, width:]
    whole, found = hstack([matrix, csr_array(sides[:, None])], format="csr"), []
    inexact = abs(combinations @ whole) > DUST * (abs(combinations) @ abs(whole))
    for index in np.flatnonzero(inexact.sum(axis=1)):
        combination = combinations[[index]]
        rows = combination.indices
        if (share := _least_share(whole[rows], combination.data)) <= most:
            found.append(Dependency(int(spares[index]), rows, share))
    return found


def _least_share(rows: csr_array, factors: Array) -> float:
    """How far the rows cancel with these factors, or with better ones nearby."""
    rows = rows[:, np.unique(rows.indices)]
    terms = np.abs(factors) @ abs(rows)
    share = np.abs(factors @ rows / terms).max()
    if share > EXACTLY and len(factors) <= REFINED_ROWS:
        scaled = factors[:, None] * rows.toarray() / terms
        best = np.linalg.svd(scaled, full_matrices=len(factors) > len(terms))[0][:, -1]
        sizes = np.maximum(np.abs(best) @ np.abs(scaled), np.finfo(float).tiny)
        share = min(share, (np.abs(best @ scaled) / sizes).max())
    return float(share)


def with_rounded_rows_open(
    polytope: PolytopeContents, tolerance: float, context: Context
) -> PolytopeContents:
    """The polytope that `tolerance` means, for linear programmes of the optimum and the ranges."""
    whole = gather(polytope)
    kept = without_rounded_rows(whole, polytope, tolerance, context)[0]
    rows = np.setdiff1d(whole.source[whole.source < len(polytope.row_names)], kept.source)
    row_low, row_high = polytope.row_low.copy(), polytope.row_high.copy()
    row_low[rows], row_high[rows] = -np.inf, np.inf
    return replace(polytope, row_low=row_low, row_high=row_high)
