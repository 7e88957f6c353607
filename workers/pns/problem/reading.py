"""From a request's problem to a model."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, triu

from schemas import pns
from schemas.arrays import Matrix
from schemas.errors import invalid_at
from workers.context import Context
from workers.formats.contents import CutContents, KnapsackContents, MatrixContents
from workers.formats.inline import (
    load_entries,
    load_graph,
    load_square,
    uploaded,
)
from workers.formats.matching import match_square, match_vector
from workers.formats.models import read_model
from workers.formats.sparse import counts_up
from workers.names import Names
from workers.pns.problem.binary import (
    BinaryModel,
    binary_model,
    folded,
    from_terms,
    polynomial,
    whole_weights,
)
from workers.pns.problem.constraints import default_names, with_constraints
from workers.pns.problem.continuous import continuous_model
from workers.pns.problem.discrete import DiscreteModel, discrete_model
from workers.pns.problem.model import Model
from workers.pns.problem.rows import Rows

BYTES_PER_VARIABLE = 1000  # its name, its estimates and a vector of replicas
BYTES_PER_COUPLING = 150  # in both triangles and several types, and while they are sorted


class Stated(NamedTuple):
    """A binary model, and any constraints that came with it."""

    model: BinaryModel
    rows: Rows | None = None


def read(request: pns.PnsRequest, context: Context) -> Model:
    # Sums that overflow are refused once the model is whole.
    with np.errstate(over="ignore", invalid="ignore"):
        match problem := request.problem:
            case pns.QuboProblem():
                stated = Stated(_qubo(problem, context))
            case pns.IsingProblem():
                stated = Stated(_ising(problem, context))
            case pns.PolynomialProblem():
                stated = Stated(_polynomial(problem, context))
            case pns.MaxCutProblem():
                stated = Stated(_maxcut(problem, context))
            case pns.KnapsackProblem():
                items, names = _items(problem, context)
                stated = _knapsack(items, names, problem, request.options)
            case pns.ModelFileProblem():
                stated = _file(problem, request.options, context)
            case pns.DiscreteProblem():
                return _discrete(problem, context)
            case pns.ContinuousProblem():
                return continuous_model(problem)
        return with_constraints(stated.model, problem, stated.rows, context)


def _require_memory(variables: int, couplings: int, context: Context) -> None:
    size = BYTES_PER_VARIABLE * variables + BYTES_PER_COUPLING * couplings
    context.limits.require_memory(size, f"A model of {variables:,} variables")


def _square(
    load: Callable[[Matrix, str, Context], MatrixContents],
    given: Matrix,
    pointer: str,
    names: list[str] | None,
    context: Context,
) -> tuple[csr_array, Names, str | None]:
    """The matrix in the order of the variables, their names, and how it was read."""
    key = context.key_of(given)
    found = context.keep(key and key.plus(load.__name__), lambda: load(given, pointer, context))
    rows, columns = found.matrix.shape
    if rows != columns or not rows:
        raise invalid_at(pointer, f"is {rows} by {columns}, but must be square and not empty")
    _require_memory(rows, found.matrix.nnz, context)
    labels = found.column_names
    if names and labels:
        if not set(names).isdisjoint(labels):
            variables = Names(names, len(names))
            matrix = match_square(found, variables, pointer, context, "zero")
            return matrix, variables, found.read_as
        if not counts_up(labels):
            detail = f"{pointer}: none of its labels is among `names`, which replace them in order."
            context.warn("labels_unused", detail)
    variables = _variables(names, rows, None if names else labels)
    variables.ordered = not found.reordered
    return found.matrix, variables, found.read_as


def _variables(given: list[str] | None, n: int, labels: Sequence[str] | None = None) -> Names:
    """The request's `names`, or else the labels of its data, or else our own."""
    if given and not labels and len(given) != n:
        raise invalid_at("/problem/names", f"has {len(given)} entries, but there are {n} variables")
    if named := given or labels:
        return Names(named, len(named))
    return Names(default_names(n), n, numbered=True)


