"""A density typed as an expression."""

from dataclasses import dataclass, replace
from math import ceil
from typing import Self

import numpy as np

from schemas.expressions import parse
from schemas.pns import ContinuousProblem, PnsOptions
from workers.arrays import Array
from workers.expressions.cpu import values_at
from workers.expressions.postfix import NEGATE, POW, SQUARE, assemble
from workers.pns.problem.model import Costs, Model
from workers.pns.problem.targets import Density, Scheme

# Chains start up to this many powers of ten beyond the scale at `start`, to meet other modes.
DISPERSAL_DECADES = 2.0
MAX_RETREATS = 60
NO_BOUND = 1e100  # people write 1e308 for none, and the width of that would overflow
SET_SIZE = 50
CALL_OPERATIONS = 10  # a function such as log costs as much as so many sums
CLOSE_ENOUGH = 1e-6  # an optimiser aims no nearer to a maximum than this share of it


@dataclass(frozen=True, kw_only=True)
class ContinuousModel(Model):
    target: Density
    start: Array
    scales: Array
    """How far each variable can go from `start` before the log density changes by about 1."""

    continuous = True

    def values(self, states: Array) -> Array:
        """The log density; −∞ outside the bounds, and where it is NaN or +∞."""
        density, points = self.target, states.reshape(-1, len(self.names))
        values = values_at(density.expression, points)
        inside = ((points >= density.low) & (points <= density.high)).all(axis=1)
        return np.where(inside & (values < np.inf), values, -np.inf).reshape(states.shape[:-1])

    def disperse(self, random: np.random.Generator, count: int) -> Array:
        """Points of positive density, near `start` and far from it."""
        low, high = self.target.low, self.target.high
        distances = 10 ** random.uniform(0, DISPERSAL_DECADES, (count, 1))
        offsets = distances * self.scales * random.standard_normal((count, len(low)))
        boxed = np.isfinite(high - low)
        anywhere = random.uniform(low[boxed], high[boxed], (count // 2, int(boxed.sum())))
        offsets[1::2, boxed] = anywhere - self.start[boxed]
        points = self.start + offsets
        offsets = np.where((points < low) | (points > high), -offsets, offsets)
        for _ in range(MAX_RETREATS):
            outside = self.values(self.start + offsets) == -np.inf
            if not outside.any():
                break
            offsets[outside] /= 2
        offsets[outside] = 0.0
        return self.start + offsets

    def with_offsets(self, shape: Array, decades: float = 0.0) -> Self:
        shape = np.ascontiguousarray(np.atleast_2d(shape), np.float64)
        return replace(self, target=self.target._replace(shape=shape, decades=decades))

    def tie(self, score: float) -> float:
        return CLOSE_ENOUGH * max(1.0, abs(score))

    def sized(self, scheme: Scheme, options: PnsOptions) -> Scheme:
        size = 2 * ceil((options.set_size or SET_SIZE) / 2)
        return scheme._replace(moves=size, set_size=size, random_sets=True)

    def set_room(self, scheme: Scheme) -> tuple[int, int]:
        return 0, scheme.set_size // 2

    def stack_shape(self, scheme: Scheme) -> tuple[int, int]:
        return len(self.names) + self.target.expression.depth, scheme.set_size

    def costs(self, scheme: Scheme) -> Costs:
        codes, d = self.target.expression.operations, len(self.names)
        calls = int(((codes >= POW) & (codes != SQUARE) & (codes != NEGATE)).sum())
        operations = len(codes) + CALL_OPERATIONS * calls
        offset = 30 * d + self.target.shape.size / 2
        weighing = 70 + 6 * operations + scheme.set_size * (2 + d + operations / 4)
        if scheme.partial:
            return Costs(30 + 3 * operations, weighing, 10 + d, scheme.set_size / 2 * offset)
        return Costs(30 + 3 * operations + offset, weighing, 10 + d, 0.0)

    def torch_obstacle(self) -> None:
        return None

    def torch_work(self, weighed: int) -> tuple[int, int]:
        operations = 40 + len(self.target.expression.operations)
        return operations, 30 + weighed * (operations + 5 * len(self.names))

    def torch_bytes(self, scheme: Scheme) -> int:
        return 8 * scheme.set_size * (4 * len(self.names) + self.target.expression.depth + 8)


def continuous_model(problem: ContinuousProblem) -> ContinuousModel:
    """The model as typed. `located` finds what is still missing."""
    expression = assemble(parse(problem.log_density, problem.variables))
    low, high = np.array(problem.intervals(), np.float64).T.copy()
    low[low < -NO_BOUND], high[high > NO_BOUND] = -np.inf, np.inf
    ones = np.ones(len(low))
    density = Density(expression, low, high, ones[None].copy(), 0.0)
    start = np.array(problem.start or [], np.float64)
    return ContinuousModel(target=density, names=list(problem.variables), start=start, scales=ones)
