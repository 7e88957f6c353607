"""A request's problem as matrices and vectors, checked against each other.

What is read from uploads is kept, so that reading them again takes no pass over them.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from schemas.arrays import Matrix, Vector
from schemas.errors import Refusal, invalid_at
from schemas.multiway import (
    MATRIX_FIELDS,
    AbsorbingProblem,
    ComponentsTarget,
    FixedPointProblem,
    FunctionalTarget,
    KatzProblem,
    LinearSystemProblem,
    MultiwayRequest,
    PageRankProblem,
    TopTarget,
    size_fault,
)
from workers.arrays import Array
from workers.context import Context
from workers.formats.contents import MatrixContents
from workers.formats.inline import load_graph, load_square
from workers.formats.sparse import NotFinite
from workers.multiway.problem.chains import Chain
from workers.multiway.problem.matrices import (
    NamedMatrix,
    called,
    refuse_negative,
    require_diagonal,
    require_limits,
)
from workers.multiway.problem.shelf import Shelf
from workers.multiway.problem.targets import Components, Functional, Solution, Target
from workers.multiway.problem.vectors import Entries, constant, dense, read_vector
from workers.names import Names

Loader = Callable[[Matrix, str, Context], MatrixContents]


@dataclass(frozen=True)
class System:
    form: str
    """The problem's `type`."""
    matrix: csr_array
    """A, H or the graph. It is read-only."""
    vector: Array | Entries
    """b, β or the personalization."""
    target: Target
    top: int | None = None
    """If given, only so many of the target's largest entries are wanted."""
    names: Names | None = None
    """Of the unknowns."""
    damping: float = 0.0
    """What following a link multiplies by: PageRank's damping, or Katz's α."""
    conserving: bool = False
    """Whether every state passes on the share `damping` of what it has, so that x sums to 1.

    A node without links does so by the vector.
    """
    read_as: str | None = None
    matrix_shelf: Shelf = field(default_factory=Shelf)
    """For what is made from the matrix and the damping."""
    shelf: Shelf = field(default_factory=Shelf)
    """For what is made from the vector as well."""
    by_name: bool = False
    """Whether the target lists names."""

    @property
    def size(self) -> int:
        return int(self.matrix.shape[0])


def read(request: MultiwayRequest, context: Context) -> System:
    return READERS[request.problem.type](request.problem, context)


def _read_linear_system(problem: LinearSystemProblem, context: Context) -> System:
    try:
        return _read_equations(problem, context)
    except NotFinite as error:
        # Mending the entry would be in vain if the diagonal rules the matrix out anyway.
        if error.matrix.shape[0] == error.matrix.shape[1]:
            require_diagonal(error.matrix.diagonal())
        raise


def _read_equations(problem: LinearSystemProblem | FixedPointProblem, context: Context) -> System:
    system, named = _read_matrix(problem, load_square, "unknown", 0.0, context)
    if problem.b is not None:
        return _with_vector(system, problem.b, "/problem/b", named.equations, context)
    in_file = named.right_hand_side
    return system if in_file is None else replace(system, vector=in_file)


def _read_pagerank(problem: PageRankProblem, context: Context) -> System:
    system, named = _read_matrix(problem, load_graph, "node", problem.damping, context)
    system = replace(system, conserving=True)
    nodes, given, pointer = named.unknowns, problem.personalization, "/problem/personalization"
    system.matrix_shelf.keep(
        "links checked", lambda: refuse_negative(system.matrix, nodes, _negative_link), context
    )
    if given is None:
        return system
    system = _with_vector(system, given, pointer, nodes, context)
    if isinstance(system.vector, Entries):
        _check_personalization(system.vector, nodes, pointer)
    else:
        system.shelf.keep(
            "jumps checked", lambda: _check_personalization(system.vector, nodes, pointer), context
        )
    return system


def _read_katz(problem: KatzProblem, context: Context) -> System:
    system, named = _read_matrix(problem, load_graph, "node", problem.alpha, context)
    if isinstance(beta := problem.beta, int | float):
        return replace(system, vector=constant(beta, system.size), shelf=system.shelf.under(beta))
    return _with_vector(system, beta, "/problem/beta", named.unknowns, context)


