"""Requests and results of the `multiway` kind: random walks that solve linear systems."""

from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from schemas.arrays import Index, Indices, Matrix, Vector, length_of, shape_of
from schemas.base import MAX_SEED, WHOLE, BaseRequest, Count, CountFromZero, Input, Name, invalid
from schemas.results import Findings, RunFacts

MAX_WAYS = 100_000  # memory limits multiway tables long before this; a guide only costs time
MAX_COMPONENTS = 100_000  # each takes four numbers in the JSON result
MAX_LISTED_SOLUTION = 1000  # a whole solution up to this size is repeated in the JSON result

MethodName = Literal["forward", "adjoint", "sequential", "mcsa"]
GuideName = Literal["uniform", "extrapolated", "scores"]


class SolutionTarget(Input):
    """All of x."""

    type: Literal["solution"]
    """Asks for the whole solution."""


class ComponentsTarget(Input):
    """Some entries of x."""

    type: Literal["components"]
    """Asks for chosen entries."""
    indices: Annotated[Indices, Field(min_length=1, max_length=MAX_COMPONENTS)] | None = None
    """Their positions, counted from 0."""
    names: (
        Annotated[list[Name], Field(min_length=1, max_length=MAX_COMPONENTS, fail_fast=True)] | None
    ) = None
    """Their names, in place of `indices`."""

    @model_validator(mode="after")
    def _one_list(self) -> Self:
        if self.indices is None and self.names is None:
            raise invalid("is needed, unless `names` is given", "indices")
        if self.indices is not None and self.names is not None:
            raise invalid("cannot be given together with `indices`; leave one out", "names")
        return self


class TopTarget(Input):
    """The largest entries of x, largest first."""

    type: Literal["top"]
    """Asks for a ranking."""
    count: Annotated[int, Field(ge=1, le=MAX_COMPONENTS), WHOLE] = 10
    """How many entries to list; all of them, if there are fewer."""


class FunctionalTarget(Input):
    """The weighted sum `weights`·x."""

    type: Literal["functional"]
    """Asks for one weighted sum."""
    weights: Vector | None = None
    """One weight per unknown. All ones if left out, which gives the sum of x."""


Target = Annotated[
    SolutionTarget | ComponentsTarget | FunctionalTarget | TopTarget, Field(discriminator="type")
]


def size_fault(
    name: str,
    shape: tuple[int, int] | None,
    vector_name: str,
    length: int | None,
    target: Target | None,
    weights: int | None,
) -> tuple[str, list[str | int]] | None:
    """The first disagreement among the sizes that are known, and its place in the problem."""
    if shape is not None:
        size, witness = shape[0], f"{name} has {shape[0]:,} rows"
        if size != shape[1] or size == 0:
            return f"is {size:,} × {shape[1]:,}, but must be square and not empty", [name]
    elif length is not None:
        size, witness = length, f"{vector_name} has {length:,} entries"
    else:
        return None
    if length not in (None, size):
        return f"has {length:,} entries, but {witness}", [vector_name]
    if weights not in (None, size):
        return f"has {weights:,} entries, but {witness}", ["target", "weights"]
    indices = target.indices if isinstance(target, ComponentsTarget) else None
    if indices and (largest := max(indices)) >= size:
        place: list[str | int] = ["target", "indices", indices.index(largest)]
        return f"index {largest} is too large: {witness}, and indices start at 0", place
    return None


def _check_sizes(
    name: str, matrix: Matrix, vector_name: str, vector: Vector | None, target: Target | None
) -> None:
    """Refuses whatever disagreement of sizes shows without reading a file."""
    weights = length_of(target.weights) if isinstance(target, FunctionalTarget) else None
    if fault := size_fault(name, shape_of(matrix), vector_name, length_of(vector), target, weights):
        message, place = fault
        raise invalid(message, *place)


