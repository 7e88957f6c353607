"""Maps that carry one peak of a density onto another, by moving only the variables that differ.

Applied one after another, they reach modes that nobody could list: twenty double wells have a
million, and a mixture of eight components has 40,320 labellings.
"""

import numpy as np
from scipy.optimize import linear_sum_assignment

from workers.arrays import Array
from workers.expressions.landscape import Landscape, Peak
from workers.expressions.survey import Survey
from workers.pns.problem.targets import Maps

MAP_NUMBERS = 2**20  # maps times variables
JOINT_MAPS = 64
TRIAL_POINTS = 8
MATCHED_VARIABLES = 256  # beyond it, looking for a permutation costs too much
LOST = 100.0  # what an image of no density counts as, below the peak's height

Map = tuple[Array, Array, Array]
"""x goes to scales·x[sources] + shifts."""


def maps_between(survey: Survey, random: np.random.Generator) -> Maps:
    """Each map, and its inverse."""
    (home, *others), d = survey.weighty(), len(survey.scales)
    pairs = survey.pairs + [(home, other) for other in others[:JOINT_MAPS]]
    maps: dict[bytes, tuple[Map, Map]] = {}
    for one, other in pairs[: MAP_NUMBERS // d]:
        best = _best_map(survey.land, one, other, random)
        moved = (best[0] != np.arange(d)) | (best[1] != 1) | (best[2] != 0)
        rounded = np.array([best[0], np.arcsinh(8 * best[1]), 2 * best[2] / other.widths]).round()
        if moved.any():
            maps.setdefault((rounded + 0.0).tobytes(), (best, _inverse(best)))
    both = np.array(list(maps.values())).reshape(-1, 3, d)
    sources, scales, shifts = both.swapaxes(0, 1).copy()
    return Maps(sources.astype(np.int64), scales, shifts, np.log(np.abs(scales)).sum(axis=1))


def _best_map(land: Landscape, one: Peak, other: Peak, random: np.random.Generator) -> Map:
    """Of a shift, some reflections and a permutation, what carries points of `one` highest."""
    d, ratios = len(one.point), other.widths / one.widths
    moved = np.abs(other.centre - one.centre) > np.minimum(one.widths, other.widths)
    moved |= np.abs(np.log(ratios)) > 0.5
    candidates = _permutations(one, other)
    for signs in (1, -1, np.where(one.centre * other.centre < 0, -1, 1)):
        scales = np.where(moved, signs * ratios, 1.0)
        shifts = np.where(moved, other.centre - scales * one.centre, 0.0)
        candidates.append((np.arange(d), scales, shifts))
    points = one.centre + one.widths * random.standard_normal((TRIAL_POINTS, d))
    images = np.array([scales * points[:, order] + shifts for order, scales, shifts in candidates])
    heights = np.maximum(land.heights(images), other.height - LOST - d).mean(axis=1)
    volumes = [np.log(np.abs(scales)).sum() for _, scales, _ in candidates]
    return candidates[int(np.argmax(heights + volumes))]


def _permutations(one: Peak, other: Peak) -> list[Map]:
    """The permutations, plain and with changes of sign, that take `one` to `other`, if any do."""
    d, found = len(one.point), []
    for signed in (False, True) if d <= MATCHED_VARIABLES else ():
        here, there = (np.abs(peak.point) if signed else peak.point for peak in (one, other))
        misses = np.abs(there[:, None] - here) / other.widths[:, None]
        misses += np.abs(np.log(other.widths[:, None] / one.widths))
        # A variable that may as well stay where it is, stays.
        sources = linear_sum_assignment(np.minimum(misses, 1e6) - 0.1 * np.eye(d))[1]
        if misses[np.arange(d), sources].max() < 1:
            flipped = np.abs(other.point - one.point[sources]) > other.widths
            found.append((sources, np.where(flipped, -1.0, 1.0), np.zeros(d)))
    return found


def _inverse(forward: Map) -> Map:
    sources, scales, shifts = forward
    back = np.argsort(sources)
    return back, 1 / scales[back], -shifts[back] / scales[back]
