"""The polytope as a plane through a box, with a potential that is a sum over the variables."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import coo_array, csr_array, diags_array, eye_array, hstack, vstack

from workers.arrays import Array
from workers.context import Context
from workers.mhar.prepare.face import EXACT, GAP, Face
from workers.mhar.prepare.sparse.elimination import Reduction, reduce_rows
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

    def tied(self, parent: Array, ratio: Array, shift: Array) -> "Plane":
        """The plane given z = shift + ratio·z[parent], in the variables that are their own parents.

        A ratio of 0 makes a variable constant.
        """
        kept = np.flatnonzero((parent == np.arange(len(parent))) & (ratio != 0))
        alive = np.flatnonzero(ratio)
        places = np.searchsorted(kept, parent[alive])
        T = csr_array((ratio[alive], (alive, places)), shape=(len(parent), len(kept)))
        ends = (np.array([self.low, self.high]) - shift)[:, alive] / ratio[alive]
        low, high = np.full(len(kept), -np.inf), np.full(len(kept), np.inf)
        np.maximum.at(low, places, np.where(ratio[alive] > 0, *ends))
        np.minimum.at(high, places, np.where(ratio[alive] < 0, *ends))
        rows = _product(self.rows, T)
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
    while True:
        rows, count = plane.rows, len(plane.point)
        lengths, starts = np.diff(rows.indptr), rows.indptr[:-1]
        if not (lengths <= 2).any():
            return plane
        rows.sort_indices()
        parent, ratio, shift = np.arange(count), np.ones(count), np.zeros(count)
        for length in (2, 1):
            short = np.flatnonzero(lengths == length)
            children, once = np.unique(rows.indices[starts[short] + length - 1], return_index=True)
            first = starts[short[once]]
            own = rows.data[first + length - 1]
            parent[children], shift[children] = rows.indices[first], plane.sides[short[once]] / own
            ratio[children] = -rows.data[first] / own if length == 2 else 0.0
        # Parents come before their children, so every line of them ends.
        constant = ratio == 0
        values, shift[constant], ratio[constant] = shift * constant, 0.0, 1.0
        while (parent != parent[parent]).any():
            shift, ratio = _along(shift, ratio, shift[parent]), ratio * ratio[parent]
            parent = parent[parent]
        shift = _along(shift, ratio, values[parent])
        plane = plane.tied(parent, np.where(constant[parent], 0.0, ratio), shift)


def without_constants(plane: Plane, scale: Array, context: Context) -> Plane:
    """The same plane, unless its rows fix some variables: those that no move within it changes."""
    reduction, count = plane.reduced(scale, context), len(scale)
    moves = np.random.default_rng(0).standard_normal((2, count)) * scale
    moving = np.any([reduction.solved(np.append(move, 0.0))[:-1] for move in moves], axis=0)
    if moving.all():
        return plane
    values = reduction.solved(np.append(np.zeros(count), -1.0))[:-1]
    return merged(plane.tied(np.arange(count), 1.0 * moving, np.where(moving, 0.0, values)))


def _along(shift: Array, ratio: Array, values: Array) -> Array:
    return cancelled(shift + ratio * values, np.abs(shift))


def _sum(vector: Array, matrix: csr_array, values: Array) -> Array:
    return cancelled(vector + matrix @ values, abs(matrix) @ np.abs(values))


def _product(left: csr_array, right: csr_array) -> csr_array:
    """Without the entries that cancel. `right` has at most one entry in a row."""
    entries = left.tocoo()
    alive = np.diff(right.indptr)[entries.col] > 0
    places = right.indptr[entries.col[alive]]
    terms = entries.data[alive] * right.data[places]
    # The imaginary parts add up the sizes of the terms.
    both = coo_array(
        (terms + 1j * np.abs(terms), (entries.row[alive], right.indices[places])),
        shape=(left.shape[0], right.shape[1]),
    ).tocsr()
    values = cancelled(both.data.real.copy(), both.data.imag)
    product = csr_array((values, both.indices, both.indptr), shape=both.shape)
    product.eliminate_zeros()
    return product
