"""The moves of a general discrete target: along the edges of its proposal.

The undirected edges fall into classes, and a partial set is a choice of classes, so it is
symmetric. The proposal on it is masked: q times one constant. Under the uniform proposal, class t
pairs x with (t − x) mod N, and no edge is stored.
"""

from typing import Any, NamedTuple

import numpy as np

from workers.jit import inlined
from workers.pns.kernels.walker import VALUE, Rule, Walker, choose_moves, draw_subset, random
from workers.sampler import Array


class Edges(NamedTuple):
    """The proposal by rows, each row in order of class. Without `starts` it is uniform."""

    log_weights: Array
    starts: Array
    ends: Array
    """The state that each entry leads to."""
    classes: Array
    forward: Array
    """q(x, y)."""
    log_reverse: Array
    """ln(q(y, x) / q(x, y))."""
    cumulative: Array
    """The sum of `forward` along the row, up to and including each entry."""
    row_mass: float
    class_mass: float
    """The most probability that any state gives to all its edges, and to those of one class."""
    mixed: float
    """The factor on q when every class is in use."""


@inlined
def _search(rising: Array, low: int, high: int, value: float) -> int:
    """The first place from `low` whose entry exceeds `value`, or else `high`."""
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if rising[middle] > value else (middle + 1, high)
    return low


@inlined
def _entries(edges: Edges, w: Walker, rule: Rule, part: int) -> tuple[int, int]:
    """The entries of the state's row that one member of the set allows."""
    low, high = edges.starts[int(w.x[0])], edges.starts[int(w.x[0]) + 1]
    if not rule.partial:
        return low, high
    member: Any = np.int64(w.members[part])
    if rule.basic:
        return (low + member, low + member + 1) if part < high - low else (low, low)
    return _search(edges.classes, low, high, member - 1), _search(edges.classes, low, high, member)


@inlined
def _factor(edges: Edges, rule: Rule) -> float:
    if not rule.partial:
        return edges.mixed
    return 1.0 / min(edges.row_mass, rule.set_size * edges.class_mass)


@inlined
def _partner(edges: Edges, w: Walker, rule: Rule, slot: int) -> int:
    x, states = int(w.x[0]), len(edges.log_weights)
    member: Any = np.int64(w.members[slot]) if rule.partial else slot
    return (member - x if rule.partial and not rule.basic else x + 1 + member) % states


@inlined
def _log_ratio(edges: Edges, w: Walker, y: int) -> float:
    return -np.inf if y == w.x[0] else w.beta * (edges.log_weights[y] - w.sums[VALUE])


def settle(edges: Edges, w: Walker, rule: Rule, _: int) -> None:
    w.sums[VALUE] = edges.log_weights[int(w.x[0])]


def choose_set(edges: Edges, w: Walker, rule: Rule, block: int) -> None:
    if rule.basic and len(edges.starts):
        degree = edges.starts[int(w.x[0]) + 1] - edges.starts[int(w.x[0])]
        for j in range(degree):
            w.members[j] = j
        draw_subset(w, degree, min(degree, rule.set_size))
    else:
        choose_moves(w, rule, block)


def weigh(edges: Edges, w: Walker, rule: Rule, _: int) -> tuple[int, float]:
    """r(x, y) = c·min(q(x, y), q(y, x)·exp(βΔf)). `stack[0]` gets the state of each slot."""
    if not len(edges.starts):
        for slot in range(rule.set_size):
            y = _partner(edges, w, rule, slot)
            w.stack[0, slot], w.rates[slot] = y, min(0.0, _log_ratio(edges, w, y))
        return rule.set_size, 1.0 / rule.set_size
    count, mass = 0, 0.0
    for part in range(rule.set_size if rule.partial else 1):
        low, high = _entries(edges, w, rule, part)
        for entry in range(low, high):
            ratio = _log_ratio(edges, w, edges.ends[entry]) + edges.log_reverse[entry]
            w.stack[0, count] = edges.ends[entry]
            w.rates[count] = np.log(edges.forward[entry]) + min(0.0, ratio)
            count, mass = count + 1, mass + edges.forward[entry]
    return count, 1.0 / mass if rule.basic else _factor(edges, rule)


def reweigh(edges: Edges, w: Walker, rule: Rule, slot: int) -> bool:
    return False


def propose(edges: Edges, w: Walker, rule: Rule, _: int) -> tuple[int, float]:
    u = random(w.stream)
    if not len(edges.starts):
        y = _partner(edges, w, rule, int(u * rule.set_size))
        w.stack[0, 0] = y
        return 0, _log_ratio(edges, w, y)
    u /= _factor(edges, rule)
    for part in range(rule.set_size if rule.partial else 1):
        low, high = _entries(edges, w, rule, part)
        if low < high:
            u += edges.cumulative[low] - edges.forward[low]
            entry = _search(edges.cumulative, low, high, u)
            if entry < high:
                w.stack[0, 0] = edges.ends[entry]
                return 0, _log_ratio(edges, w, edges.ends[entry]) + edges.log_reverse[entry]
            u -= edges.cumulative[high - 1]
    return 0, -np.inf


def move(edges: Edges, w: Walker, rule: Rule, slot: int) -> None:
    w.x[0] = w.stack[0, slot]
    w.sums[VALUE] = edges.log_weights[int(w.x[0])]
