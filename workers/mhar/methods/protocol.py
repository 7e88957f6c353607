"""What the rest of the kind knows of a walk."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from schemas.mhar import Directions, Precision, Walk
from workers.arrays import Array
from workers.context import Context
from workers.mhar.kernels.bundles import Geometry, Gradient
from workers.mhar.kernels.cpu.batch import CHAIN_LANES, ROW_LANES, CpuKernel, Projector
from workers.mhar.problem.body import Body, cancelled

if TYPE_CHECKING:
    from workers.mhar.kernels.torch.batch import TorchBatch

# Below this share of entries, and above this many, a sparse product beats a dense one.
SPARSE_SHARE = 0.04
SPARSE_SIZE = 10_000
# Rates made at once: with what is compiled from them, about half of a second-level cache.
BLOCK_RATES = 2**15
# A product with fewer directions than this waits for memory.
LEAST_DIRECTIONS = 64
# Steps in one call of a kernel that makes no rates beforehand.
LONGEST_BLOCK = 2**20
# Chains of one thread at a time: more would hardly make a shared direction cheaper for each.
LARGEST_BATCH = 1024


@dataclass(frozen=True)
class Moves:
    """How chains move: all that is stored of a method."""

    walk: Walk
    directions: Directions = "shared"
    precision: Precision = "float64"
    axes: Array | None = None
    """Directions are drawn in these coordinates, as columns; None for the body's own."""
    longest_step: float = 0.0
    """For a method whose steps have a length of their own."""
    events: float = 0.0
    """In an average step, for a method whose work varies: the reflections of a flight."""


class Method(ABC):
    """A walk on a body. A new one gives its costs and kernels, and may keep the other defaults."""

    crosses_body = False
    """Whether one step can take a chain anywhere. If not, that takes a step for each dimension."""
    chains_in_lanes = False
    """Whether the lanes of its CPU kernel hold chains. If not, they hold rows."""
    best_batch = CHAIN_LANES
    """Chains in a batch on the CPU beyond which more are no cheaper."""
    thinning_unit = 1
    """The automatic thinning is a multiple of this."""
    cpu_updates = torch_updates = 1.0
    """The roundings that an average slack takes in a step."""

    def __init__(self, body: Body, moves: Moves) -> None:
        self.body, self.moves = body, moves
        self.rows, self.dimension = body.A.shape
        self.padded_rows = self.rows + (0 if self.chains_in_lanes else -self.rows % ROW_LANES)
        self.stride = 1 if self.crosses_body else self.dimension

    @abstractmethod
    def cpu_cost(self, chains: int) -> float:
        """Seconds of one core for one step of a batch, from counts and not from a clock.

        The nanoseconds per row and per product were measured; only their ratios steer a choice.
        """

    @abstractmethod
    def torch_cost(self, one_pass: float, product: float) -> float:
        """The same, given the seconds of a pass over the slacks and of a product with A."""

    @abstractmethod
    def cpu_kernel(self, seed: int, threads: int) -> CpuKernel:
        """`seed` chooses whatever all batches share."""

    @abstractmethod
    def torch_kernel(self, chains: int, device: str) -> "TorchBatch":
        """Only this may import torch."""

    def fitted(self, spread: float = 1.0) -> Moves:
        """The moves, adapted to a body with this standard deviation along an axis."""
        return self.moves

    def affordable(self, context: Context) -> bool:
        """Whether `walk: auto` may try it."""
        return True

    def promising(self) -> bool:
        """Whether it may well be the best here, and so deserves the first pilot."""
        return True

    def matrix_bytes(self) -> int:
        return 8 * self.rows * self.dimension

    def block(self, chains: int, clock: int) -> int:
        """The most steps for the next call of the CPU kernel, so that its rates stay in cache."""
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

    def projector(self) -> Projector:
        return Projector(self.geometry, self.padded_rows, self.sparse)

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
