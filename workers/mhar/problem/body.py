"""The polytope and its density, in the coordinates that the chains live in."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, Protocol, Self

import numpy as np
from scipy.linalg import qr
from scipy.linalg.lapack import dtrtri

from workers.arrays import Array
from workers.mhar.problem.formula import Tilt

# An entry this small beside the largest of its row is rounding, and zeros make walks faster.
NEGLIGIBLE = 1e-15
# A difference this small beside its terms is zero but for rounding.
CANCELLATION = 1e-11
# The least slack that has a logarithm.
LEAST_SLACK = 1e-30


class Lift(NamedTuple):
    """Takes the gaps (points, coordinates) of a kernel to origin + offsets(gaps)."""

    origin: Array
    offsets: Callable[[Array], Array]


class AnyBody(Protocol):
    """What tuning, the run and the report know of a body.

    A point is x in the user's variables and y in round coordinates, with the centre at y = 0.
    `slack` is whatever a chain carries. Each runs along the last axis of an array.
    """

    @property
    def dimension(self) -> int: ...
    @property
    def coordinates(self) -> int:
        """The length of y."""

    @property
    def facets(self) -> int: ...
    @property
    def origin(self) -> Array:
        """The x of the centre."""

    @property
    def moving(self) -> Array:
        """A mask of the variables that the equalities leave free to vary."""

    @property
    def uniform(self) -> bool:
        """Whether the linear and quadratic part of the potential is nil."""

    @property
    def tilt(self) -> Tilt | None:
        """The rest of the potential, if any, which only some walks can follow."""

    def with_tilt(self, tilt: Tilt) -> Self: ...
    def moves_of(self, variables: Array) -> Array:
        """For each of these variables, its change with each coordinate of a move in the body."""

    def widths(self) -> Array:
        """Roughly how far each variable can move."""

    def locate(self, points: Array) -> Array:
        """From x to y."""

    def place(self, points: Array) -> Array:
        """From y to x."""

    def slack(self, points: Array) -> Array:
        """From y to what a chain there carries."""

    def settle(self, slack: Array) -> Array:
        """And back."""

    def lift(self, to_variables: bool, exact: bool) -> Lift:
        """To x, or else to y. Gaps that are not `exact` may lie just outside."""

    def readings(self, points: Array) -> Array:
        """From y to the moving variables, up to their units, offsets and repeats."""

    def reach(self, points: Array) -> Array:
        """The factor by which the body can shrink about its centre before y leaves it."""

    def depth(self, points: Array) -> Array:
        """The mean logarithm of the distances from y to the facets."""


@dataclass(frozen=True)
class Body:
    """x = origin + basis·y with A·y ≤ 1, and the density exp(−½·yᵀ·hessian·y − gradient·y).

    Chains carry their slacks 1 − A·y. Once `anchored`, the first `dimension` rows are far from
    dependent, so the slacks of those rows, called gaps, tell where a chain is.
    """

    A: Array
    origin: Array
    basis: Array
    free: Array
    """Variables that determine all the others."""
    gradient: Array | None = None
    """None for the uniform density."""
    hessian: Array | None = None
    recover: Array = field(default_factory=lambda: np.empty((0, 0)))
    """Once anchored, y = (1 − gaps)·recover."""
    tilt: Tilt | None = None

    @property
    def dimension(self) -> int:
        return int(self.basis.shape[1])

    @property
    def coordinates(self) -> int:
        return self.dimension

    @property
    def facets(self) -> int:
        return len(self.A)

    @property
    def uniform(self) -> bool:
        return self.gradient is None

    def reframed(self, centre: Array, transform: Array) -> "Body":
        """The same body in the coordinates w of y = centre + transform·w."""
        gradient, hessian = self.gradient, self.hessian
        if hessian is not None:
            gradient, hessian = gradient + hessian @ centre, transform.T @ hessian @ transform
        return Body(
            A=swept(self.A @ transform) / (1 - self.A @ centre)[:, None],
            origin=self.origin + self.basis @ centre,
            basis=self.basis @ transform,
            free=self.free,
            gradient=None if gradient is None else gradient @ transform,
            hessian=hessian,
            tilt=self.tilt,
        )

    def anchored(self) -> "Body":
        Q, R, order = qr(self.A.T, mode="economic", pivoting=True, check_finite=False)
        return replace(self, A=self.A[order], recover=dtrtri(R[:, : self.dimension])[0] @ Q.T)

    @property
    def moving(self) -> Array:
        return np.count_nonzero(self.basis, axis=1) > 0

    def readings(self, points: Array) -> Array:
        flat = points.reshape(-1, self.dimension) @ self._distinct_rows.T
        return flat.reshape(*points.shape[:-1], len(self._distinct_rows))

    @cached_property
    def _distinct_rows(self) -> Array:
        """Of the basis, scaled. Those with one product with an arbitrary vector are repeats."""
        basis = self.basis[self.moving]
        unit = basis / np.abs(basis).max(axis=1, keepdims=True)
        marks = np.abs(unit @ np.random.default_rng(0).standard_normal(self.dimension))
        return unit[np.unique(marks.round(10), return_index=True)[1]]

    def with_tilt(self, tilt: Tilt) -> Self:
        return replace(self, tilt=tilt)

    def moves_of(self, variables: Array) -> Array:
        return self.basis[variables]

    def widths(self) -> Array:
        return np.abs(self.basis).sum(axis=1)

    def place(self, points: Array) -> Array:
        return self.origin + points @ self.basis.T

    def lift(self, to_variables: bool, exact: bool) -> Lift:
        matrix = -self.recover @ self.basis.T if to_variables else -self.recover
        origin = (self.origin if to_variables else 0.0) - matrix.sum(axis=0)
        product = _multiplying(matrix)
        return Lift(origin, lambda gaps: product(gaps if exact else self.held_inside(gaps)))

    def reach(self, points: Array) -> Array:
        return self._heights(points).max(axis=-1)

    @cached_property
    def _heights(self) -> Callable[[Array], Array]:
        return _multiplying(self.A.T)

    def depth(self, points: Array) -> Array:
        return np.log(self.slack(points) + LEAST_SLACK).mean(axis=-1)

    def slack(self, points: Array) -> Array:
        return np.maximum(1 - points @ self.A.T, 0)

    @cached_property
    def other_rows(self) -> Array:
        """The slacks after the gaps are 1 − (1 − gaps)·other_rows."""
        return self.recover @ self.A[self.dimension :].T

    def held_inside(self, gaps: Array) -> Array:
        """Gaps (points, dimension), drawn towards the centre if rounding left a point outside."""
        heights = 1 - np.maximum(gaps, 0)
        farthest = (heights @ self.other_rows).max(axis=1, keepdims=True, initial=1.0)
        return 1 - heights / farthest

    def settle(self, slack: Array) -> Array:
        return (1 - self.held_inside(slack[:, : self.dimension])) @ self.recover

    @cached_property
    def free_axes(self) -> Array:
        """The move of y, as a column, that adds 1 to each free variable and keeps the others."""
        units = np.abs(self.basis[self.free]).max(axis=1)
        return np.linalg.inv(self.basis[self.free] / units[:, None]) / units

    def locate(self, points: Array) -> Array:
        return (points.take(self.free, axis=1) - self.origin[self.free]) @ self.free_axes.T

    def users_axes(self) -> Array:
        """Directions in y, as columns, that are orthogonal and equally long in the user's units."""
        axes = self.free_axes
        spanning = cancelled(self.basis @ axes, np.abs(self.basis) @ np.abs(axes))
        spanning[self.free] = np.eye(self.dimension)
        axes = axes @ np.linalg.inv(np.linalg.qr(spanning, mode="r"))
        return axes / np.linalg.norm(self.A @ axes, axis=1).max()

    def log_unit_volume(self) -> float:
        """The logarithm of the volume, in the user's units, of a unit cube of y."""
        # Householder's method stays accurate over rows of any scale if the largest come first.
        rows = self.basis[np.argsort(-np.abs(self.basis).max(axis=1))]
        return float(np.log(np.abs(qr(rows, mode="r", pivoting=True)[0].diagonal())).sum())


def _multiplying(matrix: Array) -> Callable[[Array], Array]:
    """rows·matrix. For a box each column has one entry, which spares the product."""
    if (np.count_nonzero(matrix, axis=0) > 1).any():
        return lambda rows: rows @ matrix
    sources, factors = np.abs(matrix).argmax(axis=0), matrix.sum(axis=0)
    return lambda rows: rows.take(sources, axis=-1, mode="clip") * factors


def swept(matrix: Array) -> Array:
    sizes = np.abs(matrix)
    matrix[sizes < NEGLIGIBLE * sizes.max(axis=1, keepdims=True, initial=0.0)] = 0.0
    return matrix


def cancelled(product: Array, of_magnitudes: Array) -> Array:
    """`product`, with zeros where it is rounding beside the same product of absolute values."""
    product[np.abs(product) <= CANCELLATION * of_magnitudes] = 0.0
    return product
