"""A batch of chains on a device, and all that its kernels have in common."""

from abc import ABC, abstractmethod

import torch

from workers.arrays import Array
from workers.devices import open_generator, seed_generator, to_device, to_host
from workers.mhar.kernels.bundles import TINY, Geometry, Stretch
from workers.replay import Replay
from workers.stats.streams import derive_seed

# On fewer slacks than this, threads spend longer meeting after each operation than working.
THREADED_SLACKS = 2**16


class TorchBatch(ABC):
    """`slack` is (rows, chains). The graphs stay bound to these tensors and this generator."""

    graph_steps = 64
    """Steps in the longest CUDA graph; any number of steps is made of graphs of powers of two."""

    def __init__(self, geometry: Geometry, chains: int, device: str) -> None:
        self.chains, self.device = chains, device
        self.dimension, self.has_density = geometry.A.shape[1], geometry.gradient is not None
        self.dtype: torch.dtype = getattr(torch, geometry.precision)
        self.A = self.tensor(geometry.A)
        if geometry.gradient is not None:
            self.base, self.pull, self.hessian = map(self.tensor, geometry.gradient)
        self.slack = self.empty(len(self.A), chains).fill_(1)
        self.clock = torch.zeros((), dtype=torch.int64, device=device)
        self.generator = open_generator(device, seed_generator(device, 0))
        self._replay = Replay(device, [self.generator])

    @abstractmethod
    def steps(self, count: int) -> None:
        """The kernel itself."""

    def load(self, slack: Array, name: int, threads: int) -> None:
        """Take over chains (chains, rows). Their name and their clock seed each stretch."""
        torch.set_num_threads(threads if slack.size > THREADED_SLACKS else 1)
        self.slack.copy_(torch.from_numpy(slack).T).clamp_(min=TINY)
        self._name = name

    def walk(self, stretch: Stretch) -> None:
        self.generator.manual_seed(derive_seed(self._name, stretch.clock))
        self.clock.fill_(stretch.clock)
        gaps, taken = self.empty(stretch.gaps.shape[1], self.dimension, self.chains), 0
        for draw, step in enumerate(stretch.due[:-1].tolist()):
            self.take(step + 1 - taken)
            gaps[draw], taken = self.slack[: self.dimension], step + 1
        self.take(stretch.steps - taken)
        stretch.gaps[:] = to_host(gaps.permute(2, 0, 1))

    def unload(self) -> Array:
        return to_host(self.slack.T)

    def take(self, steps: int) -> None:
        while steps:
            count = min(self.graph_steps, 1 << (int(steps).bit_length() - 1))
            self._replay(self.steps, count)
            steps -= count

    def tensor(self, array: Array) -> torch.Tensor:
        return to_device(array, self.device, self.dtype)

    def empty(self, *shape: int) -> torch.Tensor:
        return torch.empty(shape, dtype=self.dtype, device=self.device)

    def uniform(self, *shape: int) -> torch.Tensor:
        return self.empty(*shape).uniform_(generator=self.generator)

    def normal(self, *shape: int) -> torch.Tensor:
        single = torch.empty(shape, dtype=torch.float32, device=self.device)
        return single.normal_(generator=self.generator).to(self.dtype)

    def exponential(self) -> torch.Tensor:
        return -torch.log1p(-self.uniform(self.chains))

    def curvatures(self, directions: torch.Tensor) -> torch.Tensor:
        """Of the potential along each column."""
        return (self.hessian @ directions * directions[: len(self.hessian)]).sum(0).clamp_(min=TINY)
