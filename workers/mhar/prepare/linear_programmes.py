"""The linear programmes of preparation, solved by HiGHS."""

from dataclasses import dataclass, replace
from typing import Any

import highspy
import numpy as np
from scipy.sparse import csr_array

from schemas.errors import Refusal
from workers.arrays import Array
from workers.highs import minimising, set_options
from workers.mhar.problem.constraints import Constraints

# HiGHS's default of 1e-7 would pass over a gain that needs a long move.
LP_TOLERANCE = 1e-9
# Presolve costs more than it saves below this many entries.
PRESOLVE_ENTRIES = 2000
# Up to this many entries, least squares is tried first, at a tenth of the cost of a programme.
SMALL = 10_000
# A guess is taken if it leaves this share of its size as slack in every row.
CLEARLY = 1e-3
# A side this far away cannot bind, and only harms the arithmetic.
FAR = 1e15
# Each round of the search for a feasible point gains about nine digits.
REFINEMENTS = 12
# What is left of a sum after this much cancellation is rounding.
DUST = 1e-13
# A solver's proof of a conflict is taken as it is if the conflict is this share of its terms.
PLAIN_CONFLICT = 1e-9
# A row belongs to a conflict if its multiplier is at least this share of the largest.
CONFLICT_SHARE = 1e-9


@dataclass(frozen=True)
class Conflict:
    """Rows that cannot hold together, none of which can be left out of that statement."""

    rows: Array
    sizes: Array
    """How far each would have to give way, alone."""
    share: float
    """Of their terms, by which all would have to."""


def too_delicate(what: str) -> Refusal:
    return Refusal(
        "numerical_failure",
        f"Double precision was not enough to {what}. Some constraints are nearly but not exactly "
        "dependent, or numbers are extreme: give exact relations as equalities, write coefficients "
        "with all their digits, and use null for a bound that does not exist.",
    )


def _model(
    entries: tuple[Array, Array, Array],
    sides: tuple[Array, Array],
    bounds: tuple[Array, Array],
    cost: Array,
) -> Any:
    """Minimise cost·v with sides[0] ≤ matrix·v ≤ sides[1] and v within bounds."""
    row, column, value = entries
    return minimising(
        cost,
        csr_array((value, (row, column)), shape=(len(sides[0]), len(cost))),
        sides,
        bounds,
        presolve="on" if len(value) > PRESOLVE_ENTRIES else "off",
        primal_feasibility_tolerance=LP_TOLERANCE,
        dual_feasibility_tolerance=LP_TOLERANCE,
        small_matrix_value=1e-12,
    )


def _solve(solver: Any, what: str) -> Any:
    """The solution of a programme that is known to have one."""
    fallbacks: list[dict[str, Any]] = [
        {},
        {"presolve": "off", "simplex_strategy": 4},
        {"primal_feasibility_tolerance": 1e-7, "dual_feasibility_tolerance": 1e-7},
        {"solver": "ipm", "presolve": "on"},
    ]
    for options in fallbacks:
        set_options(solver, **options)
        solver.run()
        if solver.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            return solver.getSolution()
        solver.clearSolver()
    raise too_delicate(what)


def feasible_point(system: Constraints, precision: float) -> Array | Conflict:
    """A point that satisfies each row to `precision` of that row's own terms.

    Every round solves for a correction in units of the largest violation left, so a solver's
    absolute tolerance never decides, whatever the scale of the problem.
    """
    point = np.clip(0.0, *system.box)
    if system.equal.any() and len(system) * len(point) <= SMALL:
        planes = system.only(system.equal)
        guess = point + np.linalg.lstsq(planes.dense(), planes.rhs - planes.times(point))[0]
        room = (system.rhs - system.times(guess))[~system.equal]
        point = guess if (room > CLEARLY * np.abs(guess).max()).all() else point
    for attempt in range(REFINEMENTS):
        slack = system.rhs - system.times(point)
        noise = precision * system.magnitude(point)
        violation = np.where(system.equal, np.abs(slack), -slack)
        if not (violated := violation > 2 * noise).any():
            return point
        unit = float(np.ldexp(1.0, np.frexp(violation[violated].max())[1]))
        give = noise if attempt else 0.0
        low, high, move = (slack - give) / unit, (slack + give) / unit, None
        # A row that passes may stay where it is, however far off that is in so small a unit.
        low, high = np.where(violated, [low, high], [np.minimum(low, 0), np.maximum(high, 0)])
        if len(system.value) > PRESOLVE_ENTRIES:
            move, ray = _shortest_move(system, low, high)
            if ray.any() and (conflict := _proven(system, ray, point, precision)):
                return conflict
        if move is None:
            move, left, weights = _least_violation(system, low, high)
            # The violation was at least a quarter of the unit, so most of it is here to stay.
            if attempt and left > 1 / 8:
                rows = np.flatnonzero(weights > CONFLICT_SHARE * weights.max())
                size = left * unit + float(weights @ noise)
                share = size / float(weights @ system.magnitude(point))
                return Conflict(rows, size / weights[rows], share)
        moved = point + unit * move
        point = np.where((move != 0) & (np.abs(moved) < DUST * (np.abs(point) + unit)), 0.0, moved)
    raise too_delicate("find a point of the polytope")


