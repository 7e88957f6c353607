"""The facets of the convex hull of some points, from Qhull."""

from dataclasses import replace
from math import comb

import numpy as np
from scipy.linalg import qr
from scipy.sparse import csr_array

from schemas.errors import Refusal
from workers.arrays import Array
from workers.context import Context
from workers.formats.contents import PolytopeContents
from workers.formats.sparse import numbered

# Simplices into which Qhull cuts the boundary. Their number can grow exponentially with the
# dimension, and Qhull cannot be interrupted, so it is given ever more of the points.
MAX_SIMPLICES = 50_000
# Points lie in a plane if they leave it by this share of their size, which is rounding.
FLAT = 1e-13
# Points that were typed with five digits or more leave their plane by less than this share.
NEARLY_FLAT = 2e-5
# An entry this small beside the largest of its row is rounding.
DUST = 1e-14


def within_hull(
    polytope: PolytopeContents, points: Array, tolerance: float | None, context: Context
) -> PolytopeContents:
    """The polytope with rows in place of its `vertices`."""
    count, width = points.shape
    context.limits.require_memory(32 * width * (count + width), f"The hull of {count:,} points")
    low, high = points.min(axis=0), points.max(axis=0)
    sizes = np.maximum(np.abs(low), np.abs(high))
    moving = high - low > FLAT * sizes
    centre, units = points.mean(axis=0)[moving], (high - low)[moving]
    scaled = (points[:, moving] - centre) / units
    # Bounds are stated only for the constants, so that the hull has no redundant facets.
    polytope = replace(
        polytope,
        low=np.where(moving, polytope.low, (low + high) / 2),
        high=np.where(moving, polytope.high, (low + high) / 2),
        vertices=None,
    )
    if not moving.any():
        return polytope
    axes = np.linalg.svd(scaled, full_matrices=count < len(units))[2]
    widths = np.abs(scaled @ axes.T).max(axis=0)
    rounding = FLAT * (np.abs(axes) @ (sizes[moving] / units))
    flat = widths <= np.minimum(np.maximum(rounding, tolerance or 0.0), widths.max() / 2)
    if tolerance is None and (thinnest := widths[~flat].min()) < NEARLY_FLAT:
        context.warn(
            "nearly_dependent",
            f"The points lie within {thinnest:.1g} of their extent from a plane, so their hull is "
            f"a thin slab. If they were meant to lie in it, set `tolerance` to {3 * thinnest:.1g}.",
        )
    whitening = axes[~flat] / widths[~flat, None]
    normals, heights = _facets(scaled @ whitening.T, context)
    context.limits.require_memory(32 * len(normals) * width, f"A hull of {len(normals):,} facets")
    rows = np.vstack([normals @ whitening, axes[flat]])
    rows[np.abs(rows) < DUST * np.abs(rows).max(axis=1, keepdims=True)] = 0.0
    A = np.zeros((len(rows), width))
    A[:, moving] = rows / units
    sides = A[:, moving] @ centre + np.append(heights, np.zeros(flat.sum()))
    floors = np.where(np.arange(len(sides)) < len(heights), -np.inf, sides)
    names = numbered(len(heights), 1, "facet ") + numbered(int(flat.sum()), 1, "plane ")
    return polytope.with_rows(csr_array(A), floors, sides, names)


def _facets(points: Array, context: Context) -> tuple[Array, Array]:
    """normals·y ≤ heights, for points that span their space."""
    from scipy.spatial import ConvexHull, QhullError

    dimension = points.shape[1]
    if dimension == 1:
        return np.array([[1.0], [-1.0]]), np.array([points.max(), -points.min()])
    points = _outermost_first(np.unique(points, axis=0))
    taken, simplices = dimension + 1, dimension + 1
    while True:
        context.progress("preparing", 0.0)
        taken = _next_count(taken, simplices, len(points), dimension)
        try:
            equations = ConvexHull(points[:taken]).equations
        except QhullError:
            raise Refusal(
                "numerical_failure",
                "Qhull could not find the facets: some of the points nearly coincide, or nearly "
                "lie in one plane. Give them with all their digits, or set `tolerance`.",
            ) from None
        if (simplices := len(equations)) > MAX_SIMPLICES:
            raise Refusal(
                "limit_exceeded",
                f"The hull of {len(points):,} points in {dimension} dimensions is too intricate: "
                f"{taken:,} of them already give {simplices:,} simplices on its boundary, and the "
                f"limit is {MAX_SIMPLICES:,}. Give fewer points, or the polytope's inequalities.",
            )
        if taken == len(points):
            # The simplices of one facet have the very same equation.
            equations = np.unique(equations, axis=0)
            return equations[:, :-1], -equations[:, -1]


def _outermost_first(points: Array) -> Array:
    """A simplex that spans the space, and then the other points from the outside inward."""
    points = points[np.argsort(-np.square(points).sum(axis=1), kind="stable")]
    corners = 1 + qr((points[1:] - points[0]).T, mode="r", pivoting=True)[1][: points.shape[1]]
    first = np.append(0, corners)
    return np.vstack([points[first], np.delete(points, first, axis=0)])


def _next_count(taken: int, simplices: int, count: int, dimension: int) -> int:
    """As many points as keep near the limit, were the hull to grow as the worst polytope does."""

    def worst(vertices: int) -> int:  # McMullen's upper bound theorem
        down, up = dimension // 2, (dimension + 1) // 2
        return comb(vertices - up, down) + comb(vertices - down - 1, up - 1)

    more, room = taken + 1, 2 * MAX_SIMPLICES * worst(taken) // simplices
    while more < count and worst(further := more + 1 + more // 32) <= room:
        more = further
    return min(more, count)
