"""The small polytope on which the modes of a formula are sought."""

from dataclasses import dataclass

import numpy as np

from workers.arrays import Array
from workers.context import Context
from workers.formats.contents import PolytopeContents
from workers.mhar.problem.body import AnyBody, Body
from workers.mhar.problem.formula import Formula
from workers.mhar.problem.programme import Programme, Region

# The formula's variables move together if they part by less than this share of their moves.
DEPENDENT = 1e-8
# No point is further from the centre than this many of a variable's widths.
BEYOND = 1e4


@dataclass(frozen=True)
class Stage:
    """The formula's u = origin + basis·y, with A·y ≤ 1."""

    A: Array
    origin: Array
    basis: Array

    @property
    def dimension(self) -> int:
        return int(self.basis.shape[1])

    def values(self, points: Array) -> Array:
        return self.origin + points @ self.basis.T


def whole(body: Body, formula: Formula) -> Stage:
    return Stage(body.A, body.origin[formula.variables], body.basis[formula.variables])


def shadow(body: AnyBody, formula: Formula, polytope: PolytopeContents, context: Context) -> Stage:
    """The box of the ranges of the formula's variables, in the plane in which they move."""
    moving = body.moving[formula.variables]
    variables, origin = formula.variables[moving], body.origin[formula.variables]
    moves = body.moves_of(variables)
    spreads = np.linalg.norm(moves, axis=1, keepdims=True)
    axes, sizes, _ = np.linalg.svd(moves / spreads, full_matrices=False)
    basis = np.zeros((len(origin), int((sizes > DEPENDENT).sum())))
    basis[moving] = spreads * (axes * sizes)[:, sizes > DEPENDENT]
    programme, widths, walls = Programme(Region.of(polytope)), body.widths(), []
    for sign, bounds in ((1.0, polytope.high), (-1.0, polytope.low)):
        for variable, row in zip(variables, basis[moving], strict=True):
            context.progress("preparing", 0.3)
            gains = sign * (np.arange(len(bounds)) == variable)
            solved = programme.maximise(gains) == "optimal"
            end = programme.point()[variable] if solved else bounds[variable]
            room = sign * (end - body.origin[variable])
            walls.append(
                sign * row / np.clip(room, *widths[variable] * np.array([1 / BEYOND, BEYOND]))
            )
    return Stage(np.array(walls), origin, basis)


def coordinates_of(axes: Array) -> Array:
    """The matrix that takes a move axes·z back to z, whatever the units of its rows."""
    units = np.linalg.norm(axes, axis=1)
    units[units == 0] = 1.0
    return np.linalg.pinv(axes / units[:, None], rcond=1e-13) / units
