"""Climbs to the peaks of a surface, and measures how far they reach."""

from typing import NamedTuple

import numpy as np

from workers.arrays import Array
from workers.expressions.gradient import Surface, gradient, height
from workers.jit import inlined, kernel

MEMORY = 8  # the steps from which L-BFGS learns the curvature
MAX_ITERATIONS = 300
MAX_DOUBLINGS, MAX_QUARTERINGS = 64, 50
LEAST_GAIN, PATIENCE = 1e-6, 3  # a climb ends after so many steps in a row that gain less
FAR_AWAY = 1e60  # a climb that gets this high has no top
DROP = 2.0  # a normal density falls by this much at two standard deviations
BISECTIONS = 7


class Ropes(NamedTuple):
    """The work space of a climb. All but `trial` are in units of the variables' scales."""

    steps: Array
    turns: Array
    """With `steps`, (MEMORY, variables): by how much the slopes fell along each."""
    shares: Array
    """(MEMORY,)."""
    slopes: Array
    direction: Array
    trial: Array


def ropes(variables: int) -> Ropes:
    steps, turns = np.zeros((2, MEMORY, variables))
    return Ropes(steps, turns, np.zeros(MEMORY), *np.zeros((3, variables)))


@inlined
def _dot(a: Array, b: Array) -> float:
    total = 0.0
    for i in range(len(a)):
        total += a[i] * b[i]
    return total


@inlined
def _add(factor: float, source: Array, destination: Array) -> None:
    for i in range(len(source)):
        destination[i] += factor * source[i]


@inlined
def _slopes(surface: Surface, x: Array, scales: Array, slopes: Array) -> None:
    gradient(surface, x, slopes)
    for i in range(len(x)):
        blocked = x[i] == (surface.high[i] if slopes[i] > 0 else surface.low[i])
        slopes[i] = 0.0 if blocked else slopes[i] * scales[i]


@inlined
def _aim(work: Ropes, known: int) -> bool:
    """The two loops of L-BFGS over the last `known` steps. False on level ground."""
    direction, steepest, oldest = work.direction, 0.0, max(0, known - MEMORY + 1)
    for i in range(len(direction)):
        direction[i], steepest = work.slopes[i], max(steepest, abs(work.slopes[i]))
    size = 1 / steepest
    for age in range(known - 1, oldest - 1, -1):
        step, turn = work.steps[age % MEMORY], work.turns[age % MEMORY]
        work.shares[age % MEMORY] = _dot(step, direction) / _dot(step, turn)
        _add(-work.shares[age % MEMORY], turn, direction)
        size = _dot(step, turn) / _dot(turn, turn) if age == known - 1 else size
    for i in range(len(direction)):
        direction[i] *= size
    for age in range(oldest, known):
        step, turn = work.steps[age % MEMORY], work.turns[age % MEMORY]
        _add(work.shares[age % MEMORY] - _dot(turn, direction) / _dot(step, turn), step, direction)
    return steepest > 0


@kernel(_nrt=False)
def _try(surface: Surface, x: Array, scales: Array, work: Ropes, length: float) -> float:
    for i in range(len(x)):
        free = x[i] + length * scales[i] * work.direction[i]
        work.trial[i] = min(max(free, surface.low[i]), surface.high[i])
    return height(surface, work.trial)


@inlined
def _stride(
    surface: Surface, x: Array, scales: Array, work: Ropes, here: float
) -> tuple[float, int]:
    """Leaves a good point along the direction in `trial`. Returns its height, and the tries."""
    length, tries = 1.0, 1
    there = _try(surface, x, scales, work, length)
    if there < here:
        while not there > here and tries < MAX_QUARTERINGS:
            length, tries = length / 4, tries + 1
            there = _try(surface, x, scales, work, length)
        return there, tries
    while tries < MAX_DOUBLINGS:
        further = _try(surface, x, scales, work, 2 * length)
        if further < there or further == there > here:
            break
        length, there, tries = 2 * length, further, tries + 1
    return _try(surface, x, scales, work, length), tries + 2


@kernel(_nrt=False)
def climb(surface: Surface, x: Array, scales: Array, work: Ropes) -> tuple[float, int]:
    """Moves x uphill, but for variables of scale 0. Returns its height, and the evaluations."""
    here, known, idle, evaluations = height(surface, x), 0, 0, 1
    _slopes(surface, x, scales, work.slopes)
    for _ in range(MAX_ITERATIONS):
        if idle == PATIENCE or not -np.inf < here < FAR_AWAY or not _aim(work, known):
            break
        there, tries = _stride(surface, x, scales, work, here)
        evaluations += tries + 2
        if not there > here:
            idle, known = idle + 1 if known else PATIENCE, 0
            continue
        step, turn = work.steps[known % MEMORY], work.turns[known % MEMORY]
        for i in range(len(x)):
            step[i] = (work.trial[i] - x[i]) / scales[i] if scales[i] else 0.0
            turn[i], x[i] = work.slopes[i], work.trial[i]
        _slopes(surface, x, scales, work.slopes)
        _add(-1.0, work.slopes, turn)
        known = known + 1 if _dot(step, turn) > 0 else 0
        idle, here = idle + 1 if there - here < LEAST_GAIN else 0, there
    return here, evaluations


@kernel(_nrt=False)
def reach(surface: Surface, x: Array, directions: Array, trial: Array, lengths: Array) -> None:
    """The multiple of each direction at which the height has fallen by `DROP`."""
    level = height(surface, x) - DROP
    for row in range(len(directions)):
        # Beginning short, it does not step across a valley onto the next peak.
        inside, outside, length, left = 0.0, np.inf, 1 / 16, BISECTIONS
        for _ in range(MAX_QUARTERINGS + BISECTIONS):
            for i in range(len(x)):
                trial[i] = x[i] + length * directions[row, i]
            if height(surface, trial) >= level:
                inside = length
            else:
                outside = length
            if inside == 0.0 or outside == np.inf:
                length *= 4.0 if inside else 0.25
                continue
            length, left = np.sqrt(inside * outside), left - 1
            if left < 0:
                break
        lengths[row] = length
