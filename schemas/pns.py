"""Requests and results of the `pns` kind: binary, discrete and continuous models."""

import re
from abc import abstractmethod
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from schemas import expressions
from schemas.arrays import (
    Bounds,
    Constraints,
    Index,
    Matrix,
    Names,
    Numbers,
    Vector,
    length_of,
    shape_of,
)
from schemas.base import (
    WHOLE,
    BaseRequest,
    Count,
    CountFromZero,
    Input,
    Name,
    Output,
    Upload,
    invalid,
)
from schemas.results import Findings, RunFacts

MAX_CHAINS = 2**20
MAX_CONTINUOUS_VARIABLES = 1000
MAX_TERM_ORDER = 64  # a flip costs the square of the order of each term that it touches
MAX_BETA = 1e100  # leaves room for products with coefficients

Sense = Literal["minimize", "maximize"]
Goal = Literal["sample", "optimize"]
Algorithm = Literal[
    "auto",
    "metropolis",
    "rejection_free",
    "pns",
    "basic_pns",
    "alternating_metropolis",
    "alternating_rejection_free",
    "partial_metropolis",
]
ModelFormat = Literal[
    "qubo", "coo", "bqm", "cqm", "gset", "triplets", "orlib", "qplib", "knapsack", "lp", "mps"
]
Group = Annotated[Names, Field(min_length=1)]
OPTIMIZERS = ("auto", "metropolis", "rejection_free", "pns")
OPTIMIZING_OPTIONS = ("schedule", "sweeps", "target_value", "time_limit_seconds")


def _lower_case(value: Any) -> Any:
    return value.lower() if isinstance(value, str) else value


def _order(matrix: Matrix | None, *path: str | int) -> int | None:
    """The order of a matrix that has to be square, if the request shows it."""
    if (shape := shape_of(matrix)) is None:
        return None
    if shape[0] != shape[1] or shape[0] == 0:
        raise invalid(f"is {shape[0]} by {shape[1]}, but must be square and not empty", *path)
    return shape[0]


def _common_size(**sizes: int | None) -> int | None:
    known = {field: size for field, size in sizes.items() if size is not None}
    if not known:
        return None
    first = next(iter(known))
    for field, size in known.items():
        if size == 0:
            raise invalid("is empty; the model needs at least one variable", field)
        if size != known[first]:
            raise invalid(f"has size {size}, but {first} has size {known[first]}", field)
    return known[first]


def _name_count(names: list[str] | None) -> int | None:
    return len(names) if names else None


class BinaryProblem(Input):
    """What every model of bits or spins may add. Without `names`, a name is an index as text."""

    constraints: Constraints | None = None
    """Linear rows that every returned state satisfies. A spin counts as −1 or +1 in them."""
    one_hot: Annotated[list[Group], Field(fail_fast=True)] | None = None
    """Lists of names, in each of which exactly one variable is 1. Lists may overlap, as the rows
    and columns of an assignment do."""
    fixed: dict[Name, Annotated[int, Field(ge=-1, le=1), WHOLE]] | None = None
    """Variables that keep one value, by name: 0 or 1, or for spins −1 or +1."""


class _SizedProblem(BinaryProblem):
    """A problem with several fields that each show the number of variables."""

    @abstractmethod
    def size(self) -> int | None:
        """That number, or None if only files show it. Raises if two fields disagree."""

    @model_validator(mode="after")
    def _sizes_agree(self) -> Self:
        self.size()
        return self


class QuboProblem(_SizedProblem):
    """The value of x in {0, 1}ⁿ is xᵀQx + offset."""

    type: Literal["qubo"]
    """Marks a QUBO."""
    Q: Matrix
    """A square matrix. Both triangles count."""
    offset: float = 0.0
    """Added to every value."""
    names: Names | None = None
    """A name for each variable."""
    sense: Sense = "minimize"
    """`minimize` samples exp(−β·value), `maximize` samples exp(+β·value)."""

    def size(self) -> int | None:
        return _common_size(Q=_order(self.Q, "Q"), names=_name_count(self.names))


