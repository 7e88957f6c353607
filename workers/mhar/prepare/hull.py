"""The affine hull of a polytope as a dense basis, and a point inside it."""

from dataclasses import dataclass

import numpy as np

from workers.arrays import Array
from workers.context import Context
from workers.mhar.prepare.elimination import eliminate, null_space
from workers.mhar.prepare.face import GAP, Face
from workers.mhar.prepare.linear_programmes import too_delicate
from workers.mhar.problem.body import cancelled
from workers.mhar.problem.constraints import Constraints

# Variables this much narrower than the widest are solved for last, so that they stay exact,
NARROW = 1e-6
# at the price of pivots up to this much smaller than the best.
LEAST_PREFERENCE = 1e-3
# Dense arrays of (rows + variables) × variables that preparation holds at once.
WORKING_COPIES = 4


@dataclass(frozen=True)
class Hull:
    """The polytope as x = origin + basis·z with A·z ≤ slack, where slack > 0."""

    origin: Array
    basis: Array
    free: Array
    """Variables that determine all the others."""
    A: Array
    slack: Array


def dense_bytes(system: Constraints) -> int:
    width = len(system.scale)
    return 8 * WORKING_COPIES * (int(system.equal.sum()) + width) * width


def dense_disagreements(face: Face) -> Array:
    (table, pivots, errors), width = _reduced(face, face.suspects), len(face.point)
    return table[(pivots < 0) & (np.abs(table[:, width]) > GAP * errors), width + 1 :]


def find_hull(face: Face, context: Context) -> Hull:
    system, tight, slack, point = face.system, face.tight, face.slack, face.point.copy()
    (table, pivots, _), width = _reduced(face, np.empty(0, np.int64)), len(point)
    free, basis = null_space(table, pivots, width)
    point[pivots[pivots >= 0]] += table[pivots >= 0, width]
    rest = system.only(~tight)
    context.limits.require_memory(
        8 * WORKING_COPIES * len(rest) * len(free),
        f"A polytope of dimension {len(free):,} with {len(rest):,} inequalities",
    )
    A = _restrict(rest, basis)
    room = np.maximum(rest.rhs - rest.times(point), np.maximum(slack[~tight], 0) / 2)
    moving = A.any(axis=1)
    A, room, inward = A[moving], room[moving], face.inward[free]
    rates = A @ inward
    step = face.step(room, rates)
    room -= step * rates
    if not (room > 0).all():
        raise too_delicate("find a point strictly inside the polytope")
    origin = system.scale * (point + basis @ (step * inward))
    return Hull(origin, system.scale[:, None] * basis, free, A, room)


def _reduced(face: Face, carried: Array) -> tuple[Array, Array, Array]:
    """The tight rows, their slacks and those of some rows alone; the pivots; the errors."""
    system, tight, slack, width = face.system, face.tight, face.slack, len(face.point)
    table = system.only(tight).dense(1 + len(carried))
    table[:, width] = slack[tight]
    table[np.cumsum(tight)[carried] - 1, width + 1 + np.arange(len(carried))] = slack[carried]
    errors = face.noise[tight]
    return table, eliminate(table, errors, _preference(system)), errors


def _preference(system: Constraints) -> Array:
    low, high = system.box
    widths = high - low
    widest = widths[np.isfinite(widths)].max(initial=0.0)
    return np.clip(widths / (NARROW * widest or 1.0), LEAST_PREFERENCE, 1.0)


def _restrict(rows: Constraints, basis: Array) -> Array:
    if basis.shape[0] == basis.shape[1]:
        return rows.dense()
    matrix = rows.sparse()
    return cancelled(matrix @ basis, abs(matrix) @ np.abs(basis))
