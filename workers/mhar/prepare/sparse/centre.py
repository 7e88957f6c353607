"""The centre of a plane through a box, and the scale of each variable that makes it round there.

Primal-dual Newton steps minimise the potential − Σ wᵢ·log(slackᵢ) on the plane. As in the dense
rounding, each wall's weight then becomes its leverage, which leads towards John's ellipsoid.
"""

from dataclasses import dataclass

import numpy as np

from workers.arrays import Array
from workers.context import Context
from workers.mhar.prepare.linear_programmes import too_delicate
from workers.mhar.prepare.sparse.plane import Plane
from workers.mhar.prepare.sparse.projector import Factoring, Projector

NEWTON_STEPS = 300
# Longer steps jam against a wall.
TO_BOUNDARY = 0.9
# A point is centred if each wall's push times its slack is within this factor of its weight.
CENTRED = 2.0
REWEIGHTINGS = 12
# Reweighting ends when no wall's leverage exceeds its weight by this factor.
INSCRIBED = 1.15
# Added to every weight, so that no wall is forgotten.
LEAST_WEIGHT = 0.003
# A variable that the plane holds far from its own walls is scaled so that it has this leverage. Its
# scale is then near its real spread, which the elimination needs, and the shape hardly changes.
LEAST_LEVERAGE = 1e-4
# Leverages below this are lost in rounding.
KNOWN_LEVERAGE = 1e-8
# If this much of a variable's leverage comes from no wall and no curvature, nothing holds it.
UNHELD = 0.5
# Until its spread is known, a variable without walls is this much wider than any other.
FREE_SCALE = 1e3
# The rows are reduced anew when two scales have moved apart by this factor.
STALE = 1e3
# The first point keeps this share of a bound's size away from it, so that its slack has digits.
CLEARANCE = 1e-12
SIGNS = np.array([[1.0], [-1.0]])


@dataclass(frozen=True)
class Centre:
    plane: Plane
    """With the centre as its point."""
    scale: Array
    push: Array
    """The force of the walls on each variable, which balances the potential within the plane."""


class ReducedRows:
    """The independent rows of a plane, reduced to suit the scales of the moment."""

    def __init__(self, plane: Plane, scale: Array, context: Context) -> None:
        reduction = plane.reduced(scale, context)
        table = reduction.rows[reduction.order]
        self.scale, self.sides = scale, table[:, [-1]].toarray()[:, 0]
        self.factoring = Factoring(table[:, :-1], context)

    def suit(self, scale: Array) -> bool:
        return bool(np.ptp(np.log(scale / self.scale)) < np.log(STALE))

    def at(self, point: Array, scale: Array) -> tuple[Projector, Array]:
        """The projector for y = (z − point)/scale, and the target that puts z on the plane."""
        return self.factoring.scaled(scale, self.sides - self.factoring.rows @ point)


def first_scale(plane: Plane) -> Array:
    """A guess from the bounds alone."""
    widths = plane.high - plane.low
    return np.minimum(widths, FREE_SCALE * np.median(widths[np.isfinite(widths)].tolist() or [1.0]))


def find_centre(plane: Plane, context: Context) -> Centre:
    plane = plane.moved(_cleared(plane))
    bounds = np.array([plane.low, plane.high])
    walled = np.isfinite(bounds)

    def nearness() -> Array:
        """1/slack of the low and the high walls, (2, variables)."""
        return SIGNS / (plane.point - bounds)

    weights, pushes, stiffness = 1.0 * walled, nearness(), np.zeros(len(plane.point))
    rows, centred, reweighted = None, False, 0
    for step in range(NEWTON_STEPS):
        context.progress("preparing", 0.3 + 0.6 * step / (step + 20))
        near = nearness()
        scale = _scale((pushes * near).sum(axis=0) + plane.curvature + stiffness)
        if rows is None or not rows.suit(scale):
            rows = ReducedRows(plane, scale, context)
        projector, target = rows.at(plane.point, scale)
        if centred:
            leverages = np.clip(projector.leverages, KNOWN_LEVERAGE, 1.0)
            shares = leverages * pushes * near * scale**2
            held = (shares.sum(axis=0) + leverages * plane.curvature * scale**2 - leverages).min()
            stiffness = LEAST_LEVERAGE / (leverages * scale**2)
            inscribed = (
                shares <= INSCRIBED * weights
            ).all() and leverages.min() > LEAST_LEVERAGE / 2
            if reweighted == REWEIGHTINGS or (reweighted and inscribed):
                if held < -UNHELD:
                    break
                return Centre(plane, scale, (SIGNS * pushes).sum(axis=0))
            weights, reweighted = (shares + LEAST_WEIGHT) * walled, reweighted + 1
        force = scale * ((SIGNS * weights * near).sum(axis=0) - plane.slope)
        move = scale * projector.apply(projector.apply(force, target), target)
        growth = SIGNS * move * near
        change = weights * near - pushes * (1 + growth)
        length = _length(growth)
        plane = plane.moved(plane.point + length * move)
        pushes = pushes + _length(change[pushes > 0] / pushes[pushes > 0]) * change
        felt = (near := nearness()) > 0
        balance = np.log(pushes[felt] / (weights * near)[felt])
        centred = length == 1 and np.abs(balance).max(initial=0.0) < np.log(CENTRED)
    raise too_delicate("find the centre of the polytope")


def _cleared(plane: Plane) -> Array:
    """The plane's point, strictly within the box."""
    low, high, point = plane.low, plane.high, plane.point
    if not (low < high).all():
        raise too_delicate("find a point strictly inside the polytope")
    inside = np.minimum(point - low, high - point)
    least = inside[inside > 0].min(initial=1.0)
    room = np.minimum(np.maximum(CLEARANCE * np.abs(point), least), (high - low) / 2)
    return np.clip(point, low + room, high - room)


def _scale(metric: Array) -> Array:
    known = metric > 0
    return np.where(known, metric, metric[known].min(initial=1.0) / FREE_SCALE**2) ** -0.5


def _length(growth: Array) -> float:
    """The longest step, up to 1, that leaves most room for what grows as 1 + length·growth."""
    return TO_BOUNDARY / max(TO_BOUNDARY, -float(growth.min(initial=0.0)))
