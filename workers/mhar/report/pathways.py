"""Variables that equalities hold in proportion, as along a pathway, merged into one."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from workers.arrays import Array
from workers.mhar.problem.programme import Region

# A sum this small beside its terms is zero but for rounding.
CANCELLATION = 1e-11


@dataclass(frozen=True)
class Pathways:
    """x = expansion·v, with one entry at most in each row of `expansion`, and v in `region`."""

    region: Region
    expansion: csr_array


def merge(region: Region, moving: Array) -> Pathways:
    """The region must hold 0, where the variables that are not `moving` stay."""
    expansion = _spreading(np.where(moving, np.arange(len(moving)), -1), np.ones(len(moving)))
    A, equal = csr_array(region.A @ expansion), region.row_low == region.row_high
    while (step := _one_step(A, equal)) is not None:
        A, expansion = _product(A, step), csr_array(expansion @ step)
    entries = expansion.tocoo()
    ends = np.array([region.low[entries.row], region.high[entries.row]]) / entries.data
    low, high = np.full(A.shape[1], -np.inf), np.full(A.shape[1], np.inf)
    np.maximum.at(low, entries.col, ends.min(axis=0))
    np.minimum.at(high, entries.col, ends.max(axis=0))
    rows = np.flatnonzero(np.diff(A.indptr))
    merged = Region(A[rows], region.row_low[rows], region.row_high[rows], low, high)
    return Pathways(merged, expansion)


def _one_step(A: csr_array, equal: Array) -> csr_array | None:
    """An equality of one entry holds it at 0, and one of two gives the later by the earlier."""
    entries, starts = np.diff(A.indptr), A.indptr[:-1]
    single, double = starts[equal & (entries == 1)], starts[equal & (entries == 2)]
    if not len(single) and not len(double):
        return None
    A.sort_indices()
    leader, ratio = np.arange(A.shape[1]), np.ones(A.shape[1])
    later, first = np.unique(A.indices[double + 1], return_index=True)
    double = double[first]
    leader[later], ratio[later] = A.indices[double], -A.data[double] / A.data[double + 1]
    while (leader != leader[leader]).any():
        leader, ratio = leader[leader], ratio * ratio[leader]
    return _spreading(np.where(np.isin(leader, leader[A.indices[single]]), -1, leader), ratio)


def _spreading(leader: Array, ratio: Array) -> csr_array:
    """A column for each leader. A variable whose leader is −1 gets an empty row."""
    led = leader >= 0
    leaders, columns = np.unique(leader[led], return_inverse=True)
    starts = np.append(0, np.cumsum(led))
    return csr_array((ratio[led], columns, starts), shape=(len(leader), len(leaders)))


def _product(A: csr_array, step: csr_array) -> csr_array:
    product = csr_array(A @ step)
    return csr_array(product.multiply(abs(product) > CANCELLATION * (abs(A) @ abs(step))))
