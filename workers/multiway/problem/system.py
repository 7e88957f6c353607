"""A request's problem as matrices and vectors, checked against each other."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from schemas.arrays import Vector
from schemas.errors import Refusal, invalid_at
from schemas.multiway import (
    ComponentsTarget,
    FixedPointProblem,
    FunctionalTarget,
    LinearSystemProblem,
    MultiwayRequest,
    PageRankProblem,
    size_fault,
)
from workers.arrays import Array
from workers.context import Context
from workers.formats.contents import MatrixContents
from workers.formats.inline import load_graph, load_matrix, load_vector
from workers.formats.sparse import NotFinite
from workers.multiway.problem.targets import Components, Functional, Solution, Target

# Kernels keep a state and a sign in 32 bits.
MAX_INDEX = 2**31 - 1
# Two copies of the matrix beside the one read, and some twenty vectors.
BYTES_PER_ENTRY = 36
BYTES_PER_UNKNOWN = 160


@dataclass(frozen=True)
class System:
    form: str
    """The problem's `type`."""
    matrix: csr_array
    """A, H or the graph. It is read-only."""
    vector: Array
    """b, or the personalization."""
    target: Target
    names: Sequence[str] | None = None
    damping: float = 0.0


def read(request: MultiwayRequest, context: Context) -> System:
    return READERS[request.problem.type](request.problem, context)


def _read_linear_system(problem: LinearSystemProblem, context: Context) -> System:
    try:
        contents = load_matrix(problem.A, "/problem/A", context)
    except NotFinite as error:
        # Mending the entry would be in vain if the diagonal rules the matrix out anyway.
        if error.matrix.shape[0] == error.matrix.shape[1]:
            nonzero_diagonal(error.matrix)
        raise
    return _assemble(problem, contents, "A", "b", context)


def _read_fixed_point(problem: FixedPointProblem, context: Context) -> System:
    return _assemble(problem, load_matrix(problem.H, "/problem/H", context), "H", "b", context)


def _read_pagerank(problem: PageRankProblem, context: Context) -> System:
    graph = load_graph(problem.graph, "/problem/graph", context)
    # The personalization runs over the nodes, and has no default in the file.
    nodes = replace(graph, row_names=graph.column_names or graph.row_names, right_hand_side=None)
    system = _assemble(problem, nodes, "graph", "personalization", context)
    _check_ranking(system.matrix, system.vector)
    return replace(system, damping=problem.damping)


READERS: dict[str, Callable[[Any, Context], System]] = {
    "linear_system": _read_linear_system,
    "fixed_point": _read_fixed_point,
    "pagerank": _read_pagerank,
}


def _assemble(
    problem: Any, contents: MatrixContents, name: str, vector_name: str, context: Context
) -> System:
    """`name` and `vector_name` are the problem's fields for its matrix and its vector."""
    matrix, size = contents.matrix, contents.matrix.shape[0]

    def check(length: int | None = None, weights: int | None = None) -> None:
        if fault := size_fault(name, matrix.shape, vector_name, length, problem.target, weights):
            message, place = fault
            raise invalid_at("/".join(map(str, ["/problem", *place])), message)

    def load(value: Vector | None, place: str, along: Sequence[str] | None, default: Any) -> Array:
        found = default if value is None else load_vector(value, place, context, along=along)
        return np.ones(size) if found is None else np.array(found, np.float64)

    check()
    _check_limits(matrix, name, context)
    equations = contents.row_names or contents.column_names
    given = getattr(problem, vector_name)
    vector = load(given, f"/problem/{vector_name}", equations, contents.right_hand_side)
    check(length=len(vector))
    target: Target = Solution(size)
    match problem.target:
        case ComponentsTarget(indices=indices):
            target = Components(np.array(indices, np.int64))
        case FunctionalTarget(weights=given):
            unknowns = contents.column_names or contents.row_names
            target = Functional(load(given, "/problem/target/weights", unknowns, None))
            check(weights=len(target.weights))
    for array in (matrix.data, matrix.indices, matrix.indptr):
        array.flags.writeable = False
    return System(problem.type, matrix, vector, target, contents.column_names)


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


def _check_limits(matrix: csr_array, name: str, context: Context) -> None:
    rows = matrix.shape[0]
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
