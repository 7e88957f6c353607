"""A request's problem as matrices and vectors, checked against each other."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.sparse import csr_array

from schemas.arrays import Vector
from schemas.errors import Refusal, invalid_at
from schemas.multiway import (
    ComponentsTarget,
    FunctionalTarget,
    LinearSystemProblem,
    MultiwayRequest,
    PageRankProblem,
)
from workers.context import Context
from workers.formats.contents import MatrixContents
from workers.formats.inline import load_graph, load_matrix, load_vector
from workers.formats.sparse import NotFinite
from workers.multiway.sparse import MAX_INDEX
from workers.sampler import Array

# Two copies of the matrix beside the one read, and some twenty vectors.
BYTES_PER_ENTRY = 36
BYTES_PER_UNKNOWN = 160


@dataclass(frozen=True)
class System:
    form: Literal["linear_system", "fixed_point", "pagerank"]
    matrix: csr_array
    """A, H or the graph."""
    vector: Array
    """b, or the personalization."""
    damping: float
    weights: Array | None
    """The functional, if the target is one."""
    indices: Array | None
    """The components, if the target is some."""
    names: list[str] | None

    @property
    def size(self) -> int:
        return len(self.vector)

    @property
    def whole(self) -> bool:
        return self.weights is None and self.indices is None


def read(request: MultiwayRequest, context: Context) -> System:
    problem = request.problem
    if isinstance(problem, PageRankProblem):
        name, contents = "graph", load_graph(problem.graph, "/problem/graph", context)
    elif isinstance(problem, LinearSystemProblem):
        name, contents = "A", _load_coefficients(problem, context)
    else:
        name, contents = "H", load_matrix(problem.H, "/problem/H", context)
    size = _checked_size(contents.matrix, name, context)

    equations = contents.row_names or contents.column_names
    unknowns = contents.column_names or contents.row_names

    def load(
        value: Vector | None, place: str, along: list[str] | None, default: Array | None = None
    ) -> Array:
        if value is None:
            return np.ones(size) if default is None else np.array(default, np.float64)
        vector = np.array(load_vector(value, place, context, along=along), np.float64)
        if len(vector) != size:
            raise invalid_at(place, f"has {len(vector):,} entries, but {name} has {size:,} rows")
        return vector

    if isinstance(problem, PageRankProblem):
        vector, damping = (
            load(problem.personalization, "/problem/personalization", unknowns),
            problem.damping,
        )
        _check_ranking(contents.matrix, vector)
    else:
        vector, damping = load(problem.b, "/problem/b", equations, contents.right_hand_side), 0.0
    weights = indices = None
    if isinstance(problem.target, FunctionalTarget):
        weights = load(problem.target.weights, "/problem/target/weights", unknowns)
    elif isinstance(problem.target, ComponentsTarget):
        indices = np.array(problem.target.indices, np.int64)
        if indices.max() >= size:
            raise invalid_at(
                f"/problem/target/indices/{indices.argmax()}",
                f"index {indices.max()} is too large: {name} has {size:,} rows, "
                "and indices start at 0",
            )
    names = contents.column_names
    return System(problem.type, contents.matrix, vector, damping, weights, indices, names)


def nonzero_diagonal(matrix: csr_array) -> Array:
    diagonal = matrix.diagonal()
    if not diagonal.all():
        rows = np.flatnonzero(diagonal == 0)
        raise Refusal(
            "zero_diagonal",
            f"A has a zero on its diagonal in row {rows[0]} (counted from 0; row {rows[0] + 1} of "
            f"a file), and in {len(rows):,} of its {len(diagonal):,} rows in all. Walks divide by "
            "the diagonal. Reorder the equations so that it is large, or use a direct solver such "
            "as scipy.sparse.linalg.spsolve. To rank the nodes of a graph, use the problem type "
            "`pagerank`; for x = Hx + b, `fixed_point`.",
        )
    return diagonal


def _load_coefficients(problem: LinearSystemProblem, context: Context) -> MatrixContents:
    try:
        return load_matrix(problem.A, "/problem/A", context)
    except NotFinite as error:
        # Mending the entry would be in vain if the diagonal rules the matrix out anyway.
        if error.matrix.shape[0] == error.matrix.shape[1]:
            nonzero_diagonal(error.matrix)
        raise


def _checked_size(matrix: csr_array, name: str, context: Context) -> int:
    rows, columns = matrix.shape
    if rows != columns or rows == 0:
        raise invalid_at(
            f"/problem/{name}", f"is {rows:,} × {columns:,}, but must be square and not empty"
        )
    if matrix.nnz + 2 * rows > MAX_INDEX:
        raise Refusal(
            "limit_exceeded",
            f"{name} has {matrix.nnz:,} entries in {rows:,} rows, but walks can index only "
            f"{MAX_INDEX:,}. Use a distributed solver such as PETSc.",
        )
    context.limits.require_memory(
        BYTES_PER_ENTRY * matrix.nnz + BYTES_PER_UNKNOWN * rows,
        f"A system of {rows:,} unknowns and {matrix.nnz:,} entries",
    )
    return int(rows)


def _check_ranking(graph: csr_array, personalization: Array) -> None:
    if graph.nnz and graph.data.min() < 0:
        entry = int(graph.data.argmin())
        row = np.searchsorted(graph.indptr, entry, side="right") - 1
        raise invalid_at(
            "/problem/graph",
            f"the link from node {row} to node {graph.indices[entry]} (counted from 0) has weight "
            f"{graph.data[entry]:g}, but PageRank needs weights of 0 or more",
        )
    if personalization.min() < 0:
        raise invalid_at(
            "/problem/personalization",
            f"entry {personalization.argmin()} (counted from 0) must not be negative",
        )
    if not personalization.any():
        raise invalid_at("/problem/personalization", "needs at least one positive weight")
