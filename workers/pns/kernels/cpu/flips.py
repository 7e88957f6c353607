"""The moves of a binary model: flipping one variable, at the cost of its degree.

field[i] = f(x with xᵢ = 1) − f(x with xᵢ = 0), so flipping i gains (1 − 2xᵢ)·field[i].
"""

import numpy as np

from workers.jit import inlined
from workers.pns.kernels.cpu.rates import mend
from workers.pns.kernels.cpu.replica import LOAD, VALUE, Replica, choose_moves, random
from workers.pns.problem.targets import MENDING_COST, Bits, Scheme

Index = int | np.integer


@inlined
def flip(bits: Bits, replica: Replica, i: Index) -> None:
    x, field = replica.x, replica.field
    d = 1.0 - 2.0 * x[i]
    x[i] += d
    replica.sums[VALUE] += d * field[i]
    if len(bits.dense):
        row = bits.dense[i]
        for j in range(len(row)):
            field[j] += d * row[j]
    else:
        for entry in range(bits.starts[i], bits.starts[i + 1]):
            field[bits.neighbours[entry]] += d * bits.couplings[entry]
    if len(bits.weights):
        replica.sums[LOAD] += d * bits.weights[i]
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
def _log_ratio(replica: Replica, i: Index) -> float:
    return replica.beta * ((1.0 - 2.0 * replica.x[i]) * replica.field[i])


@inlined
def _overweight(bits: Bits, replica: Replica, i: Index) -> bool:
    return replica.sums[LOAD] + (1.0 - replica.x[i]) * bits.weights[i] > bits.capacity


def settle(bits: Bits, replica: Replica, scheme: Scheme, _: int) -> None:
    """Builds the fields by flipping the ones in, which also clears any drift."""
    wanted = replica.rates
    for i in range(len(replica.x)):
        wanted[i], replica.x[i], replica.field[i] = replica.x[i], 0.0, bits.base[i]
    replica.sums[VALUE] = replica.sums[LOAD] = 0.0
    for i in range(len(replica.x)):
        if wanted[i]:
            flip(bits, replica, i)


def choose_set(bits: Bits, replica: Replica, scheme: Scheme, block: int) -> None:
    choose_moves(replica, scheme, block)


def weigh(bits: Bits, replica: Replica, scheme: Scheme, _: int) -> tuple[int, float]:
    """r(x, y) = min(1, exp(βΔf)) / k."""
    if scheme.partial:
        for slot in range(scheme.set_size):
            replica.rates[slot] = min(0.0, _log_ratio(replica, replica.members[slot]))
    else:
        for i in range(scheme.set_size):
            replica.rates[i] = min(0.0, _log_ratio(replica, i))
    if len(bits.weights):
        for slot in range(scheme.set_size):
            if _overweight(bits, replica, replica.members[slot] if scheme.partial else slot):
                replica.rates[slot] = -np.inf
    return scheme.set_size, 1.0 / scheme.set_size


def reweigh(bits: Bits, replica: Replica, scheme: Scheme, i: int) -> bool:
    """In a sparse quadratic model, a flip changes only its own rate and its neighbours'."""
    first, last = np.int64(bits.starts[i]), np.int64(bits.starts[i + 1])
    local = not (scheme.partial or len(bits.weights) or len(bits.terms))
    if not local or MENDING_COST * (last - first + 1) > scheme.set_size:
        return False
    for entry in range(first, last + 1):
        j = np.int64(bits.neighbours[entry]) if entry < last else i
        replica.rates[j] = np.exp(min(0.0, _log_ratio(replica, j)))
    for entry in range(first, last + 1):
        mend(replica, int(np.int64(bits.neighbours[entry]) if entry < last else i))
    return True


def propose(bits: Bits, replica: Replica, scheme: Scheme, _: int) -> tuple[int, float]:
    slot = int(random(replica.stream) * scheme.set_size)
    i = np.uint32(replica.members[slot] if scheme.partial else slot)
    if len(bits.weights) and _overweight(bits, replica, i):
        return slot, -np.inf
    return slot, _log_ratio(replica, i)


def move(bits: Bits, replica: Replica, scheme: Scheme, slot: int) -> None:
    flip(bits, replica, np.int64(replica.members[slot]) if scheme.partial else slot)
