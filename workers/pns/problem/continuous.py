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
from workers.expressions.survey import Survey
from workers.pns.problem.model import Costs, Model
from workers.pns.problem.modes import Modes
from workers.pns.problem.targets import Density, Leaps, Maps, Scheme

# Chains start up to this many powers of ten beyond the scale at `start`, to meet other modes.
DISPERSAL_DECADES = 2.0
MAX_RETREATS = 60
NO_BOUND = 1e100  # people write 1e308 for none, and the width of that would overflow
SET_SIZE = 50
FULL_COVARIANCE_VARIABLES = 64  # beyond it, a product with the factor costs more than it gains
# To spread starts over the modes, maps are tried so often, at so high a temperature.
MAX_SHUFFLES, SHUFFLING_HEAT = 1000, 4.0
CALL_OPERATIONS = 10  # a function such as log costs as much as so many sums
CLOSE_ENOUGH = 1e-6  # an optimiser aims no nearer to a maximum than this share of it


@dataclass(frozen=True, kw_only=True)
class ContinuousModel(Model):
    target: Density
    start: Array
    scales: Array
    """How far each variable can go from `start` before the log density changes by about 1."""
    survey: Survey | None = None
    """The peaks that were found, when sampling."""
    modes: Modes | None = None
    """Those that hold mass, unless one peak is all there is."""

    continuous = True

    def values(self, states: Array) -> Array:
        """The log density; −∞ outside the bounds, and where it is NaN or +∞."""
        density, points = self.target, states.reshape(-1, len(self.names))
        values = values_at(density.expression, points)
        inside = ((points >= density.low) & (points <= density.high)).all(axis=1)
        return np.where(inside & (values < np.inf), values, -np.inf).reshape(states.shape[:-1])

    def disperse(self, random: np.random.Generator, count: int) -> Array:
        """Points of positive density: in every mode, or else near `start` and far from it."""
        if self.modes:
            return self._shuffled(self.in_modes(random, np.arange(count)), random)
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

    def in_modes(self, random: np.random.Generator, numbers: Array) -> Array:
        """A point in each of these modes, counting round and round."""
        assert self.modes is not None
        numbers = numbers % len(self.modes.shares)
        z = random.standard_normal((len(numbers), 1, len(self.names)))
        points = self.modes.ellipsoids.points(numbers, z)[:, 0]
        return np.where(self.values(points)[:, None] > -np.inf, points, self.modes.points[numbers])

    def _shuffled(self, points: Array, random: np.random.Generator) -> Array:
        """Every second point moves on by maps, to modes that are not listed."""
        assert self.survey is not None
        (sources, scales, shifts, log_jacobians), moving = self.target.leaps.maps, points[1::2]
        heights = self.survey.land.heights(moving)
        for _ in range(min(MAX_SHUFFLES, 2 * len(scales))):
            which = random.integers(len(scales), size=len(moving))
            images = scales[which] * np.take_along_axis(moving, sources[which], 1) + shifts[which]
            theirs = self.survey.land.heights(images)
            slack = SHUFFLING_HEAT * random.exponential(size=len(moving))
            taken = theirs + log_jacobians[which] + slack > heights
            moving[taken], heights[taken] = images[taken], theirs[taken]
        return points

    @property
    def mode_count(self) -> int:
        return self.modes.summits if self.modes else 1

    def with_offsets(self, shape: Array, decades: float = 0.0) -> Self:
        shape = np.ascontiguousarray(np.atleast_2d(shape), np.float64)
        return replace(self, target=self.target._replace(shape=shape, decades=decades))

    def tie(self, score: float) -> float:
        return CLOSE_ENOUGH * max(1.0, abs(score))

    def sized(self, scheme: Scheme, options: PnsOptions) -> Scheme:
        size = 2 * ceil((options.set_size or SET_SIZE) / 2)
        leaping = bool(self.modes) and options.leaps is not False and not scheme.basic
        return scheme._replace(moves=size, set_size=size, random_sets=True, leaping=leaping)

    def set_room(self, scheme: Scheme) -> tuple[int, int]:
        return 0, scheme.set_size // 2

    def stack_shape(self, scheme: Scheme) -> tuple[int, int]:
        columns = max(scheme.set_size, len(self.target.leaps.centres))  # a leap weighs every mode
        return len(self.names) + self.target.expression.depth, columns

    def costs(self, scheme: Scheme) -> Costs:
        codes, d = self.target.expression.operations, len(self.names)
        calls = int(((codes >= POW) & (codes != SQUARE) & (codes != NEGATE)).sum())
        operations = len(codes) + CALL_OPERATIONS * calls
        offset = 30 * d + self.target.shape.size / 2
        weighing = 70 + 6 * operations + scheme.set_size * (2 + d + operations / 4)
        scoring, shapes = 30 + 3 * operations, self.target.leaps.shapes
        leaping = scoring + offset + len(shapes) * (25 + 2 * d) + shapes.size / 2
        if scheme.partial:
            return Costs(scoring, weighing, 10 + d, scheme.set_size / 2 * offset, leaping)
        return Costs(scoring + offset, weighing, 10 + d, 0.0, leaping)

    def torch_obstacle(self) -> None:
        return None

    def torch_work(self, weighed: int) -> tuple[int, int]:
        operations = 40 + len(self.target.expression.operations)
        numbers = 30 + weighed * (operations + 5 * len(self.names))
        leaping = self.target.leaps.centres.size  # what a step's share of the leaps comes to
        return operations + 10 * bool(leaping), numbers + leaping

    def torch_bytes(self, scheme: Scheme) -> int:
        weighing = scheme.set_size * (4 * len(self.names) + self.target.expression.depth + 8)
        return 8 * (weighing + 6 * self.target.leaps.centres.size)


def _no_leaps() -> Leaps:
    row, table, stack = (np.empty((0,) * dimensions) for dimensions in (1, 2, 3))
    return Leaps(table, stack, stack, row, row, Maps(table.astype(np.int64), table, table, row))


def continuous_model(problem: ContinuousProblem) -> ContinuousModel:
    """The model as typed. `located` finds what is still missing."""
    expression = assemble(parse(problem.log_density, problem.variables))
    low, high = np.array(problem.intervals(), np.float64).T.copy()
    low[low < -NO_BOUND], high[high > NO_BOUND] = -np.inf, np.inf
    ones = np.ones(len(low))
    density = Density(expression, low, high, ones[None].copy(), 0.0, _no_leaps())
    start = np.array(problem.start or [], np.float64)
    return ContinuousModel(target=density, names=list(problem.variables), start=start, scales=ones)
