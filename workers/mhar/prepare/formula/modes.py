"""The search for the modes of a formula, from points all over the stage."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from schemas.errors import Refusal, invalid_at
from workers.arrays import Array
from workers.context import Context
from workers.expressions.parts import hints
from workers.mhar.prepare.formula.climbing import LEAST_SLACK, Peaks, barrier_heights, climb
from workers.mhar.prepare.formula.stage import Stage
from workers.mhar.problem.formula import POINTER, Formula
from workers.stats.streams import generator

# Points that are looked at for each one that is climbed from.
LOOKS = 64
# Climbs in a round: as many as this many products in a Newton step allow, within these limits.
STEP_PRODUCTS = 2e6
FEWEST_CLIMBS, MOST_CLIMBS = 4, 64
ROUNDS = 10
MOST_MODES = 64
MOST_COMPONENTS = 16
# Two peaks are one if they are this near, in units of the higher one's frame,
SAME_PLACE = 1.5
# or if the way between them dips by less than this and their volumes differ by a factor below e.
VALLEY = 2.0
AT_FACET = 5 * LEAST_SLACK
WAY = np.linspace(0, 1, 24)[1:-1, None]


class Summit(NamedTuple):
    point: Array
    frame: Array
    log_mass: float


def find_modes(stage: Stage, formula: Formula, depth: float, context: Context) -> list[Summit]:
    """Those whose mass is within exp(−depth) of the heaviest, which comes first."""
    random, d = generator(context.seed, "modes"), stage.dimension
    count = int(np.clip(STEP_PRODUCTS / (len(stage.A) * d * d), FEWEST_CLIMBS, MOST_CLIMBS))
    parts = _components(stage, formula, count, context)
    starts = np.vstack([np.zeros(d), *(part.points for part in parts)])
    summits: list[Summit] = []
    for _ in range(ROUNDS):
        starts = np.vstack([starts, _starts(stage, formula, count, random, context)])
        starts = starts[np.isfinite(barrier_heights(stage, formula, starts))]
        if not len(starts):
            raise invalid_at(
                POINTER,
                f"is not a finite number at any of {LOOKS * count:,} points of the polytope; look "
                "for the logarithm of a variable that is never positive, or narrow the bounds",
            )
        peaks, known = _distinct(stage, formula, climb(stage, formula, starts, context)), summits
        _require_mass_inside(stage, peaks)
        summits = _heaviest(stage, formula, [peaks, *parts], depth)
        if len(summits) > MOST_MODES:
            break
        if len(summits) <= max(1, len(known)):
            return summits
        starts, count = peaks.points, min(2 * count, 4 * MOST_CLIMBS) if count > 16 else count
    context.warn(
        "not_converged",
        f"The density has {len(summits)} modes or more, too many to be sure of finding all that "
        "matter. Sample parts of the polytope one at a time, with `set_bounds`.",
    )
    return summits[:MOST_MODES]


def _require_mass_inside(stage: Stage, peaks: Peaks) -> None:
    """A climb ends on a facet only if the density grows as 1 / distance or faster."""
    if (1 - peaks.points @ stage.A.T).min() < AT_FACET:
        raise Refusal(
            "unbounded",
            "The density rises so steeply towards the boundary that it has no finite mass, or none "
            "that double precision can place. A term such as a*log(x) needs a > -1; and a bound "
            "should be within about 1e12 of the density's widths.",
        )


def _starts(
    stage: Stage, formula: Formula, count: int, random: np.random.Generator, context: Context
) -> Array:
    """The highest of many points on rays from the centre, and others taken blindly."""
    rays = random.standard_normal((LOOKS * count, stage.dimension))
    rays *= (random.uniform(0, 0.999, len(rays)) ** 0.5 / (rays @ stage.A.T).max(axis=1))[:, None]
    heights = formula.heights(stage.values(rays))
    finite = np.flatnonzero(np.isfinite(heights))
    return rays[np.union1d(finite[: count - count // 4], np.argsort(-heights)[: count // 4])]


def _components(stage: Stage, formula: Formula, count: int, context: Context) -> list[Peaks]:
    """A peak of each part of a mixture, which may be too narrow for any start to meet."""
    peaks, centre = [], np.zeros((1, stage.dimension))
    for part, sign in hints(formula.expression)[0][: min(count, MOST_COMPONENTS)]:
        alone = replace(formula, operations=part.operations, operands=part.operands, sign=sign)
        if np.isfinite(barrier_heights(stage, alone, centre)[0]):
            peaks.append(climb(stage, alone, centre, context))
    return peaks


def _distinct(stage: Stage, formula: Formula, peaks: Peaks) -> Peaks:
    points, frames, smooth = peaks
    heights, volumes = barrier_heights(stage, formula, points), np.linalg.slogdet(frames)[1]
    waiting, kept = np.argsort(-heights, kind="stable"), []
    while len(waiting):
        kept.append(top := waiting[0])
        offsets = points[waiting] - points[top]
        near = np.linalg.norm(np.linalg.solve(frames[top], offsets.T), axis=0) < SAME_PLACE
        waiting, offsets = waiting[~near], offsets[~near]
        way = barrier_heights(stage, formula, points[top] + WAY * offsets[:, None])
        joined = way.min(axis=1) > heights[waiting] - VALLEY
        alike = ~smooth[waiting] | (np.abs(volumes[waiting] - volumes[top]) < 1)
        waiting = waiting[~(joined & alike)]
    return Peaks(points[kept], frames[kept], smooth[kept])


def _heaviest(stage: Stage, formula: Formula, found: list[Peaks], depth: float) -> list[Summit]:
    """The peaks of the whole, and any part that is a wide slab, which a spike on it would hide."""
    peaks, *parts = found
    summits = [_summit(stage, formula, *pair) for pair in zip(*peaks[:2], strict=True)]
    for (point,), (frame,), _ in parts:
        if all(_is_spike(summit, point, frame) for summit in summits if _on(summit, point, frame)):
            summits.append(_summit(stage, formula, point, frame))
    summits.sort(key=lambda summit: -summit.log_mass)
    return [summit for summit in summits if summit.log_mass >= summits[0].log_mass - depth]


def _on(summit: Summit, point: Array, frame: Array) -> bool:
    return bool(np.linalg.norm(np.linalg.solve(frame, summit.point - point)) < 2 * SAME_PLACE)


def _is_spike(summit: Summit, point: Array, frame: Array) -> bool:
    return bool(np.linalg.slogdet(frame)[1] > np.linalg.slogdet(summit.frame)[1] + 1)


def _summit(stage: Stage, formula: Formula, point: Array, frame: Array) -> Summit:
    """Laplace's estimate of the mass, from the height a little way off, beside any spike."""
    around = formula.heights(stage.values(point + 0.7 * np.vstack([frame.T, -frame.T])))
    finite = around[np.isfinite(around)]
    height = np.median(finite) if len(finite) else formula.heights(stage.values(point))
    return Summit(point, frame, float(height + np.linalg.slogdet(frame)[1]))
