"""Annealing by lifting each 1 out of its group, and setting it down where the heat bath says.

With the 1 lifted, variable j of the group gets it with probability ∝ exp(β·field[j]), and no
variable does with probability ∝ 1. That is the largest of field[j] + Gⱼ/β for Gumbel noise G, so a
step weighs all the swaps of one 1, at the cost of two flips. One spare 1 is offered to each group
in every sweep, so its count can rise as well as fall. A *binding* group gets no spare, and loses
no 1.
"""

from typing import NamedTuple

import numpy as np

from workers.arrays import Array
from workers.jit import inlined, kernel
from workers.pns.kernels.bundles import Batch, Best, Cooling
from workers.pns.kernels.cpu.annealing import beta_at
from workers.pns.kernels.cpu.flips import flip
from workers.pns.kernels.cpu.moves import settle
from workers.pns.kernels.cpu.replica import VALUE, Replica, Space, copy, random, replica_in
from workers.pns.kernels.cpu.sweeps import MAX_DESCENT_SWEEPS
from workers.pns.problem.targets import NONE, Bits, Scheme
from workers.simd.vectors import fma, lane_max, load, maximum, select, splat

BLOCK = 8  # neighbouring variables, which are weighed together
BARRED = 1e300  # lowers the score of a variable that cannot take the 1, without a branch
LEAST_BETA = 1e-290  # keeps the noise below that


class Places(NamedTuple):
    """The blocks that cover each group. A variable that is in no group makes one of its own."""

    starts: Array
    """(groups + 1,): where each begins among the blocks."""
    variables: Array
    """(blocks, BLOCK): each row counts up, from a variable to its neighbours."""
    bars: Array
    """Like `variables`: 0 for a member of the group, else `BARRED`."""
    noise: Array
    """Gumbel numbers, many more than any group needs. A step reads a random stretch."""
    binding: int
    """So many of the groups, from the first."""


@inlined
def _set_down(bits: Bits, replica: Replica, places: Places, group: int, heat: float) -> None:
    first, last = BLOCK * places.starts[group], BLOCK * places.starts[group + 1]
    shift = int(random(replica.stream) * (len(places.noise) - (last - first))) - first
    of_none = -BARRED / 2 if group < places.binding else heat * places.noise[shift + last]
    chosen, top = splat(NONE, BLOCK), splat(of_none, BLOCK)
    for place in range(first, last, BLOCK):
        variables = load(places.variables, place, BLOCK)
        bars = fma(load(replica.x, variables[0], BLOCK), BARRED, load(places.bars, place, BLOCK))
        noise = load(places.noise, shift + place, BLOCK)
        scores = fma(noise, heat, load(replica.field, variables[0], BLOCK) - bars)
        chosen, top = select(scores > top, variables, chosen), maximum(scores, top)
    winner = lane_max(select(top == lane_max(top), chosen, NONE))
    if winner != NONE:
        flip(bits, replica, winner)


@inlined
def _sweep(bits: Bits, replica: Replica, places: Places, heat: float) -> None:
    for group in range(len(places.starts) - 1):
        if group >= places.binding:
            _set_down(bits, replica, places, group, heat)
        for block in range(places.starts[group], places.starts[group + 1]):
            for lane in range(BLOCK):
                i = places.variables[block, lane]
                if replica.x[i] > places.bars[block, lane]:
                    flip(bits, replica, i)
                    _set_down(bits, replica, places, group, heat)


@kernel(_nrt=False)
def relocate(
    bits: Bits,
    scheme: Scheme,
    places: Places,
    cooling: Cooling,
    batch: Batch,
    space: Space,
    best: Best,
) -> int:
    """Sweeps each chain as `cooling` says, and at its end descends. Returns the sweeps made."""
    states, members, offsets, streams = batch
    made = 0
    for chain in range(len(states)):
        copy(streams[chain], space.stream[:, 0])
        copy(states[chain, 0], space.x[0])
        replica = replica_in(space, 0, 0.0, 1.0, members[chain, 0], offsets[chain, 0])
        settle(bits, replica, scheme, 0)
        last = cooling.last + (MAX_DESCENT_SWEEPS if cooling.last == cooling.length else 0)
        before = -np.inf
        for sweep in range(cooling.first, last + 1):
            value = replica.sums[VALUE]
            if value > best.f[chain]:
                best.f[chain] = value
                copy(replica.x, best.states[chain])
            at_rest = sweep > cooling.length and value <= before
            if sweep == last or at_rest or best.f[chain] >= best.enough:
                break
            beta = max(beta_at(cooling, sweep), LEAST_BETA) if sweep < cooling.length else np.inf
            _sweep(bits, replica, places, 1 / beta)
            before, made = value, made + 1
        copy(replica.x, states[chain, 0])
        copy(space.stream[:, 0], streams[chain])
    return made
