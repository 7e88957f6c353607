"""What the rest of the kind knows of a walk."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from schemas.mhar import Directions, Precision, Walk
from workers.arrays import Array
from workers.context import Context
from workers.mhar.kernels.cpu.batch import CHAIN_LANES, CpuKernel
from workers.mhar.problem.body import AnyBody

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

    walk: ClassVar[Walk]
    needs: ClassVar[str]
    """What `applies` asks for, as in "The walk needs …"."""
    crosses_body = False
    """Whether one step can take a chain anywhere. If not, that takes a step for each dimension."""
    chains_in_lanes = False
    """Whether the lanes of its CPU kernel hold chains. If not, they hold rows."""
    best_batch = CHAIN_LANES
    """Chains in a batch on the CPU beyond which more are no cheaper."""
    pilot_chains = CHAIN_LANES
    usual_relaxation: float | None = None
    """In steps, if that is much the same on every body, and a pilot that measures it is dear."""
    thinning_unit = 1
    """The automatic thinning is a multiple of this."""
    cpu_updates = torch_updates = 1.0
    """The roundings that an average slack takes in a step."""

    def __init__(self, body: AnyBody, moves: Moves) -> None:
        self.body, self.moves, self.dimension = body, moves, body.dimension
        self.rows = self.padded_rows = len(body.slack(np.zeros(body.coordinates)))
        self.stride = 1 if self.crosses_body else self.dimension

    @classmethod
    @abstractmethod
    def applies(cls, body: AnyBody) -> bool:
        """Whether it can sample this body and its density."""

    @abstractmethod
    def cpu_cost(self, chains: int) -> float:
        """Seconds of one core for one step of a batch, from counts and not from a clock.

        The nanoseconds per row and per product were measured; only their ratios steer a choice.
        """

    @abstractmethod
    def cpu_kernel(self, seed: int, threads: int) -> CpuKernel:
        """`seed` chooses whatever all batches share."""

    @abstractmethod
    def matrix_bytes(self) -> int:
        """Of what all its chains share."""

    @property
    def torch_obstacle(self) -> str | None:
        """What has no torch kernel. A walk that leaves out the next two runs on the CPU."""
        missing = type(self).torch_kernel is Method.torch_kernel
        return f"this {self.walk} walk" if missing else None

    def torch_cost(self, one_pass: float, product: float) -> float:
        """`cpu_cost`, given the seconds of a pass over the slacks and of a product with A."""
        raise NotImplementedError

    def host_cost(self, chains: int) -> float:
        """The part of a step on torch that stays on the CPU."""
        return 0.0

    def torch_kernel(self, chains: int, device: str) -> Any:
        """Like a `TorchBatch`, with `load`, `walk` and `unload`. Only this may import torch."""
        raise NotImplementedError

    def fitted(self, spread: float = 1.0) -> Moves:
        """The moves, adapted to a body with this standard deviation along an axis."""
        return self.moves

    def affordable(self, context: Context) -> bool:
        """Whether `walk: auto` may try it."""
        return True

    def promising(self) -> bool:
        """Whether it may well be the best here, and so deserves the first pilot."""
        return True

    def block(self, chains: int, clock: int) -> int:
        """The most steps for the next call of the CPU kernel."""
        return LONGEST_BLOCK
