"""Metropolis with tempering on a binary model, in SIMD lanes: Algorithm 1."""

from typing import NamedTuple

import numpy as np

from workers.arrays import Array
from workers.jit import inlined, kernel
from workers.pns.kernels.bundles import FLIPS_PER_REFRESH, JUMPS, Output, Span, next_pause
from workers.pns.kernels.cpu.lanes import (
    LARGEST_BETA,
    Lanes,
    accepted,
    fitting,
    flip,
    gain,
    refresh,
)
from workers.pns.kernels.cpu.swaps import swap
from workers.pns.problem.targets import WIDTH, Bits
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


class LaneBatch(NamedTuple):
    states: Array
    """(chains, rungs, variables)."""
    betas: Array
    swap_steps: int
    stream: Array
    """(4, 1): chooses the variables and the swaps."""
    own_streams: Array
    """(4, WIDTH): decide acceptance in each lane."""


class LaneSpace(NamedTuple):
    """The work space of a batch, whose replicas fill the lanes of one vector or more."""

    signs: Array
    fields: Array
    values: Array
    loads: Array
    betas: Array
    jumps: Array
    """Like `values`, `loads` and `betas`, one entry for each lane of each vector."""
    order: Array
    """(chains, rungs): the lane of each replica."""


@inlined
def _vector(space: LaneSpace, t: int) -> Lanes:
    part = slice(t * WIDTH, (t + 1) * WIDTH)
    return Lanes(space.signs[t], space.fields[t], space.values[part], space.loads[part])


@inlined
def _steps(
    bits: Bits, space: LaneSpace, t: int, steps: int, stream: Array, own_streams: Array
) -> int:
    """Returns the number of steps in which some lane flipped."""
    lanes, betas = _vector(space, t), load(space.betas, t * WIDTH, WIDTH)
    shared, own = open_stream(stream, 0), open_lanes(own_streams, 0, betas)
    jumps, flips = splat(np.int32(0), WIDTH), 0
    for _ in range(steps):
        shared, i = below(shared, len(bits.base))
        own, random_bits = next_bits32(own)
        where = fitting(bits, lanes, i, accepted(gain(lanes, i), betas, log_uniform(random_bits)))
        if mask_bits(where):
            flip(bits, lanes, i, where)
            jumps, flips = select(where, jumps + 1, jumps), flips + 1
    close_stream(stream, 0, shared)
    close_lanes(own_streams, 0, own)
    store(space.jumps, t * WIDTH, jumps)
    return flips


@inlined
def _read(space: LaneSpace, lane: int, x: Array) -> None:
    signs = space.signs[lane // WIDTH, :, lane % WIDTH]
    for i in range(len(x)):
        x[i] = signs[i] < 0


@kernel(_nrt=False)
def walk_lanes(bits: Bits, span: Span, batch: LaneBatch, space: LaneSpace, output: Output) -> None:
    """Moves the batch through `span`. A swap exchanges the β of two lanes; spare lanes freeze."""
    (states, betas, swap_steps, stream, own_streams), (draws, tally) = batch, output
    chains, rungs, n = states.shape
    vectors, order = len(space.signs), space.order
    for lane in range(vectors * WIDTH):
        chain, rung = divmod(lane, rungs)
        signs = space.signs[lane // WIDTH, :, lane % WIDTH]
        for i in range(n):
            signs[i] = 1 - 2 * states[chain, rung, i] if chain < chains else 1
        space.betas[lane] = LARGEST_BETA
        if chain < chains:
            order[chain, rung] = lane
    drifts = space.fields.itemsize > 2
    now, drawn, stale = span.clock, 0, np.inf
    while now < span.end:
        if stale > FLIPS_PER_REFRESH * n * vectors:
            stale = 0.0
            for t in range(vectors):
                refresh(bits, _vector(space, t))
        until, turn, draw = next_pause(span, now, drawn, swap_steps, FLIPS_PER_REFRESH * n)
        for chain in range(chains):
            for rung in range(rungs):
                space.betas[order[chain, rung]] = min(betas[rung], LARGEST_BETA)
        for t in range(vectors):
            flips = _steps(bits, space, t, until - now, stream, own_streams)
            stale += drifts * flips
        now = until
        for chain in range(chains):
            for rung in range(rungs):
                tally[JUMPS, rung] += space.jumps[order[chain, rung]]
            if turn:
                swap(betas, order[chain], space.values, turn, stream, tally)
            if draw:
                _read(space, order[chain, 0], draws[chain, drawn])
        drawn += draw
    for chain in range(chains):
        for rung in range(rungs):
            _read(space, order[chain, rung], states[chain, rung])
