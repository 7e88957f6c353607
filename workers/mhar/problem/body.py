"""The polytope and its density, in the coordinates that the chains live in."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy.linalg import qr
from scipy.linalg.lapack import dtrtri

from workers.arrays import Array

# An entry this small beside the largest of its row is rounding, and zeros make walks faster.
NEGLIGIBLE = 1e-15
# A difference this small beside its terms is zero but for rounding.
CANCELLATION = 1e-11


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

    @property
    def dimension(self) -> int:
        return int(self.basis.shape[1])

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
        )

    def anchored(self) -> "Body":
        Q, R, order = qr(self.A.T, mode="economic", pivoting=True, check_finite=False)
        return replace(self, A=self.A[order], recover=dtrtri(R[:, : self.dimension])[0] @ Q.T)

    @property
    def moving(self) -> Array:
        """A mask of the variables that the equalities leave free to vary."""
        return np.count_nonzero(self.basis, axis=1) > 0

    def readings(self) -> Array:
        """Rows that take y to the moving variables, up to their units and offsets."""
        basis = self.basis[self.moving]
        return basis / np.abs(basis).max(axis=1, keepdims=True)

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
        """The points y with these slacks."""
        return (1 - self.held_inside(slack[:, : self.dimension])) @ self.recover

    def locate(self, points: Array) -> Array:
        """The y of points x of the hull, (points, variables)."""
        units = np.abs(self.basis[self.free]).max(axis=1)
        offsets = (points[:, self.free] - self.origin[self.free]) / units
        return np.linalg.solve(self.basis[self.free] / units[:, None], offsets.T).T

    def users_axes(self) -> Array:
        """Directions in y, as columns, that are orthogonal and equally long in the user's units."""
        units = np.abs(self.basis[self.free]).max(axis=1)
        axes = np.linalg.inv(self.basis[self.free] / units[:, None]) / units
        spanning = cancelled(self.basis @ axes, np.abs(self.basis) @ np.abs(axes))
        spanning[self.free] = np.eye(self.dimension)
        axes = axes @ np.linalg.inv(np.linalg.qr(spanning, mode="r"))
        return axes / np.linalg.norm(self.A @ axes, axis=1).max()

    def log_unit_volume(self) -> float:
        """The logarithm of the volume, in the user's units, of a unit cube of y."""
        # Householder's method stays accurate over rows of any scale if the largest come first.
        rows = self.basis[np.argsort(-np.abs(self.basis).max(axis=1))]
        return float(np.log(np.abs(qr(rows, mode="r", pivoting=True)[0].diagonal())).sum())


def swept(matrix: Array) -> Array:
    sizes = np.abs(matrix)
    matrix[sizes < NEGLIGIBLE * sizes.max(axis=1, keepdims=True, initial=0.0)] = 0.0
    return matrix


def cancelled(product: Array, of_magnitudes: Array) -> Array:
    """`product`, with zeros where it is rounding beside the same product of absolute values."""
    product[np.abs(product) <= CANCELLATION * of_magnitudes] = 0.0
    return product
