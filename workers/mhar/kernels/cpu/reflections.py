"""Flights in a box 0 ≤ s ≤ width, within a plane, with the walls in lanes. All in float32.

A reflection at variable j is r −= rⱼ·mirrors[j]. The kernel records only the kicks rⱼ, from which
the caller finds the end of the flight in double precision.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from workers.arrays import Array
from workers.jit import inlined, kernel
from workers.simd.prefetch import prefetch
from workers.simd.vectors import fma, lane_min, load, mask_bits, maximum, reinterpret, select, store

# Variables are padded to a multiple of this, with a rate of 0.
WALL_LANES = 32
# A mirror comes from main memory, and is asked for this many entries ahead.
AHEAD = 512

Single = np.float32


class Box(NamedTuple):
    """Each (chains, padded variables)."""

    slack: Array
    rates: Array
    widths: Array


class Kicks(NamedTuple):
    """For a kernel to fill. The first two are (chains, padded variables), and begin as zeros."""

    total: Array
    timed: Array
    """Each kick times what was then left of the flight."""
    left: Array
    """(chains,): the duration of each flight, and in the end what was not flown of it."""


@inlined
def _leg(
    box: Box, chain: int, mirror: Array, time: Single, kick: Single, soonest: Single
) -> tuple[Single, int]:
    """Fly and reflect. Gives the time to the next wall and its variable, or `soonest` and −1.

    Few variables would leave the box sooner than the best so far, and only those need a division.
    """
    slack, rates, widths = box
    wall = -1
    for i in range(0, slack.shape[1], WALL_LANES):
        prefetch(mirror, i + AHEAD)
        prefetch(mirror, i + AHEAD + WALL_LANES // 2)
        r, width = load(rates, (chain, i), WALL_LANES), load(widths, (chain, i), WALL_LANES)
        s = fma(r, time, load(slack, (chain, i), WALL_LANES))
        r = fma(load(mirror, i, WALL_LANES), -kick, r)
        store(slack, (chain, i), s)
        store(rates, (chain, i), r)
        # The bits of a negative float exceed those of any positive one.
        outside = reinterpret(fma(r, soonest, s), np.uint32) > reinterpret(width, np.uint32)
        if mask_bits(outside):
            times = select(outside, maximum(select(r < 0, s, width - s) / abs(r), 0.0), soonest)
            least = lane_min(times)
            if least < soonest:
                soonest, wall = least, i + int(np.int64(trailing_zeros(mask_bits(times == least))))
    return soonest, wall


@kernel
def reflect(box: Box, mirrors: Array, horizon: float, most_events: int, kicks: Kicks) -> int:
    """One flight of each chain, looking `horizon` ahead at a time. Counts the reflections."""
    total, timed, left = kicks
    events = 0
    for chain in range(len(left)):
        time, kick, j, hits = Single(0), Single(0), 0, 0
        while hits <= most_events:
            ahead = Single(min(horizon, left[chain]))
            time, wall = _leg(box, chain, mirrors[j], time, kick, ahead)
            if wall < 0 and left[chain] <= horizon:
                left[chain] = 0.0
                break
            left[chain] -= time
            kick = Single(0)
            if wall >= 0:
                j, kick, hits = wall, box.rates[chain, wall], hits + 1
                total[chain, j] += kick
                timed[chain, j] += kick * left[chain]
        events += hits
    return events
