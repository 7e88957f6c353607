"""A density typed as an expression: a point to start from, and a first sense of its scale."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from schemas.errors import Refusal, invalid_at
from schemas.expressions import parse
from schemas.pns import ContinuousProblem, Sense
from workers.context import Context
from workers.pns.kernels.offsets import Density
from workers.pns.kernels.programs import assemble, evaluate
from workers.sampler import Array
from workers.stats.streams import generator

SEARCH_POINTS = 1024
POINTS_AT_ONCE = 512  # keeps the evaluator's stack in the cache
PROBES = 2.0 ** np.arange(-60, 61)
# Chains start up to this many powers of ten beyond the scale at `start`, to meet other modes.
DISPERSAL_DECADES = 2.0
MAX_RETREATS = 60
# A gain in log density that marks a far tail. Lesser ones could lead into an integrable spike.
TAIL_GAIN, MAX_STRIDES = 50.0, 1000
NO_BOUND = 1e100  # people write 1e308 for none, and the width of that would overflow


@dataclass(frozen=True)
class ContinuousModel:
    target: Density
    depth: int
    names: list[str]
    start: Array
    scales: Array
    """How far each variable can go from `start` before the log density changes by about 1."""

    dtype = np.float64

    @property
    def sense(self) -> Sense:
        return "maximize"

    @property
    def read_as(self) -> None:
        return None

    @property
    def best_possible(self) -> float:
        return np.inf

    def values(self, states: Array) -> Array:
        """The log density; −∞ outside the bounds, and where it is NaN or +∞."""
        density, d = self.target, len(self.names)
        points = states.reshape(-1, d)
        values = np.empty(len(points))
        stack = np.empty((d + self.depth, min(len(points), POINTS_AT_ONCE)))
        for first in range(0, len(points), POINTS_AT_ONCE):
            part = points[first : first + POINTS_AT_ONCE]
            stack[:d, : len(part)] = part.T
            evaluate(density.operations, density.operands, stack, d, len(part))
            values[first : first + len(part)] = stack[d, : len(part)]
        inside = ((points >= density.low) & (points <= density.high)).all(axis=1)
        return np.where(inside & (values < np.inf), values, -np.inf).reshape(states.shape[:-1])

    def shown(self, states: Array) -> Array:
        return states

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


def continuous_model(problem: ContinuousProblem) -> ContinuousModel:
    """The model as typed. `located` finds what is still missing."""
    program = assemble(parse(problem.log_density, problem.variables))
    low, high = np.array(problem.intervals(), np.float64).T.copy()
    low[low < -NO_BOUND], high[high > NO_BOUND] = -np.inf, np.inf
    ones = np.ones(len(low))
    density = Density(program.operations, program.operands, low, high, ones[None].copy(), 0.0)
    start = np.array(problem.start or [], np.float64)
    return ContinuousModel(density, program.depth, list(problem.variables), start, ones)


def located(model: ContinuousModel, beta: float | None, context: Context) -> ContinuousModel:
    """With a start and scales, to sample at `beta` or, with None, to optimise."""
    if not len(model.start):
        model = replace(model, start=_search(model, generator(context.seed, "pns start")))
    elif model.values(model.start) == -np.inf:
        raise invalid_at("/problem/start", "log_density is not finite there; choose another point")
    scales = _scales(model, beta, context)
    start = _ascend(model, 1.0 if beta is None else beta, context)
    if not np.array_equal(start, model.start):
        model = replace(model, start=start)
        scales = _scales(model, beta, context)
    return replace(model, scales=scales).with_offsets(scales / np.sqrt(len(scales)))


def _scales(model: ContinuousModel, beta: float | None, context: Context) -> Array:
    scales = np.empty(len(model.names))
    for axis in range(len(scales)):
        if axis % 16 == 15:
            context.progress("preparing", axis / len(scales))
        scales[axis] = _scale(model, axis, beta)
    return scales


def _along(point: Array, axis: int) -> Array:
    points = np.tile(point, (2, len(PROBES), 1))
    points[:, :, axis] += [PROBES, -PROBES]
    return points


def _ascend(model: ContinuousModel, beta: float, context: Context) -> Array:
    """Strides along the axes out of a far tail, where small offsets would take for ever."""
    point, value, idle = model.start, float(model.values(model.start)), 0
    for stride in range(MAX_STRIDES):
        if stride % 16 == 15:
            context.progress("preparing", stride / MAX_STRIDES)
        points = _along(point, stride % len(point)).reshape(-1, len(point))
        values = model.values(points)
        top = float(values.max())
        if beta and top > value and values.argmax() % len(PROBES) == len(PROBES) - 1:
            name = model.names[stride % len(point)]
            raise Refusal(
                "unbounded",
                f"log_density keeps rising as {name} goes to infinity, so it has no maximum. "
                f"Give {name} bounds, or check the signs: higher values are favoured.",
            )
        if top > value and beta * (top - value) > TAIL_GAIN:
            point, value, idle = points[values.argmax()].copy(), top, 0
        elif (idle := idle + 1) == len(point):
            break
    return point


def _search(model: ContinuousModel, random: np.random.Generator) -> Array:
    """The best of many points at all scales, with either sign and, for logarithms, positive."""
    low, high = model.target.low, model.target.high
    size = (SEARCH_POINTS, len(low))
    points = 10 ** random.uniform(-3, 4, (SEARCH_POINTS, 1)) * random.standard_normal(size)
    points[::2] = np.abs(points[::2])
    points[::8] = points[::8, :1]
    points = np.where(np.isfinite(low), low + np.abs(points), points)
    points = np.where(np.isfinite(high), high - np.abs(points), points)
    boxed = np.isfinite(high - low)
    points[:, boxed] = random.uniform(low[boxed], high[boxed], (SEARCH_POINTS, int(boxed.sum())))
    values = model.values(points)
    if values.max() == -np.inf:
        raise invalid_at(
            "/problem/log_density",
            f"is not finite at any of {SEARCH_POINTS} points tried; give a `start` where it is",
        )
    return points[values.argmax()]


def _scale(model: ContinuousModel, axis: int, beta: float | None) -> float:
    change = model.values(_along(model.start, axis)) - model.values(model.start)
    outside = change == -np.inf
    change = (1.0 if beta is None else beta) * np.where(outside, 0.0, change)
    if beta is not None and (~outside[:, -1] & (change[:, -1] > -1)).any():
        name = model.names[axis]
        raise Refusal(
            "unbounded",
            f"The density does not fall off as {name} goes to infinity, so it has no finite "
            f"integral. Give {name} bounds, or check the signs: log_density must be low far away.",
        )
    far = outside | (np.abs(change) > 1)
    return float(PROBES[far.argmax(axis=1)].max()) / 2 if far.any() else 1.0
