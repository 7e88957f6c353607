"""Requests and results of `mhar` jobs: draws from a density on a polytope."""

from math import inf
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator

from schemas.arrays import (
    VECTOR_FORM,
    Bounds,
    Constraints,
    CooMatrix,
    Interval,
    Matrix,
    MatrixFile,
    NamedVector,
    Names,
    Numbers,
    Terms,
    Vector,
    form_of,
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
from schemas.expressions import MAX_LENGTH
from schemas.results import Findings, RunFacts

MAX_CHAINS = 2**20
DEFAULT_SAMPLES = 1000

Walk = Literal["hit_and_run", "coordinate", "billiard"]
Directions = Literal["shared", "independent"]
Precision = Literal["float64", "float32"]
PolytopeFormat = Literal["ine", "mps", "lp", "sbml", "cobra", "mat", "yaml"]


def _open(value: Any, infinity: float) -> Any:
    """None for this infinity, which JSON writers spell as `Infinity`, 1e999 or "inf"."""
    if isinstance(value, str) and value.lower().lstrip("+-") in ("inf", "infinity"):
        return None if value.startswith("-") == (infinity < 0) else value
    return None if value == infinity else value


def _open_ends(pair: Any) -> Any:
    if isinstance(pair, list) and len(pair) == 2:
        return [_open(pair[0], -inf), _open(pair[1], inf)]
    return pair


def _open_bounds(bounds: Any) -> Any:
    if not isinstance(bounds, list) or not any(isinstance(item, list) for item in bounds):
        return _open_ends(bounds)
    return [_open_ends(pair) for pair in bounds]


def _open_sides(sides: Any) -> Any:
    return [_open(side, inf) for side in sides] if isinstance(sides, list) else sides


def _open_rows(rows: Any) -> Any:
    def opened(row: dict[str, Any]) -> dict[str, Any]:
        return row | {"low": _open(row.get("low"), -inf), "high": _open(row.get("high"), inf)}

    if not isinstance(rows, list):
        return rows
    return [opened(row) if isinstance(row, dict) else row for row in rows]


def _covariance_form(value: Any) -> str:
    if isinstance(value, list):
        return "vector" if value and not isinstance(value[0], list) else "matrix"
    return "vector" if form_of(value) == "named" else "matrix"


UpperSides = Annotated[
    Annotated[list[float | None], Field(fail_fast=True), Tag("list")]
    | Annotated[NamedVector, Tag("named")]
    | Annotated[MatrixFile, Tag("file")],
    VECTOR_FORM,
    BeforeValidator(_open_sides),
]
Variances = Annotated[
    Annotated[Numbers, Tag("list")] | Annotated[NamedVector, Tag("named")], VECTOR_FORM
]
Covariance = Annotated[
    Annotated[Matrix, Tag("matrix")] | Annotated[Variances, Tag("vector")],
    Discriminator(_covariance_form),
]


class Edits(Input):
    """Changes to a polytope, by name."""

    set_bounds: dict[Name, Annotated[Interval, BeforeValidator(_open_ends)]] | None = None
    """`[low, high]` for some variables, in place of their own. `null` is no bound."""
    knock_out: Annotated[list[Name], Field(fail_fast=True)] | None = None
    """Genes of a metabolic model. A reaction whose gene rule then fails is closed."""
    constraints: Annotated[Constraints, BeforeValidator(_open_rows)] | None = None
    """More rows."""
    fraction_of_optimum: Annotated[float, Field(ge=0, le=1)] | None = None
    """Keeps the file's objective within this share of its best value after the other edits."""
    tolerance: Annotated[float, Field(ge=0, lt=1)] | None = None
    """Rows that are dependent, or conflict, by less than this share were meant to be exact."""


class Polytope(Edits):
    """The points x with A_ub·x ≤ b_ub and A_eq·x = b_eq, within bounds."""

    type: Literal["polytope"]
    """Marks a polytope given by its matrices."""
    A_ub: Matrix | None = None
    """One row for each inequality."""
    b_ub: UpperSides | None = None
    """The right-hand side of each inequality, with `null` for none."""
    A_eq: Matrix | None = None
    """One row for each equality. Dependent rows are fine."""
    b_eq: Vector | None = None
    """The right-hand side of each equality."""
    bounds: Annotated[Bounds, BeforeValidator(_open_bounds)] | None = None
    """One `[low, high]` for all variables or one for each, with `null` for none. Default: free."""
    names: Names | None = None
    """The name of each variable. Default: a CSV file's header, else x0, x1 and so on."""

    def stated_widths(self) -> dict[str, int]:
        """The number of variables according to each field that shows it."""
        widths = {}
        for field in ("A_ub", "A_eq"):
            matrix = getattr(self, field)
            if matrix != [] and (shape := shape_of(matrix)) and not _labelled(matrix):
                widths[field] = shape[1]
        if self.bounds is not None and any(isinstance(item, list) for item in self.bounds):
            widths["bounds"] = len(self.bounds)
        if self.names is not None:
            widths["names"] = len(self.names)
        return widths

    @model_validator(mode="after")
    def _shapes_agree(self) -> Self:
        for left, right in (("A_ub", "b_ub"), ("A_eq", "b_eq")):
            matrix, vector = getattr(self, left), getattr(self, right)
            if (matrix is None) != (vector is None):
                absent, given = (left, right) if matrix is None else (right, left)
                raise invalid(f"is needed, because {given} is given", absent)
            shape, length = shape_of(matrix), length_of(vector)
            if shape and length is not None and shape[0] != length:
                raise invalid(f"has {length} entries, but {left} has {shape[0]} rows", right)
        _agree(self.stated_widths())
        return self


def _labelled(matrix: object) -> bool:
    """Whether its columns are matched by name, so that it may have fewer than there are."""
    return isinstance(matrix, CooMatrix) and matrix.column_names is not None


def _agree(widths: dict[str, int]) -> None:
    first = next(iter(widths), "")
    for field, width in widths.items():
        if width == 0:
            raise invalid("describes no variable; a polytope needs at least one", *field.split("/"))
        if width != widths[first]:
            raise invalid(
                f"is for {width} variables, but {first.split('/')[-1]} is for {widths[first]}",
                *field.split("/"),
            )


class Vertices(Edits):
    """The convex hull of some points."""

    type: Literal["vertices"]
    """Marks a polytope given by its vertices."""
    points: Matrix
    """One row for each point. Points inside the hull are fine."""
    names: Names | None = None
    """The name of each variable. Default: a CSV file's header, else x0, x1 and so on."""

    def stated_widths(self) -> dict[str, int]:
        """The number of variables according to each field that shows it."""
        shape = shape_of(self.points)
        widths = {"points": shape[1]} if shape and not _labelled(self.points) else {}
        return widths if self.names is None else widths | {"names": len(self.names)}


class PolytopeFile(Edits, Upload):
    """An uploaded polytope, linear programme or metabolic model."""

    format: PolytopeFormat | None = None
    """If left out, the file's name and content decide."""


class UniformDensity(Input):
    """Every point of the polytope is equally likely."""

    type: Literal["uniform"]
    """Marks the uniform density."""


class GaussianDensity(Input):
    """A Gaussian restricted to the polytope, which may then be unbounded."""

    type: Literal["gaussian"]
    """Marks a Gaussian density."""
    mean: Vector | None = None
    """Its mean before the restriction. Default: zero."""
    covariance: Covariance | None = None
    """Its covariance before the restriction, or just a vector of variances. Default: identity."""

    def stated_shape(self) -> tuple[int, int] | None:
        """That of the covariance, if the request itself shows it."""
        given: Any = self.covariance
        if _covariance_form(given) == "matrix":
            return shape_of(given)
        return (len(given), len(given)) if isinstance(given, list) else None

    @model_validator(mode="after")
    def _square(self) -> Self:
        shape = self.stated_shape()
        if shape and shape[0] != shape[1]:
            raise invalid(f"should be square, but is {shape[0]} by {shape[1]}", "covariance")
        return self


class ExponentialDensity(Input):
    """exp(−c·x) on the polytope, which may be unbounded in directions where c·x grows."""

    type: Literal["exponential"]
    """Marks an exponential density."""
    c: Vector
    """The rate of each variable."""


class Measurement(Input):
    """An observation of Σ coefficient·variable, with a Gaussian error."""

    terms: Terms
    """The coefficient of each variable, by name."""
    mean: float
    """The value that was observed."""
    sd: Annotated[float, Field(gt=0)]
    """The standard deviation of its error."""


class MeasurementsDensity(Input):
    """The likelihood of independent measurements, which is flat in every other direction."""

    type: Literal["measurements"]
    """Marks a density given by measurements."""
    measurements: Annotated[list[Measurement], Field(min_length=1, fail_fast=True)]
    """What was observed."""


class ExpressionDensity(Input):
    """A density given by a formula, on a bounded polytope."""

    type: Literal["expression"]
    """Marks a density given by a formula."""
    log_density: Annotated[str, Field(min_length=1, max_length=MAX_LENGTH)]
    """Its logarithm, up to a constant. Put a name such as `EX_glc(e)` between backticks."""


Density = Annotated[
    UniformDensity | GaussianDensity | ExponentialDensity | MeasurementsDensity | ExpressionDensity,
    Field(discriminator="type"),
]


class MharOptions(Input):
    """How to sample. Whatever is left out is chosen from pilot runs."""

    samples: Count = DEFAULT_SAMPLES
    """Draws of all chains together, rounded up so that every chain has equally many."""
    chains: Annotated[int, Field(ge=1, le=MAX_CHAINS), WHOLE] | None = None
    """The number of walks that advance side by side."""
    walk: Literal["auto", Walk] = "auto"
    """`auto` takes the walk that gives the most effective samples for its work."""
    directions: Directions = "shared"
    """Whether the chains of a hit-and-run or coordinate walk take each step in one direction."""
    thinning: Count | None = None
    """Steps from one kept draw to the next."""
    burn_in: CountFromZero | None = None
    """Steps of each chain that are discarded first."""
    target_ess: Annotated[float, Field(ge=1, le=1e12)] | None = None
    """Keeps drawing past `samples` until every variable has this effective sample size."""
    round: bool = True
    """Walks in coordinates in which the polytope is round. Draws are always in yours."""
    start: Vector | None = None
    """A point of the polytope at which every chain starts. Default: its centre."""
    precision: Precision = "float64"
    """The arithmetic of the walk. Draws are float64, and feasible, with either."""
    density: Density | None = None
    """The density to draw from. Default: uniform."""
    volume: bool = False
    """Also estimates the polytope's volume within its affine hull."""
    ranges: bool = False
    """Also finds the exact `minimum` and `maximum` of each variable."""

    def stated_widths(self) -> dict[str, int]:
        """The number of variables according to each field that shows it."""
        widths = {"start": length_of(self.start)}
        if isinstance(self.density, GaussianDensity):
            shape = self.density.stated_shape()
            widths["density/mean"] = length_of(self.density.mean)
            widths["density/covariance"] = shape[0] if shape else None
        if isinstance(self.density, ExponentialDensity):
            widths["density/c"] = length_of(self.density.c)
        return {field: width for field, width in widths.items() if width is not None}


class MharRequest(BaseRequest):
    """Draws from a polytope."""

    kind: Literal["mhar"]
    """Marks a polytope job."""
    problem: Annotated[Polytope | PolytopeFile | Vertices, Field(discriminator="type")]
    """The polytope."""
    options: MharOptions = Field(default_factory=MharOptions)
    """How to sample it."""

    def stated_widths(self) -> dict[str, int]:
        """The number of variables according to each field that shows it, by path."""
        widths = {} if isinstance(self.problem, PolytopeFile) else self.problem.stated_widths()
        return {f"problem/{field}": width for field, width in widths.items()} | {
            f"options/{field}": width for field, width in self.options.stated_widths().items()
        }

    @model_validator(mode="after")
    def _widths_agree(self) -> Self:
        widths = self.stated_widths()
        _agree(widths)
        problem = self.problem
        if isinstance(problem, Polytope) and not widths:
            files = (problem.A_ub, problem.A_eq, self.options.start, *_parts(self.options.density))
            if not any(isinstance(part, Upload) or _labelled(part) for part in files):
                raise invalid(
                    "does not show how many variables there are; give A_ub, A_eq, names, "
                    "or one pair of bounds for each variable",
                    "problem",
                )
        return self

    def least_result_bytes(self) -> int:
        draws = max(self.options.samples, self.options.chains or 1)
        return 8 * draws * max(self.stated_widths().values(), default=1)


def _parts(density: Input | None) -> list[object]:
    return [value for _, value in density] if density else []


class MharResolvedOptions(Output):
    """The options as they were used."""

    samples: int
    """Draws of all chains together."""
    chains: int
    """The number of chains."""
    walk: Walk
    """The walk."""
    directions: Directions
    """Whether chains shared their directions. Billiard chains never do."""
    thinning: int
    """Steps from one kept draw to the next."""
    burn_in: int
    """Steps of each chain that were discarded first."""
    target_ess: float | None
    """The effective sample size that was asked for."""
    round: bool
    """Whether the walk ran in rounded coordinates."""
    precision: Precision
    """The arithmetic of the walk."""
    density: Literal["uniform", "gaussian", "exponential", "measurements", "expression"]
    """The type of the density."""
    volume: bool
    """Whether the volume was asked for."""
    ranges: bool = False
    """Whether the ranges were asked for."""


class MharDiagnostics(Output):
    """How well the chains mixed. Constant variables count for nothing and have `null` entries."""

    min_ess: float | None
    """The smallest bulk effective sample size of any variable."""
    max_rhat: float | None
    """The largest rank-normalised split R-hat of any variable."""
    uniformity_p: float | None
    """The p-value of a test that the draws are uniform. Only for the uniform density."""
    ess: list[float | None]
    """The bulk effective sample size of each variable."""
    rhat: list[float | None]
    """The R-hat of each variable."""
    slowest_variable: str | None
    """The variable with the smallest effective sample size."""
    autocorrelation: list[float]
    """That variable's autocorrelation at lags of 0, 1, 2, … kept draws."""
    geweke_z: float | None
    """That variable's early mean less its late mean, in standard errors."""


class MharVolume(Output):
    """The volume within the affine hull, in the units of the variables."""

    log_volume: float
    """Its natural logarithm."""
    standard_error: float
    """The standard error of `log_volume`, which is about the relative error of the volume."""
    volume: float | None
    """The volume itself, if a float can hold it."""


class MharQuantiles(Output):
    """Quantiles of the draws."""

    levels: list[float]
    """The share of the draws below each quantile."""
    values: list[list[float]]
    """For each level, the quantile of each variable."""


class MharChanges(Output):
    """What the edits of the request did to the polytope."""

    bounds: dict[str, list[float | None]]
    """The `[low, high]` that each variable was given by `set_bounds` or `knock_out`."""
    genes: list[str]
    """The ids of the genes that were knocked out."""
    closed: list[str]
    """The reactions whose gene rules then failed."""
    constraints: int
    """The number of rows that `constraints` added."""
    objective: list[float | None] | None
    """The `[low, high]` within which `fraction_of_optimum` kept the objective."""


class MharFindings(Findings):
    """What a polytope job found."""

    kind: Literal["mhar"]
    """Marks the result of a polytope job."""
    dimension: int
    """The dimension of the polytope, after all equalities, stated or hidden."""
    facets: int
    """The inequalities that the walk kept, once duplicates and redundant ones were dropped."""
    read_as: str
    """How the problem was read."""
    names: list[str]
    """The variables, in the order of the last axis of `samples`."""
    walk: Walk
    """The walk that made the draws."""
    mean: list[float]
    """The mean of each variable."""
    sd: list[float]
    """The standard deviation of each variable."""
    standard_error: list[float | None]
    """The Monte Carlo standard error of each mean."""
    diagnostics: MharDiagnostics
    """How well the chains mixed."""
    volume: MharVolume | None
    """The volume, if it was asked for."""
    quantiles: MharQuantiles | None = None
    """Quantiles of each variable. Only results of release 0.1 lack them."""
    minimum: list[float | None] | None = None
    """With `ranges`, the least value of each variable in the polytope; `null` if it has none."""
    maximum: list[float | None] | None = None
    """With `ranges`, the greatest value of each variable; `null` if it has none."""
    optimum: float | None = None
    """With `fraction_of_optimum`, the best value of the file's objective."""
    changes: MharChanges | None = None
    """What the request's edits changed, if it had any."""
    loops: list[str] | None = None
    """Of a metabolic model, the reactions that can run with every exchange closed."""
    options: MharResolvedOptions
    """The options as they were used."""


class MharResult(MharFindings, RunFacts):
    """The result of a polytope job."""
