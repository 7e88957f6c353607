"""Variables that equalities hold in proportion, as along a pathway, merged into one."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, eye_array

from workers.arrays import Array
from workers.mhar.prepare.ties import Ties, find_ties
from workers.mhar.problem.programme import Region


@dataclass(frozen=True)
class Pathways:
    """x = expansion·v, with one entry at most in each row of `expansion`, and v in `region`."""

    region: Region
    expansion: csr_array


def merge(region: Region, moving: Array) -> Pathways:
    """The region must hold 0, where the variables that are not `moving` stay."""
    A, low, high = region.A, region.low, region.high
    equal = np.flatnonzero(region.row_low == region.row_high)
    expansion = eye_array(len(moving), format="csr")
    ties: Ties | None = Ties.holding(moving, np.zeros(len(moving)))
    while ties:
        A, expansion = ties.substituted(A), expansion @ ties.spread
        low, high = ties.bounds(low, high)
        ties = find_ties(A[equal], np.zeros(len(equal)))
    rows = np.flatnonzero(np.diff(A.indptr))
    merged = Region(A[rows], region.row_low[rows], region.row_high[rows], low, high)
    return Pathways(merged, expansion)
