"""Flights of a fixed number of legs. A chain that has landed goes on with legs of no length."""

import torch

from workers.arrays import Array
from workers.mhar.kernels.bundles import TINY, Flights, Geometry
from workers.mhar.kernels.torch.batch import TorchBatch


class TorchFlights(TorchBatch):
    graph_steps = 1

    def __init__(
        self, geometry: Geometry, chains: int, device: str, flights: Flights, other_rows: Array
    ) -> None:
        super().__init__(geometry, chains, device)
        self.longest, self.legs = flights.longest, flights.most_events + 1
        self.mirrors, self.other_rows = self.tensor(flights.mirrors), self.tensor(other_rows)

    def steps(self, count: int) -> None:
        d = self.dimension
        for _ in range(count):
            slack = self.slack.T.clone(memory_format=torch.contiguous_format)
            # A mirror's rounding errs the same way every time, and must not add up over flights.
            slack[:, d:] = (1 - (1 - slack[:, :d]) @ self.other_rows).clamp_(min=TINY)
            velocities = self.normal(self.chains, d)
            left = self.uniform(self.chains, 1) * self.longest
            fly = self._bounce if self.has_density else self._reflect
            fly(slack, velocities, left)
            self.slack.copy_(torch.where(left > 0, self.slack.T, slack).T)

    def _reflect(self, slack: torch.Tensor, velocities: torch.Tensor, left: torch.Tensor) -> None:
        rates = velocities @ self.A.T
        for _ in range(self.legs):
            top, facet = (rates / slack).max(1, keepdim=True)
            time = torch.minimum(top.clamp_(min=TINY).reciprocal_(), left)
            slack.addcmul_(rates, time, value=-1).clamp_(min=TINY)
            left.sub_(time)
            mirrors = self.mirrors.index_select(0, facet[:, 0])
            rates.addcmul_(mirrors, rates.gather(1, facet), value=-1)

    def _bounce(self, slack: torch.Tensor, velocities: torch.Tensor, left: torch.Tensor) -> None:
        gradients = (self.base[:, None] - self.pull.T @ self.slack[: len(self.pull)]).T.contiguous()
        for _ in range(self.legs):
            rates = velocities @ self.A.T
            top, facet = (rates / slack).max(1, keepdim=True)
            wall = top.clamp_(min=TINY).reciprocal_()
            slope = (gradients * velocities).sum(1, keepdim=True)
            curvature = self.curvatures(velocities.T)[:, None]
            twice = 2 * self.exponential()[:, None]
            root = (slope.clamp(min=0) ** 2 + twice * curvature).sqrt_()
            bounce = torch.where(slope > 0, twice / (root + slope), (root - slope) / curvature)
            time = torch.minimum(torch.minimum(wall, bounce), left)
            slack.addcmul_(rates, time, value=-1).clamp_(min=TINY)
            left.sub_(time)
            if len(self.hessian):
                gradients.addcmul_(velocities @ self.hessian, time)
            normals = torch.where(wall <= bounce, self.A.index_select(0, facet[:, 0]), gradients)
            lengths = (normals * normals).sum(1, keepdim=True).clamp_(min=TINY)
            share = (normals * velocities).sum(1, keepdim=True) / lengths
            velocities.addcmul_(normals, share, value=-2)
