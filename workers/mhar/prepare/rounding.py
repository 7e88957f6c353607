"""Coordinates in which the body is about as wide one way as another."""

from dataclasses import replace

import numpy as np
from scipy.linalg.lapack import dtrtri

from schemas.mhar import MharOptions
from workers.arrays import Array
from workers.context import Context
from workers.mhar.prepare.hull import Hull
from workers.mhar.prepare.linear_programmes import too_delicate
from workers.mhar.prepare.redundancy import (
    distinct_rows,
    without_distant_rows,
    without_redundant_rows,
)
from workers.mhar.problem.body import Body, swept
from workers.mhar.problem.densities import Density

# Slacks can start hundreds of binary orders from their final values, and gain a few a step.
NEWTON_STEPS = 500
# A Newton decrement below this is near enough to the centre; pilot runs do the rest.
CENTRED = 0.25
# Longer steps jam against a facet.
TO_BOUNDARY = 0.8
STEP_LENGTHS = 2.0 ** np.arange(-3, 13)
REWEIGHTINGS = 10
# Reweighting ends when no facet cuts the ellipsoid by more than this factor, squared.
INSCRIBED = 1.2
# Every row keeps this share of the average weight, so that none is forgotten.
LEAST_WEIGHT = 0.02
# Chains are split into this many groups to cross-validate their covariance.
FOLDS = 4
# Beside the Gaussian's own curvature, facets this weak cannot tell where a chain is.
WEAK_FACETS = 0.05
# Seconds of work for dropping redundant rows: the most, and what a draw can repay for each entry.
PRUNING_WORK = 2.0
PRUNING_RETURN = 1e-9


def round_body(hull: Hull, density: Density, options: MharOptions, context: Context) -> Body:
    """The round body, without the rows that it pays to prove redundant."""
    if not len(hull.free):
        return Body(np.empty((0, 0)), hull.origin, hull.basis, hull.free)
    body, weights = _round_hull(hull, density, context)
    body = without_distant_rows(body, weights, context)
    draws = max(options.samples, options.target_ess or 0)
    steps = draws * min(options.thinning or np.inf, 10 * body.dimension**2) / body.dimension
    budget = min(PRUNING_WORK, PRUNING_RETURN * steps * body.A.size)
    return without_redundant_rows(body, budget, context).anchored()


def _round_hull(hull: Hull, density: Density, context: Context) -> tuple[Body, Array]:
    """The body around an ellipsoid close to John's, and the weight of each row in that ellipsoid.

    Newton's method minimises the potential − Σ wᵢ·log(slackᵢ). With equal weights that gives the
    analytic centre, which redundant rows push aside; weighting rows by their leverage undoes that.
    """
    kept = distinct_rows(hull.A, hull.slack)
    A, room, potential = hull.A[kept], hull.slack[kept], density.potential(hull.origin, hull.basis)
    rows, dimension = A.shape
    z, weights, reweighted = np.zeros(dimension), np.ones(rows), 0
    for step in range(NEWTON_STEPS):
        context.progress("preparing", 0.1 + 0.2 * step / (step + 20))
        scaled = A / (room - A @ z)[:, None]
        stacked = np.vstack([np.sqrt(weights)[:, None] * scaled, potential.root])
        transform, singular = dtrtri(np.linalg.qr(stacked, mode="r"))
        if singular or transform.shape != (dimension, dimension):
            break
        pull = potential.gradient(z)
        newton = -(weights @ scaled + pull) @ transform
        if not np.isfinite(decrement := float(np.linalg.norm(newton))):
            break
        if decrement > CENTRED:
            move = transform @ newton
            curvature = float(np.square(potential.root @ move).sum())
            z += move * _step_length(scaled @ move, weights, pull @ move, curvature, decrement)
            continue
        rounded = scaled @ transform
        reach = np.square(rounded).sum(axis=1)
        unchanged = reach.max(initial=0.0) <= INSCRIBED * reach.min(initial=np.inf)
        if reweighted == REWEIGHTINGS or unchanged or _touching(reach, weights, dimension):
            if not len(potential.root):
                radius = np.sqrt(reach.max())
                rounded, transform = rounded / radius, transform / radius
            root = potential.root @ transform
            body = Body(
                A=swept(rounded),
                origin=hull.origin + hull.basis @ z,
                basis=hull.basis @ transform,
                free=hull.free,
                gradient=pull @ transform if len(root) or pull.any() else None,
                hessian=root.T @ root if len(root) else None,
            )
            return _fenced(body), weights
        weights = np.maximum(weights * reach, LEAST_WEIGHT * min(1, dimension / rows))
        reweighted += 1
    raise too_delicate("find the centre of the polytope")


def _touching(reach: Array, weights: Array, dimension: int) -> bool:
    return bool(reach.max() <= INSCRIBED * min(1.0, dimension / weights.sum()))


def _step_length(
    rates: Array, weights: Array, slope: float, curvature: float, decrement: float
) -> float:
    """The best of a ladder of lengths, for slacks that shrink as 1 − length·rates."""
    lengths = np.append(STEP_LENGTHS, 1 / (1 + decrement))
    if (fastest := rates.max(initial=0.0)) > 0:
        lengths = np.minimum(lengths, TO_BOUNDARY / fastest)
    barrier = -np.log1p(-np.outer(lengths, rates)) @ weights
    return float(lengths[np.argmin(barrier + lengths * (slope + lengths * curvature / 2))])


def _fenced(body: Body) -> Body:
    """The body with facets so far out that no draw meets them, in case its own do not enclose it.

    Under a log-concave density the potential exceeds its minimum by less than a Gamma(dimension)
    variable does, and the mass beyond 2·dimension + 100 is below 1e-40. At the centre the excess
    is at most the number of rows.
    """
    if body.gradient is None:
        return body
    rows, dimension = body.A.shape
    excess = 2 * dimension + 100
    if body.hessian is None:
        return replace(body, A=np.vstack([body.A, body.gradient / excess]))
    strengths, axes = np.linalg.eigh(body.A.T @ body.A)
    if not (weak := strengths < WEAK_FACETS**2).any():
        return body
    # The Hessian here is the identity, so along these axes nearly all of it is the Gaussian's.
    fences = axes[:, weak].T @ body.hessian
    fences /= np.sqrt((fences * axes[:, weak].T).sum(axis=1, keepdims=True))
    distance = np.sqrt(2 * excess) + np.sqrt(2 * rows)
    return replace(body, A=np.vstack([body.A, fences / distance]))


def honest_covariance(draws: Array) -> Array:
    """The covariance of (chains, draws, dimension), without the spread that chance alone gives.

    Principal axes come from some chains and the variance along them from the others. So a body
    that is round already comes out round, however few the draws.
    """
    centred = draws - draws.mean(axis=(0, 1))
    folds = [part.reshape(-1, draws.shape[2]) for part in np.array_split(centred, FOLDS)]
    scatters = [fold.T @ fold / len(fold) for fold in folds]
    whole = np.sum(scatters, axis=0)
    total = np.zeros_like(whole)
    for held_out in scatters:
        axes = np.linalg.eigh(whole - held_out)[1]
        total += (axes * ((held_out @ axes) * axes).sum(axis=0)) @ axes.T
    return total / FOLDS