def _listed(names: Names) -> list[str]:
    return list(names.labels or ())


def _qubo(problem: pns.QuboProblem, context: Context) -> BinaryModel:
    Q, names, read_as = _square(load_square, problem.Q, "/problem/Q", problem.names, context)
    form = polynomial(*folded(Q), problem.offset, spins=False)
    return binary_model(form, _listed(names), problem.sense, read_as)


def _ising(problem: pns.IsingProblem, context: Context) -> BinaryModel:
    h = None if problem.h is None else load_entries(problem.h, "/problem/h", context)
    pairs, offset, read_as = None, problem.offset, None
    if problem.J is not None:
        J, names, read_as = _square(load_square, problem.J, "/problem/J", problem.names, context)
        diagonal, pairs = folded(J)
        offset += diagonal.sum()  # a spin's square is 1
    elif h is not None:
        _require_memory(len(h.values), 0, context)
        names = _variables(problem.names, len(h.values), h.names)
    fields = match_vector(h, names, "/problem/h", context, "zero") if h else np.zeros(len(names))
    form = polynomial(fields, pairs, offset, spins=True)
    return binary_model(form, _listed(names), problem.sense, read_as)


def _polynomial(problem: pns.PolynomialProblem, context: Context) -> BinaryModel:
    spins = problem.vartype == "spin"
    places = {name: index for index, name in enumerate(problem.names or ())}
    terms: dict[tuple[int, ...], float] = defaultdict(float)
    n = len(places)
    for term in problem.terms:
        powers = Counter(
            places.setdefault(variable, len(places)) if isinstance(variable, str) else variable
            for variable in term.variables
        )
        n = max(n, 1 + max(powers, default=0))
        factors = (index for index, power in powers.items() if power % 2 or not spins)
        terms[tuple(sorted(factors))] += term.coefficient
    _require_memory(n, sum(map(len, terms)), context)
    form = from_terms(terms, csr_array((n, n)), problem.offset, spins)
    return binary_model(form, _listed(_variables(list(places), n)), problem.sense)


def _maxcut(problem: pns.MaxCutProblem, context: Context) -> BinaryModel:
    pointer = "/problem/graph"
    graph, nodes, read_as = _square(load_graph, problem.graph, pointer, problem.names, context)
    names = _listed(nodes)
    return _cut(_undirected(graph, names), names, problem.sense, read_as)


def _undirected(graph: csr_array, names: list[str]) -> csr_array:
    """Each edge once, whether it stands in one triangle or in both. A loop is never cut."""
    upper, lower = triu(graph, 1, "csr"), triu(graph.T, 1, "csr")
    repeated = lower.multiply(upper != 0)
    clashes = (upper.multiply(lower != 0) != repeated).tocoo()
    if clashes.nnz:
        i, j = int(clashes.row[0]), int(clashes.col[0])
        raise invalid_at(
            "/problem/graph",
            f"the edge between {names[i]} and {names[j]} weighs {graph[i, j]:g} at ({i}, {j}) but "
            f"{graph[j, i]:g} at ({j}, {i}); give it once, or with the same weight both times",
        )
    return csr_array(upper + (lower - repeated))


def _cut(edges: csr_array, names: list[str], sense: pns.Sense, read_as: str | None) -> BinaryModel:
    """An edge adds w·(1 − sᵢsⱼ)/2."""
    form = polynomial(np.zeros(len(names)), edges * -0.5, edges.sum() / 2, spins=True)
    return binary_model(form, names, sense, read_as, shows_spins=False)


