"""From a face of the polytope to the round body, with the walls that flights need to watch."""

import numpy as np

from workers.arrays import Array
from workers.context import Context
from workers.mhar.prepare.face import Face
from workers.mhar.prepare.linear_programmes import too_delicate
from workers.mhar.prepare.sparse.body import SparseBody
from workers.mhar.prepare.sparse.centre import Centre, ReducedRows, find_centre, first_scale
from workers.mhar.prepare.sparse.plane import merged, plane_of, without_constants
from workers.mhar.prepare.sparse.projector import Projector
from workers.mhar.problem.body import AnyBody, Body
from workers.mhar.problem.densities import Quadratic

# A wall this many spreads from the centre is met so seldom that flights may ignore it. One that
# ends beyond it is undone, so the law is exact whatever this number is.
FAR_WALL = 9.0
# The same holds for the weakest terms of the potential, which together change by at most this.
FAINT = 0.02
# Variables whose moves agree to this are one.
PARALLEL = 1e-9
# A term of the potential that changes by more than this over a spread would hold flights back.
STEEP = 0.7
# Scales of variables that were wrongly taken to move tell so, and the search is then repeated.
SEARCHES = 4


# A bound too far away for a float is as good as none.
@np.errstate(over="ignore")
def round_sparse(face: Face, potential: Quadratic, context: Context) -> AnyBody:
    plane = merged(plane_of(face, potential))
    plane = without_constants(plane, first_scale(plane), context)
    for _ in range(SEARCHES):
        if not len(plane.point):
            none = np.empty((len(plane.offset), 0))
            return Body(none[:0], plane.offset, none, np.empty(0, np.int64))
        centre = find_centre(plane, context)
        plane = without_constants(centre.plane, centre.scale, context)
        if plane is centre.plane:
            return _body(centre, context)
    raise too_delicate("tell which variables can move")


def _body(centre: Centre, context: Context) -> SparseBody:
    plane, scale = centre.plane, centre.scale
    rows = ReducedRows(plane, scale, context)
    for _ in range(2):
        projector, target = rows.at(plane.point, scale)
        plane = plane.moved(plane.point + scale * projector.apply(np.zeros(len(scale)), target))
    low, high = (plane.low - plane.point) / scale, (plane.high - plane.point) / scale
    if not ((low < 0) & (high > 0) & (projector.leverages > 0)).all():
        raise too_delicate("find the centre of the polytope")
    spreads = np.sqrt(projector.leverages)
    slope, curvature = scale * plane.slope, scale**2 * plane.curvature
    if (steepest := (np.abs(slope) * spreads).max()) > STEEP:
        # Slopes matter only within the plane, and there the walls' gentle pushes nearly equal them.
        push = scale * centre.push
        gentle = push + projector.apply(projector.apply(slope - push))
        slope = gentle + (slope - gentle) * (STEEP / steepest)

    strength = np.abs(slope) * spreads + curvature * spreads**2
    near = _near_walls(projector, low / spreads, high / spreads) | (strength > FAINT / len(scale))
    order = np.argsort(~near, kind="stable")
    # Flights measure from the low wall, so that must be the nearer one, where digits are needed.
    sign = np.where(np.maximum(1 / high, slope) > np.maximum(-1 / low, -slope), -1.0, 1.0)
    return SparseBody(
        projector=projector.rearranged(order, sign, int(near.sum())),
        dimension=len(scale) - len(target),
        low=np.minimum(sign * low, sign * high)[order],
        high=np.maximum(sign * low, sign * high)[order],
        slope=(sign * slope)[order],
        curvature=curvature[order],
        centre=plane.point[order],
        scale=(sign * scale)[order],
        offset=plane.offset,
        expand=plane.expand[:, order],
        contract=plane.contract[order],
    )


def _near_walls(projector: Projector, low: Array, high: Array) -> Array:
    """The variables with a near wall that no parallel one hides. Distances are in spreads."""
    moves = projector.apply(projector.apply(np.random.default_rng(0).normal(size=(4, len(low)))))
    moves /= np.linalg.norm(moves, axis=0)
    turned = moves[0] < 0
    moves[:, turned] *= -1
    order = np.argsort(moves[0])
    group = np.empty(len(low), np.int64)
    group[order] = np.append(0, np.cumsum(np.abs(np.diff(moves[:, order])).max(axis=0) > PARALLEL))
    near = np.zeros(len(low), bool)
    for distances in (np.where(turned, high, -low), np.where(turned, -low, high)):
        # Rounded, so that where walls coincide both sides choose the same variable.
        ranked = np.lexsort((distances.round(6), group))
        nearest = ranked[np.unique(group[ranked], return_index=True)[1]]
        near[nearest] |= distances[nearest] < FAR_WALL
    near[np.argmin(np.minimum(-low, high))] = True
    return near
