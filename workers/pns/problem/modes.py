"""The modes of a density as ellipsoids, and which of them a point belongs to."""

from dataclasses import dataclass

import numpy as np

from workers.arrays import Array


@dataclass(frozen=True)
class Ellipsoids:
    """Mode k holds the points centres[k] + shapes[k]·z for z of about standard normal size."""

    centres: Array
    shapes: Array
    """(modes, rows, variables): each is lower triangular, or one row that holds a diagonal."""

    @property
    def diagonal(self) -> bool:
        return self.shapes.shape[1] == 1

    def inverses(self) -> Array:
        if self.diagonal:
            return 1 / self.shapes
        # Each row is scaled first, since the variables' units may lie far apart.
        sizes = np.abs(self.shapes).max(axis=2, keepdims=True)
        return np.tril(np.linalg.inv(self.shapes / sizes)) / sizes.swapaxes(1, 2)

    def log_volumes(self) -> Array:
        diagonals = self.shapes[:, 0] if self.diagonal else self.shapes.diagonal(0, 1, 2)
        return np.log(diagonals).sum(axis=1)

    def points(self, modes: Array, z: Array) -> Array:
        """`z` is (modes, points, variables), as is the result."""
        return self.centres[modes, None] + self._times(self.shapes[modes], z)

    def owners(self, points: Array) -> Array:
        """For each row, the densest of the modes in whose core it lies; −1 if there is none."""
        d = points.shape[1]
        core = d + 4 * np.sqrt(2 * d)  # of |z|², four standard deviations above its mean
        owners, best = np.full(len(points), -1), np.full(len(points), -np.inf)
        parts = zip(self.centres, self.inverses(), self.log_volumes(), strict=True)
        for mode, (centre, inverse, log_volume) in enumerate(parts):
            with np.errstate(over="ignore", invalid="ignore"):
                z = self._times(inverse, points - centre)
                squares = np.einsum("pv,pv->p", z, z)
            density = -log_volume - squares / 2
            better = (squares < core) & (density > best)
            owners[better], best[better] = mode, density[better]
        return owners

    def _times(self, matrices: Array, rows: Array) -> Array:
        return rows * matrices if self.diagonal else rows @ matrices.swapaxes(-1, -2)


@dataclass(frozen=True)
class Modes:
    """Heaviest first."""

    ellipsoids: Ellipsoids
    points: Array
    """One of positive density in each."""
    shares: Array
    """Estimates of how the mass of all their cores is divided."""
    summits: int
    """How many of them are peaks, and not shelves."""
