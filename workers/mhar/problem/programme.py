"""Linear objectives over a polytope, solved by HiGHS, each from the basis of the one before."""

from typing import Any, Literal, NamedTuple, Self

import highspy
import numpy as np
from scipy.sparse import csr_array

from schemas.errors import Refusal
from workers.arrays import Array
from workers.formats.contents import PolytopeContents
from workers.highs import minimising, set_options

TOLERANCE = 1e-9
# Bounds and sides are scaled to about this power of two, as those of a metabolic model are.
SIDE_BITS = 10
SCALING_SWEEPS = 20
# A bound this large stands for none, and says nothing of a variable's scale.
HUGE = 1e19
# A multiplier this small beside the largest cost is rounding.
ZERO_MULTIPLIER = 1e-11
DUAL_SIMPLEX, PRIMAL_SIMPLEX = 1, 4

Status = Literal["optimal", "infeasible", "unbounded"]

_STATUSES: dict[Any, Status] = {
    highspy.HighsModelStatus.kOptimal: "optimal",
    highspy.HighsModelStatus.kInfeasible: "infeasible",
    highspy.HighsModelStatus.kUnbounded: "unbounded",
}
_FRESH_STARTS: tuple[dict[str, Any], ...] = (
    {"simplex_strategy": DUAL_SIMPLEX},
    {"presolve": "off", "simplex_strategy": PRIMAL_SIMPLEX},
    {"primal_feasibility_tolerance": 1e-7, "dual_feasibility_tolerance": 1e-7},
)


class Region(NamedTuple):
    """row_low ≤ A·x ≤ row_high and low ≤ x ≤ high."""

    A: csr_array
    row_low: Array
    row_high: Array
    low: Array
    high: Array

    @classmethod
    def of(cls, polytope: PolytopeContents) -> Self:
        return cls(polytope.A, polytope.row_low, polytope.row_high, polytope.low, polytope.high)


class Programme:
    def __init__(self, region: Region) -> None:
        self._row_scale, self.scale = _scales(region)
        A, rows = region.A, np.repeat(np.arange(region.A.shape[0]), np.diff(region.A.indptr))
        self._costs, self._warm = np.zeros(len(self.scale)), False
        entries = A.data * self.scale[A.indices] / self._row_scale[rows]
        self._solver = minimising(
            self._costs,
            csr_array((entries, A.indices, A.indptr), shape=A.shape),
            sides=(region.row_low / self._row_scale, region.row_high / self._row_scale),
            bounds=(region.low / self.scale, region.high / self.scale),
            small_matrix_value=1e-12,
        )
        self._reset()

    def set_bounds(self, low: Array, high: Array) -> None:
        columns = np.arange(len(low), dtype=np.int32)
        self._solver.changeColsBounds(len(low), columns, low / self.scale, high / self.scale)

    def maximise(self, gains: Array) -> Status:
        costs = -gains * self.scale
        costs /= np.abs(costs).max() or 1.0
        changed = np.flatnonzero(costs != self._costs).astype(np.int32)
        self._solver.changeColsCost(len(changed), changed, costs[changed])
        self._costs = costs
        if self._warm and self._run() == "optimal":
            return "optimal"
        # Any other verdict is believed only from a fresh start.
        for options in _FRESH_STARTS:
            self._solver.clearSolver()
            set_options(self._solver, **options)
            if status := self._run():
                self._reset()
                self._warm = status == "optimal"
                return status
        raise Refusal(
            "numerical_failure",
            "Double precision was not enough to solve a linear programme on the polytope. Leave "
            "out `ranges` and `fraction_of_optimum`, or bring the coefficients closer in size.",
        )

    def point(self) -> Array:
        return np.array(self._solver.getSolution().col_value) * self.scale

    def pressed(self) -> tuple[Array, Array]:
        """For rows and variables: −1 or 1 if every optimum is at its low or high side, else 0."""
        solution = self._solver.getSolution()
        rows, columns = (
            np.where(np.abs(duals) > ZERO_MULTIPLIER, -np.sign(duals), 0)
            for duals in (np.array(solution.row_dual), np.array(solution.col_dual))
        )
        return rows, columns

    def _run(self) -> Status | None:
        self._solver.run()
        return _STATUSES.get(self._solver.getModelStatus())

    def _reset(self) -> None:
        # A new objective leaves the last basis feasible, which is what the primal method needs.
        set_options(
            self._solver,
            presolve="choose",
            simplex_strategy=PRIMAL_SIMPLEX,
            primal_feasibility_tolerance=TOLERANCE,
            dual_feasibility_tolerance=TOLERANCE,
        )


def _scales(region: Region) -> tuple[Array, Array]:
    """Powers of two for rows and variables, since the solver's tolerances are absolute."""
    entries, (rows, width) = region.A.tocoo(), region.A.shape
    row, column, bits = entries.row, entries.col, np.log2(np.abs(entries.data))
    side, has_side = _bits(region.row_low, region.row_high)
    bound, has_bound = _bits(region.low, region.high)
    in_row = np.maximum(np.bincount(row, minlength=rows) + has_side, 1)
    in_column = np.maximum(np.bincount(column, minlength=width) + has_bound, 1)
    known = np.append(side[has_side], bound[has_bound])
    of_columns = np.where(has_bound, bound, np.median(known) if len(known) else 0.0)
    for _ in range(SCALING_SWEEPS):
        of_rows = (np.bincount(row, bits + of_columns[column], rows) + side) / in_row
        of_columns = (np.bincount(column, of_rows[row] - bits, width) + bound) / in_column
    return np.exp2(np.rint(of_rows)), np.exp2(np.rint(of_columns))


def _bits(low: Array, high: Array) -> tuple[Array, Array]:
    """The logarithm of the scale that each pair of limits suggests, and whether it suggests one."""
    sizes = np.abs([low, high])
    size = np.where(sizes < HUGE, sizes, 0.0).max(axis=0)
    return np.log2(np.where(size > 0, size / 2**SIDE_BITS, 1.0)), size > 0
