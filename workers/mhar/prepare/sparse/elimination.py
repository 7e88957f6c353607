"""Sparse Gaussian elimination, forward only, that reveals rank and keeps zeros exact.

Every pivot is among the largest entries of its row, once columns are weighted by the scales of
their variables. So a row of narrow variables takes in no rounding from wide ones, and the reduced
rows are far from dependent in those scales, even if these span twelve decades.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from workers.arrays import Array
from workers.context import Context
from workers.jit import inlined, kernel
from workers.mhar.problem.body import CANCELLATION

# A pivot may be this much smaller than the largest entry of its row, if it makes fewer new entries.
PIVOT_SHARE = 0.1
# An entry that cancels in several steps is rounding below this share of its largest term.
ROUNDING = 1e-12
# The room for entries, at first, is this many times their number.
ROOM = 8
ENTRY_BYTES = 40
# More new entries are allowed once a sweep leaves this many rows waiting for each that it takes.
SLOW_SWEEP = 50


class Reduction(NamedTuple):
    rows: csr_array
    """In their old order. One without a pivot depends on the others, but for carried columns."""
    pivots: Array
    """The column of each row's pivot, or −1."""
    order: Array
    """The rows with a pivot. None has an entry in the pivot column of one before it."""
    noise: Array

    def solved(self, values: Array) -> Array:
        """`values` (columns,), with those of the pivots replaced so that their rows come to 0."""
        values, rows = values.astype(np.float64), self.rows
        starts, columns = rows.indptr.astype(np.int64), rows.indices.astype(np.int64)
        _substitute(starts, columns, rows.data, self.pivots, self.order, values)
        return values


class _Rows(NamedTuple):
    """Row i has the entries from start[i] to end[i], and may grow up to limit[i]."""

    start: Array
    end: Array
    limit: Array
    column: Array
    value: Array
    largest: Array
    """Of the terms that went into each value."""


class _Columns(NamedTuple):
    """Each column has a linked list of the rows that hold it, or once did."""

    first: Array
    place: Array
    """Its entry in the row that is being subtracted, or −1."""
    holder: Array
    following: Array
    counts: Array
    """Of the rows that hold it and have no pivot yet."""
    links: Array
    """(1,): how many are in use."""


def reduce_rows(
    matrix: csr_array,
    weights: Array,
    context: Context,
    noise: Array | None = None,
    tolerance: float = 0.0,
) -> Reduction:
    """Columns of weight 0 are only carried along. `noise` follows each row's rounding error.

    A row gets no pivot if every entry has cancelled to `tolerance` of its terms. Such entries are
    left out of the result.
    """
    (count, width), entries = matrix.shape, matrix.nnz
    room = ROOM * entries + 4 * width
    while True:
        context.limits.require_memory(ENTRY_BYTES * room, f"Eliminating {count:,} equalities")
        start, end = matrix.indptr[:-1].astype(np.int64), matrix.indptr[1:].astype(np.int64)
        rows = _Rows(start, end, end.copy(), np.empty(room, np.int64), *np.empty((2, room)))
        rows.column[:entries], rows.value[:entries] = matrix.indices, matrix.data
        rows.largest[:entries] = np.abs(matrix.data)
        lists = (*np.full((2, width), -1), *np.empty((2, room), np.int64))
        columns = _Columns._make([*lists, np.zeros(width, np.int64), np.zeros(1, np.int64)])
        pivots, turns = found = np.full((2, count), -1)
        errors = np.zeros(count) if noise is None else noise.copy()
        if _eliminate(rows, columns, weights.astype(np.float64), float(tolerance), found, errors):
            break
        room *= 4
    starts = np.append(0, np.cumsum(end - start))
    places = np.repeat(start - starts[:-1], end - start) + np.arange(starts[-1])
    values = rows.value[places]
    values[np.abs(values) <= tolerance * rows.largest[places]] = 0.0
    reduced = csr_array((values, rows.column[places], starts), shape=matrix.shape)
    reduced.eliminate_zeros()
    return Reduction(reduced, pivots, turns[turns >= 0], errors)


@inlined
def _best_pivot(rows: _Rows, p: int, weights: Array, counts: Array, tolerance: float) -> int:
    """The entry of row p whose column is shortest, among the large ones; −1 if it has none."""
    top, best, fewest = 0.0, -1, np.inf
    for e in range(rows.start[p], rows.end[p]):
        if abs(rows.value[e]) > tolerance * rows.largest[e]:
            top = max(top, abs(rows.value[e]) * weights[rows.column[e]])
    for e in range(rows.start[p], rows.end[p] if top else 0):
        share = abs(rows.value[e]) * weights[rows.column[e]] / top
        if share >= PIVOT_SHARE and counts[rows.column[e]] - share / 2 < fewest:
            best, fewest = e, counts[rows.column[e]] - share / 2
    return best


