"""What the readers return. Every number is a finite float64, except for absent bounds."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np
from scipy.sparse import csr_array, vstack

from schemas.pns import Sense
from workers.arrays import Array
from workers.names import Names

Vartype = Literal["binary", "spin"]


@dataclass(frozen=True)
class MatrixContents:
    """A matrix in canonical form: duplicates summed, zeros dropped, indices sorted."""

    matrix: csr_array
    right_hand_side: Array | None = None
    column_names: Sequence[str] | None = None
    """A table's header, or an edge list's node labels."""
    row_names: Sequence[str] | None = None
    """A table's first column, where it holds names."""
    read_as: str | None = None
    """How a file was understood, with whatever had to be guessed."""
    reordered: bool = False
    """Whether the rows were moved into the order of the columns."""
    from_edges: bool = False
    """Whether the file listed edges between named nodes."""

    def rows(self, noun: str = "row") -> Names:
        return Names(self.row_names, self.matrix.shape[0], noun, ordered=not self.reordered)

    def columns(self, noun: str = "variable") -> Names:
        return Names(self.column_names, self.matrix.shape[1], noun, ordered=not self.reordered)


@dataclass(frozen=True)
class VectorContents:
    values: Array
    names: Sequence[str] | None = None
    ordered: bool = True
    """Whether the order of the entries means anything. In a JSON object it does not."""


@dataclass(frozen=True)
class Objective:
    """linear·x + xᵀ·quadratic·x + offset."""

    linear: Array
    sense: Sense
    offset: float = 0.0
    quadratic: csr_array | None = None
    """As it was written: not triangular, and perhaps with a diagonal."""


@dataclass(frozen=True)
class Network:
    """What a metabolic model has besides its polytope."""

    metabolites: int
    """So many of the first rows are mass balances."""
    rules: list[str]
    """The gene rule of each reaction, such as `(a and b) or c`; empty if it has none."""
    genes: dict[str, str]
    """For each gene's id, the word that stands for it in the rules."""
    gene_names: dict[str, str]
    """For a gene's id, its common name, where the file has one."""


@dataclass(frozen=True)
class PolytopeContents:
    """row_low ≤ A·x ≤ row_high and low ≤ x ≤ high, with ±inf where there is no bound."""

    A: csr_array
    row_low: Array
    row_high: Array
    low: Array
    high: Array
    names: list[str]
    row_names: list[str]
    read_as: str
    labelled: bool = True
    """Whether the names are the user's. If not, they only number the variables."""
    objective: Objective | None = None
    objective_fault: str | None = None
    """If the file has an objective that could not be read, why not."""
    integers: list[int] = field(default_factory=list)
    """The variables that the file declares integer or binary."""
    network: Network | None = None
    vertices: Array | None = None
    """(points, variables). If they are given, x also lies in their convex hull."""

    @classmethod
    def space(cls, names: list[str], read_as: str) -> "PolytopeContents":
        """Without rows or bounds."""
        none, far = np.empty(0), np.full(len(names), np.inf)
        return cls(csr_array((0, len(names))), none, none, -far, far, names, [], read_as)

    def with_rows(
        self, A: csr_array, low: Array, high: Array, names: list[str]
    ) -> "PolytopeContents":
        if not names:
            return self
        return replace(
            self,
            A=csr_array(vstack([self.A, A], format="csr")) if self.row_names else A,
            row_low=np.append(self.row_low, low),
            row_high=np.append(self.row_high, high),
            row_names=self.row_names + names,
        )

    def variables(self) -> Names:
        noun = "reaction" if self.network else "variable"
        return Names(self.names, len(self.names), noun, numbered=not self.labelled)


class LinearConstraints(NamedTuple):
    """low ≤ A·v ≤ high."""

    A: csr_array
    low: Array
    high: Array
    labels: list[str]
    """What a message calls each row."""


@dataclass(frozen=True)
class QuadraticContents:
    """linear·v + vᵀ·quadratic·v + offset, with `quadratic` strictly upper triangular."""

    linear: Array
    quadratic: csr_array
    offset: float
    vartype: Vartype
    names: list[str]
    sense: Sense | None
    """The file's own, where it states one."""
    read_as: str
    constraints: LinearConstraints | None = None


@dataclass(frozen=True)
class CutContents:
    """A weighted graph; `edges` is strictly upper triangular and holds each edge once."""

    edges: csr_array
    names: list[str]
    read_as: str


@dataclass(frozen=True)
class KnapsackContents:
    values: Array
    weights: Array
    capacity: float
    read_as: str | None


ModelContents = QuadraticContents | CutContents | KnapsackContents
