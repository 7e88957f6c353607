"""Replicas of a quadratic or a continuous target as tensors, one row each.

Both offer the same verbs to the algorithms. Everything works in place with fixed shapes, and
nothing is read back from the device.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np
import torch
from torch import Tensor

from workers.arrays import Array
from workers.devices import to_device
from workers.expressions.torch import values_at
from workers.pns.kernels.bundles import LAZINESS, Batch, Ladder
from workers.pns.kernels.torch.leaps import Leaper
from workers.pns.problem.binary import FLOAT32_RANGE, BinaryModel
from workers.pns.problem.continuous import ContinuousModel
from workers.pns.problem.model import Model
from workers.pns.problem.targets import Scheme


class Replicas(ABC):
    """x: (replicas, n); f and betas: (replicas,); `sets` holds each one's partial set."""

    x: Tensor
    f: Tensor
    sets: Tensor
    faults: Tensor

    def __init__(self, scheme: Scheme, betas: Tensor, generator: torch.Generator) -> None:
        self.scheme, self.betas, self.generator = scheme, betas, generator
        self.f = torch.zeros_like(betas, dtype=torch.float64)
        self.faults = betas.new_zeros((), dtype=torch.int64)

    def uniform(self, *shape: int) -> Tensor:
        """Of shape (replicas, *shape), from 0 up to but not including 1."""
        size, device = (len(self.betas), *shape), self.betas.device
        return torch.rand(size, generator=self.generator, dtype=torch.float64, device=device)

    def any_slot(self) -> Tensor:
        return (self.uniform(1) * self.scheme.set_size).long()

    def sets_in(self, batch: Batch) -> Array:
        """Where `sets` is kept between calls."""
        return batch.members[:, :, : self.sets.shape[1]].view(np.int32)

    def swapped(self) -> list[Tensor]:
        """What travels with a state when rungs swap."""
        return [self.x, self.f]

    @abstractmethod
    def settle(self) -> None:
        """Computes f, and whatever else follows from x."""

    @abstractmethod
    def choose_set(self, block: int) -> None: ...

    @abstractmethod
    def weigh(self) -> tuple[Tensor, Callable[[Tensor, Tensor], None]]:
        """βΔf for each move of the set, and the function that makes (slots, where)."""

    @abstractmethod
    def propose(self) -> tuple[Tensor, Callable[[Tensor], None]]:
        """βΔf for one random move, and the function that makes it (where)."""

    def leap(self, number: int) -> Tensor:
        """Tries leap `number` of a row, if the target has leaps. Returns who made it."""
        return torch.zeros_like(self.f, dtype=torch.bool)


