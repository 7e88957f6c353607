"""From a request's problem to a model."""

from collections import Counter, defaultdict

import numpy as np
from scipy.sparse import csr_array, triu

from schemas import pns
from schemas.arrays import Matrix
from schemas.errors import invalid_at
from workers.arrays import Array
from workers.context import Context
from workers.formats.contents import CutContents, KnapsackContents, MatrixContents
from workers.formats.inline import load_graph, load_matrix, load_vector, uploaded
from workers.formats.models import read_model
from workers.pns.problem.binary import BinaryModel, binary_model, polynomial
from workers.pns.problem.continuous import continuous_model
from workers.pns.problem.discrete import DiscreteModel, discrete_model
from workers.pns.problem.model import Model

BYTES_PER_VARIABLE = 1000  # its name, its estimates and a vector of replicas
BYTES_PER_COUPLING = 150  # in both triangles and several types, and while they are sorted


def read(request: pns.PnsRequest, context: Context) -> Model:
    # Sums that overflow are refused once the model is whole.
    with np.errstate(over="ignore", invalid="ignore"):
        match problem := request.problem:
            case pns.QuboProblem():
                return _qubo(problem, context)
            case pns.IsingProblem():
                return _ising(problem, context)
            case pns.PolynomialProblem():
                return _polynomial(problem, context)
            case pns.MaxCutProblem():
                graph = load_graph(problem.graph, "/problem/graph", context)
                names = _names(problem.names, _order(graph, "/problem/graph", context), graph)
                return _cut(_undirected(graph.matrix, names), names, problem.sense, None)
            case pns.KnapsackProblem():
                values = load_vector(problem.values, "/problem/values", context)
                weights = load_vector(problem.weights, "/problem/weights", context)
                names = _names(problem.names, len(values))
                return _knapsack(values, weights, problem.capacity, names, problem.sense, None)
            case pns.ModelFileProblem():
                return _file(problem, context)
            case pns.DiscreteProblem():
                return _discrete(problem, context)
            case pns.ContinuousProblem():
                return continuous_model(problem)


def _require_memory(variables: int, couplings: int, context: Context) -> None:
    size = BYTES_PER_VARIABLE * variables + BYTES_PER_COUPLING * couplings
    context.limits.require_memory(size, f"A model of {variables:,} variables")


def _order(contents: MatrixContents, pointer: str, context: Context) -> int:
    rows, columns = contents.matrix.shape
    if rows != columns or not rows:
        raise invalid_at(pointer, f"is {rows} by {columns}, but must be square and not empty")
    _require_memory(rows, contents.matrix.nnz, context)
    return int(rows)


def _names(given: list[str] | None, n: int, table: MatrixContents | None = None) -> list[str]:
    if given and len(given) != n:
        raise invalid_at("/problem/names", f"has {len(given)} entries, but there are {n} variables")
    return list(given or (table.column_names if table else None) or [f"x{i}" for i in range(n)])


def _folded(matrix: csr_array) -> tuple[Array, csr_array]:
    """The diagonal, and the sum of both triangles as the upper one."""
    rows = np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))
    low, high = np.minimum(rows, matrix.indices), np.maximum(rows, matrix.indices)
    off = low < high
    pairs = csr_array((matrix.data[off], (low[off], high[off])), shape=matrix.shape)
    pairs.eliminate_zeros()
    return matrix.diagonal(), pairs


def _qubo(problem: pns.QuboProblem, context: Context) -> BinaryModel:
    contents = load_matrix(problem.Q, "/problem/Q", context)
    names = _names(problem.names, _order(contents, "/problem/Q", context), contents)
    form = polynomial(*_folded(contents.matrix), problem.offset, spins=False)
    return binary_model(form, names, problem.sense)


def _ising(problem: pns.IsingProblem, context: Context) -> BinaryModel:
    contents, pairs, offset = None, None, problem.offset
    if problem.J is not None:
        contents = load_matrix(problem.J, "/problem/J", context)
        fields = np.zeros(_order(contents, "/problem/J", context))
        diagonal, pairs = _folded(contents.matrix)
        offset += diagonal.sum()  # a spin's square is 1
    if problem.h is not None:
        along = contents.column_names if contents else None
        fields = load_vector(problem.h, "/problem/h", context, along=along)
        _require_memory(len(fields), 0, context)
        if pairs is not None and len(fields) != pairs.shape[0]:
            raise invalid_at(
                "/problem/h", f"has {len(fields)} entries, but J has {pairs.shape[0]} rows"
            )
    names = _names(problem.names, len(fields), contents)
    return binary_model(polynomial(fields, pairs, offset, spins=True), names, problem.sense)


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
    quadratic = {key: value for key, value in terms.items() if 0 < len(key) < 3}
    rows, columns = [key[0] for key in quadratic], [key[-1] for key in quadratic]
    matrix = csr_array((list(quadratic.values()), (rows, columns)), shape=(n, n))
    higher = {key: value for key, value in terms.items() if len(key) > 2 and value}
    form = polynomial(*_folded(matrix), problem.offset + terms.get((), 0.0), spins, higher)
    return binary_model(form, _names(list(places), n), problem.sense)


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


def _knapsack(
    values: Array,
    weights: Array,
    capacity: float,
    names: list[str],
    sense: pns.Sense,
    read_as: str | None,
) -> BinaryModel:
    if len(weights) != len(values):
        raise invalid_at(
            "/problem/weights", f"has {len(weights)} entries, but values has {len(values)}"
        )
    if weights.min() < 0:
        raise invalid_at(
            "/problem/weights", f"item {names[weights.argmin()]} has a negative weight"
        )
    form = polynomial(values, None, 0.0, spins=False)
    return binary_model(form, names, sense, read_as, limit=(weights, capacity))


def _file(problem: pns.ModelFileProblem, context: Context) -> BinaryModel:
    found = read_model(uploaded(problem, "/problem", context), problem.format, context)
    if isinstance(found, KnapsackContents):
        _require_memory(len(found.values), 0, context)
        names, sense = _names(None, len(found.values)), problem.sense or "maximize"
        return _knapsack(found.values, found.weights, found.capacity, names, sense, found.read_as)
    if isinstance(found, CutContents):
        _require_memory(len(found.names), found.edges.nnz, context)
        return _cut(found.edges, found.names, problem.sense or "maximize", found.read_as)
    _require_memory(len(found.names), found.quadratic.nnz, context)
    form = polynomial(found.linear, found.quadratic, found.offset, found.vartype == "spin")
    sense = problem.sense or found.sense or "minimize"
    return binary_model(form, found.names, sense, found.read_as)


def _discrete(problem: pns.DiscreteProblem, context: Context) -> DiscreteModel:
    given: dict[str, Matrix] = {
        f"/problem/proposals/{index}": matrix
        for index, matrix in enumerate(problem.proposals or ())
    }
    if problem.proposal is not None:
        given["/problem/proposal"] = problem.proposal
    proposals = [(at, load_matrix(matrix, at, context).matrix) for at, matrix in given.items()]
    size = BYTES_PER_COUPLING * sum(matrix.nnz for _, matrix in proposals)
    context.limits.require_memory(size, "The proposal")
    return discrete_model(
        load_vector(problem.log_weights, "/problem/log_weights", context), proposals
    )
