"""Variables that equalities fix, or hold in proportion to another, as along a pathway."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array, csr_array

from workers.arrays import Array
from workers.mhar.problem.body import cancelled


@dataclass(frozen=True)
class Ties:
    """z = shift + spread·z[kept], with at most one entry in a row of `spread`."""

    kept: Array
    spread: csr_array
    shift: Array

    @classmethod
    def to_parents(cls, parent: Array, ratio: Array, shift: Array) -> "Ties":
        """z = shift + ratio·z[parent], where parents are their own. A ratio of 0 is a constant."""
        kept = np.flatnonzero((parent == np.arange(len(parent))) & (ratio != 0))
        alive = np.flatnonzero(ratio)
        places = np.searchsorted(kept, parent[alive])
        spread = csr_array((ratio[alive], (alive, places)), shape=(len(parent), len(kept)))
        return cls(kept, spread, shift)

    @classmethod
    def holding(cls, moving: Array, values: Array) -> "Ties":
        """Each variable that is not `moving` stays at its value."""
        return cls.to_parents(np.arange(len(moving)), 1.0 * moving, np.where(moving, 0.0, values))

    def bounds(self, low: Array, high: Array) -> tuple[Array, Array]:
        """Of each kept variable: the tightest among those that are tied to it."""
        entries = self.spread.tocoo()
        ends = (np.array([low, high]) - self.shift)[:, entries.row] / entries.data
        low, high = np.full(len(self.kept), -np.inf), np.full(len(self.kept), np.inf)
        np.maximum.at(low, entries.col, np.where(entries.data > 0, *ends))
        np.minimum.at(high, entries.col, np.where(entries.data < 0, *ends))
        return low, high

    def substituted(self, rows: csr_array) -> csr_array:
        """rows·spread, without the entries that cancel."""
        entries, spread = rows.tocoo(), self.spread
        alive = np.diff(spread.indptr)[entries.col] > 0
        places = spread.indptr[entries.col[alive]]
        terms = entries.data[alive] * spread.data[places]
        # The imaginary parts add up the sizes of the terms.
        both = coo_array(
            (terms + 1j * np.abs(terms), (entries.row[alive], spread.indices[places])),
            shape=(rows.shape[0], spread.shape[1]),
        ).tocsr()
        values = cancelled(both.data.real.copy(), both.data.imag)
        product = csr_array((values, both.indices, both.indptr), shape=both.shape)
        product.eliminate_zeros()
        return product


def find_ties(rows: csr_array, sides: Array) -> Ties | None:
    """Of rows·z = sides, a row of one entry fixes it, and one of two ties the later to the earlier.

    Substituting the ties can shorten other rows, so that there are more to find.
    """
    lengths, starts, count = np.diff(rows.indptr), rows.indptr[:-1], rows.shape[1]
    if not np.isin(lengths, (1, 2)).any():
        return None
    rows.sort_indices()
    parent, ratio, shift = np.arange(count), np.ones(count), np.zeros(count)
    for length in (2, 1):
        short = np.flatnonzero(lengths == length)
        children, once = np.unique(rows.indices[starts[short] + length - 1], return_index=True)
        first = starts[short[once]]
        own = rows.data[first + length - 1]
        parent[children], shift[children] = rows.indices[first], sides[short[once]] / own
        ratio[children] = -rows.data[first] / own if length == 2 else 0.0
    # Parents come before their children, so every line of them ends.
    constant = ratio == 0
    values, shift[constant], ratio[constant] = shift * constant, 0.0, 1.0
    while (parent != parent[parent]).any():
        shift, ratio = _along(shift, ratio, shift[parent]), ratio * ratio[parent]
        parent = parent[parent]
    shift = _along(shift, ratio, values[parent])
    return Ties.to_parents(parent, np.where(constant[parent], 0.0, ratio), shift)


def _along(shift: Array, ratio: Array, values: Array) -> Array:
    return cancelled(shift + ratio * values, np.abs(shift))
