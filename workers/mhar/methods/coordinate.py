"""Coordinate hit-and-run: go to a uniform point of the chord along one axis of the rounded body.

`shared` axes are taken in turn, and skip the rows that they do not move; `independent` ones are
drawn at random. The MHAR paper does not have this walk; it is that of Berbee et al. (1987).
"""

from typing import TYPE_CHECKING

import numpy as np

from workers.mhar.kernels.bundles import Stretch
from workers.mhar.kernels.cpu.batch import Batch, CpuKernel, Lines
from workers.mhar.kernels.cpu.independent_chords import walk_independent
from workers.mhar.kernels.cpu.shared_chords import sort_rows, walk_shared
from workers.mhar.methods.chords import ChordMethod
from workers.mhar.methods.protocol import LONGEST_BLOCK, Moves
from workers.mhar.problem.body import Body

if TYPE_CHECKING:
    from workers.mhar.kernels.torch.batch import TorchBatch


class Coordinate(ChordMethod):
    walk = "coordinate"

    def __init__(self, body: Body, moves: Moves) -> None:
        super().__init__(body, moves)
        self.thinning_unit = self.dimension
        self.cpu_updates = self.torch_updates = self.entries / self.A.size

    def cpu_cost(self, chains: int) -> float:
        return self.chord_cost(chains, 0, min(self.rows, 2 * self.entries / self.dimension))

    def block(self, chains: int, clock: int) -> int:
        return LONGEST_BLOCK if self.shared else super().block(chains, clock)

    def cpu_kernel(self, seed: int, threads: int) -> CpuKernel:
        finder = self.rate_finder()
        rates, lines = finder.axis_rates, finder.lines(np.eye(self.dimension))
        if self.shared:
            sweep = sort_rows(rates)
            return lambda batch, stretch: walk_shared(batch, stretch, sweep, lines)

        def independent(batch: Batch, stretch: Stretch) -> int:
            random = np.random.default_rng(batch.streams[:, 0])
            axes = random.integers(self.dimension, size=stretch.steps * len(batch.slack))
            chosen = lines if self.body.uniform else Lines(*(part[axes] for part in lines))
            return walk_independent(batch, stretch, rates[axes], chosen)

        return independent

    def torch_kernel(self, chains: int, device: str) -> "TorchBatch":
        from workers.mhar.kernels.torch.chords import AxisChords

        return AxisChords(self.geometry, chains, device, self.shared)
