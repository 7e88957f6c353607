"""The billiard walk: fly with a Gaussian velocity for a uniform time, and reflect at facets.

The MHAR paper does not have this walk; it is that of Gryazina and Polyak (2014). Under a density a
flight also bounces off the gradient, as in the bouncy particle sampler (Bouchard-Côté et al. 2018).
"""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from workers.arrays import Array
from workers.context import Context
from workers.mhar.kernels.bundles import Flights, Stretch
from workers.mhar.kernels.cpu.batch import Batch, CpuKernel
from workers.mhar.kernels.cpu.billiard import Bouncing, walk_billiard, walk_bouncing
from workers.mhar.kernels.cpu.variates import normals
from workers.mhar.methods.dense import DenseMethod
from workers.mhar.methods.protocol import Moves
from workers.mhar.problem.body import Body
from workers.simd.memory import aligned_zeros

if TYPE_CHECKING:
    from workers.mhar.kernels.torch.batch import TorchBatch

# The longest flight, in standard deviations of the body along one axis.
FLIGHT_SPREADS = 3.0
# E max(0, v) for a standard normal v, times ½ for the average duration.
HIT_RATE = 0.2
# With so few entries a row, a sweep over the axes costs no more than one flight.
SPARSE_ROW = 4
# Mirrors hold a number for each pair of facets. Beyond this the walk is only taken if asked for.
MIRROR_BYTES = 2**29
# A mirror's rounding errs the same way at every reflection, so one counts as this many updates.
REFLECTION_UPDATES = 32
# In torch every flight has equally many legs, and one that needs more is undone. Durations are
# uniform, so the longest flights have about twice the average number of reflections.
LEGS_PER_REFLECTION = 2.2
SPARE_LEGS = 6


class Billiard(DenseMethod):
    walk = "billiard"
    crosses_body = True

    def __init__(self, body: Body, moves: Moves) -> None:
        super().__init__(body, replace(moves, directions="independent"))
        self.cpu_updates = 1 + REFLECTION_UPDATES * moves.events
        self.legs = SPARE_LEGS + int(LEGS_PER_REFLECTION * moves.events)

    def matrix_bytes(self) -> int:
        return 8 * self.rows**2

    def affordable(self, context: Context) -> bool:
        return self.matrix_bytes() <= min(MIRROR_BYTES, context.limits.memory_bytes / 2)

    def promising(self) -> bool:
        return self.body.uniform and self.entries > SPARSE_ROW * self.rows

    def fitted(self, spread: float = 1.0) -> Moves:
        """Flights cross the body, unless it is too thin for that to be cheap."""
        if self.moves.axes is not None:
            spread *= float(np.linalg.norm(np.linalg.inv(self.moves.axes))) / self.dimension**0.5
        bounces = 0 if self.body.uniform else self.dimension**0.5
        per_time = HIT_RATE * (float(np.linalg.norm(self.A, axis=1).sum()) + bounces / spread)
        longest = min(FLIGHT_SPREADS * spread, (2 * self.rows + 20) / per_time)
        return replace(self.moves, longest_step=longest, events=per_time * longest)

    def cpu_cost(self, chains: int) -> float:
        d, rows = self.dimension, self.padded_rows
        leg, bounces = 0.45 * rows + 12, 0.0
        if not self.body.uniform:
            curvature = 0 if self.body.hessian is None else d * d
            leg, bounces = leg + (40 + d), 0.15 * d**0.5 * (rows * d + curvature)
        return 1e-9 * chains * (self.direction_cost() + (self.moves.events + 1) * leg + bounces)

    def torch_cost(self, one_pass: float, product: float) -> float:
        leg = 7.5 * one_pass if self.body.uniform else 18 * one_pass + product
        return product + self.legs * leg

    def cpu_kernel(self, seed: int, threads: int) -> CpuKernel:
        finder, gradient = self.rate_finder(), self.geometry.gradient
        A, dtype = finder.A, finder.dtype
        mirrors = self._mirrors(aligned_zeros((self.rows, self.padded_rows), dtype))
        # Leaving a vertex takes about rows·dimension/2 reflections; an ordinary flight, far fewer.
        flights = Flights(mirrors, self.moves.longest_step, 1000 + self.rows * self.dimension)
        hessian = np.ascontiguousarray(A[:0] if gradient is None else gradient.hessian, dtype)
        turned_rows = np.ascontiguousarray(A @ hessian.T)

        def fly(batch: Batch, stretch: Stretch) -> int:
            count = stretch.steps * len(batch.slack)
            velocities = normals(count, self.dimension, batch.streams, dtype)
            rates = finder.rates(velocities)
            if gradient is None:
                return walk_billiard(batch, stretch, flights, rates)
            gradients = gradient.base - batch.slack[:, : len(gradient.pull)] @ gradient.pull
            bouncing = Bouncing(velocities, gradients.astype(dtype), A, hessian, turned_rows)
            return walk_bouncing(batch, stretch, flights, rates, bouncing)

        return fly

    def torch_kernel(self, chains: int, device: str) -> "TorchBatch":
        from workers.mhar.kernels.torch.billiard import TorchFlights

        # Under a density that kernel reflects the velocities themselves, and needs no mirrors.
        mirrors = self._mirrors(np.empty((self.rows, self.rows if self.body.uniform else 0)))
        flights = Flights(mirrors, self.moves.longest_step, self.legs - 1)
        return TorchFlights(self.geometry, chains, device, flights, self.body.other_rows)

    def _mirrors(self, out: Array) -> Array:
        """Fill row j with 2·A·aⱼ/|aⱼ|², padded with zeros or cut short."""
        padded = np.zeros((out.shape[1], self.dimension))
        padded[: self.rows] = self.A[: len(padded)]
        doubled = 2 * self.A / np.square(self.A).sum(axis=1, keepdims=True)
        return np.matmul(doubled, padded.T, out=out)