@inlined
def _link(columns: _Columns, i: int, j: int) -> None:
    link = columns.links[0]
    columns.holder[link], columns.following[link], columns.first[j] = i, columns.first[j], link
    columns.counts[j] += 1
    columns.links[0] += 1


@inlined
def _entry(rows: _Rows, i: int, j: int) -> int:
    for e in range(rows.start[i], rows.end[i]):
        if rows.column[e] == j:
            return e
    return -1


@inlined
def _subtract(
    rows: _Rows, columns: _Columns, i: int, p: int, factor: float, doubt: float, to: int
) -> None:
    """Row i less factor times row p, written from the entry `to` on.

    `doubt` is what the factor would be if nothing had cancelled in it, or 0 to ignore that.
    """
    start, end, _, column, value, largest = rows
    place, k = columns.place, to
    for f in range(start[p], end[p]):
        place[column[f]] = f
    for e in range(start[i], end[i]):
        j, new, term = column[e], value[e], largest[e]
        f, place[j] = place[j], -1
        if f >= 0:
            new -= factor * value[f]
            term = max(term, abs(factor) * largest[f], doubt * abs(value[f]))
            if abs(new) <= max(CANCELLATION * abs(value[e]), ROUNDING * term):
                columns.counts[j] -= 1
                continue
        column[k], value[k], largest[k] = j, new, term
        k += 1
    for f in range(start[p], end[p]):
        j = column[f]
        if place[j] >= 0:
            column[k], value[k] = j, -factor * value[f]
            largest[k] = max(abs(factor) * largest[f], doubt * abs(value[f]))
            place[j], k = -1, k + 1
            _link(columns, i, j)
    start[i], end[i] = to, k


@kernel
def _eliminate(
    rows: _Rows, columns: _Columns, weights: Array, tolerance: float, found: Array, noise: Array
) -> bool:
    """Markowitz's rule, by sweeps that allow ever more new entries. False if the room runs out.

    `found` (2, rows) takes each row's pivot, and the rows in the order of their turns.
    """
    start, end, limit, column, value, largest = rows
    for i in range(len(start)):
        for e in range(start[i], end[i]):
            _link(columns, i, column[e])
    used, turn, allowed, waiting = columns.links[0], 0, 0, 1
    while waiting:
        waiting, before = 0, turn
        for p in range(len(start)):
            if found[0, p] >= 0:
                continue
            pivot = _best_pivot(rows, p, weights, columns.counts, tolerance)
            if pivot < 0:
                continue
            q, length = column[pivot], end[p] - start[p]
            if (length - 1) * (columns.counts[q] - 1) > allowed:
                waiting += 1
                continue
            found[0, p], found[1, turn], turn, link = q, p, turn + 1, columns.first[q]
            for e in range(start[p], end[p]):
                columns.counts[column[e]] -= 1
            while link >= 0:
                i, link = columns.holder[link], columns.following[link]
                e = -1 if found[0, i] >= 0 else _entry(rows, i, q)
                if e >= 0:
                    factor = value[e] / value[pivot]
                    doubt = largest[e] / abs(value[pivot]) if tolerance else 0.0
                    to, needed = start[i], end[i] - start[i] + length
                    if to + needed > limit[i]:
                        to, used = used, used + 2 * needed
                        limit[i] = used
                    if max(used, columns.links[0] + length) > len(column):
                        return False
                    _subtract(rows, columns, i, p, factor, doubt, to)
                    noise[i] = max(noise[i], abs(factor) * noise[p])
        if SLOW_SWEEP * (turn - before) < waiting:
            allowed = 2 * allowed + 1
    return True


@kernel
def _substitute(
    starts: Array, columns: Array, entries: Array, pivots: Array, order: Array, values: Array
) -> None:
    largest = np.abs(values)
    for turn in range(len(order) - 1, -1, -1):
        p = order[turn]
        q, pivot, total, term = pivots[p], 1.0, 0.0, 0.0
        for e in range(starts[p], starts[p + 1]):
            if columns[e] == q:
                pivot = entries[e]
            else:
                total += entries[e] * values[columns[e]]
                term = max(term, abs(entries[e]) * largest[columns[e]])
        real = abs(total) > CANCELLATION * term
        values[q], largest[q] = (-total / pivot, term / abs(pivot)) if real else (0.0, 0.0)
