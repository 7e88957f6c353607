"""Move probabilities in a tree of sums, so that choosing a move or changing one costs log k.

`rates` holds the levels one after another, leaves first, each padded with zeros to a multiple of
`FAN`. `levels[0]` is their number, and `levels[1:]` are their offsets.
"""

import numpy as np

from workers.jit import inlined
from workers.pns.kernels.cpu.replica import Replica, random
from workers.simd.boltzmann import exp_of_negative
from workers.simd.vectors import lane_sum, load, store

FAN = 16
MAX_LEVELS = 16


def tree_size(leaves: int) -> int:
    return leaves + leaves // (FAN - 1) + FAN * MAX_LEVELS


@inlined
def _padded(count: int) -> int:
    return max(FAN, (count + FAN - 1) // FAN * FAN)


@inlined
def build(replica: Replica, count: int, shift: float) -> None:
    """Turns `count` logarithms into the rates exp(log − shift), and adds them up."""
    rates, size = replica.rates, _padded(count)
    for slot in range(count, size):
        rates[slot] = -np.inf
    for slot in range(0, size, FAN):
        store(rates, slot, exp_of_negative(load(rates, slot, FAN) - shift))
    start, depth = 0, 1
    replica.levels[1] = 0
    while size > FAN:
        above, nodes = start + size, size // FAN
        for node in range(nodes):
            rates[above + node] = lane_sum(load(rates, start + FAN * node, FAN))
        start, size, depth = above, _padded(nodes), depth + 1
        for node in range(nodes, size):
            rates[start + node] = 0.0
        replica.levels[depth] = start
    replica.levels[0] = depth


@inlined
def total(replica: Replica) -> float:
    return lane_sum(load(replica.rates, replica.levels[replica.levels[0]], FAN))


@inlined
def mend(replica: Replica, slot: int) -> None:
    """Adds up afresh the sums above a changed leaf. Subtracting would lose the small rates."""
    for level in range(1, replica.levels[0]):
        slot //= FAN
        below = load(replica.rates, replica.levels[level] + FAN * slot, FAN)
        replica.rates[replica.levels[level + 1] + slot] = lane_sum(below)


@inlined
def pick(replica: Replica, whole: float) -> int:
    """A leaf, with probability in proportion to its rate. `whole` is their positive sum."""
    u, node = random(replica.stream) * whole, 0
    for level in range(replica.levels[0], 0, -1):
        first = replica.levels[level] + FAN * node
        child, running, passed = 0, 0.0, 0.0
        for j in range(FAN - 1):
            running += replica.rates[np.uint64(first + j)]
            child += running <= u
            passed = running if running <= u else passed
        while child > 0 and replica.rates[first + child] == 0.0:  # rounding overshot the last rate
            child -= 1
        u, node = u - passed, FAN * node + child
    return node
