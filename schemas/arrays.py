"""Matrices, vectors and bounds as they appear in requests."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, Tag, model_validator

from schemas.base import MAX_SEED, Input, Name, Upload, invalid

# Lists fail fast: otherwise a short list of bad items makes an error of megabytes.
Numbers = Annotated[list[float], Field(fail_fast=True)]
Index = Annotated[int, Field(ge=0, le=MAX_SEED)]
Indices = Annotated[list[Index], Field(fail_fast=True)]

MatrixFormat = Literal[
    "mtx", "hb", "npy", "npz", "csv", "tsv", "edgelist", "xlsx", "parquet", "mat", "graphml"
]


def _distinct(names: list[str]) -> list[str]:
    seen: set[str] = set()
    for index, name in enumerate(names):
        if name in seen:
            raise invalid(f"{name!r} occurs twice; every variable needs its own name", index)
        seen.add(name)
    return names


Names = Annotated[list[Name], Field(fail_fast=True), AfterValidator(_distinct)]


class MatrixFile(Upload):
    """An uploaded matrix or vector."""

    format: MatrixFormat | None = None
    """If left out, the file's name and content decide."""
    header: bool | None = None
    """Whether the first row of a table or an edge list names its columns. Guessed if left out."""
    undirected: bool | None = None
    """Whether each edge of a graph goes both ways. If left out, only where the file says so."""
    weight: Name | Literal[False] | None = None
    """The column or attribute that holds the weights of edges, or `false` to count each as 1."""


class NamedVector(Input):
    """A vector whose entries are matched by name."""

    type: Literal["named"]
    """Marks a vector given by names."""
    values: Annotated[dict[Name, float], Field(min_length=1)]
    """The value for each name. Where a problem has no names, use indices from 0, as text."""


class CooMatrix(Input):
    """A sparse matrix as 0-based coordinates. Entries at the same place add."""

    type: Literal["coo"]
    """Marks a sparse matrix."""
    shape: Annotated[Indices, Field(min_length=2, max_length=2)]
    """The numbers of rows and of columns."""
    row: Indices
    """The row of each entry."""
    col: Indices
    """The column of each entry."""
    data: Numbers
    """The value of each entry."""
    row_names: Names | None = None
    """A label for each row, by which it is matched with the rest of the problem."""
    column_names: Names | None = None
    """A label for each column. For a graph, the names of its nodes."""

    @model_validator(mode="after")
    def _entries_fit(self) -> Self:
        axes = (("row", self.row, "rows"), ("col", self.col, "columns"))
        for (field, indices, noun), size in zip(axes, self.shape, strict=True):
            if len(indices) != len(self.data):
                raise invalid(f"has {len(indices)} entries, but data has {len(self.data)}", field)
            if indices and (largest := max(indices)) >= size:
                raise invalid(
                    f"index {largest} is outside the {size} {noun}; indices start at 0",
                    field,
                    indices.index(largest),
                )
        for field, size in zip(("row_names", "column_names"), self.shape, strict=True):
            if (names := getattr(self, field)) is not None and len(names) != size:
                raise invalid(f"has {len(names)} entries, but shape says {size}", field)
        return self


def _rectangular(rows: list[list[float]]) -> list[list[float]]:
    for index, row in enumerate(rows):
        if len(row) != len(rows[0]):
            raise invalid(f"has {len(row)} entries, but the first row has {len(rows[0])}", index)
    return rows


def form_of(value: Any) -> Any:
    """`list`, or the `type` of an object, before or after validation."""
    if isinstance(value, list):
        return "list"
    tag = value.get("type") if isinstance(value, dict) else getattr(value, "type", None)
    return tag if isinstance(tag, str) and tag != "list" else None


Rows = Annotated[list[Numbers], Field(fail_fast=True), AfterValidator(_rectangular)]
Matrix = Annotated[
    Annotated[Rows, Tag("list")]
    | Annotated[CooMatrix, Tag("coo")]
    | Annotated[MatrixFile, Tag("file")],
    Discriminator(
        form_of,
        custom_error_type="matrix",
        custom_error_message='should be a list of rows, or an object of "type" "coo" or "file"',
    ),
]
VECTOR_FORM = Discriminator(
    form_of,
    custom_error_type="vector",
    custom_error_message='should be a list of numbers, or of "type" "named" or "file"',
)
Vector = Annotated[
    Annotated[Numbers, Tag("list")]
    | Annotated[NamedVector, Tag("named")]
    | Annotated[MatrixFile, Tag("file")],
    VECTOR_FORM,
]

Interval = Annotated[list[float | None], Field(min_length=2, max_length=2, fail_fast=True)]


def _bounds_form(value: Any) -> str:
    nested = isinstance(value, list) and any(isinstance(item, list) for item in value)
    return "each" if nested else "all"


def _not_lows_and_highs(value: Any) -> Any:
    """SciPy's `Bounds` takes all lows, then all highs, and people bring that habit along."""
    match value:
        case [list(lows), list(highs)] if len(lows) == len(highs) != 2:
            raise invalid(
                f"looks like {len(lows)} lower bounds, then {len(highs)} upper bounds; give one "
                "[low, high] for each variable"
            )
    return value


Bounds = Annotated[
    Annotated[Interval, Tag("all")]
    | Annotated[list[Interval | None], Field(fail_fast=True), Tag("each")],
    Discriminator(_bounds_form),
    BeforeValidator(_not_lows_and_highs),
]


Terms = Annotated[dict[Name, float], Field(min_length=1)]


class Constraint(Input):
    """low ≤ Σ coefficient·variable ≤ high."""

    terms: Terms
    """The coefficient of each variable, by name."""
    low: float | None = None
    """The least value of the sum. Left out or `null`, there is none."""
    high: float | None = None
    """The greatest value of the sum. Left out or `null`, there is none."""


Constraints = Annotated[list[Constraint], Field(fail_fast=True)]


def shape_of(matrix: Matrix | None) -> tuple[int, int] | None:
    """The shape of a matrix, if the request itself shows it."""
    if isinstance(matrix, CooMatrix):
        return matrix.shape[0], matrix.shape[1]
    if isinstance(matrix, list):
        return len(matrix), len(matrix[0]) if matrix else 0
    return None


def length_of(vector: Vector | None) -> int | None:
    """The length of a vector, if the request itself shows it."""
    return len(vector) if isinstance(vector, list) else None
