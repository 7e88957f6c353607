"""A point to start a density from, a first sense of its scale and modes, and offsets to match."""

from dataclasses import replace

import numpy as np

from schemas.errors import Refusal, invalid_at
from schemas.pns import PnsOptions
from workers.arrays import Array
from workers.context import Context
from workers.expressions.landscape import Landscape
from workers.expressions.survey import hinted
from workers.pns.prepare.modes import surveyed, with_modes
from workers.pns.problem.continuous import ContinuousModel
from workers.stats.streams import generator

SEARCH_POINTS = 1024
PROBES = 2.0 ** np.arange(-60, 61)
# A gain in log density that marks a far tail. Lesser ones could lead into an integrable spike.
TAIL_GAIN, MAX_STRIDES = 50.0, 1000
BEST_SIZE = 2.38  # over √d: the offsets, in standard deviations, that suit a normal density
SHRINKING_DECADES = 8.0  # an optimiser's offsets span so many powers of ten


def located(model: ContinuousModel, options: PnsOptions, context: Context) -> ContinuousModel:
    beta = options.beta if options.goal == "sample" else None
    if not len(model.start):
        model = replace(model, start=_search(model, generator(context.seed, "pns start")))
    elif model.values(model.start) == -np.inf:
        raise invalid_at("/problem/start", "log_density is not finite there; choose another point")
    scales = _scales(model, beta, context)
    start = _ascend(model, 1.0 if beta is None else beta, context)
    if not np.array_equal(start, model.start):
        model = replace(model, start=start)
        scales = _scales(model, beta, context)
    model = replace(model, scales=scales)
    if beta is not None:
        model = surveyed(model, beta, context)
        assert model.survey is not None
        if model.survey.eventful or options.leaps:
            return in_heaviest_mode(with_modes(model, context), options)
    sizes, decades = scales / np.sqrt(len(scales)), 0.0
    if options.goal == "optimize":
        width = model.target.high - model.target.low
        sizes = np.where(np.isfinite(width), width, 10 * np.maximum(scales, 1.0))
        decades = SHRINKING_DECADES
    if options.step_size:
        sizes = np.full_like(sizes, options.step_size)
    return model.with_offsets(sizes, decades)


def in_heaviest_mode(model: ContinuousModel, options: PnsOptions) -> ContinuousModel:
    assert model.modes is not None
    shape, d = model.modes.ellipsoids.shapes[0], len(model.names)
    scales = shape[0] if len(shape) == 1 else np.abs(shape).max(axis=1)
    model = replace(model, start=model.modes.points[0], scales=scales)
    given = np.full(d, options.step_size)
    return model.with_offsets(given if options.step_size else shape * BEST_SIZE / np.sqrt(d))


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
    if values.max() == -np.inf:  # log(exp(…) + exp(…)) underflows away from its components
        land = Landscape(model.target.expression, low, high)
        values = model.values(points := hinted(land, points[1], model.scales))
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