class IsingProblem(_SizedProblem):
    """The value of s in {−1, +1}ⁿ is h·s + sᵀJs + offset."""

    type: Literal["ising"]
    """Marks an Ising model."""
    h: Vector | None = None
    """The field on each spin. Zero if left out."""
    J: Matrix | None = None
    """The couplings, a square matrix. Both triangles count. Zero if left out."""
    offset: float = 0.0
    """Added to every value."""
    names: Names | None = None
    """A name for each spin."""
    sense: Sense = "minimize"
    """`minimize` samples exp(−β·value), `maximize` samples exp(+β·value)."""

    @model_validator(mode="after")
    def _has_coefficients(self) -> Self:
        if self.h is None and self.J is None:
            raise invalid("needs h, J or both")
        return self

    def size(self) -> int | None:
        return _common_size(
            h=length_of(self.h), J=_order(self.J, "J"), names=_name_count(self.names)
        )


class PolynomialTerm(Input):
    """A coefficient times a product of variables."""

    variables: Annotated[list[Index | Name], Field(max_length=MAX_TERM_ORDER, fail_fast=True)]
    """The factors, as 0-based indices or as names. None at all makes a constant."""
    coefficient: float
    """The number that multiplies them."""


class PolynomialProblem(BinaryProblem):
    """The value is a sum of products of binary variables or of spins."""

    type: Literal["polynomial"]
    """Marks a polynomial."""
    terms: Annotated[list[PolynomialTerm], Field(min_length=1, fail_fast=True)]
    """The products to add up."""
    vartype: Annotated[Literal["binary", "spin"], BeforeValidator(_lower_case)] = "binary"
    """Whether the variables are 0 or 1, or −1 or +1."""
    offset: float = 0.0
    """Added to every value."""
    names: Names | None = None
    """The variables in order. If left out, named variables stand in order of first use."""
    sense: Sense = "minimize"
    """`minimize` samples exp(−β·value), `maximize` samples exp(+β·value)."""

    @model_validator(mode="after")
    def _variables_exist(self) -> Self:
        names = set(self.names or ())
        types_used = set()
        for row, term in enumerate(self.terms):
            for column, variable in enumerate(term.variables):
                types_used.add(type(variable))
                if not names and len(types_used) > 1:
                    fault = "mixes names and indices; use one, or give `names`"
                elif names and isinstance(variable, str) and variable not in names:
                    fault = "is not among `names`"
                elif names and isinstance(variable, int) and variable >= len(names):
                    fault = f"is outside the {len(names)} `names`"
                else:
                    continue
                raise invalid(f"{variable!r} {fault}", "terms", row, "variables", column)
        if not types_used and not names:
            raise invalid("has only constants; the model needs at least one variable", "terms")
        return self

    def size(self) -> int | None:
        return _name_count(self.names)


class MaxCutProblem(_SizedProblem):
    """The value of x in {0, 1}ⁿ is the weight of the edges between the two sides."""

    type: Literal["maxcut"]
    """Marks a cut problem."""
    graph: Matrix
    """Edge weights, or an edge list file. An edge may stand in one triangle or alike in both."""
    names: Names | None = None
    """A name for each node."""
    sense: Sense = "maximize"
    """`minimize` samples exp(−β·value), `maximize` samples exp(+β·value)."""

    def size(self) -> int | None:
        return _common_size(graph=_order(self.graph, "graph"), names=_name_count(self.names))


class KnapsackProblem(_SizedProblem):
    """The value of a choice of items is their total value. Overweight choices never occur."""

    type: Literal["knapsack"]
    """Marks a knapsack."""
    values: Vector
    """The value of each item."""
    weights: Vector
    """The weight of each item, zero or more."""
    capacity: Annotated[float, Field(ge=0)]
    """The largest total weight allowed."""
    names: Names | None = None
    """A name for each item."""
    sense: Sense = "maximize"
    """`minimize` samples exp(−β·value), `maximize` samples exp(+β·value)."""

    @model_validator(mode="after")
    def _no_negative_weights(self) -> Self:
        for index, weight in enumerate(self.weights if isinstance(self.weights, list) else ()):
            if weight < 0:
                raise invalid("a weight cannot be negative", "weights", index)
        return self

    def size(self) -> int | None:
        values, weights = length_of(self.values), length_of(self.weights)
        return _common_size(values=values, weights=weights, names=_name_count(self.names))


