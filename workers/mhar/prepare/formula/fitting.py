"""From the uniform body to one that is round under a formula, and carries it as its tilt."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.linalg import polar
from scipy.sparse import csr_array

from schemas.errors import invalid_at
from workers.arrays import Array
from workers.context import Context
from workers.formats.contents import PolytopeContents
from workers.mhar.kernels.cpu.tilted import slopes_at
from workers.mhar.prepare.formula.climbing import climb, curvature
from workers.mhar.prepare.formula.modes import Summit, find_modes
from workers.mhar.prepare.formula.stage import Stage, coordinates_of, shadow, whole
from workers.mhar.prepare.sparse.body import SparseBody
from workers.mhar.problem.body import AnyBody, Body
from workers.mhar.problem.densities import Quadratic
from workers.mhar.problem.formula import POINTER, Formula, Mode, Tilt

# Up to this dimension modes are sought in the body itself. Beyond, leaps would seldom land in it.
SMALL = 40
# Modes this much lighter than the heaviest, as a logarithm, are dropped. A shadow does not show
# how much of the body lies behind each of its points, so there it takes far more.
DEPTH, SHADOW_DEPTH = 20.0, 100.0
FITS = 5
# A Gaussian fits if its slope at the centre is this near the formula's, along a unit axis.
FITTING = 0.5
# A term that changes by less than this across the frame need not shape the body.
FAINT = 0.02

Rounding = Callable[[Quadratic], AnyBody]


@np.errstate(all="ignore")
def tilted(
    body: AnyBody, formula: Formula, polytope: PolytopeContents, rounded: Rounding, context: Context
) -> AnyBody:
    if not body.moving[formula.variables].any():
        if not np.isfinite(formula.heights(body.origin[formula.variables])):
            raise invalid_at(POINTER, "is not a finite number anywhere on the polytope; correct it")
        return body
    if isinstance(body, Body) and body.dimension <= SMALL:
        return _small(body, formula, context)
    stage = shadow(body, formula, polytope, context)
    summits = find_modes(stage, formula, SHADOW_DEPTH, context)
    modes = _modes(stage, summits, np.ones(len(summits)))
    tilt = Tilt(formula, modes, np.empty((0, 1 + body.dimension, len(body.origin))))
    fit = _fitted(stage, formula, summits[0].point, len(body.origin), rounded, context)
    if isinstance(fit, SparseBody):
        return _without_terms(fit).with_tilt(tilt)
    # Only the frame is taken, since facets that suit the Gaussian could cut the formula's tails.
    assert isinstance(fit, Body) and isinstance(body, Body)
    centre, *ends = body.locate(np.vstack([fit.origin, fit.origin + fit.basis.T]))
    return body.with_tilt(tilt).reframed(centre, (ends - centre).T).anchored()


def _without_terms(body: SparseBody) -> SparseBody:
    """Flights measure from the low wall, which must now be the nearer one of the body's own."""
    sign, zero = np.where(body.high < -body.low, -1.0, 1.0), np.zeros(body.coordinates)
    return replace(
        body,
        projector=body.projector.rearranged(np.arange(len(sign)), sign, body.projector.near),
        low=np.minimum(sign * body.low, sign * body.high),
        high=np.maximum(sign * body.low, sign * body.high),
        slope=zero,
        curvature=zero,
        scale=sign * body.scale,
    )


def _small(body: Body, formula: Formula, context: Context) -> Body:
    stage = whole(body, formula)
    # Symmetric frames, so that a leap between two modes of one shape is a plain shift.
    summits = [
        summit._replace(frame=polar(summit.frame, "left")[1])
        for summit in find_modes(stage, formula, DEPTH, context)
    ]
    masses = np.exp([summit.log_mass - summits[0].log_mass for summit in summits])
    frames = [body.place(np.vstack([point, point + frame.T])) for point, frame, _ in summits]
    tilt = Tilt(formula, _modes(stage, summits, masses), np.array(frames))
    return body.with_tilt(tilt).reframed(summits[0].point, summits[0].frame).anchored()


def _modes(stage: Stage, summits: list[Summit], masses: Array) -> list[Mode]:
    return [
        Mode(stage.values(summit.point), stage.basis @ summit.frame, float(share))
        for summit, share in zip(summits, masses / masses.sum(), strict=True)
    ]


def _fitted(
    stage: Stage, formula: Formula, point: Array, width: int, rounded: Rounding, context: Context
) -> AnyBody:
    """The body under a Gaussian that matches the formula at that body's own centre."""
    variables, surface = formula.variables, formula.surface()
    spreading = csr_array(
        (np.ones(len(variables)), (np.arange(len(variables)), variables)), (len(variables), width)
    )
    for attempt in range(FITS):
        frames = climb(stage, formula, point[None], context, moving=False).frames
        root, axes = curvature(stage, formula, point[None], frames)[0][0], stage.basis @ frames[0]
        root = root[np.square(root).sum(axis=1) > FAINT] @ coordinates_of(axes)
        here = stage.values(point)
        slopes = slopes_at(surface, here)
        body = rounded(Quadratic(csr_array(root) @ spreading, -root @ here, -slopes @ spreading))
        centre = body.origin[variables]
        error = slopes_at(surface, centre) - slopes + root.T @ (root @ (centre - here))
        if np.linalg.norm(error @ axes) < FITTING * stage.dimension**0.5:
            break
        # Halfway from the second time on, or the centre may swing to and fro.
        point = point + coordinates_of(stage.basis) @ (centre - here) / (2 if attempt else 1)
        point /= max(1.0, (stage.A @ point).max() / (1 - 1e-9))
    return body
