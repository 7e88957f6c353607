"""Linear constraints on bits, in whole numbers, so that a running sum never drifts."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, vstack

from schemas.errors import Refusal
from workers.arrays import Array
from workers.pns.problem.binary import FREE, SCALES, WHOLE_TOLERANCE

LARGEST_SUM = 2.0**48  # of a row's coefficients; twice that is still exact, with room to spare
# A row that had to be rounded must keep this much of its least coefficient, or of its limit.
LEAST_COEFFICIENT, LEAST_LIMIT = 2.0**10, 2.0**24
PROPAGATION_ROUNDS = 100
NAMED_ROWS = 8


@dataclass(frozen=True)
class Rows:
    """low ≤ A·x ≤ high."""

    A: csr_array
    low: Array
    high: Array
    labels: list[str]
    """What a message calls each row."""

    def __len__(self) -> int:
        return len(self.labels)

    @property
    def sizes(self) -> Array:
        return np.diff(self.A.indptr)

    @property
    def owners(self) -> Array:
        """The row of each coefficient."""
        return np.repeat(np.arange(len(self)), self.sizes)

    def sums(self, numbers: Array) -> Array:
        """Along each row, of one number for each coefficient."""
        return np.bincount(self.owners, numbers, len(self)).astype(np.float64)

    def variables(self, row: int) -> Array:
        return self.A.indices[self.A.indptr[row] : self.A.indptr[row + 1]]

    def reach(self) -> tuple[Array, Array]:
        """The least and the greatest value of each row's sum."""
        return self.sums(np.minimum(self.A.data, 0)), self.sums(np.maximum(self.A.data, 0))

    def take(self, which: Array) -> "Rows":
        places = np.arange(len(self))[which]
        labels = [self.labels[place] for place in places]
        return Rows(self.A[places], self.low[places], self.high[places], labels)

    def allow(self, states: Array) -> Array:
        sums = (self.A @ states.reshape(-1, states.shape[-1]).T).T
        return ((self.low <= sums) & (sums <= self.high)).all(axis=1).reshape(states.shape[:-1])


def joined(parts: list[Rows]) -> Rows:
    return Rows(
        vstack([part.A for part in parts], "csr"),
        np.concatenate([part.low for part in parts]),
        np.concatenate([part.high for part in parts]),
        [label for part in parts for label in part.labels],
    )


def counting(groups: list[Array], low: Array, high: Array, labels: list[str], n: int) -> Rows:
    """Rows that count the ones in each group."""
    starts = np.cumsum([0, *map(len, groups)])
    members = np.concatenate([np.empty(0, np.int64), *groups])
    return Rows(
        csr_array((np.ones(len(members)), members, starts), (len(groups), n)), low, high, labels
    )


def in_whole_numbers(given: Rows, spins: bool) -> Rows:
    """The same rows on bits, so that 0.1 + 0.2 fits in 0.3."""
    A = given.A.copy()
    A.sum_duplicates()
    A.eliminate_zeros()
    rows = Rows(A, given.low, given.high, given.labels)
    owners, totals = rows.owners, rows.sums(np.abs(A.data))
    scales = np.zeros(len(rows))
    for scale in SCALES:
        scaled = scale * A.data
        fractions = np.abs(scaled - np.rint(scaled)) > WHOLE_TOLERANCE * np.abs(scaled)
        scales[(scales == 0) & (rows.sums(fractions) == 0) & (scale * totals < LARGEST_SUM)] = scale
    rounded = scales == 0
    scales[rounded] = LARGEST_SUM / totals[rounded]
    A.data = np.rint(A.data * scales[owners])
    low, high = given.low * scales, given.high * scales
    _require_precision(Rows(A, low, high, given.labels), rounded)
    error = np.where(rounded, rows.sizes + WHOLE_TOLERANCE * LARGEST_SUM, 0.0)
    low = np.ceil(low - error - np.minimum(0.25, WHOLE_TOLERANCE * np.abs(low)))
    high = np.floor(high + error + np.minimum(0.25, WHOLE_TOLERANCE * np.abs(high)))
    shift = spins * rows.sums(A.data)  # a·s = 2a·x − a
    A.data *= 1 + spins
    A.eliminate_zeros()
    return Rows(A, low + shift, high + shift, given.labels)


def _require_precision(rows: Rows, rounded: Array) -> None:
    loses = rows.sums(~(np.abs(rows.A.data) >= LEAST_COEFFICIENT)) > 0
    fine = ~(np.minimum(np.abs(rows.low), np.abs(rows.high)) >= LEAST_LIMIT)
    if (faulty := rounded & loses & fine).any():
        raise Refusal(
            "numerical_failure",
            f"The coefficients of {rows.labels[faulty.argmax()]} differ by a factor above 1e11, "
            "so its sum cannot be told from its limit. Shrink the largest, or drop the smallest.",
        )


def propagated(rows: Rows, pinned: Array, names: list[str]) -> tuple[Rows, Array]:
    """The rows that can still be broken, on the free variables, and all that they pin down."""
    pinned = pinned.copy()
    for round_ in range(PROPAGATION_ROUNDS + 1):
        rest = _reduced(rows, pinned)
        least, most = rest.reach()
        if (broken := rest.low > rest.high).any():
            raise _unmet(rows, int(broken.argmax()), pinned, names)
        owners, A = rest.owners, rest.A
        too_high = np.abs(A.data) > (rest.high - least)[owners]
        too_low = np.abs(A.data) > (most - rest.low)[owners]
        if not (too_high | too_low).any() or round_ == PROPAGATION_ROUNDS:
            break
        pinned[A.indices[too_high]] = A.data[too_high] < 0
        pinned[A.indices[too_low]] = A.data[too_low] > 0
    return rest.take((rest.low > least) | (rest.high < most)), pinned


def _reduced(rows: Rows, pinned: Array) -> Rows:
    """Without pinned variables or common factors, and with limits that lie within reach."""
    A, used = rows.A.copy(), rows.A @ (pinned == 1).astype(np.float64)
    A.data[pinned[A.indices] != FREE] = 0
    A.eliminate_zeros()
    rest = Rows(A, rows.low - used, rows.high - used, rows.labels)
    factors, filled = np.ones(len(rows)), rest.sizes > 0
    factors[filled] = np.abs(np.gcd.reduceat(A.data.astype(np.int64), A.indptr[:-1][filled]))
    factors[rest.sums(A.data > 0) == 0] *= -1
    A.data /= factors[rest.owners]
    low, high = rest.low / factors, rest.high / factors
    low, high = np.where(factors > 0, low, high), np.where(factors > 0, high, low)
    least, most = rest.reach()
    return Rows(A, np.maximum(np.ceil(low), least), np.minimum(np.floor(high), most), rows.labels)


def _unmet(rows: Rows, row: int, pinned: Array, names: list[str]) -> Refusal:
    known = [repr(names[i]) for i in rows.variables(row) if pinned[i] != FREE]
    given = f", given what `fixed` and the constraints force on {listed(known)}" if known else ""
    return contradiction(f"{rows.labels[row]} cannot be met{given}")


def contradiction(reason: str) -> Refusal:
    return Refusal(
        "infeasible",
        f"It is proved that no state satisfies the constraints: {reason}. Relax or remove one.",
    )


def listed(labels: list[str]) -> str:
    more = f" and {len(labels) - NAMED_ROWS:,} more" if len(labels) > NAMED_ROWS else ""
    return ", ".join(labels[:NAMED_ROWS]) + more
