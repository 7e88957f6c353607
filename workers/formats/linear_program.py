"""A linear program, gathered by name as an MPS or LP file states them."""

import math
from dataclasses import dataclass, field

import numpy as np

from schemas.pns import Sense
from workers.arrays import Array
from workers.formats.contents import Objective, PolytopeContents
from workers.formats.sparse import from_entries
from workers.formats.text import BYTES_PER_CHARACTER, Text

INFINITE_BOUND = 1e20  # solvers write 1e20 or 1e30 where there is no bound

NOT_CONVEX = "Such a region is not a polytope: remove them, or state the relaxation you mean."


@dataclass
class Interval:
    low: float
    high: float


@dataclass
class Program:
    text: Text
    columns: dict[str, int] = field(default_factory=dict)
    bounds: list[Interval] = field(default_factory=list)
    row_names: list[str] = field(default_factory=list)
    rows: list[Interval] = field(default_factory=list)
    entries: list[tuple[int, int, float]] = field(default_factory=list)
    integers: set[int] = field(default_factory=set)
    sense: Sense = "minimize"
    costs: list[tuple[int, float]] = field(default_factory=list)
    products: list[tuple[int, int, float]] = field(default_factory=list)
    offset: float = 0.0
    objective_fault: str | None = None
    """Why the objective cannot be read. It matters only to a job that uses it."""

    def __post_init__(self) -> None:
        self.text.source.reserve(BYTES_PER_CHARACTER * len(self.text.data), "reading it")

    def column(self, name: str) -> int:
        """A variable's index. Both formats make a new variable non-negative."""
        if name not in self.columns:
            self.columns[name] = len(self.bounds)
            self.bounds.append(Interval(0.0, math.inf))
        return self.columns[name]

    def add_row(self, name: str) -> int:
        self.row_names.append(name)
        self.rows.append(Interval(-math.inf, math.inf))
        return len(self.rows) - 1

    def contents(self, read_as: str) -> PolytopeContents:
        names = list(self.columns)
        row_low, row_high = _ends(self.rows)
        low, high = _ends(self.bounds)
        A = from_entries(self.entries, (len(self.rows), len(names)))
        objective = self._objective()
        return PolytopeContents(
            A=A,
            row_low=row_low,
            row_high=row_high,
            low=low,
            high=high,
            names=names,
            row_names=self.row_names,
            read_as=read_as,
            objective=objective,
            objective_fault=self.objective_fault,
            integers=sorted(self.integers),
        )

    def _objective(self) -> Objective | None:
        width = len(self.columns)
        costs = from_entries([(0, column, value) for column, value in self.costs], (1, width))
        products = from_entries(self.products, (width, width))
        if not np.isfinite([*costs.data, *products.data, self.offset]).all():
            self.objective_fault = "has an objective with a coefficient that is not finite"
        if self.objective_fault or not (costs.nnz or products.nnz):
            return None
        quadratic = products if products.nnz else None
        return Objective(costs.toarray()[0], self.sense, self.offset, quadratic)


def _ends(intervals: list[Interval]) -> tuple[Array, Array]:
    low = np.array([interval.low for interval in intervals], np.float64)
    high = np.array([interval.high for interval in intervals], np.float64)
    low[low <= -INFINITE_BOUND] = -np.inf
    high[high >= INFINITE_BOUND] = np.inf
    return low, high
