"""The search for every peak of a log density.

It climbs from points scattered at all scales, from where each part of the expression is highest,
from the mirror images and permutations of the best peaks, and from whatever their axes cross.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np

from workers.arrays import Array
from workers.expressions.landscape import CLIMBING_OPERATIONS, Landscape, Peak
from workers.expressions.parts import hints
from workers.expressions.scans import DIP, NEGLIGIBLE, alike, neighbours, surrounding_shelves

CLIMBS = 48  # in one batch
MAX_HINTS, MAX_PEAKS = 256, 128
WIDTH_RANGE = 30.0  # ln of the most by which one peak is taken to be wider than another
MAX_ROUNDS, SCANNED_PEAKS = 8, 4
MEASURING_OPERATIONS = 3 * 10**8  # for the widths of all peaks; each takes about 24 tries an axis
ALL_SUBSETS, ALL_PAIRS = 10, 48  # the most variables for which so many images are tried
# Where a valley is looked for between two points. Uneven, so as not to fall in with a period.
_NEAR_END = np.array([1e-6, 1e-4, 1e-3, 0.011, 0.053, 0.19, 0.37])
BETWEEN = np.concatenate([_NEAR_END, [0.5], 1 - 0.9 * _NEAR_END])[:, None]


@dataclass
class Survey:
    land: Landscape
    scales: Array
    """A guess at the widths of the peaks."""
    peaks: list[Peak] = field(default_factory=list)
    """However light; the first is the one above the start."""
    pairs: list[tuple[Peak, Peak]] = field(default_factory=list)
    """Peaks that differ on one axis alone."""
    traps: bool = False
    """Whether there are further peaks, too low or too many to list."""
    measured: int = 0

    @property
    def eventful(self) -> bool:
        """Whether there is more than one plain peak."""
        return len(self.peaks) > 1 or self.traps

    def weighty(self) -> list[Peak]:
        """The peaks that may hold a share of the mass, heaviest first."""
        ranked = sorted(self.peaks, key=lambda peak: -peak.log_mass)
        return [peak for peak in ranked if self.may_matter(peak, ranked[0])]

    def may_matter(self, peak: Peak, heaviest: Peak) -> bool:
        doubt = 10 + 3 * len(self.scales)  # correlations hide mass from the axes
        return peak.log_mass > heaviest.log_mass - NEGLIGIBLE - doubt

    def climb_from(self, starts: Array | Sequence[Array]) -> None:
        tops, heights = self.land.climb(starts, self.scales)
        best = max([*heights, *(peak.height for peak in self.peaks)])
        lowest = best - NEGLIGIBLE - WIDTH_RANGE * len(self.scales)
        for place in np.argsort(-heights, kind="stable"):
            top, height = tops[place], heights[place]
            if not (np.isfinite(height) and self._is_new(top, height)):
                continue
            if height < best - DIP and self.land.climb([top], self.scales)[1][0] > height + DIP:
                continue  # it only stalled, as a climb along a curved ridge may
            if height < lowest or self.measured >= 2 * self._room():
                self.traps = True
                return
            self.measured += 1
            self._add(self.land.peak_at(top, height, self.scales))

    def add_shelf(self, shelf: Peak) -> None:
        if not any(alike(shelf, peak) for peak in self.peaks if peak.shelf):
            self._add(shelf)

    def _add(self, peak: Peak) -> None:
        self.peaks.append(peak)
        if len(self.peaks) > self._room():
            del self.peaks[min(range(1, len(self.peaks)), key=lambda i: self.peaks[i].log_mass)]

    def _room(self) -> int:
        each = 24 * len(self.scales) * (len(self.land.expression.operations) + len(self.scales))
        return max(8, min(MAX_PEAKS, MEASURING_OPERATIONS // each))

    def _is_new(self, point: Array, height: float) -> bool:
        """Whether a valley parts it from each of the nearest peaks that are as high."""
        rivals = [peak for peak in self.peaks if peak.height > height - DIP and not peak.shelf]
        if not rivals:
            return True
        points = np.array([peak.point for peak in rivals])
        widths = np.array([peak.widths for peak in rivals])
        distances = (np.abs(points - point) / widths).max(axis=1)
        if distances.min() < 0.5:
            return False
        nearest = points[np.argsort(distances)[:3], None]
        valleys = self.land.heights(point + BETWEEN * (nearest - point)).min(axis=1)
        return bool((valleys < height - DIP).all())


def explore(
    land: Landscape,
    start: Array,
    scales: Array,
    random: np.random.Generator,
    progress: Callable[[float], None] = lambda fraction: None,
) -> Survey:
    """`start` must have a finite height, and `scales` is a guess at the widths there."""
    survey = Survey(land, scales)
    survey.climb_from([start])
    survey.climb_from(_scattered(land, survey.peaks, random))
    survey.climb_from(hinted(land, survey.weighty()[0].point, scales))
    scanned: list[Peak] = []
    for number in range(MAX_ROUNDS):
        progress(number / MAX_ROUNDS)
        known, heaviest = len(survey.weighty()), survey.weighty()[0]
        summits = [peak for peak in survey.weighty() if not peak.shelf] or survey.peaks
        # Beyond a few variables, the other peaks' axes cost much and tell little that is new.
        for peak in summits[: SCANNED_PEAKS if len(start) <= ALL_SUBSETS else 1]:
            heavier = all(peak.log_mass > one.log_mass + 1 for one in scanned)
            spare = len(scanned) < SCANNED_PEAKS and peak not in scanned
            if heavier or spare:
                scanned.append(peak)
                _look_around(survey, peak, random, progress)
        if survey.eventful:
            survey.climb_from(_scattered(land, survey.weighty(), random))
        if len(survey.weighty()) == known and survey.weighty()[0] is heaviest:
            break
    return survey


def hinted(land: Landscape, start: Array, scales: Array) -> Array:
    """The tops of the expression's parts, such as the centres of a mixture's components."""
    components, distances = hints(land.expression)
    tops, allowed = [start], CLIMBING_OPERATIONS / 100
    for hint in (components + distances)[:MAX_HINTS]:
        (top,), _ = land.following(hint).climb([start], scales, allowed)
        tops += [top] if (np.abs(top - start) > scales / 2).any() else []
    return np.array(tops)


def _look_around(
    survey: Survey, peak: Peak, random: np.random.Generator, progress: Callable[[float], None]
) -> None:
    land, d, found = survey.land, len(peak.point), []
    for axis in range(d):
        if axis % 16 == 15:
            progress(axis / d)
        found += neighbours(land, peak, axis)
    found.sort(key=lambda other: -other.log_mass)
    survey.pairs += [(peak, other) for other in found if survey.may_matter(other, peak)]
    for shelf in [*surrounding_shelves(land, peak, random), *found]:
        if shelf.shelf:
            survey.add_shelf(shelf)
    wells = [other.point for other in found if not other.shelf]
    survey.climb_from([*wells[: 2 * CLIMBS], *_images(land, peak)])


def _images(land: Landscape, peak: Peak) -> Array:
    """The highest of the peak's images with some signs changed, or two variables exchanged."""
    point, d = peak.point, len(peak.point)
    images = [-point]
    if d <= ALL_SUBSETS:
        images += list(point * (1 - 2 * (np.arange(2**d)[:, None] >> np.arange(d) & 1)))
    for i, j in combinations(range(d if d <= ALL_PAIRS else 0), 2):
        flipped, exchanged = point.copy(), point.copy()
        flipped[i], flipped[j] = -point[i], -point[j]
        exchanged[i], exchanged[j] = point[j], point[i]
        images += [flipped, exchanged]
    points = np.array(images)
    points = np.where(np.abs(points - point) > peak.widths, points, point)
    points = points[(points != point).any(axis=1)]
    return points[np.argsort(-land.heights(points), kind="stable")[:CLIMBS]]


