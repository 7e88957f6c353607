"""The polytope and its density, in the coordinates that the chains live in."""

from dataclasses import dataclass, field, replace

import numpy as np
from scipy.linalg import qr
from scipy.linalg.lapack import dtrtri

from workers.mhar.elimination import cancelled
from workers.sampler import Array

# An entry this small beside the largest of its row is rounding, and zeros make walks faster.
NEGLIGIBLE = 1e-15


@dataclass(frozen=True)
class Body:
    """x = origin + basis·y with A·y ≤ 1, and the density exp(−½·yᵀ·precision·y − gradient·y).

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
    precision: Array | None = None
    recover: Array = field(default_factory=lambda: np.empty((0, 0)))
    """Once anchored, y = (1 − gaps)·recover."""

    @property
    def dimension(self) -> int:
        return int(self.basis.shape[1])

    def reframed(self, centre: Array, transform: Array) -> "Body":
        """The same body in the coordinates w of y = centre + transform·w."""
        gradient, precision = self.gradient, self.precision
        if precision is not None:
            gradient, precision = gradient + precision @ centre, transform.T @ precision @ transform
        return Body(
            A=swept(self.A @ transform) / (1 - self.A @ centre)[:, None],
            origin=self.origin + self.basis @ centre,
            basis=self.basis @ transform,
            free=self.free,
            gradient=None if gradient is None else gradient @ transform,
            precision=precision,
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