def _read_absorbing(problem: AbsorbingProblem, context: Context) -> System:
    system, named = _read_matrix(problem, load_graph, "state", 0.0, context)
    states = named.unknowns
    ends = _listed(problem.absorbing, states, "/problem/absorbing")
    reach = _listed(problem.reach, states, "/problem/reach")
    matrix_shelf = system.shelf.under(None if ends is None else ends.tobytes())
    chain = matrix_shelf.keep("chain", lambda: Chain.of(named.matrix, ends, states), context)
    shelf = matrix_shelf.under(None if reach is None else reach.tobytes())
    b = shelf.keep(
        "b", lambda: chain.steps() if reach is None else chain.chances(reach, states), context
    )
    return replace(system, matrix=chain.matrix, vector=b, matrix_shelf=matrix_shelf, shelf=shelf)


READERS: dict[str, Callable[[Any, Context], System]] = {
    "linear_system": _read_linear_system,
    "fixed_point": _read_equations,
    "pagerank": _read_pagerank,
    "katz": _read_katz,
    "absorbing": _read_absorbing,
}


def _read_matrix(
    problem: Any, load: Loader, noun: str, damping: float, context: Context
) -> tuple[System, NamedMatrix]:
    """The system of the problem's matrix and target, with a vector of ones."""
    name = MATRIX_FIELDS[problem.type]
    given = getattr(problem, name)
    shelf = Shelf(context.key_of(given)).under("multiway", name)
    named = shelf.keep(
        "matrix", lambda: NamedMatrix.of(load(given, f"/problem/{name}", context), noun), context
    )
    matrix, size = named.matrix, named.matrix.shape[0]
    if fault := size_fault(name, matrix.shape, "", None, problem.target, None):
        message, place = fault
        raise invalid_at("/".join(map(str, ["/problem", *place])), message)
    require_limits(matrix, name, context)
    target = _read_target(problem.target, named.unknowns, shelf, context)
    top = min(problem.target.count, size) if isinstance(problem.target, TopTarget) else None
    shelf = shelf.under(problem.type, damping)
    by_name = isinstance(problem.target, ComponentsTarget) and problem.target.names is not None
    system = System(
        form=problem.type,
        matrix=matrix,
        vector=constant(1, size),
        target=target,
        top=top,
        names=named.unknowns,
        damping=damping,
        read_as=named.read_as,
        matrix_shelf=shelf,
        shelf=shelf,
        by_name=by_name,
    )
    return system, named


def _read_target(given: object, unknowns: Names, shelf: Shelf, context: Context) -> Target:
    match given:
        case ComponentsTarget(names=list(names)):
            return Components(unknowns.indices(names, "/problem/target/names"))
        case ComponentsTarget(indices=indices):
            return Components(np.array(indices, np.int64))
        case FunctionalTarget(weights=None):
            return Functional(np.ones(len(unknowns)))
        case FunctionalTarget(weights=weights) if weights is not None:
            pointer = "/problem/target/weights"
            return Functional(dense(read_vector(weights, pointer, unknowns, shelf, context)[0]))
    return Solution(len(unknowns))


def _with_vector(
    system: System, given: Vector, pointer: str, names: Names, context: Context
) -> System:
    vector, shelf = read_vector(given, pointer, names, system.matrix_shelf, context)
    return replace(system, vector=vector, shelf=shelf)


def _listed(given: Sequence[str | int] | None, states: Names, pointer: str) -> Array | None:
    return None if given is None else states.indices(map(str, given), pointer)


def _negative_link(source: str, target: str, weight: float) -> Refusal:
    fault = f"the link from node {source} to node {target} has weight {weight:g}"
    return invalid_at("/problem/graph", f"{fault}, but PageRank needs weights of 0 or more")


def _check_personalization(vector: Array | Entries, nodes: Names, pointer: str) -> None:
    values = vector.values if isinstance(vector, Entries) else vector
    if not values.any():
        raise invalid_at(pointer, "needs at least one positive weight")
    if values.min() < 0:
        node = called(nodes, int(dense(vector).argmin()))
        raise invalid_at(pointer, f"the weight of node {node} must not be negative")