def _scattered(land: Landscape, peaks: list[Peak], random: np.random.Generator) -> Array:
    """Points of finite height: around the peaks, among them, around the origin and in the box."""
    low, high, count = land.low, land.high, 8 * CLIMBS
    one, other = random.integers(len(peaks), size=(2, count))
    known, widths = np.array([p.point for p in peaks]), np.array([p.widths for p in peaks])
    noise = random.standard_normal((count, len(low)))
    points = known[one] + 10 ** random.uniform(0.5, 4, (count, 1)) * widths[one] * noise
    apart = np.abs(known[one] - known[other]).max(axis=1, keepdims=True)
    points[::3] = np.where(apart > 0, known[one] + apart * noise, points)[::3]
    points[1::3] = (10 ** random.uniform(-2, 4, (count, 1)) * noise)[1::3]
    points = np.where(points < low, 2 * low - points, points)
    points = np.where(points > high, 2 * high - points, points)
    boxed = np.isfinite(high - low)
    anywhere = random.uniform(np.where(boxed, low, 0), np.where(boxed, high, 0), points.shape)
    redrawn = (points < low) | (points > high) | (np.arange(count)[:, None] % 2 == 0)
    points = np.where(boxed & redrawn, anywhere, points)
    return points[np.isfinite(land.heights(points))][:CLIMBS]
