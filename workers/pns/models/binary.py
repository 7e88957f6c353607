"""Models of bits or spins: QUBO, Ising, polynomial, cut and knapsack all become this one."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.sparse import csr_array

from schemas.errors import Refusal
from schemas.pns import Sense
from workers.pns.kernels.flips import Bits
from workers.pns.kernels.values import WIDTH, Polynomial, evaluate
from workers.sampler import Array

MAX_TOTAL = 1e150  # the variance of the values must still be a float64
DENSE_SHARE = 0.2  # above it, a whole row in vector instructions beats its nonzeros one by one
# float32 fields err by about 1e-6 of their size between refreshes. That is harmless while β times
# a field is below this, and while what an optimiser must tell apart is above its reciprocal.
FLOAT32_RANGE = 1e3
WHOLE_TOLERANCE = 1e-13  # how far a decimal such as 0.1, times 10, may be from a whole number
_SCALES = [1.0, 2.0, 4.0, *(10.0**power for power in range(1, 10))]


@dataclass(frozen=True)
class BinaryModel:
    """States are arrays of 0 and 1. The kernels see f = sign·(value − value at x = 0)."""

    form: Polynomial
    target: Bits
    lanes: Bits
    """The same in units of `unit`, in the narrowest type that serves."""
    unit: float
    typical_gains: Array
    """The root mean square of what flipping each variable gains, over all states."""
    largest_gains: Array
    shows_spins: bool
    names: list[str]
    sense: Sense
    read_as: str | None

    dtype = np.int8

    @property
    def moves(self) -> int:
        return len(self.names)

    @property
    def largest_gain(self) -> float:
        return float(self.largest_gains.max())

    @property
    def degree(self) -> int:
        """The most couplings that a variable has."""
        return int(np.diff(self.target.starts).max())

    @property
    def best_possible(self) -> float:
        """The value if every term could be at its best at once."""
        form, sign = self.form, sign_of(self.sense)
        parts = sign * np.concatenate([form.linear, form.pairs, form.coefficients])
        return form.offset + sign * float(np.maximum(parts, form.low * parts).sum())

    def values(self, states: Array) -> Array:
        flat = np.ascontiguousarray(states).reshape(-1, self.moves)
        values = np.empty(len(flat))
        evaluate(self.form, flat, np.zeros((self.moves, WIDTH), np.int8), values)
        return values.reshape(states.shape[:-1])

    def shown(self, states: Array) -> Array:
        return 2 * states - 1 if self.shows_spins else states

    def disperse(self, random: np.random.Generator, count: int) -> Array:
        noise = np.frombuffer(random.bytes((count * self.moves + 7) // 8), np.uint8)
        states = np.unpackbits(noise, count=count * self.moves).reshape(count, -1).view(np.int8)
        weights, capacity = self.target.weights, self.target.capacity
        for state in states if len(weights) else ():
            chosen = random.permutation(np.flatnonzero(state))
            state[chosen[weights[chosen].cumsum() > capacity]] = 0
        return states

    def with_lanes(self, beta: float | None) -> Self:
        """Ready for the lane kernels, to sample at `beta` or, with None, to optimise."""
        bits = self.target
        parts = np.concatenate([bits.base, bits.couplings, bits.slopes])
        unit = _common_unit(parts)
        dtype: np.dtype = np.dtype(np.int16)
        if unit is None or self.largest_gain / unit > np.iinfo(np.int16).max:
            unit = self.largest_gain or 1.0
            if beta is None:
                sizes = np.abs(np.concatenate([self.form.linear, self.form.pairs, bits.slopes]))
                beta = 0.1 / np.quantile(sizes[sizes > 0], 0.1) if sizes.any() else 0.0
            narrow = beta * self.typical_gains.max() <= FLOAT32_RANGE
            dtype = np.dtype(np.float32 if narrow else np.float64)

        def scaled(array: Array) -> Array:
            # A coefficient may wrap around in int16; the fields, which fit, still come out right.
            ratio = array / unit
            return (np.rint(ratio).astype(np.int64) if dtype.kind == "i" else ratio).astype(dtype)

        lanes = bits._replace(
            base=scaled(bits.base),
            couplings=scaled(bits.couplings),
            slopes=scaled(bits.slopes),
            dense=np.empty((0, 0)),
        )
        return replace(self, lanes=lanes, unit=unit)


def sign_of(sense: Sense) -> float:
    return 1.0 if sense == "maximize" else -1.0


def polynomial(
    linear: Array,
    pairs: csr_array | None,
    offset: float,
    spins: bool,
    terms: Mapping[tuple[int, ...], float] | None = None,
) -> Polynomial:
    """`pairs` is strictly upper triangular; each of `terms` has three distinct factors or more."""
    terms = terms or {}
    return Polynomial(
        float(offset),
        -1 if spins else 0,
        np.array(linear, np.float64),
        _indices(np.zeros(len(linear) + 1) if pairs is None else pairs.indptr),
        _indices([] if pairs is None else pairs.indices),
        np.array([] if pairs is None else pairs.data, np.float64),
        _indices(np.cumsum([0, *map(len, terms)])),
        _indices([factor for factors in terms for factor in factors]),
        np.array(list(terms.values()), np.float64),
    )


def binary_model(
    form: Polynomial,
    names: list[str],
    sense: Sense,
    read_as: str | None = None,
    shows_spins: bool | None = None,
    limit: tuple[Array, float] | None = None,
) -> BinaryModel:
    """`limit` is a knapsack's weights and capacity."""
    _require_range(form)
    n, sign, span = len(form.linear), sign_of(sense), 1 - form.low
    owners = np.repeat(np.arange(n, dtype=np.uint32), np.diff(form.starts))
    rows, columns = np.append(form.partners, owners), np.append(owners, form.partners)
    by_row = np.argsort(rows, kind="stable")
    rows, columns = rows[by_row], columns[by_row]
    couplings = sign * span**2 * np.append(form.pairs, form.pairs)[by_row]
    orders = np.diff(form.factor_starts).astype(np.int64)
    term_of = np.repeat(np.arange(len(orders)), orders)
    shares = sign * span * form.coefficients[term_of]

    def by_pairs(numbers: Array) -> Array:
        return np.bincount(rows, numbers, n)

    def by_terms(numbers: Array) -> Array:
        return np.bincount(form.factors, numbers, n)

    alone, halves = sign * span * form.linear, by_pairs(couplings) / 2
    middle = alone if form.low else alone + halves
    chance = 1.0 if form.low else 0.5 ** (orders[term_of] - 1)
    largest = np.abs(middle) + by_pairs(np.abs(couplings)) / 2 + by_terms(np.abs(shares))
    scale = float(largest.max()) or 1.0  # keeps the squares of tiny coefficients from vanishing
    squares = by_pairs((couplings / scale / 2) ** 2) + by_terms((shares / scale) ** 2 * chance)
    dense = np.zeros((n, n) if len(rows) > DENSE_SHARE * n * n else (0, 0))
    if len(dense):
        dense[rows, columns] = couplings
    weights, capacity = _whole_weights(*limit) if limit else (np.empty(0), 0.0)
    bits = Bits(
        base=middle - halves + by_terms(shares * float(form.low) ** (orders[term_of] - 1)),
        starts=_starts(rows, n),
        neighbours=columns,
        couplings=couplings,
        dense=dense,
        term_starts=_starts(form.factors, n),
        terms=_indices(term_of[np.argsort(form.factors, kind="stable")]),
        factor_starts=form.factor_starts,
        factors=form.factors,
        slopes=sign * span**2 * form.coefficients,
        low=form.low,
        weights=weights,
        capacity=capacity,
    )
    typical = scale * np.sqrt((middle / scale) ** 2 + squares)
    spins = bool(form.low) if shows_spins is None else shows_spins
    return BinaryModel(form, bits, bits, 1.0, typical, largest, spins, names, sense, read_as)


