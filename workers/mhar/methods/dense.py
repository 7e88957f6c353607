"""What the walks on a dense body share: its matrix, along the axes of their directions."""

from functools import cached_property

import numpy as np

from workers.arrays import Array
from workers.mhar.kernels.bundles import Geometry, Gradient
from workers.mhar.kernels.cpu.batch import ROW_LANES, RateFinder
from workers.mhar.methods.protocol import Method, Moves
from workers.mhar.problem.body import AnyBody, Body, cancelled

# Below this share of entries, and above this many, a sparse product beats a dense one.
SPARSE_SHARE = 0.04
SPARSE_SIZE = 10_000
# Rates made at once: with what is compiled from them, about half of a second-level cache.
BLOCK_RATES = 2**15
# A product with fewer directions than this waits for memory.
LEAST_DIRECTIONS = 64


class DenseMethod(Method):
    needs = "a density whose logarithm is linear or quadratic"
    body: Body

    def __init__(self, body: Body, moves: Moves) -> None:
        super().__init__(body, moves)
        self.padded_rows += 0 if self.chains_in_lanes else -self.rows % ROW_LANES

    @classmethod
    def applies(cls, body: AnyBody) -> bool:
        return isinstance(body, Body) and body.tilt is None

    def matrix_bytes(self) -> int:
        return 8 * self.rows * self.dimension

    def block(self, chains: int, clock: int) -> int:
        """So few that their rates stay in cache."""
        return -(-max(LEAST_DIRECTIONS, 2 * BLOCK_RATES // self.padded_rows) // chains)

    @cached_property
    def A(self) -> Array:
        A, axes = self.body.A, self.moves.axes
        return A if axes is None else cancelled(A @ axes, np.abs(A) @ np.abs(axes))

    @cached_property
    def entries(self) -> int:
        return int(np.count_nonzero(self.A))

    @property
    def sparse(self) -> bool:
        return self.A.size > SPARSE_SIZE and self.entries < SPARSE_SHARE * self.A.size

    def direction_cost(self) -> float:
        """Nanoseconds for a Gaussian direction and its rates."""
        d, padded = self.dimension, self.rows + -self.rows % ROW_LANES
        return d + (0.5 * self.entries if self.sparse else 0.04 * padded * d)

    def rate_finder(self) -> RateFinder:
        return RateFinder(self.geometry, self.padded_rows, self.sparse)

    @cached_property
    def geometry(self) -> Geometry:
        body, gradient = self.body, None
        if body.gradient is not None:
            axes = np.eye(self.dimension) if self.moves.axes is None else self.moves.axes
            base, none = body.gradient @ axes, np.empty((0, self.dimension))
            gradient = Gradient(base, none, none)
            if body.hessian is not None:
                turned = body.hessian @ axes
                pull = body.recover @ turned
                gradient = Gradient(base + pull.sum(axis=0), pull, axes.T @ turned)
        return Geometry(self.A, gradient, self.moves.precision)
