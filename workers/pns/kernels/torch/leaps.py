"""The leaps of a density, for all replicas at once. `kernels/cpu/leaps.py` explains them.

Each returns the points, and the logarithm of what the acceptance ratio has beside the densities.
"""

import torch
from torch import Tensor

from workers.devices import to_device
from workers.pns.kernels.bundles import LEAP_NOISE
from workers.pns.problem.targets import Leaps


class Leaper:
    def __init__(self, leaps: Leaps, generator: torch.Generator, device: str) -> None:
        self.generator = generator
        mixture = (to_device(array, device) for array in leaps[:-1])
        self.centres, self.shapes, self.inverses, self.log_heights, self.cumulative = mixture
        maps = (to_device(array, device) for array in leaps.maps)
        self.sources, self.scales, self.shifts, self.log_jacobians = maps

    def propose(self, x: Tensor, number: int) -> tuple[Tensor, Tensor]:
        u = torch.rand((3, len(x)), generator=self.generator, dtype=x.dtype, device=x.device)
        return self._by_map(x, u) if number % 2 and len(self.scales) else self._by_mixture(x, u)

    def _by_map(self, x: Tensor, u: Tensor) -> tuple[Tensor, Tensor]:
        which = (u[0] * len(self.scales)).long()
        points = self.scales[which] * x.gather(1, self.sources[which]) + self.shifts[which]
        return points, self.log_jacobians[which]

    def _by_mixture(self, x: Tensor, u: Tensor) -> tuple[Tensor, Tensor]:
        (count, d), (least, most) = x.shape, LEAP_NOISE
        standard, terms = self._terms(x)
        here = self._pick(terms.softmax(1).cumsum(1), u[0])
        there = self._pick(self.cumulative[None], u[1])
        noise = (least * (most / least) ** u[2]).clamp(max=1)[:, None]
        z = standard.take_along_dim(here[None, :, None], 0)[0]
        size = (count, 2 * d + 1)
        xi = torch.randn(size, generator=self.generator, dtype=x.dtype, device=x.device)
        spread = (1 + z.square().sum(1, True)) / xi[:, d:].square().sum(1, True)
        z = (1 - noise**2).sqrt() * z + noise * spread.sqrt() * xi[:, :d]
        offsets = self._times(self.shapes, z[None]).take_along_dim(there[None, :, None], 0)[0]
        points = self.centres[there] + offsets
        return points, terms.logsumexp(1) - self._terms(points)[1].logsumexp(1)

    def _terms(self, x: Tensor) -> tuple[Tensor, Tensor]:
        """x in each mode's units, (modes, replicas, d); and ln of q's terms, (replicas, modes)."""
        z = self._times(self.inverses, x - self.centres[:, None])
        return z, self.log_heights - (x.shape[1] + 1) / 2 * z.square().sum(2).log1p().T

    @staticmethod
    def _times(shapes: Tensor, rows: Tensor) -> Tensor:
        return rows * shapes if shapes.shape[1] == 1 else rows @ shapes.transpose(1, 2)

    @staticmethod
    def _pick(cumulative: Tensor, u: Tensor) -> Tensor:
        return (cumulative[:, :-1] <= u[:, None] * cumulative[:, -1:]).sum(1)
