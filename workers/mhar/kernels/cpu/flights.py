"""The start and the end of flights in a sparse body, around `reflections.reflect`.

Points and velocities are (chains, variables), in float64. The walls have a row for each chain, or
one for all. The first `near` variables are those that flights reflect at.
"""

from typing import NamedTuple

import numpy as np

from workers.arrays import Array
from workers.jit import kernel
from workers.mhar.kernels.cpu.batch import ENDLESS
from workers.mhar.kernels.cpu.reflections import Box, Kicks


class Walls(NamedTuple):
    low: Array
    high: Array


class Departure(NamedTuple):
    points: Array
    velocities: Array
    durations: Array


@kernel
def take_off(start: Departure, walls: Walls, near: int, box: Box) -> None:
    """slack = y − low, width = high − low and rate = v, for the near variables."""
    for c in range(len(start.points)):
        low, high = walls.low[c % len(walls.low)], walls.high[c % len(walls.low)]
        for i in range(near):
            floor = max(low[i], -ENDLESS)
            box.slack[c, i] = start.points[c, i] - floor
            box.widths[c, i] = min(high[i], ENDLESS) - floor
            box.rates[c, i] = start.velocities[c, i]


@kernel
def unprojected(start: Departure, kicks: Kicks, shares: Array, ends: Array, turns: Array) -> None:
    """end = y + duration·v − share·timed, and turn = share·total. shares is 2/Pᵢᵢ, (near,)."""
    for c in range(len(ends)):
        duration = start.durations[c]
        for i in range(ends.shape[1]):
            ends[c, i], turns[c, i] = start.points[c, i] + duration * start.velocities[c, i], 0.0
        for i in range(len(shares)):
            ends[c, i] -= shares[i] * kicks.timed[c, i]
            turns[c, i] = shares[i] * kicks.total[c, i]


@kernel
def landed(ends: Array, walls: Walls, left: Array) -> Array:
    """Whether each flight was flown to its end, and that lies within all walls."""
    inside = np.empty(len(ends), np.bool_)
    for c in range(len(ends)):
        low, high = walls.low[c % len(walls.low)], walls.high[c % len(walls.low)]
        within = left[c] <= 0
        for i in range(ends.shape[1]):
            within &= (low[i] <= ends[c, i]) & (ends[c, i] <= high[i])
        inside[c] = within
    return inside