class LinearSystemProblem(Input):
    """A·x = b."""

    type: Literal["linear_system"]
    """Marks a system A·x = b."""
    A: Matrix
    """A square matrix with no zero on its diagonal."""
    b: Vector | None = None
    """The right-hand side. If left out, the one in A's file, or else all ones."""
    target: Target | None = None
    """What to estimate. The whole solution if left out."""

    @model_validator(mode="after")
    def _sizes_agree(self) -> Self:
        _check_sizes("A", self.A, "b", self.b, self.target)
        return self


class FixedPointProblem(Input):
    """x = H·x + b."""

    type: Literal["fixed_point"]
    """Marks a system x = H·x + b."""
    H: Matrix
    """A square matrix whose absolute values have a spectral radius below 1."""
    b: Vector | None = None
    """The constant term. If left out, the one in H's file, or else all ones."""
    target: Target | None = None
    """What to estimate. The whole solution if left out."""

    @model_validator(mode="after")
    def _sizes_agree(self) -> Self:
        _check_sizes("H", self.H, "b", self.b, self.target)
        return self


class PageRankProblem(Input):
    """The PageRank of a graph's nodes, as NetworkX defines it."""

    type: Literal["pagerank"]
    """Marks a PageRank problem."""
    graph: Matrix
    """Entry i,j is the weight of the link from i to j. A file may also be an edge list."""
    damping: Annotated[float, Field(ge=0, lt=1)] = 0.85
    """The probability of following a link rather than jumping."""
    personalization: Vector | None = None
    """Where jumps land, also from nodes without links: one weight per node. Uniform if left out."""
    target: Target | None = None
    """What to estimate. The rank of every node if left out."""

    @model_validator(mode="after")
    def _sizes_agree(self) -> Self:
        _check_sizes("graph", self.graph, "personalization", self.personalization, self.target)
        if isinstance(weights := self.personalization, list) and weights:
            if (least := min(weights)) < 0:
                raise invalid("must not be negative", "personalization", weights.index(least))
            if max(weights) == 0:
                raise invalid("needs at least one positive weight", "personalization")
        return self


def _number_or_vector(value: Any) -> str:
    return "number" if isinstance(value, int | float) else "vector"


class KatzProblem(Input):
    """Katz scores, x = α·Aᵀ·x + β, not normalised."""

    type: Literal["katz"]
    """Marks a Katz problem."""
    graph: Matrix
    """Entry i,j is the weight of the link from i to j. A file may also be an edge list."""
    alpha: Annotated[float, Field(ge=0)]
    """What each further link of a path multiplies its worth by. It must be below 1 over the
    spectral radius of the graph; a refusal gives that number."""
    beta: Annotated[
        Annotated[float, Tag("number")] | Annotated[Vector, Tag("vector")],
        Discriminator(_number_or_vector),
    ] = 1.0
    """The score that a node has of itself: one number for all, or a vector."""
    target: Target | None = None
    """What to estimate. The score of every node if left out."""

    @model_validator(mode="after")
    def _sizes_agree(self) -> Self:
        vector = None if isinstance(self.beta, int | float) else self.beta
        _check_sizes("graph", self.graph, "beta", vector, self.target)
        return self


States = Annotated[list[Name | Index], Field(min_length=1, fail_fast=True)]


class AbsorbingProblem(Input):
    """How long a Markov chain takes to be absorbed from each state, or where it ends."""

    type: Literal["absorbing"]
    """Marks an absorbing chain."""
    transitions: Matrix
    """Entry i,j is the probability of going from i to j, so each row sums to 1. A file may also be
    an edge list."""
    absorbing: States | None = None
    """The names of the states that end the chain. If left out, those that it never leaves. A whole
    number stands for the name that is written like it."""
    reach: States | None = None
    """Some absorbing states. If given, x is the chance of ending in one of them. Otherwise it is
    the mean number of steps until the chain ends."""
    target: Target | None = None
    """What to estimate. The value for every starting state if left out."""

    @model_validator(mode="after")
    def _sizes_agree(self) -> Self:
        _check_sizes("transitions", self.transitions, "", None, self.target)
        return self