def _items(problem: pns.KnapsackProblem, context: Context) -> tuple[KnapsackContents, list[str]]:
    given = {"/problem/values": problem.values, "/problem/weights": problem.weights}
    entries = {at: load_entries(vector, at, context) for at, vector in given.items()}
    first, second = entries.values()
    _require_memory(len(first.values), 0, context)
    labels = first.names or (second.names if second.ordered else None)
    names = _variables(problem.names, len(first.values), labels)
    names.ordered = bool(problem.names) or first.ordered
    values, weights = (match_vector(vector, names, at, context) for at, vector in entries.items())
    if weights.min() < 0:
        raise invalid_at(
            "/problem/weights", f"item {names[int(weights.argmin())]} has a negative weight"
        )
    return KnapsackContents(values, weights, problem.capacity, None), _listed(names)


def for_the_solver(options: pns.PnsOptions) -> bool:
    """Whether a knapsack goes to branch and bound. Nothing else in `read` rests on the options."""
    return options.goal == "optimize" and options.algorithm == "auto" and not options.tempering


def _knapsack(
    items: KnapsackContents,
    names: list[str],
    problem: pns.KnapsackProblem | pns.ModelFileProblem,
    options: pns.PnsOptions,
) -> Stated:
    """Its limit is a constraint like any other, but for jobs that the lanes do quicker."""
    form, sense = polynomial(items.values, None, 0.0, spins=False), problem.sense or "maximize"
    if not (for_the_solver(options) or problem.constraints or problem.one_hot or problem.fixed):
        limit = items.weights, items.capacity
        return Stated(binary_model(form, names, sense, items.read_as, limit=limit))
    weights, capacity = whole_weights(items.weights, items.capacity)
    row = Rows(
        csr_array(weights[None]), np.array([-np.inf]), np.array([capacity]), ["the capacity"]
    )
    return Stated(binary_model(form, names, sense, items.read_as), row)


def _file(problem: pns.ModelFileProblem, options: pns.PnsOptions, context: Context) -> Stated:
    upload = pns.ModelFileProblem(type="file", file=problem.file, format=problem.format)
    key = context.key_of(upload)
    found = context.keep(
        key and key.plus("read_model"),
        lambda: read_model(uploaded(upload, "/problem", context), upload.format, context),
    )
    if isinstance(found, KnapsackContents):
        _require_memory(len(found.values), 0, context)
        return _knapsack(found, default_names(len(found.values)), problem, options)
    if isinstance(found, CutContents):
        _require_memory(len(found.names), found.edges.nnz, context)
        return Stated(_cut(found.edges, found.names, problem.sense or "maximize", found.read_as))
    _require_memory(len(found.names), found.quadratic.nnz, context)
    form = polynomial(found.linear, found.quadratic, found.offset, found.vartype == "spin")
    model = binary_model(
        form, found.names, problem.sense or found.sense or "minimize", found.read_as
    )
    return Stated(model, found.constraints and Rows(*found.constraints))


def _discrete(problem: pns.DiscreteProblem, context: Context) -> DiscreteModel:
    given: dict[str, Matrix] = {
        f"/problem/proposals/{index}": matrix
        for index, matrix in enumerate(problem.proposals or ())
    }
    if problem.proposal is not None:
        given["/problem/proposal"] = problem.proposal
    matrices = {at: load_square(matrix, at, context) for at, matrix in given.items()}
    size = BYTES_PER_COUPLING * sum(found.matrix.nnz for found in matrices.values())
    context.limits.require_memory(size, "The proposal")
    weights = load_entries(problem.log_weights, "/problem/log_weights", context)
    labelled = [found.columns("state") for found in matrices.values() if found.column_names]
    states = Names(weights.names, len(weights.values), "state", ordered=weights.ordered)
    if labelled and not weights.names:
        states = labelled[0]
    elif weights.names and not weights.ordered and all(map(str.isdigit, weights.names)):
        states = Names(None, len(weights.values), "state")
    proposals = [
        (at, match_square(one, states, at, context, "zero")) for at, one in matrices.items()
    ]
    return discrete_model(match_vector(weights, states, "/problem/log_weights", context), proposals)
