"""Simulated annealing on a binary model, in SIMD lanes: Algorithm 8, sweeping in a fixed order."""

from typing import Any

import numpy as np

from workers.jit import inlined, kernel
from workers.pns.kernels.climbs import Cooling, beta_at
from workers.pns.kernels.flips import Bits
from workers.pns.kernels.swaps import swap
from workers.pns.kernels.tiles import (
    FLIPS_PER_REFRESH,
    LANES,
    Tile,
    accepted,
    fitting,
    flip,
    gain,
    refresh,
)
from workers.pns.kernels.walker import random
from workers.sampler import Array
from workers.simd.boltzmann import rough_log_uniform
from workers.simd.vectors import lane_max, load, mask_bits, select, store

# A descent ends long before this; the bound guards against rounding that could make it cycle.
MAX_DESCENT_SWEEPS = 100
# A linear congruential generator in each lane, seeded anew at each call, is enough to anneal.
_MULTIPLIER, _INCREMENT = 741103597, 1442695041


@inlined
def _keep_best(tile: Tile, best: Array, best_f: Array) -> float:
    values, record = load(tile.values, 0, LANES), load(best_f, 0, LANES)
    better = values > record
    if mask_bits(better):
        store(best_f, 0, select(better, values, record))
        for place in range(0, best.size, LANES):
            signs = load(tile.signs, place, LANES)
            store(best, place, select(better, signs, load(best, place, LANES)))
    return lane_max(load(best_f, 0, LANES))


@inlined
def _sweep(bits: Bits, tile: Tile, betas: Any, luck: Any, descend: bool) -> tuple[Any, int]:
    flips = 0
    for i in range(len(bits.base)):
        luck = luck * _MULTIPLIER + _INCREMENT
        gains = gain(tile, i)
        wanted = gains > 0 if descend else accepted(gains, betas, rough_log_uniform(luck))
        where = fitting(bits, tile, i, wanted)
        if mask_bits(where):
            flip(bits, tile, i, where)
            flips += 1
    return luck, flips


@kernel(_nrt=False)
def climb_lanes(
    bits: Bits,
    cooling: Cooling,
    enough: float,
    ladder: Array,
    order: Array,
    tile: Tile,
    stream: Array,
    best: Array,
    best_f: Array,
    betas: Array,
    luck: Array,
    tally: Array,
) -> tuple[int, int]:
    """Sweeps a tile as `cooling` says, and at its end descends to a local optimum.

    Stops once some f is `enough`, and returns the sweeps and the flips made. best: (n, LANES) and
    best_f: (LANES,) keep the best signs seen between sweeps. Given a `ladder` of LANES values of
    β, the lanes in `order` hold those and swap, in place of cooling.
    """
    n, drifts = len(bits.base), tile.fields.itemsize > 2
    for lane in range(LANES):
        luck[lane] = int(random(stream) * 2.0**32)
    lanes = load(luck, 0, LANES)
    sweep, total, stale = cooling.first, 0, np.inf
    last = cooling.last + (MAX_DESCENT_SWEEPS if cooling.last == cooling.length else 0)
    while True:
        if stale > FLIPS_PER_REFRESH * n:
            stale = 0.0
            refresh(bits, tile)
        if _keep_best(tile, best, best_f) >= enough or sweep >= last:
            return sweep - cooling.first, total + n
        beta = beta_at(cooling, sweep)
        for rung in range(LANES):
            betas[order[rung]] = ladder[rung] if len(ladder) else beta
        descend = sweep >= cooling.length
        lanes, flips = _sweep(bits, tile, load(betas, 0, LANES), lanes, descend)
        sweep, total, stale = sweep + 1, total + flips, stale + drifts * flips
        swap(ladder, order, tile.values, sweep, stream, tally)
        if descend and flips == 0:
            last = sweep
