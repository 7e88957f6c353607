"""What straight lines through a peak show: other peaks, and shelves."""

import numpy as np

from workers.arrays import Array
from workers.expressions.climbing import DROP
from workers.expressions.landscape import Landscape, Peak

DIP = 0.5  # ground between two points that is lower than both by this much sets them apart
NEGLIGIBLE = 30.0  # a log mass so far below the greatest counts for nothing
DISTANCES = 2.0 ** np.arange(0, 560, 0.5)  # in widths
WELL_DISTANCES, LEAST_DISTANCES = 100, 200  # how many of them are tried
FURTHEST = 1e18  # a ray goes so far even from a pole, whose width is next to nothing
POSITIONS = 10.0 ** np.arange(-6, 12, 0.2)
GRID = np.linspace(0, 1, 257)  # between two bounds
NEAREST_WELLS, HIGHEST_WELLS = 4, 8
BEYOND_PEAK = 8.0  # times the peak's own reach on a ray; a shelf is further out
SHELF_STRIDE = 8  # among `DISTANCES`, so a long slope has a shelf at every factor of 16
SLOPE_DEPTH = 9.0  # as far as its log mass stays within this of the greatest
RAYS = 4


def neighbours(land: Landscape, peak: Peak, axis: int) -> list[Peak]:
    """The peaks and shelves of the line through `peak` along one axis."""
    found = _wells(land, peak, axis)
    for sign in (1, -1):
        positions = peak.point[axis] + sign * peak.widths[axis] * _distances(peak.widths[axis])
        heights = land.along(peak.point, axis, positions)
        for place in _shelves(peak, heights, 1):
            shelf = land.neighbour(peak, axis, positions[place], heights[place], shelf=True)
            found += [] if any(alike(shelf, other) for other in found) else [shelf]
    return found


def surrounding_shelves(land: Landscape, peak: Peak, random: np.random.Generator) -> list[Peak]:
    """Those that are wide in all directions at once, as a slab is around a spike."""
    d, distances, found = len(peak.point), _distances(peak.widths.max()), []
    for direction in random.standard_normal((RAYS if d > 1 else 0, d)):
        points = peak.point + distances[:, None] * peak.widths * direction / np.abs(direction).max()
        heights = land.heights(points)
        for place in _shelves(peak, heights, d):
            scales = peak.widths * DISTANCES[place]
            found.append(land.peak_at(points[place], heights[place], scales, shelf=True))
    return found


def alike(one: Peak, other: Peak) -> bool:
    near = np.abs(one.centre - other.centre) < np.maximum(one.widths, other.widths)
    return bool((near & (np.abs(np.log(one.widths / other.widths)) < 1)).all())


def _distances(width: float) -> Array:
    return DISTANCES[: max(LEAST_DISTANCES, int(np.searchsorted(DISTANCES, FURTHEST / width)))]


def _wells(land: Landscape, peak: Peak, axis: int) -> list[Peak]:
    here, width = peak.point[axis], peak.widths[axis]
    low, high = land.low[axis], land.high[axis]
    grid = low + (high - low) * GRID if np.isfinite(high - low) else []
    near = width * DISTANCES[:WELL_DISTANCES]
    positions = np.concatenate([here + near, here - near, POSITIONS, -POSITIONS, grid])
    positions = np.unique(np.append(positions, [here, -here]).clip(low, high))
    heights = np.concatenate([[-np.inf], land.along(peak.point, axis, positions), [-np.inf]])
    middle, before, after = heights[1:-1], heights[:-2], heights[2:]
    tops = np.flatnonzero((middle > before) & (middle >= after))
    tops = tops[np.abs(positions[tops] - here) > width]
    nearest = tops[np.argsort(np.abs(positions[tops] - here))[:NEAREST_WELLS]]
    highest = tops[np.argsort(-middle[tops], kind="stable")[:HIGHEST_WELLS]]
    home, wells = np.searchsorted(positions, here), list[Peak]()
    scales = np.where(np.arange(len(peak.point)) == axis, peak.widths, 0.0)
    for top in np.union1d(nearest, highest) if len(tops) else ():
        start = np.where(scales > 0, positions[top], peak.point)
        (point,), (height,) = land.climb([start], scales)
        valley = middle[min(top, home) : max(top, home) + 1].min()
        well = land.neighbour(peak, axis, point[axis], height, shelf=False)
        known = any(alike(well, other) for other in (peak, *wells))
        wells += [] if known or valley > min(height, peak.height) - DIP else [well]
    return wells


def _shelves(peak: Peak, heights: Array, dimensions: int) -> Array:
    """The places on a ray, short of any valley, where much mass lies for a factor of distance."""
    distances = DISTANCES[: len(heights)]
    masses = heights + dimensions * np.log(distances)
    rising = heights > np.minimum.accumulate(heights) + DIP
    masses[np.logical_or.accumulate(rising)] = -np.inf
    greatest = max(peak.height, masses.max())
    humps = (masses > np.roll(masses, 1) + 1e-6) & (masses > np.roll(masses, -1))
    slope = (np.arange(len(masses)) % SHELF_STRIDE == 0) & (masses > greatest - SLOPE_DEPTH)
    weighty = (humps & (masses > greatest - NEGLIGIBLE)) | slope
    reach = DISTANCES[np.argmax(heights < peak.height - DROP)]
    return np.flatnonzero(weighty & (distances >= BEYOND_PEAK * reach))
