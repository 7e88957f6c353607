"""The rows that are tight at every point, a way inside the others, and the verdict "empty"."""

from collections.abc import Callable
from dataclasses import dataclass
from math import ceil, log10

import numpy as np

from schemas.errors import Refusal
from workers.arrays import Array
from workers.context import Context
from workers.formats.contents import PolytopeContents
from workers.mhar.prepare.linear_programmes import Conflict, feasible_point, loosen
from workers.mhar.problem.constraints import NAMED, Constraints, listing

# The relative error of a row that was computed in double precision, with room for a long sum,
EXACT = 2.0**-46
# and of one that was printed with twelve digits.
PRINTED = 1e-11
# A conflict larger than this is no rounding, and `tolerance` is not suggested for it.
ROUNDED = 1e-4
# Rows leave a real gap between them if it is this many times their rounding error.
GAP = 16.0
# A slack below this share of the point's size may be the solver's error. Too large a value costs
# only time, because the gap has the last word.
NEARLY_TIGHT = 1e-9


@dataclass(frozen=True)
class Face:
    """The polytope lies where the `tight` rows hold as equalities, and fills that plane."""

    system: Constraints
    tight: Array
    point: Array
    """A point of the polytope, as a rule on its boundary."""
    inward: Array
    """A direction from there that loosens every other row."""
    precision: float
    """The share of its own terms by which the point may miss a row."""

    @property
    def slack(self) -> Array:
        return self.system.rhs - self.system.times(self.point)

    @property
    def noise(self) -> Array:
        return self.precision * self.system.magnitude(self.point)

    @property
    def suspects(self) -> Array:
        """The tight inequalities that have some slack, which may or may not be rounding."""
        return np.flatnonzero(self.tight & ~self.system.equal & (self.slack > 0))

    def step(self, room: Array, rates: Array) -> float:
        """Halfway along `inward`, for rows with this room that lose it at these rates."""
        step = float((room[rates > 0] / rates[rates > 0]).min(initial=np.inf)) / 2
        return (float(np.abs(self.point).max()) or 1.0) if np.isinf(step) else step


Disagreements = Callable[[Face], Array]
"""For each dependency among the tight rows that their slacks break by more than `GAP` times their
noise, the share of each suspect in that: (dependencies, suspects)."""


def find_face(
    system: Constraints,
    polytope: PolytopeContents,
    tolerance: float,
    disagreements: Disagreements,
    context: Context,
) -> Face:
    """Rows that are tight at every point are those that no move from one point can loosen."""
    point, precision = _some_point(system, polytope, tolerance, context)
    slack, noise = system.rhs - system.times(point), precision * system.magnitude(point)
    active = system.equal | (slack <= np.maximum(GAP * noise, NEARLY_TIGHT * np.abs(point).max()))
    while True:
        inward, tight = _way_in(system, active, context)
        face = Face(system, tight, point, inward, precision)
        if not len(face.suspects):
            return face
        # Dependent rows that disagree by more than rounding enclose a thin slab, not a plane.
        shares = np.abs(disagreements(face))
        if not len(shares := shares[shares.any(axis=1)]):
            return face
        active[face.suspects[shares.argmax(axis=1)]] = False


def round_up(share: float) -> float:
    """A power of ten to suggest as `tolerance`, with room to spare."""
    return float(f"1e{ceil(log10(1.5 * share))}")


def _some_point(
    system: Constraints, polytope: PolytopeContents, tolerance: float, context: Context
) -> tuple[Array, float]:
    conflict = None
    for precision in sorted({EXACT, PRINTED, max(PRINTED, tolerance)}):
        context.progress("preparing", 0.0)
        if conflict and conflict.share > max(ROUNDED, GAP * tolerance):
            break
        found = feasible_point(system, precision)
        if isinstance(found, Conflict):
            conflict = found
            continue
        if conflict and tolerance < PRINTED:
            context.warn(
                "nearly_infeasible",
                f"These constraints conflict, but by less than {PRINTED:g} of their terms, which "
                f"was taken for rounding: {listing(_named(conflict, system, polytope)[0], '; ')}. "
                "Draws satisfy them to that precision.",
            )
        return found, precision
    assert conflict
    raise _infeasible(conflict, system, polytope)


def _named(
    conflict: Conflict, system: Constraints, polytope: PolytopeContents
) -> tuple[list[str], float]:
    """Its rows, first those that a user may change, and how far the first would have to move."""
    rows = conflict.rows
    balances = system.equal[rows] & (system.source[rows] < len(polytope.row_names))
    order = np.lexsort(((system.rhs[rows] == 0) & (len(rows) > NAMED), balances))
    size = conflict.sizes[order[0]] * system.unit[rows[order[0]]]
    return [system.describe(row, polytope) for row in rows[order]], float(size)


def _infeasible(conflict: Conflict, system: Constraints, polytope: PolytopeContents) -> Refusal:
    (rows, size), advice = _named(conflict, system, polytope), "Relax or remove one of them."
    if conflict.share < ROUNDED:
        enough = round_up(conflict.share)
        if _feasible(system, enough):
            advice += f" If the conflict comes from rounded numbers, set `tolerance` to {enough:g}."
    return Refusal(
        "infeasible",
        f"No point satisfies these constraints together: {listing(rows, '; ')}. The first would "
        f"have to give way by {size:.3g} or more; the conflict is {conflict.share:.2g} of their "
        f"terms. {advice}",
    )


def _feasible(system: Constraints, precision: float) -> bool:
    try:
        return not isinstance(feasible_point(system, precision), Conflict)
    except Refusal:
        return False


def _way_in(system: Constraints, active: Array, context: Context) -> tuple[Array, Array]:
    """A direction that loosens all the active rows that can be loosened, and the other ones."""
    total, tight = np.zeros(len(system.scale)), active.copy()
    while (tight & ~system.equal).any():
        context.progress("preparing", 0.05)
        direction, loose = loosen(system.only(tight))
        if not loose.any():
            break
        # The solver may miss a row that takes a long move to loosen, until the others are gone.
        freed = active & ~tight
        gain, loss = -system.times(total)[freed], system.times(direction)[freed]
        total += direction * (gain[loss > 0] / loss[loss > 0] / 2).min(initial=1.0)
        tight[np.flatnonzero(tight)[loose]] = False
    return total, tight
