"""From the peaks of a density to its modes, their weights, and the leaps between them."""

from dataclasses import replace
from functools import partial

import numpy as np
from scipy.special import logsumexp, softmax

from schemas.errors import Refusal
from workers.arrays import Array
from workers.context import Context
from workers.expressions.landscape import Landscape, Peak
from workers.expressions.scans import NEGLIGIBLE
from workers.expressions.survey import Survey, explore
from workers.expressions.tails import flat_tails
from workers.pns.prepare.maps import maps_between
from workers.pns.problem.continuous import FULL_COVARIANCE_VARIABLES, ContinuousModel
from workers.pns.problem.modes import Ellipsoids, Modes
from workers.pns.problem.targets import Leaps
from workers.stats.streams import generator

MIXTURE_NUMBERS = 2**13  # in the shapes of all modes, which a leap multiplies by twice
MIN_MODES = 16
UPRIGHT = 0.05  # modes with no larger correlation need only their widths
WEIGHING_POINTS = 64  # for each mode
EVEN_SHARE = 0.25  # of the leaps aim at all modes alike, in case a weight is far too low


def surveyed(model: ContinuousModel, beta: float, context: Context) -> ContinuousModel:
    """The model with its peaks. It is refused if one of its tails has infinite mass."""
    land = Landscape(model.target.expression, model.target.low, model.target.high, beta)
    random, progress = generator(context.seed, "pns peaks"), partial(context.progress, "preparing")
    survey = explore(land, model.start, model.scales, random, progress)
    tails = list(flat_tails(survey, progress))
    if tails:
        axis, sign, faint = min(tails, key=lambda tail: tail.faint)
        name, side = model.names[axis], "+" if sign > 0 else "-"
        detail = (
            f"The density falls off too slowly, or not at all, as {name} goes to {side}infinity. "
            f"However low that tail is, its integral is infinite. Give {name} bounds, or add a "
            f"term that falls off, such as -({name}/100)^2."
        )
        if not faint:
            raise Refusal("unbounded", detail)
        context.warn("flat_tail", f"{detail} The draws are those that any wide bounds would give.")
    return replace(model, survey=survey)


def with_modes(model: ContinuousModel, context: Context) -> ContinuousModel:
    """The model with the modes that its survey found, and with leaps between them."""
    assert model.survey is not None
    random = generator(context.seed, "pns modes")
    modes = _modes(model.survey, random)
    ellipsoids, count = modes.ellipsoids, len(modes.shares)
    aims = (1 - EVEN_SHARE) * modes.shares + EVEN_SHARE / count
    leaps = Leaps(
        ellipsoids.centres,
        ellipsoids.shapes,
        np.ascontiguousarray(ellipsoids.inverses()),
        np.log(aims) - ellipsoids.log_volumes(),
        aims.cumsum(),
        maps_between(model.survey, random),
    )
    return replace(model, modes=modes, target=model.target._replace(leaps=leaps))


def _modes(survey: Survey, random: np.random.Generator) -> Modes:
    peaks = survey.weighty()
    ellipsoids = _fitted(survey.land, peaks)
    centres, shapes = ellipsoids.centres, ellipsoids.shapes
    peaks = peaks[: len(centres)]
    weighed = _log_masses(survey.land, ellipsoids, random)
    # A poor fit makes the weighing too low, so a mode is dropped only if its height agrees.
    rough = np.array([peak.height for peak in peaks]) + ellipsoids.log_volumes()
    masses = np.maximum(weighed, rough)
    kept = np.flatnonzero(masses > masses.max() - NEGLIGIBLE)
    if weighed[kept].max() == -np.inf:
        weighed = rough
    kept = kept[np.argsort(-weighed[kept], kind="stable")]
    return Modes(
        ellipsoids=Ellipsoids(centres[kept], shapes[kept]),
        points=np.array([peaks[mode].point for mode in kept]),
        shares=softmax(weighed[kept]),
        summits=max(1, sum(not peaks[mode].shelf for mode in kept)),
    )


def _fitted(land: Landscape, peaks: list[Peak]) -> Ellipsoids:
    """For as many of the first peaks as a leap can afford. Maps lead to the others."""
    d = len(peaks[0].point)
    if d <= FULL_COVARIANCE_VARIABLES:
        fits = [land.ellipsoid(peak) for peak in peaks[: max(MIN_MODES, MIXTURE_NUMBERS // d**2)]]
        centres, shapes = (np.array(column) for column in zip(*fits, strict=True))
        leaning = np.abs(np.tril(shapes, -1)).max(axis=2) / shapes.diagonal(0, 1, 2)
        if leaning.max() > UPRIGHT:
            return Ellipsoids(centres, shapes)
    peaks = peaks[: max(MIN_MODES, MIXTURE_NUMBERS // (8 * d))]
    return Ellipsoids(np.array([p.centre for p in peaks]), np.array([[p.widths] for p in peaks]))


def _log_masses(land: Landscape, ellipsoids: Ellipsoids, random: np.random.Generator) -> Array:
    """Of each mode's core, by importance sampling from its normal density."""
    count, d = ellipsoids.centres.shape
    modes, z = np.arange(count), random.standard_normal((count, WEIGHING_POINTS, d))
    points = ellipsoids.points(modes, z)
    own = ellipsoids.owners(points.reshape(-1, d)).reshape(count, -1) == modes[:, None]
    ratios = np.where(own, land.heights(points) + (z**2).sum(axis=2) / 2, -np.inf)
    return logsumexp(ratios, axis=1) - np.log(WEIGHING_POINTS) + ellipsoids.log_volumes()
