"""What HiGHS can say of linear constraints on bits, within a counted number of nodes."""

from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from scipy.sparse import csr_array

from workers.arrays import Array
from workers.highs import minimising
from workers.pns.problem.binary import is_whole
from workers.pns.problem.rows import Rows, counting, joined

NODES = 500
LARGEST_NUMBER = 1e6  # larger coefficients are scaled down to this, which HiGHS's tolerances suit
TOLERANCE = 1e-6
FIRST_CORE, CORE_GROWTH, LARGEST_CORE = 100, 4, 2000  # variables beyond one for each row
MOST_FILTERED = 40  # rows, among which the smallest conflict is sought
MOST_CUTS = 32


@dataclass(frozen=True)
class Answer:
    state: Array | None
    """A state that satisfies the rows exactly."""
    proved: bool
    """That it is the best one, or that there is none."""


def solve(
    rows: Rows, gains: Array, seconds: float, low: Array, high: Array, gap: float = 0.0
) -> Answer:
    """Maximises gains·x, to within a relative `gap`. Only variables with low < high are free."""
    free = np.flatnonzero(low < high)
    state, used = low.astype(np.int8), rows.A @ low
    if not len(free):
        return Answer(state if rows.allow(state) else None, True)
    rest = Rows(rows.A[:, free], rows.low - used, rows.high - used, rows.labels)
    solver = _solver(rest, gains[free], seconds)
    whole = np.full(len(free), highspy.HighsVarType.kInteger)
    solver.changeColsIntegrality(len(free), np.arange(len(free), dtype=np.int32), whole)
    solver.setOptionValue("mip_rel_gap", gap)
    solver.run()
    status, solution = solver.getModelStatus(), solver.getSolution()
    if solution.value_valid:
        state[free] = np.rint(solution.col_value).clip(0, 1)
        if rows.allow(state):
            return Answer(state, status == highspy.HighsModelStatus.kOptimal)
    return Answer(None, status == highspy.HighsModelStatus.kInfeasible)


def any_state(rows: Rows, seconds: float, leaning: Array | None = None) -> Answer:
    """The first feasible state that turns up on the way to a high leaning·x."""
    n = rows.A.shape[1]
    gains = np.zeros(n) if leaning is None else leaning
    return solve(rows, gains, seconds, np.zeros(n), np.ones(n), gap=np.inf)


def conflict(rows: Rows, seconds: float) -> list[str] | None:
    """Of rows that no state satisfies, those that cannot be spared; None if they are too many."""
    if len(rows) > MOST_FILTERED:
        return None
    needed = np.ones(len(rows), bool)
    for row in range(len(rows)):
        needed[row] = False
        answer = any_state(rows.take(needed), seconds / len(rows))
        needed[row] = answer.state is not None or not answer.proved
    return rows.take(needed).labels


def best_state(rows: Rows, gains: Array, seconds: float) -> Answer:
    """Maximises gains·x over a growing *core*: the variables that the relaxation is least sure of.

    Moving any other variable from where the relaxation has it costs its reduced cost. Once that
    exceeds the gap to the relaxation's value for them all, the core's optimum is the model's.
    """
    largest = float(np.abs(gains).max())
    whole = is_whole(gains) and largest <= LARGEST_NUMBER**1.5
    gains = gains if whole else gains * (LARGEST_NUMBER / largest)
    step = 1.0 if whole else 0.0  # the least by which a state can be better
    if (relaxed := _relax(rows, gains, seconds)) is None:
        return Answer(None, False)
    bound, point, costs = relaxed
    costs[np.bincount(rows.A.indices, minlength=len(gains)) == 0] = np.inf  # no row holds these
    tighter = _relax(joined([rows, _cardinality_cuts(rows)]), gains, seconds)
    ceiling = tighter[0] if tighter else bound
    unsure = np.lexsort((-np.abs(point - np.rint(point)), costs))
    size, best = len(rows) + FIRST_CORE, None
    while size <= len(rows) + LARGEST_CORE:
        low, high = np.rint(point), np.rint(point)
        low[unsure[:size]], high[unsure[:size]] = 0, 1
        answer = solve(rows, gains, seconds, low, high)
        needed = len(gains)
        if answer.state is not None:
            best = answer.state if best is None or gains @ answer.state > gains @ best else best
            better = gains @ best + step
            margin = TOLERANCE * (1 + TOLERANCE * abs(bound))
            if ceiling < (better - margin if whole else better + margin):
                return Answer(best, True)
            needed = int((costs <= bound - better + margin).sum())
        if not answer.proved or needed <= size:
            return Answer(best, answer.proved)
        size = min(needed, size + (CORE_GROWTH - 1) * (size - len(rows)))
    return Answer(best, False)


def _cardinality_cuts(rows: Rows) -> Rows:
    """No more items fit under a limit than its lightest ones do."""
    limited = np.flatnonzero(rows.sums(rows.A.data < 0) == 0)[:MOST_CUTS]
    most = [
        np.searchsorted(np.sort(rows.A[[row]].data).cumsum(), rows.high[row], side="right")
        for row in limited
    ]
    groups = [rows.variables(row) for row in limited]
    labels = [rows.labels[row] for row in limited]
    return counting(groups, np.zeros(len(most)), np.array(most, float), labels, rows.A.shape[1])


def _relax(rows: Rows, gains: Array, seconds: float) -> tuple[float, Array, Array] | None:
    """The value, the point and the sizes of the reduced costs of the linear relaxation."""
    solver = _solver(rows, gains, seconds)
    solver.setOptionValue("presolve", "off")  # it takes seconds over one long row
    solver.run()
    if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    solution = solver.getSolution()
    point = np.array(solution.col_value)
    return float(gains @ point), point, np.abs(solution.col_dual)


def _solver(rows: Rows, gains: Array, seconds: float) -> Any:
    n, A = len(gains), rows.A
    largest = np.full(len(rows), LARGEST_NUMBER)
    np.maximum.at(largest, rows.owners, np.abs(A.data))
    scales = LARGEST_NUMBER / largest
    scaled = csr_array((A.data * scales[rows.owners], A.indices, A.indptr), shape=(len(rows), n))
    sides, bounds = (rows.low * scales, rows.high * scales), (np.zeros(n), np.ones(n))
    return minimising(-gains, scaled, sides, bounds, mip_max_nodes=NODES, time_limit=seconds)
