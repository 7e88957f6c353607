"""Models of bits or spins: QUBO, Ising, polynomial, cut and knapsack all become this one."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array, diags_array

from schemas.errors import Refusal
from schemas.pns import Sense
from workers.arrays import Array
from workers.pns.problem.model import MAX_TOTAL, TIE, Costs, Model, choosing_cost, sign_of
from workers.pns.problem.polynomial import Polynomial, evaluate
from workers.pns.problem.targets import MENDING_COST, WIDTH, Bits, Scheme

DENSE_SHARE = 0.2  # above it, a whole row in vector instructions beats its nonzeros one by one
# float32 fields err by about 1e-6 of their size between refreshes. That is harmless while β times
# a field is below this, and while what an optimiser must tell apart is above its reciprocal.
FLOAT32_RANGE = 1e3
WHOLE_TOLERANCE = 1e-13  # how far a decimal such as 0.1, times 10, may be from a whole number
SCALES = [1.0, 2.0, 4.0, *(10.0**power for power in range(1, 10))]
CACHE_BYTES = 2**20  # beyond it, a step waits for memory
# Torch pads rows of couplings to the longest. One hub in a large graph would make that dense.
MAX_PADDED_ENTRIES = 2**28
FREE = -1  # in place of the bit that a variable is pinned to


@dataclass(frozen=True, kw_only=True)
class BinaryModel(Model):
    """States are arrays of 0 and 1. The kernels see f = sign·(value − value at x = 0)."""

    form: Polynomial
    target: Bits
    narrow: Bits
    """The same in units of `unit`, in the narrowest type that serves the lanes."""
    unit: float
    typical_gains: Array
    """The root mean square of what flipping each variable gains, over all states."""
    largest_gains: Array
    shows_spins: bool
    pinned: Array | None = None
    """The bit that each variable is shown as, or `FREE`. No value depends on a pinned one."""
    guided: Model | None = None
    """The same model, with the moves of the groups that were found among its penalties."""

    dtype = np.int8
    two_valued = True

    @property
    def largest_gain(self) -> float:
        return float(self.largest_gains.max())

    @property
    def degree(self) -> int:
        """The most couplings that a variable has."""
        return int(np.diff(self.target.starts).max())

    @property
    def free(self) -> bool:
        """Whether every state is allowed."""
        return not len(self.target.weights)

    def allows(self, states: Array) -> Array:
        if self.free:
            return super().allows(states)
        return states @ self.target.weights <= self.target.capacity

    def tie(self, score: float) -> float:
        return super().tie(score) if self.rounding else 0.0

    def values(self, states: Array) -> Array:
        flat = np.ascontiguousarray(states).reshape(-1, self.moves)
        values = np.empty(len(flat))
        evaluate(self.form, flat, np.zeros((self.moves, WIDTH), np.int8), values)
        return values.reshape(states.shape[:-1])

    def shown(self, states: Array) -> Array:
        if self.pinned is not None:
            states = np.where(self.pinned == FREE, states, self.pinned)
        return 2 * states - 1 if self.shows_spins else states

    @property
    def levels(self) -> tuple[int, int]:
        return -1 if self.shows_spins else 0, 1

    def disperse(self, random: np.random.Generator, count: int) -> Array:
        noise = np.frombuffer(random.bytes((count * self.moves + 7) // 8), np.uint8)
        states = np.unpackbits(noise, count=count * self.moves).reshape(count, -1).view(np.int8)
        weights, capacity = self.target.weights, self.target.capacity
        for state in states if len(weights) else ():
            chosen = random.permutation(np.flatnonzero(state))
            state[chosen[weights[chosen].cumsum() > capacity]] = 0
        return states

    def kernel_f(self, value: float) -> float:
        return self.sign * (value - float(self.values(np.zeros(self.moves, np.int8))))

    def costs(self, scheme: Scheme) -> Costs:
        bits, n = self.target, self.moves
        degree = len(bits.couplings) / n
        moving = 20 + (0.15 * n if len(bits.dense) else degree) + self._term_work() / n
        waiting = cache_delay(16 * n + (0 if len(bits.dense) else 12 * len(bits.couplings)))
        weighing = 50 + scheme.set_size * (1.8 if scheme.partial else 1.0)
        if not (scheme.partial or len(bits.weights) or len(bits.terms)):
            weighing = min(weighing, 80 + MENDING_COST * (degree + 1))
        if not scheme.partial:
            weighing *= waiting
        return Costs(9 * waiting, weighing, moving * waiting, choosing_cost(scheme))

    def lane_flip_nanoseconds(self) -> float:
        """Of flipping one variable in any number of a vector's lanes."""
        bits = self.narrow
        each = 0.6 * bits.base.itemsize * cache_delay(bits.base.nbytes * WIDTH)
        return 8 + each * (len(bits.couplings) + 1.5 * self._term_work()) / self.moves

    def _term_work(self) -> float:
        return float((np.diff(self.target.factor_starts).astype(np.float64) ** 3).sum())

    def torch_obstacle(self) -> str | None:
        if len(self.target.weights):
            return "knapsacks"
        if len(self.target.terms):
            return "terms of three variables or more"
        if self.moves * self.degree > MAX_PADDED_ENTRIES:
            return "a model this large with degrees this uneven"
        return None

    def torch_work(self, weighed: int) -> tuple[int, int]:
        return 30, 30 + 8 * weighed + (self.moves if len(self.target.dense) else 5 * self.degree)

    def torch_bytes(self, scheme: Scheme) -> int:
        return 64 * (self.moves + scheme.set_size)


