"""The three walks in torch, for any device. Steps work in place, with fixed shapes, and read no
value back, so that CUDA can replay them as graphs. The mathematics is that of the numba kernels.
"""

import numpy as np
import torch

from workers.devices import to_device
from workers.mhar.course import Course
from workers.mhar.independent import TINY
from workers.sampler import Array


class Walk:
    """A team of chains on a device. `slack` is (rows, chains)."""

    def __init__(
        self, course: Course, chains: int, generator: torch.Generator, device: str
    ) -> None:
        self.course, self.chains, self.generator, self.device = course, chains, generator, device
        self.dtype: torch.dtype = getattr(torch, course.moves.precision)
        self.A = self.tensor(course.A)
        self.slack = torch.ones((course.rows, chains), dtype=self.dtype, device=device)
        self.clock = torch.zeros((), dtype=torch.int64, device=device)
        if not course.uniform:
            self.base, self.pull, self.hessian = map(self.tensor, course.field)

    def steps(self, count: int) -> None:
        raise NotImplementedError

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

    def gradients(self) -> torch.Tensor:
        """Of the potential, (dimension, chains)."""
        return self.base[:, None] - self.pull.T @ self.slack[: len(self.pull)]

    def curvatures(self, directions: torch.Tensor) -> torch.Tensor:
        """Of the potential along each column."""
        return (self.hessian @ directions * directions[: len(self.hessian)]).sum(0).clamp_(min=TINY)


class Chords(Walk):
    """Hit-and-run and coordinate steps: a uniform point of the chord, or of a slice of it."""

    def steps(self, count: int) -> None:
        fractions, ratios = self.uniform(count, self.chains), torch.empty_like(self.slack)
        shared = self.course.moves.directions == "shared"
        if shared:
            block, block_rates = self._directions(count, in_turn=True)
        for step in range(count):
            if shared:
                directions, rates = block[:, step, None], block_rates[:, step, None]
            else:
                directions, rates = self._directions(self.chains, in_turn=False)
            torch.div(rates, self.slack, out=ratios)
            high = ratios.amax(0).clamp_(min=TINY).reciprocal_()
            low = ratios.amin(0).clamp_(max=-TINY).reciprocal_()
            if not self.course.uniform:
                low, high = self._slice(directions, low, high)
            moves = low.lerp_(high, fractions[step])
            self.slack.addcmul_(rates, moves, value=-1).clamp_(min=TINY)

    def _directions(self, count: int, in_turn: bool) -> tuple[torch.Tensor, torch.Tensor]:
        """Directions (dimension, count) and their rates (rows, count)."""
        d = self.course.dimension
        if self.course.moves.walk == "hit_and_run":
            directions = self.normal(d, count)
            return directions, self.A @ directions
        if in_turn:
            axes = (self.clock + torch.arange(count, device=self.device)) % d
            self.clock.add_(count)
        else:
            axes = torch.randint(d, (count,), generator=self.generator, device=self.device)
        directions = torch.arange(d, device=self.device)[:, None] == axes
        return directions.to(self.dtype), self.A.index_select(1, axes)

    def _slice(
        self, directions: torch.Tensor, low: torch.Tensor, high: torch.Tensor
    ) -> tuple[torch.Tensor, torch.Tensor]:
        pulls = self.pull @ directions * self.slack[: len(self.pull)]
        slope = self.base @ directions - pulls.sum(0)
        curvature, twice = self.curvatures(directions), 2 * self.exponential()
        span = (slope * slope + twice * curvature).sqrt_() + slope.abs() + TINY
        uphill, downhill = twice / span, span / curvature
        return (
            torch.maximum(low, -torch.where(slope > 0, downhill, uphill)),
            torch.minimum(high, torch.where(slope > 0, uphill, downhill)),
        )


class Billiard(Walk):
    """Flights of a fixed number of legs. A chain that has landed goes on with legs of no length."""

    def __init__(
        self, course: Course, chains: int, generator: torch.Generator, device: str
    ) -> None:
        super().__init__(course, chains, generator, device)
        self.other_rows = self.tensor(course.other_rows)
        if course.uniform:
            self.mirrors = self.tensor(course.mirrors(np.empty((course.rows, course.rows))))

    def steps(self, count: int) -> None:
        d = self.course.dimension
        for _ in range(count):
            slack = self.slack.T.clone(memory_format=torch.contiguous_format)
            # A mirror's rounding errs the same way every time, and must not add up over flights.
            slack[:, d:] = (1 - (1 - slack[:, :d]) @ self.other_rows).clamp_(min=TINY)
            velocities = self.normal(self.chains, d)
            left = self.uniform(self.chains, 1) * self.course.moves.longest_flight
            fly = self._reflect if self.course.uniform else self._bounce
            fly(slack, velocities, left)
            self.slack.copy_(torch.where(left > 0, self.slack.T, slack).T)

    def _reflect(self, slack: torch.Tensor, velocities: torch.Tensor, left: torch.Tensor) -> None:
        rates = velocities @ self.A.T
        for _ in range(self.course.legs):
            top, facet = (rates / slack).max(1, keepdim=True)
            time = torch.minimum(top.clamp_(min=TINY).reciprocal_(), left)
            slack.addcmul_(rates, time, value=-1).clamp_(min=TINY)
            left.sub_(time)
            mirrors = self.mirrors.index_select(0, facet[:, 0])
            rates.addcmul_(mirrors, rates.gather(1, facet), value=-1)

    def _bounce(self, slack: torch.Tensor, velocities: torch.Tensor, left: torch.Tensor) -> None:
        gradients = self.gradients().T.contiguous()
        for _ in range(self.course.legs):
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


def make_walk(course: Course, chains: int, generator: torch.Generator, device: str) -> Walk:
    kind = Billiard if course.moves.walk == "billiard" else Chords
    return kind(course, chains, generator, device)