def _indices(numbers: object) -> Array:
    """Unsigned, which spares the kernels a test for negative indices."""
    return np.array(numbers, np.uint32)


def _starts(rows: Array, n: int) -> Array:
    return _indices(np.append(0, np.bincount(rows, minlength=n).cumsum()))


def _require_range(form: Polynomial) -> None:
    sizes = np.abs(np.concatenate([[form.offset], form.linear, form.pairs, form.coefficients]))
    if not sizes.max() < MAX_TOTAL / len(sizes):
        raise Refusal(
            "numerical_failure",
            f"The model has a coefficient of size {sizes.max():.3g}, so its values may overflow. "
            "Divide all coefficients by a constant, and multiply beta by it.",
        )


def _is_whole(numbers: Array) -> bool:
    return bool((np.abs(numbers - np.rint(numbers)) <= WHOLE_TOLERANCE * np.abs(numbers)).all())


def _common_unit(numbers: Array) -> float | None:
    """The largest number of which all are whole multiples, if a plain guess finds one."""
    sizes = np.abs(numbers[numbers != 0])
    if not len(sizes):
        return 1.0
    least, most = float(sizes.min()), float(sizes.max())
    for unit in [least / scale for scale in _SCALES[:3]] + [1 / scale for scale in _SCALES]:
        if most < 2**40 * unit and _is_whole(sizes[:16] / unit) and _is_whole(sizes / unit):
            return unit * int(np.gcd.reduce(np.rint(sizes / unit).astype(np.int64)))
    return None


def _whole_weights(weights: Array, capacity: float) -> tuple[Array, float]:
    """In whole units, so that 0.1 + 0.2 fits in 0.3 and a running load stays exact."""
    capacity = min(capacity, float(weights.max()) * len(weights))
    weights = np.where(weights > capacity, 2 * capacity or 1.0, weights)
    for scale in _SCALES:
        if capacity * scale < 2**40 and _is_whole(weights * scale):
            room = np.floor(capacity * scale * (1 + WHOLE_TOLERANCE))
            return np.rint(weights * scale), float(room)
    return np.floor(weights / capacity * 2**50), 2.0**50