class ModelFileProblem(BinaryProblem, Upload):
    """An uploaded QUBO, Ising model, graph, knapsack or binary program with its constraints."""

    format: ModelFormat | None = None
    """If left out, the content decides. A bare list of `i j w` lines may need it."""
    sense: Sense | None = None
    """If left out: the file's own, else `maximize` for cuts and knapsacks, else `minimize`."""

    def size(self) -> int | None:
        return None


class DiscreteProblem(Input):
    """States 0, 1, … with probabilities in proportion to exp(β·log_weights)."""

    type: Literal["discrete"]
    """Marks a general discrete target."""
    log_weights: Vector
    """The logarithm of each state's weight."""
    proposal: Matrix | None = None
    """Entry (x, y) is the probability of proposing y at x. Uniform if left out. Rows sum to at
    most 1, and (y, x) is positive wherever (x, y) is."""
    proposals: Annotated[list[Matrix], Field(min_length=1, max_length=64)] | None = None
    """Several proposals in place of one. The alternating and partial algorithms take them in
    turn; the others pick one at random for each step."""

    @model_validator(mode="after")
    def _proposals_fit(self) -> Self:
        if self.proposal is not None and self.proposals is not None:
            raise invalid("give either proposal or proposals", "proposals")
        states = length_of(self.log_weights)
        _common_size(log_weights=states, proposal=_order(self.proposal, "proposal"))
        for index, matrix in enumerate(self.proposals or ()):
            _common_size(log_weights=states, proposals=_order(matrix, "proposals", index))
        return self

    def size(self) -> int | None:
        return 1


class ContinuousProblem(Input):
    """A density in proportion to exp(β·log_density)."""

    type: Literal["continuous"]
    """Marks a continuous target."""
    log_density: Annotated[str, Field(min_length=1, max_length=expressions.MAX_LENGTH)]
    """Arithmetic in the variables, such as `-(x^2 + y^2) / 2`."""
    variables: Annotated[Names, Field(min_length=1, max_length=MAX_CONTINUOUS_VARIABLES)]
    """The names that the expression uses, in the order of the result's columns."""
    start: Numbers | None = None
    """A point where the density is positive. If left out, one is searched for."""
    bounds: Bounds | None = None
    """One `[low, high]` for all variables, or one for each; `null` for none."""

    @model_validator(mode="after")
    def _well_formed(self) -> Self:
        for index, name in enumerate(self.variables):
            if not re.fullmatch(expressions.NAME, name):
                raise invalid("must be a letter, then letters, digits or _", "variables", index)
        try:
            expressions.parse(self.log_density, self.variables)
        except expressions.ExpressionError as error:
            raise invalid(str(error), "log_density") from None
        intervals = self.intervals()
        _common_size(variables=self.size(), start=length_of(self.start), bounds=len(intervals))
        for index, (low, high) in enumerate(intervals):
            name = self.variables[index]
            if low >= high:
                raise invalid(f"the lower bound of {name} must be below its upper bound", "bounds")
            if self.start and not low <= self.start[index] <= high:
                raise invalid(f"lies outside the bounds of {name}", "start", index)
        return self

    def intervals(self) -> list[tuple[float, float]]:
        """The bounds of each variable, infinite where there is none."""
        pairs: list[Any] = self.bounds or [None, None]
        if not any(isinstance(pair, list) for pair in pairs) and len(pairs) == 2:
            pairs = [pairs] * len(self.variables)
        infinity = float("inf")
        return [
            (-infinity if low is None else low, infinity if high is None else high)
            for low, high in (pair or (None, None) for pair in pairs)
        ]

    def size(self) -> int | None:
        return len(self.variables)


PnsProblem = Annotated[
    QuboProblem
    | IsingProblem
    | PolynomialProblem
    | MaxCutProblem
    | KnapsackProblem
    | ModelFileProblem
    | DiscreteProblem
    | ContinuousProblem,
    Field(discriminator="type"),
]


