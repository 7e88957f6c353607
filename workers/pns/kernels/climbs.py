"""The optimisers, for every target, one replica at a time: Algorithms 8, 9 and 10."""

from typing import NamedTuple

import numpy as np

from workers.jit import inlined, kernel
from workers.pns.kernels import rates
from workers.pns.kernels.moves import Target, accepts, choose_set, move, propose, settle, weigh
from workers.pns.kernels.walker import VALUE, Rule, Space, Walker, copy, random, walker
from workers.sampler import Array


class Cooling(NamedTuple):
    """β over a run of `length` iterations, of which `first` to `last` are to be made now."""

    beta_start: float
    beta_end: float
    geometric: bool
    length: int
    first: int
    last: int


@inlined
def beta_at(cooling: Cooling, iteration: int) -> float:
    share = (iteration + 1) / cooling.length
    if cooling.geometric and cooling.beta_start < cooling.beta_end:
        first, last = np.log(cooling.beta_start), np.log(cooling.beta_end)
        return np.exp(first + share * (last - first))
    return cooling.beta_start + share * (cooling.beta_end - cooling.beta_start)


@inlined
def _next_move(target: Target, w: Walker, rule: Rule, iteration: int) -> int:
    """The slot of the move to make, or −1 for none."""
    if not rule.rejection_free:
        slot, log_ratio = propose(target, w, rule, 0)
        return slot if accepts(log_ratio, random(w.stream)) else -1
    if rule.partial:
        choose_set(target, w, rule, iteration)
    count, _ = weigh(target, w, rule, 0)
    largest = -np.inf
    for slot in range(count):
        largest = max(largest, w.rates[slot])
    if largest == -np.inf:
        return -1
    rates.build(w, count, largest)
    return rates.pick(w, rates.total(w))


@kernel(_nrt=False)
def climb(
    target: Target,
    rule: Rule,
    cooling: Cooling,
    enough: float,
    states: Array,
    members: Array,
    offsets: Array,
    streams: Array,
    space: Space,
    best: Array,
    best_f: Array,
) -> int:
    """Anneals each chain, or until its f is `enough`. Returns the iterations made.

    states: (chains, 1, n); best: (chains, n) and best_f: (chains,) keep each one's best state.
    """
    made = 0
    for chain in range(len(states)):
        copy(streams[chain], space.stream[:, 0])
        copy(states[chain, 0], space.x[0])
        sets = members[chain, 0], offsets[chain, 0]
        settle(target, walker(space, 0, 0.0, 1.0, *sets), rule, 0)
        for iteration in range(cooling.first, cooling.last + 1):
            if space.sums[0, VALUE] > best_f[chain]:
                best_f[chain] = space.sums[0, VALUE]
                copy(space.x[0], best[chain])
            if iteration == cooling.last or best_f[chain] >= enough:
                break
            w = walker(space, 0, beta_at(cooling, iteration), 1.0, *sets)
            slot = _next_move(target, w, rule, iteration)
            if slot >= 0:
                move(target, w, rule, slot)
            made += 1
        copy(space.x[0], states[chain, 0])
        copy(space.stream[:, 0], streams[chain])
    return made