def cache_delay(size: int) -> float:
    """The factor by which scattered reads of so many bytes are slowed."""
    return min(6.0, max(1.0, size / CACHE_BYTES) ** 0.6)


def polynomial(
    linear: Array,
    pairs: csr_array | None,
    offset: float,
    spins: bool,
    terms: Mapping[tuple[int, ...], float] | None = None,
) -> Polynomial:
    """`pairs` is strictly upper triangular; each of `terms` has three distinct factors or more."""
    terms = terms or {}
    if pairs is not None and not pairs.has_sorted_indices:
        pairs = pairs.sorted_indices()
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


def folded(matrix: csr_array) -> tuple[Array, csr_array]:
    """The diagonal, and the sum of both triangles as the upper one."""
    rows = np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))
    low, high = np.minimum(rows, matrix.indices), np.maximum(rows, matrix.indices)
    off = low < high
    pairs = csr_array((matrix.data[off], (low[off], high[off])), shape=matrix.shape)
    pairs.eliminate_zeros()
    return matrix.diagonal(), pairs


def from_terms(
    terms: Mapping[tuple[int, ...], float], quadratic: csr_array, offset: float, spins: bool
) -> Polynomial:
    """Terms of any order, added to a matrix whose diagonal is linear."""
    low = {key: value for key, value in terms.items() if 0 < len(key) < 3}
    rows, columns = [key[0] for key in low], [key[-1] for key in low]
    matrix = quadratic + csr_array((list(low.values()), (rows, columns)), shape=quadratic.shape)
    higher = {key: value for key, value in terms.items() if len(key) > 2 and value}
    return polynomial(*folded(matrix), offset + terms.get((), 0.0), spins, higher)


def without_pinned(model: BinaryModel, pinned: Array) -> BinaryModel:
    """The model with the value of each pinned variable put into its terms."""
    form, free = model.form, pinned == FREE
    if free.all():
        return model
    values = np.where(free, 0.0, form.low + (1 - form.low) * pinned)
    pairs = csr_array((form.pairs, form.partners, form.starts), shape=(len(free), len(free)))
    offset = form.offset + (form.linear + pairs @ values) @ values
    linear, mask = form.linear + pairs @ values + values @ pairs, diags_array(free * 1.0)
    terms: dict[tuple[int, ...], float] = defaultdict(float)
    for (first, last), weight in zip(pairwise(form.factor_starts), form.coefficients, strict=True):
        factors = form.factors[first:last]
        terms[tuple(factors[free[factors]].tolist())] += (
            weight * values[factors[~free[factors]]].prod()
        )
    rest = csr_array(mask @ (pairs + diags_array(linear)) @ mask)
    form = from_terms(terms, rest, offset, spins=bool(form.low))
    reduced = binary_model(form, model.names, model.sense, model.read_as, model.shows_spins)
    return replace(reduced, pinned=pinned)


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
    weights, capacity = whole_weights(*limit) if limit else (np.empty(0), 0.0)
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
    parts = sign * np.concatenate([form.linear, form.pairs, form.coefficients])
    each_at_its_best = float(np.maximum(parts, form.low * parts).sum())
    return BinaryModel(
        target=bits,
        names=names,
        moves=n,
        sense=sense,
        read_as=read_as,
        best_possible=form.offset + sign * each_at_its_best,
        rounding=min(_rounding(np.append(parts, form.offset)), TIE * scale),
        form=form,
        narrow=bits,
        unit=1.0,
        typical_gains=scale * np.sqrt((middle / scale) ** 2 + squares),
        largest_gains=largest,
        shows_spins=bool(form.low) if shows_spins is None else shows_spins,
    )


def _rounding(numbers: Array) -> float:
    """The likely error of a sum of them. Whole numbers and quarters add exactly, up to a size."""
    total = float(np.abs(numbers).sum())
    for parts in (1, 4):
        if total * parts < 2**53 and (numbers * parts == np.rint(numbers * parts)).all():
            return 0.0
    return total * 2.0**-49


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


def is_whole(numbers: Array) -> bool:
    return bool((np.abs(numbers - np.rint(numbers)) <= WHOLE_TOLERANCE * np.abs(numbers)).all())


def whole_weights(weights: Array, capacity: float) -> tuple[Array, float]:
    """In whole units, so that 0.1 + 0.2 fits in 0.3 and a running load stays exact."""
    capacity = min(capacity, float(weights.max()) * len(weights))
    weights = np.where(weights > capacity, 2 * capacity or 1.0, weights)
    for scale in SCALES:
        if capacity * scale < 2**40 and is_whole(weights * scale):
            room = np.floor(capacity * scale * (1 + WHOLE_TOLERANCE))
            return np.rint(weights * scale), float(room)
    return np.floor(weights / capacity * 2**50), 2.0**50
