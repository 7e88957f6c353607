"""Gauss–Jordan elimination that reveals rank and keeps zeros exact.

Exact zeros are why it is used in place of a QR factorisation: a variable that the equalities fix
stays constant to the last bit, and a narrow variable takes no rounding from a wide one.
"""

import numpy as np

from workers.arrays import Array
from workers.jit import kernel
from workers.mhar.problem.body import CANCELLATION

# Rows start with a largest entry near 1. One that shrinks below this depends on the others.
RANK_TOLERANCE = 1e-10
# A pivot row may be this much smaller than the largest, if it is sparser.
PIVOT_SHARE = 0.25


@kernel
def eliminate(table: Array, noise: Array, preference: Array) -> Array:
    """Reduce table (rows, variables + carried columns) in place; give each row's pivot, or −1.

    Pivots become 1 and are sought among the variables, weighted by `preference` (variables,).
    `noise` (rows,) follows the largest rounding error that each row has taken in.
    """
    rows, columns = table.shape
    width = len(preference)
    pivots = np.empty(rows, np.int64)
    largest, entries = np.empty(rows), np.empty(rows, np.int64)
    places = np.empty(columns, np.int64)
    for i in range(rows):
        pivots[i] = -1
        largest[i], entries[i] = _survey(table, i, width)
    while True:
        top = 0.0
        for i in range(rows):
            top = max(top, largest[i])
        if top < RANK_TOLERANCE:
            return pivots
        p = -1
        for i in range(rows):
            if largest[i] >= PIVOT_SHARE * top and (p < 0 or entries[i] < entries[p]):
                p = i
        q = 0
        for j in range(width):
            if abs(table[p, j]) * preference[j] > abs(table[p, q]) * preference[q]:
                q = j
        pivot, count = table[p, q], 0
        for j in range(columns):
            if table[p, j] != 0:
                table[p, j] /= pivot
                places[count] = j
                count += 1
        noise[p] /= abs(pivot)
        pivots[p], largest[p] = q, 0.0
        for i in range(rows):
            factor = table[i, q]
            if i != p and factor != 0:
                for k in range(count):
                    j = places[k]
                    old = table[i, j]
                    new = old - factor * table[p, j]
                    table[i, j] = new if abs(new) > CANCELLATION * abs(old) else 0.0
                noise[i] = max(noise[i], abs(factor) * noise[p])
                if pivots[i] < 0:
                    largest[i], entries[i] = _survey(table, i, width)


@kernel
def _survey(table: Array, i: int, width: int) -> tuple[float, int]:
    largest, entries = 0.0, 0
    for j in range(width):
        largest = max(largest, abs(table[i, j]))
        entries += table[i, j] != 0
    return largest, entries


def null_space(table: Array, pivots: Array, width: int) -> tuple[Array, Array]:
    """From a reduced table: the free variables, and a basis that is the identity on them."""
    solved = pivots >= 0
    is_free = np.ones(width, bool)
    is_free[pivots[solved]] = False
    free = np.flatnonzero(is_free)
    basis = np.zeros((width, len(free)))
    basis[free, np.arange(len(free))] = 1.0
    basis[pivots[solved]] = -table[np.ix_(solved, free)]
    return free, basis
