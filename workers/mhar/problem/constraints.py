"""All rows and bounds as one scaled list of constraints, each of which remembers its name."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from schemas.errors import Refusal
from workers.arrays import Array
from workers.formats.contents import PolytopeContents

# Scaling stops once no column changes by more than this power of two,
SCALING_TOLERANCE = 0.1
# or after this many sweeps, by when the entries are near 1 even if the scales still creep.
SCALING_SWEEPS = 200
# A refusal lists this many constraints or variables, and counts the rest.
NAMED = 20
# Names of rows that need no "row" before them.
SELF_NAMED = ("row ", "A_ub[", "A_eq[", "constraints[", "objective")


@dataclass(frozen=True)
class Constraints:
    """Rows a·v ≤ rhs, or = rhs where `equal`, in the variables v = x / scale. Sorted by row."""

    row: Array
    column: Array
    value: Array
    rhs: Array
    equal: Array
    scale: Array
    source: Array
    """The user's row, or the number of rows plus the variable whose bound this is."""
    flipped: Array
    """Whether the user wrote it with ≥."""
    unit: Array
    """What the user's row was divided by."""

    def __len__(self) -> int:
        return len(self.rhs)

    def times(self, point: Array) -> Array:
        return self._sums(self.value * point[self.column])

    def magnitude(self, point: Array) -> Array:
        """The size of the terms of each row's slack, to which its rounding error is relative."""
        return self._sums(np.abs(self.value * point[self.column])) + np.abs(self.rhs)

    def _sums(self, terms: Array) -> Array:
        return np.bincount(self.row, terms, len(self)).astype(np.float64, copy=False)

    def only(self, wanted: Array) -> "Constraints":
        """The rows of a mask."""
        entries = wanted[self.row]
        return replace(
            self,
            row=(np.cumsum(wanted) - 1)[self.row[entries]],
            column=self.column[entries],
            value=self.value[entries],
            rhs=self.rhs[wanted],
            equal=self.equal[wanted],
            source=self.source[wanted],
            flipped=self.flipped[wanted],
            unit=self.unit[wanted],
        )

    def with_rows(self, rows: csr_array, equal: bool) -> "Constraints":
        """With rows·v ≤ 0 or = 0 added, which have no name."""
        entries = rows.tocoo()
        entries.eliminate_zeros()
        filled, row = np.unique(entries.row, return_inverse=True)
        largest = np.zeros(len(filled))
        np.maximum.at(largest, row, np.abs(entries.data))
        return Constraints(
            row=np.append(self.row, len(self) + row),
            column=np.append(self.column, entries.col),
            value=np.append(self.value, entries.data / largest[row]),
            rhs=np.append(self.rhs, np.zeros(len(filled))),
            equal=np.append(self.equal, np.full(len(filled), equal)),
            scale=self.scale,
            source=np.append(self.source, np.full(len(filled), -1)),
            flipped=np.append(self.flipped, np.zeros(len(filled), bool)),
            unit=np.append(self.unit, largest),
        )

    def sparse(self) -> csr_array:
        starts = np.searchsorted(self.row, np.arange(len(self) + 1))
        parts = (self.value, self.column, starts)
        return csr_array(parts, shape=(len(self), len(self.scale)), copy=True)

    @cached_property
    def single(self) -> Array:
        """A mask of the rows of one entry."""
        return np.bincount(self.row, minlength=len(self)) == 1

    def dense(self, spare_columns: int = 0) -> Array:
        matrix = np.zeros((len(self), len(self.scale) + spare_columns))
        matrix[self.row, self.column] = self.value
        return matrix

    @cached_property
    def box(self) -> tuple[Array, Array]:
        """The bounds of v that rows of one entry give."""
        low, high = np.full(len(self.scale), -np.inf), np.full(len(self.scale), np.inf)
        alone = self.single[self.row]
        row, column, value = self.row[alone], self.column[alone], self.value[alone]
        limit = self.rhs[row] / value
        above, below = (value > 0) | self.equal[row], (value < 0) | self.equal[row]
        np.minimum.at(high, column[above], limit[above])
        np.maximum.at(low, column[below], limit[below])
        return low, high

    def describe(self, index: int, polytope: PolytopeContents) -> str:
        return _describe(polytope, int(self.source[index]), self.equal[index], self.flipped[index])