class AnnealingSchedule(Input):
    """How the inverse temperature rises during one run of an optimiser."""

    type: Literal["geometric", "linear"] = "geometric"
    """Whether β grows by a constant factor or by a constant amount."""
    beta_start: Annotated[float, Field(ge=0)] | None = None
    """The first β. If left out, it follows from the size of the coefficients."""
    beta_end: Annotated[float, Field(gt=0)] | None = None
    """The last β; equal to `beta_start` for a constant temperature."""

    @model_validator(mode="after")
    def _cools(self) -> Self:
        if self.beta_start == 0 and self.type == "geometric":
            raise invalid('no factor raises 0; start above it, or use "linear"', "beta_start")
        if self.beta_start and self.beta_end and self.beta_end < self.beta_start:
            raise invalid("must be at least beta_start: β is 1 / temperature", "beta_end")
        return self


class PnsOptions(Input):
    """How to sample or optimise. Whatever is left out is chosen from the model and a pilot run."""

    goal: Goal = "sample"
    """Draw from the distribution, or search for the best state. If left out, it is `optimize`
    when `schedule`, `sweeps`, `target_value` or `time_limit_seconds` is given."""
    algorithm: Algorithm = "auto"
    """All are exact but `basic_pns`. `metropolis`, `rejection_free` and `pns` also optimise."""
    beta: Annotated[float, Field(ge=0, le=MAX_BETA)] = 1.0
    """The inverse temperature to sample at."""
    steps: Count | None = None
    """Steps of each chain after burn-in; when optimising, the length of one run."""
    sweeps: Count | None = None
    """The length of one run of an optimiser in sweeps over all variables, in place of `steps`."""
    chains: Annotated[int, Field(ge=1, le=MAX_CHAINS), WHOLE] | None = None
    """The number of independent chains."""
    samples: Count | None = None
    """Draws in all, rounded up to whole draws per chain. By default 10,000, falling to 1,000 for
    large models. When optimising, each chain gives one: its best state."""
    set_size: Count | None = None
    """The number of moves in a partial neighbour set."""
    block_steps: Count | None = None
    """The number of steps for which one partial set is used."""
    sets: Literal["systematic", "random"] | None = None
    """Whether partial sets follow one another in order or are drawn afresh."""
    burn_in: CountFromZero | None = None
    """Steps of each chain to discard."""
    burn_in_jumps: CountFromZero = 0
    """Jumps of optimisation PNS to make before the burn-in."""
    tempering: bool | None = None
    """Parallel tempering. If left out, it is switched on when the pilot's chains disagree."""
    leaps: bool | None = None
    """For a density or a discrete target, exact moves between its modes, beside the algorithm's
    own. If left out, they are made when there are several modes or the pilot's chains disagree."""
    keep_jumps: bool = False
    """Also return the jump chain: the arrays `jumps`, `multiplicities` and `jump_chains`."""
    step_size: Annotated[float, Field(gt=0, le=MAX_BETA)] | None = None
    """For a continuous target, the standard deviation of the offsets. If left out, their
    covariance is tuned."""
    schedule: AnnealingSchedule | None = None
    """The temperatures of an optimiser."""
    target_value: float | None = None
    """Stop optimising at a value at least as good as this."""
    time_limit_seconds: Annotated[float, Field(gt=0)] | None = None
    """Optimise for this long, unless the target or a proven optimum is reached first."""
    initial_states: Annotated[list[Vector], Field(min_length=1, fail_fast=True)] | None = None
    """States for the chains to start from, taken in turn. Each lists a value for every variable,
    in order or by name."""

    def left_open(self) -> bool:
        """Whether a search is free to go about it in its own way."""
        given = (self.steps, self.sweeps, self.schedule, self.tempering, self.set_size, self.sets)
        return self.algorithm == "auto" and not any(given)

    @model_validator(mode="before")
    @classmethod
    def _goal_follows(cls, data: Any) -> Any:
        if isinstance(data, dict) and any(data.get(key) is not None for key in OPTIMIZING_OPTIONS):
            return {"goal": "optimize", **data}
        return data

    @model_validator(mode="after")
    def _suit_the_goal(self) -> Self:
        if self.goal == "optimize":
            if self.algorithm not in OPTIMIZERS:
                raise invalid(f"only samples; to optimise use {', '.join(OPTIMIZERS)}", "algorithm")
            if self.steps and self.sweeps:
                raise invalid("give either steps or sweeps", "sweeps")
            if self.keep_jumps:
                raise invalid('needs the goal "sample": optimisers keep no weights', "keep_jumps")
            if not self.chains and (self.samples or 0) > MAX_CHAINS:
                raise invalid(f"can be {MAX_CHAINS:,} at most: each needs a chain", "samples")
            return self
        for field in OPTIMIZING_OPTIONS:
            if getattr(self, field) is not None:
                raise invalid('needs the goal "optimize"', field)
        for field in ("tempering", "leaps"):
            if getattr(self, field) and self.algorithm == "basic_pns":
                raise invalid("needs an exact algorithm, which basic_pns is not", field)
        if self.steps and (self.samples or 0) > self.steps * (self.chains or MAX_CHAINS):
            raise invalid("exceeds steps times chains; a step gives one draw at most", "samples")
        return self


