"""The constraints of a linear program, gathered by name as an MPS or LP file states them."""

import math
from dataclasses import dataclass, field

import numpy as np

from workers.arrays import Array
from workers.formats.contents import PolytopeContents
from workers.formats.source import quoted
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
        if self.integers:
            self.text.warn(
                "integers_relaxed",
                f"{len(self.integers)} integer variables, such as "
                f"{quoted(names[min(self.integers)])}, are sampled as continuous within "
                "their bounds.",
            )
        row_low, row_high = _ends(self.rows)
        low, high = _ends(self.bounds)
        A = from_entries(self.entries, (len(self.rows), len(names)))
        return PolytopeContents(A, row_low, row_high, low, high, names, self.row_names, read_as)


def _ends(intervals: list[Interval]) -> tuple[Array, Array]:
    low = np.array([interval.low for interval in intervals], np.float64)
    high = np.array([interval.high for interval in intervals], np.float64)
    low[low <= -INFINITE_BOUND] = -np.inf
    high[high >= INFINITE_BOUND] = np.inf
    return low, high
