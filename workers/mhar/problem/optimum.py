"""`fraction_of_optimum`: the part of a polytope where the file's objective is near its best."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array

from schemas.errors import Refusal, invalid_at
from workers.arrays import Array
from workers.formats.contents import Objective, PolytopeContents
from workers.mhar.problem.programme import Programme, Region

POINTER = "/problem/fraction_of_optimum"
# A value this small beside the largest of a solution is rounding,
DUST = 1e-14
# and so is room this small beside the terms of the objective.
NO_ROOM = 1e-10


@dataclass(frozen=True)
class NearOptimum:
    polytope: PolytopeContents
    optimum: float
    limits: list[float | None]
    """The low and the high side of the objective."""


def near_optimum(polytope: PolytopeContents, fraction: float) -> NearOptimum | None:
    """None if the polytope is empty."""
    objective = _linear_objective(polytope)
    sign = 1.0 if objective.sense == "maximize" else -1.0
    programme = Programme(Region.of(polytope))
    status = programme.maximise(sign * objective.linear)
    if status == "infeasible":
        return None
    if status == "unbounded":
        raise Refusal(
            "unbounded",
            f"The objective has no {'greatest' if sign > 0 else 'least'} value, so there is no "
            "optimum to take a fraction of. Bound its variables with `set_bounds`.",
        )
    point = programme.point()
    sizes = np.abs(point / programme.scale)
    point[sizes < DUST * sizes.max()] = 0.0
    optimum = float(objective.linear @ point + objective.offset) + 0.0
    room = (1 - fraction) * abs(optimum)
    limit = optimum - sign * room
    limits = [limit, None] if sign > 0 else [None, limit]
    if room <= NO_ROOM * (np.abs(objective.linear) @ np.abs(point)):
        return NearOptimum(_optimal_face(polytope, programme), optimum, limits)
    side = np.array([limit - objective.offset])
    low, high = (side, side + np.inf) if sign > 0 else (side - np.inf, side)
    row = csr_array(objective.linear[None])
    return NearOptimum(polytope.with_rows(row, low, high, ["objective"]), optimum, limits)


def _linear_objective(polytope: PolytopeContents) -> Objective:
    objective = polytope.objective
    if objective is not None and objective.quadratic is None:
        return objective
    lack = "has a quadratic objective" if objective else "has no objective"
    fault = polytope.objective_fault or lack
    raise invalid_at(
        POINTER,
        f"the problem ({polytope.read_as}) {fault}, so there is no linear optimum to take a "
        "fraction of; state the limit that you want in `constraints` instead",
    )


def _optimal_face(polytope: PolytopeContents, programme: Programme) -> PolytopeContents:
    """The sides that the optimum presses on become equalities. No rounded value enters."""
    rows, columns = programme.pressed()
    row_low, row_high = _pinned(polytope.row_low, polytope.row_high, rows)
    low, high = _pinned(polytope.low, polytope.high, columns)
    return replace(polytope, row_low=row_low, row_high=row_high, low=low, high=high)


def _pinned(low: Array, high: Array, pressed: Array) -> tuple[Array, Array]:
    at_low, at_high = (pressed < 0) & np.isfinite(low), (pressed > 0) & np.isfinite(high)
    return np.where(at_high, high, low), np.where(at_low, low, high)
