"""Steps to a uniform point of a chord, or of its slice."""

from abc import abstractmethod

import torch

from workers.mhar.kernels.bundles import TINY, Geometry
from workers.mhar.kernels.slices import slice_formula
from workers.mhar.kernels.torch.batch import TorchBatch

_slice_ends = slice_formula(lambda a, b, c: a * b + c, torch.sqrt, torch.where)


class Chords(TorchBatch):
    def __init__(self, geometry: Geometry, chains: int, device: str, shared: bool) -> None:
        super().__init__(geometry, chains, device)
        self.shared = shared

    @abstractmethod
    def directions(self, count: int) -> tuple[torch.Tensor, torch.Tensor]:
        """Directions (dimension, count) and their rates (rows, count)."""

    def steps(self, count: int) -> None:
        fractions, ratios = self.uniform(count, self.chains), torch.empty_like(self.slack)
        if self.shared:
            block, block_rates = self.directions(count)
        for step in range(count):
            if self.shared:
                directions, rates = block[:, step, None], block_rates[:, step, None]
            else:
                directions, rates = self.directions(self.chains)
            torch.div(rates, self.slack, out=ratios)
            high = ratios.amax(0).clamp_(min=TINY).reciprocal_()
            low = ratios.amin(0).clamp_(max=-TINY).reciprocal_()
            if self.has_density:
                pulls = self.pull @ directions * self.slack[: len(self.pull)]
                slope = self.base @ directions - pulls.sum(0)
                behind, ahead = _slice_ends(slope, self.curvatures(directions), self.exponential())
                low, high = torch.maximum(low, behind), torch.minimum(high, ahead)
            moves = low.lerp_(high, fractions[step])
            self.slack.addcmul_(rates, moves, value=-1).clamp_(min=TINY)


class GaussianChords(Chords):
    def directions(self, count: int) -> tuple[torch.Tensor, torch.Tensor]:
        directions = self.normal(self.dimension, count)
        return directions, self.A @ directions


class AxisChords(Chords):
    def directions(self, count: int) -> tuple[torch.Tensor, torch.Tensor]:
        d = self.dimension
        if self.shared:
            axes = (self.clock + torch.arange(count, device=self.device)) % d
            self.clock.add_(count)
        else:
            axes = torch.randint(d, (count,), generator=self.generator, device=self.device)
        directions = torch.arange(d, device=self.device)[:, None] == axes
        return directions.to(self.dtype), self.A.index_select(1, axes)