class QuadraticReplicas(Replicas):
    def __init__(
        self,
        model: BinaryModel,
        scheme: Scheme,
        ladder: Ladder,
        generator: torch.Generator,
        device: str,
    ) -> None:
        betas = ladder.betas
        narrow = betas.max() * model.typical_gains.max() <= FLOAT32_RANGE
        dtype = torch.float32 if narrow else torch.float64
        self.unit = model.largest_gain or 1.0
        super().__init__(scheme, to_device(betas * self.unit, device, dtype), generator)
        bits, n = model.target, model.moves
        self.base = to_device(bits.base / self.unit, device, dtype)
        self.neighbours: Tensor | None = None
        couplings = bits.dense
        if not len(couplings):
            starts = bits.starts.astype(np.int64)
            places = np.arange(max(1, np.diff(starts).max()))
            filled = places < np.diff(starts)[:, None]
            neighbours, couplings = np.zeros(filled.shape, np.int64), np.zeros(filled.shape)
            neighbours[filled], couplings[filled] = bits.neighbours, bits.couplings
            self.neighbours = to_device(neighbours, device)
        self.couplings = to_device(couplings / self.unit, device, dtype)
        self.x = self.base.new_zeros((len(betas), n))
        self.field = torch.zeros_like(self.x)
        size = (len(betas), scheme.set_size * scheme.partial)
        self.sets = torch.zeros(size, dtype=torch.int64, device=device)

    def swapped(self) -> list[Tensor]:
        return [self.x, self.f, self.field]

    def settle(self) -> None:
        self.field.copy_(self.base)
        if self.neighbours is None:
            self.field.addmm_(self.x, self.couplings)
        else:
            for place in range(self.neighbours.shape[1]):
                self.field.addcmul_(self.x[:, self.neighbours[:, place]], self.couplings[:, place])
        self.f.copy_((self.x * (self.field + self.base)).sum(1, dtype=torch.float64) / 2)

    def choose_set(self, block: int | Tensor) -> None:
        size, n = self.scheme.set_size, self.scheme.moves
        if self.scheme.random_sets:
            self.sets.copy_(self.uniform(n).topk(size, sorted=False).indices)
        else:
            self.sets.copy_((torch.arange(size, device=self.x.device) + block * size % n) % n)

    def weigh(self) -> tuple[Tensor, Callable[[Tensor, Tensor], None]]:
        x, field = self.x, self.field
        if self.scheme.partial:
            x, field = x.gather(1, self.sets), field.gather(1, self.sets)

        def move(slots: Tensor, where: Tensor) -> None:
            self._flip(*self._look(slots), where)

        return self.betas[:, None] * (1 - 2 * x) * field, move

    def propose(self) -> tuple[Tensor, Callable[[Tensor], None]]:
        i, d, gain = self._look(self.any_slot())
        return self.betas * gain, lambda where: self._flip(i, d, gain, where)

    def _look(self, slots: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        i = self.sets.gather(1, slots) if self.scheme.partial else slots
        d = 1 - 2 * self.x.gather(1, i)
        return i, d, (d * self.field.gather(1, i))[:, 0]

    def _flip(self, i: Tensor, d: Tensor, gain: Tensor, where: Tensor) -> None:
        d = d * where[:, None]
        self.f += gain * where
        self.x.scatter_add_(1, i, d)
        rows = self.couplings.index_select(0, i[:, 0])
        if self.neighbours is None:
            self.field.addcmul_(d, rows)
        else:
            self.field.scatter_add_(1, self.neighbours.index_select(0, i[:, 0]), d * rows)


class ContinuousReplicas(Replicas):
    """`sets` holds the offsets (replicas, h, d), before each rung's reach."""

    def __init__(
        self,
        model: ContinuousModel,
        scheme: Scheme,
        ladder: Ladder,
        generator: torch.Generator,
        device: str,
    ) -> None:
        betas, reaches = ladder
        super().__init__(scheme, to_device(betas, device), generator)
        density, d = model.target, len(model.names)
        self.expression = density.expression
        self.numbers = to_device(self.expression.operands, device)
        self.low, self.high = to_device(density.low, device), to_device(density.high, device)
        self.shape, self.reaches = to_device(density.shape, device), to_device(reaches, device)
        self.leaper = Leaper(density.leaps, generator, device)
        self.x = self.betas.new_zeros((len(betas), d))
        self.sets = self.betas.new_zeros((len(betas), scheme.set_size // 2 * scheme.partial, d))

    def sets_in(self, batch: Batch) -> Array:
        return batch.offsets

    def settle(self) -> None:
        self.f.copy_(self._score(self.x))

    def choose_set(self, block: int) -> None:
        self.sets.copy_(self._offsets(self.sets.shape[1]))

    def weigh(self) -> tuple[Tensor, Callable[[Tensor, Tensor], None]]:
        return self._try(torch.cat([self.sets, -self.sets], 1))

    def propose(self) -> tuple[Tensor, Callable[[Tensor], None]]:
        if self.scheme.partial:
            slots = self.any_slot()[:, :, None]
            offsets = self.sets.take_along_dim(slots // 2, 1) * (1 - 2 * (slots % 2))
        else:
            offsets = self._offsets(1)
        log_ratios, move = self._try(offsets)
        first = torch.zeros_like(log_ratios, dtype=torch.int64)
        return log_ratios[:, 0], lambda where: move(first, where)

    def leap(self, number: int) -> Tensor:
        points, log_factor = self.leaper.propose(self.x, number)
        faults, f = self.faults.clone(), self._score(points)
        self.faults.copy_(faults)  # a leap may land anywhere, which says nothing of the bounds
        log_ratio = log_factor + self.betas * (f - self.f)
        made = (self.uniform() < LAZINESS * log_ratio.clamp(max=0).exp()) & log_factor.isfinite()
        self.x.copy_(torch.where(made[:, None], points, self.x))
        self.f.copy_(torch.where(made, f, self.f))
        return made

    def _try(self, offsets: Tensor) -> tuple[Tensor, Callable[[Tensor, Tensor], None]]:
        points = self.x[:, None] + self.reaches[:, None, None] * offsets
        f = self._score(points)

        def move(slots: Tensor, where: Tensor) -> None:
            chosen = points.take_along_dim(slots[:, :, None], 1)[:, 0]
            self.x.copy_(torch.where(where[:, None], chosen, self.x))
            self.f.copy_(torch.where(where, f.gather(1, slots)[:, 0], self.f))

        return torch.where(f > -torch.inf, self.betas[:, None] * (f - self.f[:, None]), f), move

    def _offsets(self, count: int) -> Tensor:
        size = (len(self.x), count, self.x.shape[1])
        z = torch.randn(size, generator=self.generator, dtype=self.x.dtype, device=self.x.device)
        return z * self.shape[0] if len(self.shape) == 1 else z @ self.shape.T

    def _score(self, points: Tensor) -> Tensor:
        """f; −∞ outside the bounds, and where it is NaN or +∞."""
        f = values_at(self.expression, self.numbers, points)
        inside = ((points >= self.low) & (points <= self.high)).all(-1)
        defined = f < torch.inf
        self.faults += (inside & ~defined).sum()
        return torch.where(inside & defined, f, -torch.inf)


REPLICAS: dict[type[Model], Callable[..., Replicas]] = {
    BinaryModel: QuadraticReplicas,
    ContinuousModel: ContinuousReplicas,
}