def _shortest_move(system: Constraints, low: Array, high: Array) -> tuple[Array | None, Array]:
    """The v of least Σ|v| with a·v ≤ high, and ≥ low for equalities, or a ray to show why not.

    The dual simplex method starts at v = 0, so on a large system this takes few of its steps.
    """
    low, high = np.where(system.equal, low, -np.inf), np.where(high > FAR, np.inf, high)
    width, alone = len(system.scale), system.single[system.row]
    row, column, value = system.row[alone], system.column[alone], system.value[alone]
    least, most = np.full(width, -np.inf), np.full(width, np.inf)
    ends = np.sort([low[row] / value, high[row] / value], axis=0)
    np.maximum.at(least, column, ends[0])
    np.minimum.at(most, column, ends[1])
    wide, ray = system.only(~system.single), np.zeros(len(system))
    solver = _model(
        (
            np.tile(wide.row, 2),
            np.append(wide.column, wide.column + width),
            np.append(wide.value, -wide.value),
        ),
        (low[~system.single], high[~system.single]),
        (np.append(least, -most).clip(min=0), np.append(most, -least).clip(min=0)),
        np.ones(2 * width),
    )
    solver.setOptionValue("presolve", "off")
    solver.run()
    if solver.getModelStatus() == highspy.HighsModelStatus.kOptimal:
        rises, falls = np.reshape(solver.getSolution().col_value, (2, width))
        return rises - falls, ray
    if solver.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        _, found, multipliers = solver.getDualRay()
        # HiGHS gives a row that presses on its upper side a negative multiplier.
        ray[~system.single] = -multipliers if found else 0.0
    return None, ray


def _proven(system: Constraints, ray: Array, point: Array, precision: float) -> Conflict | None:
    """The conflict, if bounds can cancel ray·A so that what is left says 0 ≤ a negative number."""
    ray = np.where(np.abs(ray) > DUST * np.abs(ray).max(), ray, 0.0)
    terms, width = ray[system.row] * system.value, len(point)
    left = np.bincount(system.column, terms, width)
    left[np.abs(left) <= CONFLICT_SHARE * np.bincount(system.column, np.abs(terms), width)] = 0.0
    alone = system.single[system.row]
    row, column, value = system.row[alone], system.column[alone], system.value[alone]
    factors = -left[column] / value
    usable = np.flatnonzero((factors > 0) | (system.equal[row] & (factors < 0)))
    usable = usable[np.argsort((factors * system.rhs[row])[usable], kind="stable")]
    tightest = usable[np.unique(column[usable], return_index=True)[1]]
    ray[row[tightest]] = factors[tightest]
    size, weights = -float(ray @ system.rhs), np.abs(ray)
    if size <= 0 or len(tightest) < np.count_nonzero(left) or (ray[~system.equal] < 0).any():
        return None
    share, rows = size / float(weights @ system.magnitude(point)), np.flatnonzero(ray)
    plain = share > max(PLAIN_CONFLICT, 2 * precision)
    return Conflict(rows, size / weights[rows], share) if plain else None