# The field that holds each type of problem's matrix.
MATRIX_FIELDS = {
    "linear_system": "A",
    "fixed_point": "H",
    "pagerank": "graph",
    "katz": "graph",
    "absorbing": "transitions",
}


class MultiwayOptions(Input):
    """How to walk, and when to stop."""

    method: Literal["auto", MethodName] = "auto"
    """`forward` walks from the target and `adjoint` from b. `sequential` and `mcsa` repeat adjoint
    walks on the residual until it is below `tolerance`."""
    transitions: Literal["auto", "multiway", "guided"] = "auto"
    """`multiway` cycles through `ways` tables; `guided` has one, which looks `ways` steps ahead.
    `auto` means `multiway` if `ways` is given."""
    ways: Annotated[int, Field(ge=1, le=MAX_WAYS), WHOLE] | None = None
    """The number of tables, or the depth of the guide. 1 is the classical walk. If left out, one
    is chosen that makes the variance finite."""
    guide: Literal["auto", GuideName] = "auto"
    """For guided walks: `uniform` values all states alike, `extrapolated` also estimates what lies
    beyond `ways` steps, and `scores` also leans towards the states that score most.
    `auto` means `uniform` if `ways` is given."""
    scaling: Literal["auto", "left", "right"] = "auto"
    """For a `linear_system`: divide rows (`left`) or columns (`right`) by the diagonal. `auto` is
    left for forward walks and right for all others."""
    tables: bool | None = None
    """False walks the rows as they are, which saves set-up and memory but allows only one way.
    Automatic if left out."""
    push: bool | None = None
    """Whether to spread b along the matrix exactly before walking on what is left. If left out,
    a sparse b is pushed unless `ways`, `max_length` or `exact_variance` is given."""
    walks: Annotated[int, Field(ge=2, le=MAX_SEED), WHOLE] | None = None
    """The number of walks: for each component if forward, in each round if `sequential` or `mcsa`.
    Together with an error to reach, the most to make."""
    relative_error: Annotated[float, Field(gt=0, lt=1)] | None = None
    """Stop when the half-width of each 95% interval is this share of its estimate (for the whole
    solution, in the 2-norm). 0.01 unless `walks` or `absolute_error` is given."""
    absolute_error: Annotated[float, Field(gt=0)] | None = None
    """Stop when the half-width of each 95% interval is this small. If both errors are given,
    meeting either is enough."""
    max_length: CountFromZero | None = None
    """End walks after this many transitions instead of by roulette; the result bounds the bias.
    For `sequential` and `mcsa`, the states in a walk, which is one more than its transitions."""
    tolerance: Annotated[float, Field(gt=0, lt=1)] | None = None
    """For `sequential` and `mcsa`: the 2-norm of the residual to reach, relative to that of b
    (default 1e-8). Giving it makes `auto` choose `sequential`."""
    max_rounds: Count | None = None
    """For `sequential` and `mcsa`: give up after this many rounds."""
    exact_variance: bool = False
    """Also compute the variance of one walk from its formula, which costs as much as solving."""

    @property
    def refines(self) -> bool:
        """Whether these options ask for rounds of refinement."""
        by_tolerance = self.method == "auto" and self.tolerance is not None
        return self.method in ("sequential", "mcsa") or by_tolerance

    @model_validator(mode="after")
    def _options_agree(self) -> Self:
        if self.refines:
            for name in ("relative_error", "absolute_error", "exact_variance", "push"):
                if getattr(self, name):
                    raise invalid(
                        "does not apply to sequential or mcsa, which stop at `tolerance`; "
                        "leave it out, or use method forward or adjoint",
                        name,
                    )
            if self.max_length == 0:
                raise invalid("must be at least 1 for sequential or mcsa", "max_length")
        else:
            for name in ("tolerance", "max_rounds"):
                if getattr(self, name) is not None:
                    raise invalid("needs method sequential or mcsa", name)
        if self.tables is False and (self.transitions == "guided" or (self.ways or 1) > 1):
            raise invalid("cannot be false with guided transitions or more than one way", "tables")
        multiway = self.transitions == "multiway" or (self.transitions == "auto" and self.ways)
        if self.guide != "auto" and multiway:
            raise invalid('needs "transitions": "guided"', "guide")
        return self


