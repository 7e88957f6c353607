"""The optimisers, for every target, one replica at a time: Algorithms 8, 9 and 10."""

import numpy as np

from workers.jit import inlined, kernel
from workers.pns.kernels.bundles import Batch, Best, Cooling
from workers.pns.kernels.cpu import rates
from workers.pns.kernels.cpu.moves import accepts, choose_set, move, propose, settle, weigh
from workers.pns.kernels.cpu.replica import VALUE, Replica, Space, copy, random, replica_in
from workers.pns.problem.targets import Scheme, Target


@inlined
def beta_at(cooling: Cooling, iteration: int) -> float:
    share = (iteration + 1) / cooling.length
    if cooling.geometric and cooling.beta_start < cooling.beta_end:
        first, last = np.log(cooling.beta_start), np.log(cooling.beta_end)
        return np.exp(first + share * (last - first))
    return cooling.beta_start + share * (cooling.beta_end - cooling.beta_start)


@inlined
def _next_move(target: Target, replica: Replica, scheme: Scheme, iteration: int) -> int:
    """The slot of the move to make, or −1 for none."""
    if not scheme.rejection_free:
        slot, log_ratio = propose(target, replica, scheme, 0)
        return slot if accepts(log_ratio, random(replica.stream)) else -1
    if scheme.partial:
        choose_set(target, replica, scheme, iteration)
    count, _ = weigh(target, replica, scheme, 0)
    largest = -np.inf
    for slot in range(count):
        largest = max(largest, replica.rates[slot])
    if largest == -np.inf:
        return -1
    rates.build(replica, count, largest)
    return rates.pick(replica, rates.total(replica))


@kernel(_nrt=False)
def anneal(
    target: Target, scheme: Scheme, cooling: Cooling, batch: Batch, space: Space, best: Best
) -> int:
    """Cools each chain of the batch, which has one rung. Returns the iterations made."""
    states, members, offsets, streams = batch
    made = 0
    for chain in range(len(states)):
        copy(streams[chain], space.stream[:, 0])
        copy(states[chain, 0], space.x[0])
        sets = members[chain, 0], offsets[chain, 0]
        settle(target, replica_in(space, 0, 0.0, 1.0, *sets), scheme, 0)
        for iteration in range(cooling.first, cooling.last + 1):
            if space.sums[0, VALUE] > best.f[chain]:
                best.f[chain] = space.sums[0, VALUE]
                copy(space.x[0], best.states[chain])
            if iteration == cooling.last or best.f[chain] >= best.enough:
                break
            replica = replica_in(space, 0, beta_at(cooling, iteration), 1.0, *sets)
            slot = _next_move(target, replica, scheme, iteration)
            if slot >= 0:
                move(target, replica, scheme, slot)
            made += 1
        copy(space.x[0], states[chain, 0])
        copy(space.stream[:, 0], streams[chain])
    return made
