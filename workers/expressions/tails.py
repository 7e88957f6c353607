"""Whether a density has a tail of infinite mass, however low it is and wherever it leads.

Along any such tail some variable goes to infinity. So each variable is held far out, the others
climb, and the mass of that cross-section is compared with the mass still further out.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from workers.expressions.landscape import Landscape, Peak
from workers.expressions.parts import Hint, hints
from workers.expressions.survey import Survey

# In widths of the widest peak. Further out, rounding would blur a ridge that is not on an axis.
RADII = (1e4, 1e8, 1e12)
LEAST_FALL = 0.1  # of the log mass from one radius to the next; the tail x^−1.01 falls by so much
FAINT = 50.0  # below the heaviest peak
STEEP = 9e3  # a fall that grows so much from one radius to the next is about linear, or faster
MAX_COMPONENTS = 8
CLIMBED_SIZE = 2 * 10**5  # variables times operations; a larger density has only its axes tried


class Tail(NamedTuple):
    axis: int
    sign: int
    faint: bool
    """Its integral diverges like a logarithm, from so low that no float64 is far enough out for
    it to matter. A product of two variables often has such a tail."""


def flat_tails(
    survey: Survey, progress: Callable[[float], None] = lambda fraction: None
) -> Iterator[Tail]:
    """The ways to infinity on which the mass does not fall off."""
    land, home, top = survey.land, survey.peaks[0], survey.weighty()[0].height
    sizes = np.max([peak.widths for peak in survey.peaks], axis=0)
    components = hints(land.expression)[0][:MAX_COMPONENTS]
    for axis, size in enumerate(sizes):
        if axis % 16 == 15:
            progress(axis / len(sizes))
        # A plateau may begin at an everyday distance from however narrow a peak.
        unit = max(size, 1 / RADII[0], abs(home.point[axis]) / RADII[1])
        for sign, bound in ((1, land.high[axis]), (-1, land.low[axis])):
            if np.isfinite(bound):
                continue
            heights, rooms = _sections(land, home, axis, sign * unit, components)
            if _diverges(heights, rooms):
                growth = heights[2] - heights[1] + (rooms[2] - rooms[1])
                yield Tail(axis, sign, bool(growth < LEAST_FALL and heights[2] < top - FAINT))


def _diverges(heights: list[float], rooms: list[float]) -> bool:
    """The two are kept apart, since a very low height would swallow the room in their sum."""
    if len(heights) < len(RADII):
        return False
    rises, widenings = np.diff(heights), np.diff(rooms)
    if abs(rises[1]) < 1:  # a plateau, which the first radius may have fallen short of
        rises[0] = max(rises[0], rises[1])
    return bool((rises + widenings > -LEAST_FALL).all())


def _sections(
    land: Landscape, peak: Peak, axis: int, unit: float, components: list[Hint]
) -> tuple[list[float], list[float]]:
    """The greatest height at each radius, and the log of the volume around it.

    They end early where the density is plainly falling.
    """
    home, scales, heights, rooms = peak.point, peak.widths, list[float](), []
    others = np.arange(len(home)) != axis
    if len(home) * len(land.expression.operations) > CLIMBED_SIZE:
        others[:], components = False, []
    free, ridge = np.where(others | (np.arange(len(home)) == axis), scales, 0.0), home
    for radius in RADII:
        low, high = land.low.copy(), land.high.copy()
        # A stretch of the axis, since a periodic tail is high only here and there.
        low[axis], high[axis] = sorted(home[axis] + radius * unit * np.array([1.0, 1.5]))
        section = replace(land, low=low, high=high)
        onward = home + (ridge - home) * RADII[1] / RADII[0]
        starts = np.array([home, onward, ridge] if heights else [home])
        starts[:, axis] = home[axis] + radius * unit * 1.25
        starts = starts.clip(low, high)
        tops = [section.following(hint).climb(starts[:1], free)[0][0] for hint in components]
        points, reached = section.climb([*starts, *tops], free)
        ridge, height = points[reached.argmax()], float(reached.max())
        falls = peak.height - np.array([*heights[-1:], height])
        if height == -np.inf or (heights and falls[1] > STEEP * max(1.0, falls[0])):
            break
        across = section.intervals(ridge, np.diag(scales)[others])[1]
        heights.append(height)
        rooms.append(float(np.log(radius) + np.log(across).sum()))
    return heights, rooms