def _least_violation(system: Constraints, low: Array, high: Array) -> tuple[Array, float, Array]:
    """Minimise t with a·v ≤ high + t, and a·v ≥ low − t for equalities. Also the multipliers."""
    rows, width = len(system), len(system.scale)
    twins = system.only(system.equal)
    total = rows + len(twins)
    sides = np.concatenate([high, -low[system.equal]])
    solver = _model(
        (
            np.concatenate([system.row, rows + twins.row, np.arange(total)]),
            np.concatenate([system.column, twins.column, np.full(total, width)]),
            np.concatenate([system.value, -twins.value, np.full(total, -1.0)]),
        ),
        (np.full(total, -np.inf), np.where(sides > FAR, np.inf, sides)),
        (np.append(np.full(width, -np.inf), 0.0), np.full(width + 1, np.inf)),
        np.append(np.zeros(width), 1.0),
    )
    solution = _solve(solver, "find a point of the polytope")
    values, duals = np.array(solution.col_value), np.abs(solution.row_dual)
    weights = duals[:rows]
    weights[system.equal] += duals[rows:]
    return values[:width], float(values[width]), weights


def loosen(cone: Constraints) -> tuple[Array, Array]:
    """A direction v with a·v ≤ 0, or = 0 for equalities, and the rows with a·v ≤ −1 along it.

    Right-hand sides play no part. A cone is closed under sums, so one direction frees every row
    that any direction frees.
    """
    width, loose = len(cone.scale), np.zeros(len(cone), bool)
    if cone.equal.all():
        return np.zeros(width), loose
    if not cone.equal.any():
        # Away from all rows at once is right for a box, and saves a programme.
        guess = -np.bincount(cone.column, cone.value, width)
        if (least := -cone.times(guess).max()) > CLEARLY * np.abs(guess).max():
            return guess / least, ~loose
    # A row of one entry is a sign of its variable. The variable's move is then a part that counts,
    # up to 1, and a rest. Every other row gets a slack that counts, up to 1.
    low, high = replace(cone, rhs=np.zeros(len(cone))).box
    signed = np.flatnonzero(np.isinf(low) != np.isinf(high))
    sign = np.where(np.isinf(high[signed]), 1.0, -1.0)
    wide = cone.only(~cone.single)
    copied = np.isin(wide.column, signed)
    places, rows = np.searchsorted(signed, wide.column[copied]), np.flatnonzero(~wide.equal)
    count = len(signed) + len(rows)
    solver = _model(
        (
            np.concatenate([wide.row, wide.row[copied], rows]),
            np.concatenate([wide.column, width + places, width + np.arange(len(signed), count)]),
            np.concatenate([wide.value, wide.value[copied] * sign[places], np.ones(len(rows))]),
        ),
        (np.where(wide.equal, 0.0, -np.inf), np.zeros(len(wide))),
        (np.append(low, np.zeros(count)), np.append(high, np.ones(count))),
        np.repeat([0.0, -1.0], [width, count]),
    )
    values = np.array(_solve(solver, "tell equalities from inequalities").col_value)
    direction, parts, slacks = np.split(values, [width, width + len(signed)])
    direction[signed] += sign * parts
    freed, alone = np.zeros(width, bool), cone.single[cone.row]
    freed[signed] = parts > 0.5
    loose[cone.row[alone]] = freed[cone.column[alone]]
    loose[np.flatnonzero(~cone.single)[rows]] = slacks > 0.5
    return direction, loose


def _over(A: Array, cost: Array) -> Any:
    """Minimise cost·y with A·y ≤ 1."""
    row, column = np.nonzero(A)
    free = np.full(A.shape[1], np.inf)
    sides = (np.full(len(A), -np.inf), np.ones(len(A)))
    return _model((row, column, A[row, column]), sides, (-free, free), cost)


def chebyshev_centre(A: Array, norms: Array) -> Array:
    """The centre of the largest ball in A·y ≤ 1, in the metric where the rows have these norms."""
    cost = np.append(np.zeros(A.shape[1]), -1.0)
    solver = _over(np.column_stack([A, norms / norms.max()]), cost)
    return np.array(_solve(solver, "find the Chebyshev centre").col_value)[:-1]


def needed_rows(A: Array, suspects: Array) -> Array:
    """A mask of the rows of A·y ≤ 1, without those `suspects` that the remaining rows imply."""
    needed, columns = np.ones(len(A), bool), np.arange(A.shape[1], dtype=np.int32)
    solver = _over(A, np.zeros(A.shape[1]))
    solver.setOptionValue("presolve", "off")
    for row in map(int, suspects):
        solver.changeRowBounds(row, -np.inf, 2.0)
        solver.changeColsCost(len(columns), columns, -A[row])
        solver.run()
        solved = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
        needed[row] = not (solved and -solver.getObjectiveValue() < 1 + DUST)
        if needed[row]:
            solver.changeRowBounds(row, -np.inf, 1.0)
    return needed