class MultiwayRequest(BaseRequest):
    """Estimate the solution of a linear system, or part of it, by random walks."""

    kind: Literal["multiway"]
    """Marks a linear-system job."""
    problem: Annotated[
        LinearSystemProblem | FixedPointProblem | PageRankProblem | KatzProblem | AbsorbingProblem,
        Field(discriminator="type"),
    ]
    """The system, and what to estimate of its solution."""
    options: MultiwayOptions = Field(default_factory=MultiwayOptions)
    """How to walk, and when to stop."""

    @model_validator(mode="after")
    def _scaling_applies(self) -> Self:
        if self.options.scaling != "auto" and self.problem.type != "linear_system":
            raise invalid("applies only to a linear_system; leave it out", "options", "scaling")
        return self

    def least_result_bytes(self) -> int:
        problem = self.problem
        if problem.target is not None and problem.target.type != "solution":
            return 0
        shape = shape_of(getattr(problem, MATRIX_FIELDS[problem.type]))
        return 16 * shape[0] if shape else 0  # the solution and its errors, in float64


class MultiwayFindings(Findings):
    """Estimates with their errors.

    The lists have one entry per component or functional. A whole solution is in the arrays
    `solution` and `standard_error`, and in the lists too if it has at most 1000 entries.
    """

    kind: Literal["multiway"]
    """Marks the result of a linear-system job."""
    options: MultiwayOptions
    """The options, with every automatic choice filled in."""
    method: MethodName
    """The estimator that was used."""
    transitions: Literal["multiway", "guided"]
    """How walks chose their next state."""
    ways: int
    """The number of tables, or the depth of the guide."""
    unknowns: int
    """The length of x."""
    walks: int
    """The walks behind each estimate; for `sequential` and `mcsa`, those of all rounds."""
    estimate: list[float]
    """The estimates."""
    standard_error: list[float]
    """The 95% interval is the estimate ± 1.96 of these. For `sequential` and `mcsa`, an estimate
    of the error that remains."""
    indices: list[int] | None
    """The position in x of each estimate, if the target is `components` or `top`."""
    names: list[str] | None
    """The name of each listed component, if they have names or were asked for by name or rank."""
    sample_variance: list[float | None] | None
    """The observed variance of one walk. Absent for `sequential` and `mcsa`."""
    exact_variance: list[float | None] | None
    """On request, the variance of one walk without roulette or `max_length`; null if infinite."""
    bias_bound: list[float] | None
    """With `max_length`, the most by which cutting walks short can have moved each estimate."""
    residual: float | None
    """For a whole solution or after refinement, ‖b − A·x‖₂/‖b‖₂, with A = I − H if H was given."""
    rounds: int | None
    """The rounds that `sequential` or `mcsa` made."""
    spectral_radius_bound: float
    """The upper bound on the spectral radius of |H| that admitted the system."""
    approach: str = "walks"
    """`walks`; `local` for pushes and walks around a sparse b and the target; or `direct` if the
    system was solved without walks, in which case `standard_error` is a bound on the error."""
    unlisted_bound: float | None = None
    """For the target `top`, the upper end of the 95% interval of the largest entry not listed."""
    read_as: str | None = None
    """How the matrix's file was understood, with anything that had to be guessed."""


class MultiwayResult(MultiwayFindings, RunFacts):
    """The result of a linear-system job."""
