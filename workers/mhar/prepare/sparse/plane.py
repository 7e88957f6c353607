"""The polytope as a plane through a box, with a potential that is a sum over the variables."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array, diags_array, eye_array, hstack, vstack

from workers.arrays import Array
from workers.context import Context
from workers.mhar.prepare.face import EXACT, GAP, Face
from workers.mhar.prepare.sparse.elimination import Reduction, reduce_rows
from workers.mhar.prepare.ties import Ties, find_ties
from workers.mhar.problem.body import cancelled
from workers.mhar.problem.densities import Quadratic


@dataclass(frozen=True)
class Plane:
    """The z with rows·z = sides and low ≤ z ≤ high. The user's variables are offset + expand·z."""

    rows: csr_array
    sides: Array
    low: Array
    high: Array
    point: Array
    """Inside, or nearly so."""
    slope: Array
    """Of the potential at `point`."""
    curvature: Array
    offset: Array
    expand: csr_array
    """With at most one entry in a row."""
    contract: csr_array
    """Takes a move of the user's variables to that of z."""

    def moved(self, point: Array) -> "Plane":
        return replace(self, point=point, slope=self.slope + self.curvature * (point - self.point))

    def reduced(self, scale: Array, context: Context) -> Reduction:
        """The rows, with the sides as one more column."""
        table = hstack([self.rows, csr_array(self.sides[:, None])], format="csr")
        return reduce_rows(table, np.append(scale, 0.0), context)

    def tied(self, ties: Ties) -> "Plane":
        """The plane in the variables that the ties keep."""
        kept, T, shift = ties.kept, ties.spread, ties.shift
        low, high = ties.bounds(self.low, self.high)
        rows = ties.substituted(self.rows)
        sides = _sum(self.sides, self.rows, -shift)
        filled = np.diff(rows.indptr) > 0
        return Plane(
            rows=rows[filled],
            sides=sides[filled],
            low=low,
            high=high,
            point=self.point[kept],
            slope=self.moved(shift + T @ self.point[kept]).slope @ T,
            curvature=self.curvature @ T.power(2),
            offset=_sum(self.offset, self.expand, shift),
            expand=self.expand @ T,
            contract=self.contract[kept],
        )


def plane_of(face: Face, potential: Quadratic) -> Plane:
    """Each inequality of several terms, and each square of the potential, gets a variable."""
    system, tight = face.system, face.tight
    matrix, width = system.sparse(), len(system.scale)
    wide = ~tight & ~system.single
    root = potential.root @ diags_array(system.scale)
    forms, squares = vstack([matrix[wide], root], format="csr"), root.shape[0]
    extra, ones = forms.shape[0], eye_array(width, format="csr")
    low, high = system.only(~tight).box
    # Rows that the point misses, as `tolerance` allows, are moved to it so that they agree.
    missed = np.abs(face.slack) > GAP * EXACT * system.magnitude(face.point)
    sides = (system.rhs - face.slack * (missed & (face.precision > EXACT)))[tight]
    room = np.where(tight | (face.slack <= face.noise), np.inf, face.slack)
    point = face.point + face.step(room, system.times(face.inward)) * face.inward
    heights = root @ point
    return Plane(
        rows=vstack(
            [
                hstack([matrix[tight], csr_array((int(tight.sum()), extra))]),
                hstack([forms, -eye_array(extra)]),
            ],
            format="csr",
        ),
        sides=np.append(sides, np.zeros(extra)),
        low=np.append(low, np.full(extra, -np.inf)),
        high=np.concatenate([high, system.rhs[wide], np.full(squares, np.inf)]),
        point=np.append(point, forms @ point),
        slope=np.concatenate(
            [potential.linear * system.scale, np.zeros(extra - squares), heights + potential.shift]
        ),
        curvature=np.repeat([0.0, 1.0], [width + extra - squares, squares]),
        offset=np.zeros(width),
        expand=csr_array(diags_array(system.scale, shape=(width, width + extra))),
        contract=vstack([ones, forms], format="csr") @ diags_array(1 / system.scale),
    )


def merged(plane: Plane) -> Plane:
    """Without rows of one entry, which fix a variable, or of two, which make two variables one."""
    while ties := find_ties(plane.rows, plane.sides):
        plane = plane.tied(ties)
    return plane


def without_constants(plane: Plane, scale: Array, context: Context) -> Plane:
    """The same plane, unless its rows fix some variables: those that no move within it changes."""
    reduction, count = plane.reduced(scale, context), len(scale)
    moves = np.random.default_rng(0).standard_normal((2, count)) * scale
    moving = np.any([reduction.solved(np.append(move, 0.0))[:-1] for move in moves], axis=0)
    if moving.all():
        return plane
    values = reduction.solved(np.append(np.zeros(count), -1.0))[:-1]
    return merged(plane.tied(Ties.holding(moving, values)))


def _sum(vector: Array, matrix: csr_array, values: Array) -> Array:
    return cancelled(vector + matrix @ values, abs(matrix) @ np.abs(values))
