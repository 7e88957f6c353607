"""Newton's method from many points at once, on a formula plus the logarithms of the slacks.

Each point carries a frame, in which the density near it is round. Curvature is measured across half
a unit of that frame, so a kink has the curvature of a Gaussian as wide as itself.
"""

from typing import NamedTuple

import numpy as np

from workers.arrays import Array
from workers.context import Context
from workers.mhar.kernels.cpu.tilted import slopes_at
from workers.mhar.prepare.formula.stage import Stage
from workers.mhar.problem.formula import Formula

MOST_STEPS = 200
# Frames begin this small beside the room that facets leave, so that they see a narrow peak.
FIRST_FRAME = 1e-7
STEP_LENGTHS = np.append(4.0 ** np.arange(-14, -1), 2.0 ** np.arange(-2, 9))
TO_BOUNDARY = 0.8
LEAST_SLACK = 1e-13
# A climb ends after so many steps that gain less than this.
PATIENCE, LEAST_GAIN = 4, 1e-3
# A point with a Newton decrement below this is a true peak, and no kink or edge.
SMOOTH_PEAK = 0.1
# Eigenvalues below this share of the largest are rounding.
CONDITION = 1e-14


class Peaks(NamedTuple):
    points: Array
    frames: Array
    """(points, dimension, dimension), with the axes as columns."""
    smooth: Array


def barrier_heights(stage: Stage, formula: Formula, points: Array) -> Array:
    slack = 1 - points @ stage.A.T
    heights = formula.heights(stage.values(points)) + np.log(slack).sum(axis=-1)
    return np.where(slack.min(axis=-1) > LEAST_SLACK, heights, -np.inf)


def climb(
    stage: Stage, formula: Formula, starts: Array, context: Context, moving: bool = True
) -> Peaks:
    """Unless `moving`, only the frames are found."""
    points, surface = starts.copy(), formula.surface()
    sizes = FIRST_FRAME * (1 - points @ stage.A.T).min(axis=1)
    frames = sizes[:, None, None] * np.eye(stage.dimension)
    heights = barrier_heights(stage, formula, points)
    idle, decrements = np.zeros(len(points), int), np.zeros(len(points))
    for _ in range(MOST_STEPS):
        if not len(active := np.flatnonzero(idle < PATIENCE)):
            break
        context.progress("preparing", 0.3)
        here, frame = points[active], frames[active]
        root, rates = curvature(stage, formula, here, frame)
        both = np.concatenate([root, rates], axis=1)
        strengths, axes = np.linalg.eigh(both.mT @ both)
        strengths = np.maximum(strengths, CONDITION * strengths[:, -1:])
        frames[active] = frame = frame @ (axes / np.sqrt(strengths)[:, None])
        idle[active] += 1
        if not moving:
            continue
        walls = stage.A / (1 - here @ stage.A.T)[:, :, None]
        slopes = slopes_at(surface, stage.values(here)) @ stage.basis - walls.sum(axis=1)
        newton = slopes[:, None] @ frame
        decrements[active], moves = np.linalg.norm(newton, axis=(1, 2)), newton @ frame.mT
        longest = TO_BOUNDARY / np.maximum((moves @ walls.mT).max(axis=2), 0.0)
        lengths = np.minimum(STEP_LENGTHS * np.minimum(longest, 1.0), longest)
        trials = here[:, None] + lengths[:, :, None] * moves
        reached = barrier_heights(stage, formula, trials)
        best, gains = reached.argmax(axis=1), reached.max(axis=1) - heights[active]
        better = np.flatnonzero(gains > 0)
        points[active[better]] = trials[better, best[better]]
        heights[active[better]] = reached[better, best[better]]
        idle[active[gains > LEAST_GAIN]] = 0
    return Peaks(points, frames, decrements < SMOOTH_PEAK)


def curvature(stage: Stage, formula: Formula, points: Array, frames: Array) -> tuple[Array, Array]:
    """In each frame: a root of the potential's Hessian, where convex, and the facets' rates."""
    rates = stage.A @ frames / (1 - points @ stage.A.T)[:, :, None]
    steps = 0.5 / np.maximum(np.abs(rates).max(axis=1), 1.0)[:, :, None]
    axes, centres = stage.basis @ frames, stage.values(points)[:, None]
    probes = np.array([centres - steps * axes.mT, centres + steps * axes.mT])
    before, after = slopes_at(formula.surface(), probes)
    hessians = np.clip(np.nan_to_num((before - after) / (2 * steps) @ axes), -1e100, 1e100)
    strengths, directions = np.linalg.eigh((hessians + hessians.mT) / 2)
    return np.sqrt(np.maximum(strengths, 0.0))[:, :, None] * directions.mT, rates
