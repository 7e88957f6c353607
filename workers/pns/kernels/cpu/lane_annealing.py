"""Simulated annealing on a binary model, in SIMD lanes: Algorithm 8, sweeping in a fixed order."""

from typing import Any, NamedTuple

import numpy as np

from workers.arrays import Array
from workers.jit import inlined, kernel
from workers.pns.kernels.bundles import FLIPS_PER_REFRESH, Best, Cooling
from workers.pns.kernels.cpu.annealing import beta_at
from workers.pns.kernels.cpu.lane_relocation import OneHot, choose_afresh
from workers.pns.kernels.cpu.lanes import Lanes, accepted, fitting, flip, gain, refresh
from workers.pns.kernels.cpu.replica import random
from workers.pns.kernels.cpu.selection import replace_worst
from workers.pns.kernels.cpu.swaps import swap
from workers.pns.kernels.cpu.sweeps import MAX_DESCENT_SWEEPS, next_noise
from workers.pns.problem.targets import WIDTH, Bits
from workers.simd.boltzmann import rough_log_uniform
from workers.simd.vectors import lane_max, load, mask_bits, select, store


class Heat(NamedTuple):
    """Given a `ladder`, the lanes in `order` hold its β and swap, in place of cooling."""

    ladder: Array
    order: Array
    betas: Array
    seeds: Array
    tally: Array
    """With the two above, work space with a column for each lane."""
    replacements: float
    """Of the worst lane by a good one, for each sweep."""


@inlined
def _keep_best(lanes: Lanes, best: Array, best_f: Array) -> float:
    values, record = load(lanes.values, 0, WIDTH), load(best_f, 0, WIDTH)
    better = values > record
    if mask_bits(better):
        store(best_f, 0, select(better, values, record))
        for place in range(0, best.size, WIDTH):
            signs = load(lanes.signs, place, WIDTH)
            store(best, place, select(better, signs, load(best, place, WIDTH)))
    return lane_max(load(best_f, 0, WIDTH))


@inlined
def _sweep(bits: Bits, lanes: Lanes, betas: Any, noise: Any, descend: bool) -> tuple[Any, int]:
    flips = 0
    for i in range(len(bits.base)):
        noise = next_noise(noise)
        gains = gain(lanes, i)
        wanted = gains > 0 if descend else accepted(gains, betas, rough_log_uniform(noise))
        where = fitting(bits, lanes, i, wanted)
        if mask_bits(where):
            flip(bits, lanes, i, where)
            flips += 1
    return noise, flips


@kernel(_nrt=False)
def anneal_lanes(
    bits: Bits,
    groups: OneHot,
    cooling: Cooling,
    lanes: Lanes,
    stream: Array,
    heat: Heat,
    best: Best,
) -> tuple[int, int]:
    """Sweeps the lanes as `cooling` says, and at its end descends to a local optimum.

    Each sweep begins with a pass over `groups`, if there are any.
    Returns the sweeps and the flips made. `best` keeps the signs (n, WIDTH) seen between sweeps.
    """
    ladder, order, betas, seeds, tally, replacements = heat
    n, drifts = len(bits.base), lanes.fields.itemsize > 2
    for lane in range(WIDTH):
        seeds[lane] = int(random(stream) * 2.0**32)
    noise = load(seeds, 0, WIDTH)
    sweep, total, stale = cooling.first, 0, np.inf
    last = cooling.last + (MAX_DESCENT_SWEEPS if cooling.last == cooling.length else 0)
    while True:
        if stale > FLIPS_PER_REFRESH * n:
            stale = 0.0
            refresh(bits, lanes)
        if _keep_best(lanes, best.states, best.f) >= best.enough or sweep >= last:
            return sweep - cooling.first, total + n
        beta = beta_at(cooling, sweep)
        for rung in range(WIDTH):
            betas[order[rung]] = ladder[rung] if len(ladder) else beta
        descend = sweep >= cooling.length
        noise, moved = choose_afresh(bits, lanes, groups, 0.0 if descend else 1 / beta, noise)
        noise, flips = _sweep(bits, lanes, load(betas, 0, WIDTH), noise, descend)
        sweep, total, stale = sweep + 1, total + moved + flips, stale + drifts * (moved + flips)
        swap(ladder, order, lanes.values, sweep, stream, tally)
        if not descend:
            for _ in range(int((sweep - 1) * replacements), int(sweep * replacements)):
                replace_worst(lanes, stream)
        elif flips == 0:
            last = sweep
