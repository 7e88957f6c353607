"""Metropolis with tempering on a binary model, in SIMD lanes: Algorithm 1."""

from typing import NamedTuple

import numpy as np

from workers.jit import inlined, kernel
from workers.pns.kernels.flips import Bits
from workers.pns.kernels.swaps import swap
from workers.pns.kernels.tiles import (
    FLIPS_PER_REFRESH,
    LANES,
    LARGEST_BETA,
    Tile,
    accepted,
    fitting,
    flip,
    gain,
    refresh,
)
from workers.pns.kernels.walker import JUMPS, TILE_FLIPS
from workers.pns.kernels.walks import Span
from workers.sampler import Array
from workers.simd.boltzmann import log_uniform
from workers.simd.vectors import load, mask_bits, select, splat, store
from workers.stats.streams import (
    below,
    close_lanes,
    close_stream,
    next_bits32,
    open_lanes,
    open_stream,
)


class Bundle(NamedTuple):
    """The work space of some whole chains, whose replicas fill the lanes of one tile or more."""

    signs: Array
    fields: Array
    values: Array
    loads: Array
    betas: Array
    jumps: Array
    """Like `values`, `loads` and `betas`, one entry for each lane of each tile."""
    order: Array
    """(chains, rungs): the lane of each replica."""


@inlined
def _tile(bundle: Bundle, t: int) -> Tile:
    lanes = slice(t * LANES, (t + 1) * LANES)
    return Tile(bundle.signs[t], bundle.fields[t], bundle.values[lanes], bundle.loads[lanes])


@inlined
def _steps(bits: Bits, bundle: Bundle, t: int, steps: int, stream: Array, luck: Array) -> int:
    """Returns the number of steps in which some lane flipped."""
    tile, betas = _tile(bundle, t), load(bundle.betas, t * LANES, LANES)
    shared, lanes = open_stream(stream, 0), open_lanes(luck, 0, betas)
    jumps, flips = splat(np.int32(0), LANES), 0
    for _ in range(steps):
        shared, i = below(shared, len(bits.base))
        lanes, random_bits = next_bits32(lanes)
        where = fitting(bits, tile, i, accepted(gain(tile, i), betas, log_uniform(random_bits)))
        if mask_bits(where):
            flip(bits, tile, i, where)
            jumps, flips = select(where, jumps + 1, jumps), flips + 1
    close_stream(stream, 0, shared)
    close_lanes(luck, 0, lanes)
    store(bundle.jumps, t * LANES, jumps)
    return flips


@inlined
def _read(bundle: Bundle, lane: int, x: Array) -> None:
    signs = bundle.signs[lane // LANES, :, lane % LANES]
    for i in range(len(x)):
        x[i] = signs[i] < 0


@kernel(_nrt=False)
def walk_lanes(
    bits: Bits,
    span: Span,
    swap_steps: int,
    betas: Array,
    states: Array,
    stream: Array,
    luck: Array,
    bundle: Bundle,
    draws: Array,
    tally: Array,
) -> None:
    """Moves one bundle through `span`. A swap exchanges the β of two lanes.

    states: (chains, rungs, n); draws: (chains, draws, n); stream: (4, 1) chooses variables and
    swaps; luck: (4, LANES) decides acceptance. Lanes left over stay frozen at x = 0.
    """
    chains, rungs, n = states.shape
    tiles, order = len(bundle.signs), bundle.order
    for lane in range(tiles * LANES):
        chain, rung = divmod(lane, rungs)
        signs = bundle.signs[lane // LANES, :, lane % LANES]
        for i in range(n):
            signs[i] = 1 - 2 * states[chain, rung, i] if chain < chains else 1
        bundle.betas[lane] = LARGEST_BETA
        if chain < chains:
            order[chain, rung] = lane
    drifts = bundle.fields.itemsize > 2
    now, draw_at, drawn, stale = span.clock, span.first_draw, 0, np.inf
    while now < span.end:
        if stale > FLIPS_PER_REFRESH * n * tiles:
            stale = 0.0
            for t in range(tiles):
                refresh(bits, _tile(bundle, t))
        turn = now // swap_steps + 1
        until = min(span.end, draw_at, turn * swap_steps, now + FLIPS_PER_REFRESH * n)
        for chain in range(chains):
            for rung in range(rungs):
                bundle.betas[order[chain, rung]] = min(betas[rung], LARGEST_BETA)
        for t in range(tiles):
            flips = _steps(bits, bundle, t, until - now, stream, luck)
            stale += drifts * flips
            tally[TILE_FLIPS, 0] += flips
        now = until
        for chain in range(chains):
            for rung in range(rungs):
                tally[JUMPS, rung] += bundle.jumps[order[chain, rung]]
            if now == turn * swap_steps:
                swap(betas, order[chain], bundle.values, turn, stream, tally)
            if now == draw_at:
                _read(bundle, order[chain, 0], draws[chain, drawn])
        if now == draw_at:
            draw_at, drawn = draw_at + span.spacing, drawn + 1
    for chain in range(chains):
        for rung in range(rungs):
            _read(bundle, order[chain, rung], states[chain, rung])