class PnsRequest(BaseRequest):
    """Sample or optimise a binary, discrete or continuous model."""

    kind: Literal["pns"]
    """Marks a job for the rejection-free samplers."""
    problem: PnsProblem
    """The model."""
    options: PnsOptions = Field(default_factory=PnsOptions)
    """How to sample or optimise it."""

    @model_validator(mode="after")
    def _algorithm_suits_the_model(self) -> Self:
        if self.problem.type == "continuous" and self.options.algorithm == "rejection_free":
            raise invalid(
                'needs finitely many neighbours; "pns" is its form for continuous targets',
                "options",
                "algorithm",
            )
        return self

    def least_result_bytes(self) -> int:
        states = max(self.options.samples or 1, self.options.chains or 1)
        if self.options.goal == "optimize":
            states = self.options.chains or states
        return states * ((self.problem.size() or 1) + 8)


class PnsDiagnostics(Output):
    """Evidence for or against a result. What does not apply to the goal is `null`."""

    min_ess: float | None = None
    """The smallest effective sample size among the value and the variables."""
    max_rhat: float | None = None
    """The largest split R-hat among them. Near 1, the chains agree."""
    acceptance_rate: float | None = None
    """Jumps per step at the temperature sampled."""
    betas: list[float] | None = None
    """With tempering, the ladder of inverse temperatures, coldest first."""
    swap_rates: list[float] | None = None
    """With tempering, the share of accepted swaps between each rung and the next."""
    modes: int | None = None
    """For a density, the modes found that hold a share of its mass."""
    leap_rate: float | None = None
    """The share of leaps between modes that were accepted, if any were tried."""
    method: str | None = None
    """When optimising, what found `best_value`, such as `annealing`."""
    eliminated: int | None = None
    """When optimising, the variables that were removed exactly before the search."""
    runs: int | None = None
    """When optimising, the number of independent runs."""
    hits: int | None = None
    """How many of those runs reached `best_value`."""
    stopped_by: Literal["steps", "agreement", "target", "bound", "time_limit", "budget"] | None = (
        None
    )
    """Why the optimiser stopped. `bound` proves that `best_value` is the optimum."""


class FoundGroup(Output):
    """Variables of which a penalty asks a certain number to be 1."""

    names: list[str]
    """The variables."""
    ones: int
    """How many of them are 1 where the penalty is least."""


class PnsFindings(Findings):
    """What a `pns` job found. Values are in the model's own sign and scale."""

    kind: Literal["pns"]
    """Marks a result of the rejection-free samplers."""
    algorithm: Algorithm
    """The algorithm that ran; never `auto`."""
    sense: Sense
    """Whether low or high values were favoured."""
    read_as: str | None
    """How the model's file was understood, if it came from one."""
    names: list[str]
    """The variables, in the order of every state and array."""
    best_value: float
    """The best value met."""
    best_state: list[int | float]
    """A state with that value."""
    mean: list[float]
    """The mean of each variable over the array `samples`."""
    mean_standard_error: list[float] | None
    """The standard error of each mean, when sampling."""
    mean_value: float
    """The mean of the array `values`."""
    standard_error: float | None
    """The standard error of `mean_value`, when sampling."""
    diagnostics: PnsDiagnostics
    """Evidence for or against the result."""
    options: PnsOptions
    """The options as resolved."""
    structure: list[FoundGroup] = Field(default_factory=list)
    """The groups that were found in a penalty model. They guide the moves, and bind no state."""


class PnsResult(PnsFindings, RunFacts):
    """The result of a `pns` job."""
