"""The affine hull of a polytope, a point inside it, and the verdicts "empty" and "unbounded"."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array

from schemas.errors import Refusal
from workers.arrays import Array
from workers.context import Context
from workers.formats.contents import PolytopeContents
from workers.mhar.prepare.elimination import eliminate, null_space
from workers.mhar.prepare.linear_programmes import Conflict, feasible_point, loosen, too_delicate
from workers.mhar.problem.body import cancelled
from workers.mhar.problem.constraints import Constraints, listing
from workers.mhar.problem.densities import ForbiddenRays

# The relative error of a row that was computed in double precision, with room for a long sum,
EXACT = 2.0**-46
# and of one that was printed with twelve digits.
PRINTED = 1e-11
# Rows leave a real gap between them if it is this many times their rounding error.
GAP = 16.0
# A slack below this share of the point's size may be the solver's error. Too large a value costs
# only time, because the gap has the last word.
NEARLY_TIGHT = 1e-9
# A variable takes part in a ray if it moves by this share of the largest move.
RAY_SHARE = 1e-9
# Variables this much narrower than the widest are solved for last, so that they stay exact,
NARROW = 1e-6
# at the price of pivots up to this much smaller than the best.
LEAST_PREFERENCE = 1e-3
# Dense arrays of (rows + variables) × variables that preparation holds at once.
WORKING_COPIES = 4


@dataclass(frozen=True)
class Hull:
    """The polytope as x = origin + basis·z with A·z ≤ slack, where slack > 0."""

    origin: Array
    basis: Array
    free: Array
    """Variables that determine all the others."""
    A: Array
    slack: Array


def find_hull(system: Constraints, polytope: PolytopeContents, context: Context) -> Hull:
    """Rows that are tight at every point are those that no move from one point can loosen."""
    width = len(system.scale)
    context.limits.require_memory(
        8 * WORKING_COPIES * (int(system.equal.sum()) + width) * width,
        f"A polytope of {width:,} variables",
    )
    point, precision = _some_point(system, polytope, context)
    slack, noise = system.rhs - system.times(point), precision * system.magnitude(point)
    active = system.equal | (slack <= np.maximum(GAP * noise, NEARLY_TIGHT * np.abs(point).max()))
    preference = _preference(system)
    while True:
        direction, tight = _way_in(system, active, context)
        suspects = np.flatnonzero(tight & ~system.equal & (slack > 0))
        table = system.only(tight).dense(1 + len(suspects))
        table[:, width] = slack[tight]
        places = np.cumsum(tight)[suspects] - 1
        table[places, width + 1 + np.arange(len(suspects))] = slack[suspects]
        errors = noise[tight]
        pivots = eliminate(table, errors, preference)
        # Dependent rows that disagree by more than rounding enclose a thin slab, not a plane.
        shares = np.abs(table[(pivots < 0) & (np.abs(table[:, width]) > GAP * errors), width + 1 :])
        shares = shares[shares.any(axis=1)]
        if not len(shares):
            break
        active[suspects[shares.argmax(axis=1)]] = False

    free, basis = null_space(table, pivots, width)
    point[pivots[pivots >= 0]] += table[pivots >= 0, width]
    rest = system.only(~tight)
    context.limits.require_memory(
        8 * WORKING_COPIES * len(rest) * len(free),
        f"A polytope of dimension {len(free):,} with {len(rest):,} inequalities",
    )
    A = _restrict(rest, basis)
    room = np.maximum(rest.rhs - rest.times(point), np.maximum(slack[~tight], 0) / 2)
    moving = A.any(axis=1)
    A, room, inward = A[moving], room[moving], direction[free]
    rates = A @ inward
    step = (room[rates > 0] / rates[rates > 0]).min(initial=np.inf) / 2
    if np.isinf(step):
        step = float(np.abs(point).max()) or 1.0
    room -= step * rates
    if not (room > 0).all():
        raise too_delicate("find a point strictly inside the polytope")
    origin = system.scale * (point + basis @ (step * inward))
    return Hull(origin, system.scale[:, None] * basis, free, A, room)


def _some_point(
    system: Constraints, polytope: PolytopeContents, context: Context
) -> tuple[Array, float]:
    for precision in (EXACT, PRINTED):
        context.progress("preparing", 0.0)
        found = feasible_point(system, precision)
        if not isinstance(found, Conflict):
            break
        rows = listing([system.describe(row, polytope) for row in found.rows], "; ")
    if isinstance(found, Conflict):
        raise Refusal(
            "infeasible",
            f"No point satisfies these constraints together: {rows}. Relax or remove one of them.",
        )
    if precision != EXACT:
        context.warn(
            "nearly_infeasible",
            f"These constraints conflict, but by less than {PRINTED:g} of their terms, which was "
            f"taken for rounding: {rows}. Draws satisfy them to that precision.",
        )
    return found, precision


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


def _preference(system: Constraints) -> Array:
    low, high = system.box
    widths = high - low
    widest = widths[np.isfinite(widths)].max(initial=0.0)
    return np.clip(widths / (NARROW * widest or 1.0), LEAST_PREFERENCE, 1.0)


def _restrict(rows: Constraints, basis: Array) -> Array:
    if basis.shape[0] == basis.shape[1]:
        return rows.dense()
    starts = np.searchsorted(rows.row, np.arange(len(rows) + 1))
    matrix = csr_array((rows.value, rows.column, starts), shape=(len(rows), len(basis)))
    return cancelled(matrix @ basis, abs(matrix) @ np.abs(basis))


def require_bounded(system: Constraints, polytope: PolytopeContents, rays: ForbiddenRays) -> None:
    advice, rates = rays.advice, rays.rates
    low, high = system.box
    if _plainly_bounded(system):
        return
    if rates is not None and rates.any():
        system = _with_row(system, rates * system.scale)
    ray, loose = loosen(system)
    if not loose.any():
        # No ray leaves a facet, but a whole line may run beside them all.
        unlimited = np.isinf(low) & np.isinf(high)
        table = np.ascontiguousarray(system.dense()[:, unlimited])
        pivots = eliminate(table, np.zeros(len(table)), np.ones(table.shape[1]))
        free, lines = null_space(table, pivots, table.shape[1])
        if not len(free):
            return
        ray = np.zeros(len(low))
        ray[unlimited] = lines @ np.sqrt(np.arange(1.0, len(free) + 1))
    moves = [
        f"{polytope.names[index]} → {'+' if ray[index] > 0 else '−'}∞"
        for index in np.flatnonzero(np.abs(ray) > RAY_SHARE * np.abs(ray).max())
    ]
    raise Refusal("unbounded", f"The region goes on without end as {listing(moves)}. {advice}")


def _plainly_bounded(system: Constraints) -> bool:
    """A row bounds each of its terms above if all of them are bounded below, as in a simplex."""
    below, above = map(np.isfinite, system.box)
    for sign, rows in ((1, True), (-1, system.equal)):
        rising = sign * system.value > 0
        floored = np.where(rising, below[system.column], above[system.column])
        capped = (rows & (np.bincount(system.row, ~floored, len(system)) == 0))[system.row]
        above[system.column[capped & rising]] = below[system.column[capped & ~rising]] = True
    return bool(below.all() and above.all())


def _with_row(system: Constraints, row: Array) -> Constraints:
    columns = np.flatnonzero(row)
    return replace(
        system,
        row=np.append(system.row, np.full(len(columns), len(system))),
        column=np.append(system.column, columns),
        value=np.append(system.value, row[columns] / np.abs(row).max()),
        rhs=np.append(system.rhs, 0.0),
        equal=np.append(system.equal, False),
    )