def _describe(polytope: PolytopeContents, source: int, equal: bool, flipped: bool) -> str:
    rows = len(polytope.row_names)
    if source < rows:
        name = polytope.row_names[source]
        name = name if name.startswith(SELF_NAMED) else f"row {name}"
        side = (polytope.row_low if flipped else polytope.row_high)[source]
    else:
        name = polytope.names[source - rows]
        side = (polytope.low if flipped else polytope.high)[source - rows]
    return f"{name} {'=' if equal else '≥' if flipped else '≤'} {side + 0.0:.15g}"


def listing(items: list[str], separator: str = ", ") -> str:
    more = f" and {len(items) - NAMED:,} more" if len(items) > NAMED else ""
    return separator.join(items[:NAMED]) + more


def gather(polytope: PolytopeContents) -> Constraints:
    """The constraints, scaled so that neither the rows' units nor the variables' matter."""
    matrix, (rows, width) = polytope.A, polytope.A.shape
    present = matrix.data != 0
    row = np.repeat(np.arange(rows), np.diff(matrix.indptr))[present]
    column, value = matrix.indices[present].astype(np.int64), matrix.data[present]
    scale = _column_scales(row, column, value, rows, width)

    row = np.concatenate([row, rows + np.arange(width)])
    column = np.concatenate([column, np.arange(width)])
    value = np.concatenate([value, np.ones(width)]) * scale[column]
    low = np.concatenate([polytope.row_low, polytope.low])
    high = np.concatenate([polytope.row_high, polytope.high])
    largest = np.zeros(rows + width)
    np.maximum.at(largest, row, np.abs(value))
    empty, equal = largest == 0, low == high
    for source in np.flatnonzero(empty & ((low > 0) | (high < 0)))[:1]:
        text = _describe(polytope, source, equal[source], low[source] > 0)
        raise Refusal(
            "infeasible",
            f"No point satisfies {text}, because all its coefficients are zero. "
            "Correct the row or remove it.",
        )

    # Powers of two, so that scaling rounds nothing.
    unit = np.ldexp(1.0, np.frexp(largest)[1] - 1)
    upper, lower = np.isfinite(high) & ~empty, np.isfinite(low) & ~empty & ~equal
    above, below = upper[row], lower[row]
    value /= unit[row]
    return Constraints(
        row=np.concatenate(
            [(np.cumsum(upper) - 1)[row[above]], (np.cumsum(lower) - 1 + upper.sum())[row[below]]]
        ),
        column=np.concatenate([column[above], column[below]]),
        value=np.concatenate([value[above], -value[below]]),
        rhs=np.concatenate([high[upper] / unit[upper], -low[lower] / unit[lower]]),
        equal=np.concatenate([equal[upper], equal[lower]]),
        scale=scale,
        source=np.concatenate([np.flatnonzero(upper), np.flatnonzero(lower)]),
        flipped=np.arange(upper.sum() + lower.sum()) >= upper.sum(),
        unit=np.concatenate([unit[upper], unit[lower]]),
    )


def _column_scales(row: Array, column: Array, value: Array, rows: int, width: int) -> Array:
    """Least squares on the logarithms of the entries, which any change of units merely shifts."""
    shared = np.bincount(row, minlength=rows)[row] > 1
    row, column, size = row[shared], column[shared], np.log2(np.abs(value[shared]))
    in_row = np.maximum(np.bincount(row, minlength=rows), 1)
    in_column = np.maximum(np.bincount(column, minlength=width), 1)
    shift = np.zeros(width)
    for _ in range(SCALING_SWEEPS):
        scaled = size + shift[column]
        scaled -= (np.bincount(row, scaled, rows) / in_row)[row]
        change = np.bincount(column, scaled, width) / in_column
        shift -= change
        if np.abs(change).max() < SCALING_TOLERANCE:
            break
    if len(size):
        # Dust such as cos(π/2) drags a mean of logarithms; the largest entries ignore it.
        scaled = size + shift[column]
        row_top, column_top = np.full(rows, -np.inf), np.full(width, -np.inf)
        np.maximum.at(row_top, row, scaled)
        np.maximum.at(column_top, column, scaled - row_top[row])
        shift -= np.where(np.isfinite(column_top), column_top, 0)
    return np.exp2(np.rint(shift))
