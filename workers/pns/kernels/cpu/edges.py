"""The moves of a general discrete target: along the edges of its proposal.

The undirected edges fall into classes, and a partial set is a choice of classes, so it is
symmetric. The proposal on it is masked: q times one constant. Under the uniform proposal, class t
pairs x with (t − x) mod N, and no edge is stored.
"""

from typing import Any

import numpy as np

from workers.arrays import Array
from workers.jit import inlined
from workers.pns.kernels.cpu.replica import VALUE, Replica, choose_moves, draw_subset, random
from workers.pns.problem.targets import Edges, Scheme


@inlined
def _search(rising: Array, low: int, high: int, value: float) -> int:
    """The first place from `low` whose entry exceeds `value`, or else `high`."""
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if rising[middle] > value else (middle + 1, high)
    return low


@inlined
def _entries(edges: Edges, replica: Replica, scheme: Scheme, part: int) -> tuple[int, int]:
    """The entries of the state's row that one member of the set allows."""
    low, high = edges.starts[int(replica.x[0])], edges.starts[int(replica.x[0]) + 1]
    if not scheme.partial:
        return low, high
    member: Any = np.int64(replica.members[part])
    if scheme.basic:
        return (low + member, low + member + 1) if part < high - low else (low, low)
    return _search(edges.classes, low, high, member - 1), _search(edges.classes, low, high, member)


@inlined
def _factor(edges: Edges, scheme: Scheme) -> float:
    if not scheme.partial:
        return edges.mixed
    return 1.0 / min(edges.row_mass, scheme.set_size * edges.class_mass)


@inlined
def _partner(edges: Edges, replica: Replica, scheme: Scheme, slot: int) -> int:
    x, states = int(replica.x[0]), len(edges.log_weights)
    member: Any = np.int64(replica.members[slot]) if scheme.partial else slot
    return (member - x if scheme.partial and not scheme.basic else x + 1 + member) % states


@inlined
def _log_ratio(edges: Edges, replica: Replica, y: int) -> float:
    return (
        -np.inf
        if y == replica.x[0]
        else replica.beta * (edges.log_weights[y] - replica.sums[VALUE])
    )


def settle(edges: Edges, replica: Replica, scheme: Scheme, _: int) -> None:
    replica.sums[VALUE] = edges.log_weights[int(replica.x[0])]


def choose_set(edges: Edges, replica: Replica, scheme: Scheme, block: int) -> None:
    if scheme.basic and len(edges.starts):
        degree = edges.starts[int(replica.x[0]) + 1] - edges.starts[int(replica.x[0])]
        for j in range(degree):
            replica.members[j] = j
        draw_subset(replica, degree, min(degree, scheme.set_size))
    else:
        choose_moves(replica, scheme, block)


def weigh(edges: Edges, replica: Replica, scheme: Scheme, _: int) -> tuple[int, float]:
    """r(x, y) = c·min(q(x, y), q(y, x)·exp(βΔf)). `stack[0]` gets the state of each slot."""
    if not len(edges.starts):
        for slot in range(scheme.set_size):
            y = _partner(edges, replica, scheme, slot)
            replica.stack[0, slot], replica.rates[slot] = y, min(0.0, _log_ratio(edges, replica, y))
        return scheme.set_size, 1.0 / scheme.set_size
    count, mass = 0, 0.0
    for part in range(scheme.set_size if scheme.partial else 1):
        low, high = _entries(edges, replica, scheme, part)
        for entry in range(low, high):
            ratio = _log_ratio(edges, replica, edges.ends[entry]) + edges.log_reverse[entry]
            replica.stack[0, count] = edges.ends[entry]
            replica.rates[count] = np.log(edges.forward[entry]) + min(0.0, ratio)
            count, mass = count + 1, mass + edges.forward[entry]
    return count, 1.0 / mass if scheme.basic else _factor(edges, scheme)


def propose(edges: Edges, replica: Replica, scheme: Scheme, _: int) -> tuple[int, float]:
    u = random(replica.stream)
    if not len(edges.starts):
        y = _partner(edges, replica, scheme, int(u * scheme.set_size))
        replica.stack[0, 0] = y
        return 0, _log_ratio(edges, replica, y)
    u /= _factor(edges, scheme)
    for part in range(scheme.set_size if scheme.partial else 1):
        low, high = _entries(edges, replica, scheme, part)
        if low < high:
            u += edges.cumulative[low] - edges.forward[low]
            entry = _search(edges.cumulative, low, high, u)
            if entry < high:
                replica.stack[0, 0] = edges.ends[entry]
                return 0, _log_ratio(edges, replica, edges.ends[entry]) + edges.log_reverse[entry]
            u -= edges.cumulative[high - 1]
    return 0, -np.inf


def propose_leap(edges: Edges, replica: Replica, scheme: Scheme, _: int) -> float:
    y = _search(edges.aims, 0, len(edges.aims) - 1, random(replica.stream) * edges.aims[-1])
    replica.stack[0, 0] = y
    return (replica.beta - edges.aim_beta) * (edges.log_weights[y] - replica.sums[VALUE])


def move(edges: Edges, replica: Replica, scheme: Scheme, slot: int) -> None:
    replica.x[0] = replica.stack[0, slot]
    replica.sums[VALUE] = edges.log_weights[int(replica.x[0])]
