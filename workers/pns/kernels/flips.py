"""The moves of a binary model: flipping one variable, at the cost of its degree.

field[i] = f(x with xᵢ = 1) − f(x with xᵢ = 0), so flipping i gains (1 − 2xᵢ)·field[i].
"""

from typing import NamedTuple

import numpy as np

from workers.jit import inlined
from workers.pns.kernels.rates import mend
from workers.pns.kernels.walker import LOAD, VALUE, Rule, Walker, choose_moves, random
from workers.sampler import Array

# Mending one rate costs about as much as recomputing this many side by side.
MENDING_COST = 24

Index = int | np.integer


class Bits(NamedTuple):
    """f on {0, 1}ⁿ: couplings of pairs, terms of higher order, and perhaps a weight limit."""

    base: Array
    """The fields at x = 0."""
    starts: Array
    neighbours: Array
    couplings: Array
    """With the two above, the symmetric couplings by rows."""
    dense: Array
    """The same as an (n, n) array where that is quicker, else empty."""
    term_starts: Array
    terms: Array
    """The terms of order 3 or more that hold each variable."""
    factor_starts: Array
    factors: Array
    slopes: Array
    """Each term's mixed difference in two of its factors, when all the others are 1."""
    low: int
    """What a factor is when its bit is 0: 0, or −1 for a spin."""
    weights: Array
    """Whole numbers, so that the load never drifts. Empty if there is no limit."""
    capacity: float


@inlined
def _flip(bits: Bits, w: Walker, i: Index) -> None:
    x, field = w.x, w.field
    d = 1.0 - 2.0 * x[i]
    x[i] += d
    w.sums[VALUE] += d * field[i]
    if len(bits.dense):
        row = bits.dense[i]
        for j in range(len(row)):
            field[j] += d * row[j]
    else:
        for entry in range(bits.starts[i], bits.starts[i + 1]):
            field[bits.neighbours[entry]] += d * bits.couplings[entry]
    if len(bits.weights):
        w.sums[LOAD] += d * bits.weights[i]
    for entry in range(bits.term_starts[i], bits.term_starts[i + 1]):
        term = bits.terms[entry]
        first, last = bits.factor_starts[term], bits.factor_starts[term + 1]
        for a in range(first, last):
            if bits.factors[a] != i:
                change = d * bits.slopes[term]
                for b in range(first, last):
                    if b != a and bits.factors[b] != i:
                        change *= bits.low + (1 - bits.low) * x[bits.factors[b]]
                field[bits.factors[a]] += change


@inlined
def _log_ratio(w: Walker, i: Index) -> float:
    return w.beta * ((1.0 - 2.0 * w.x[i]) * w.field[i])


@inlined
def _overweight(bits: Bits, w: Walker, i: Index) -> bool:
    return w.sums[LOAD] + (1.0 - w.x[i]) * bits.weights[i] > bits.capacity


def settle(bits: Bits, w: Walker, rule: Rule, _: int) -> None:
    """Builds the fields by flipping the ones in, which also clears any drift."""
    wanted = w.rates
    for i in range(len(w.x)):
        wanted[i], w.x[i], w.field[i] = w.x[i], 0.0, bits.base[i]
    w.sums[VALUE] = w.sums[LOAD] = 0.0
    for i in range(len(w.x)):
        if wanted[i]:
            _flip(bits, w, i)


def choose_set(bits: Bits, w: Walker, rule: Rule, block: int) -> None:
    choose_moves(w, rule, block)


def weigh(bits: Bits, w: Walker, rule: Rule, _: int) -> tuple[int, float]:
    """r(x, y) = min(1, exp(βΔf)) / k."""
    if rule.partial:
        for slot in range(rule.set_size):
            w.rates[slot] = min(0.0, _log_ratio(w, w.members[slot]))
    else:
        for i in range(rule.set_size):
            w.rates[i] = min(0.0, _log_ratio(w, i))
    if len(bits.weights):
        for slot in range(rule.set_size):
            if _overweight(bits, w, w.members[slot] if rule.partial else slot):
                w.rates[slot] = -np.inf
    return rule.set_size, 1.0 / rule.set_size


def reweigh(bits: Bits, w: Walker, rule: Rule, i: int) -> bool:
    """In a sparse quadratic model, a flip changes only its own rate and its neighbours'."""
    first, last = np.int64(bits.starts[i]), np.int64(bits.starts[i + 1])
    local = not (rule.partial or len(bits.weights) or len(bits.terms))
    if not local or MENDING_COST * (last - first + 1) > rule.set_size:
        return False
    for entry in range(first, last + 1):
        j = np.int64(bits.neighbours[entry]) if entry < last else i
        w.rates[j] = np.exp(min(0.0, _log_ratio(w, j)))
    for entry in range(first, last + 1):
        mend(w, int(np.int64(bits.neighbours[entry]) if entry < last else i))
    return True


def propose(bits: Bits, w: Walker, rule: Rule, _: int) -> tuple[int, float]:
    slot = int(random(w.stream) * rule.set_size)
    i = np.uint32(w.members[slot] if rule.partial else slot)
    if len(bits.weights) and _overweight(bits, w, i):
        return slot, -np.inf
    return slot, _log_ratio(w, i)


def move(bits: Bits, w: Walker, rule: Rule, slot: int) -> None:
    _flip(bits, w, np.int64(w.members[slot]) if rule.partial else slot)
