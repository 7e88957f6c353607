"""A polytope that a request gives by its matrices or its points, and the names of its variables."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from schemas.arrays import CooMatrix, MatrixFile
from schemas.errors import invalid_at
from schemas.mhar import MharOptions, Polytope, Vertices
from workers.arrays import Array
from workers.context import Context
from workers.formats.contents import MatrixContents, PolytopeContents
from workers.formats.inline import load_entries, load_matrix, load_vector
from workers.formats.matching import Missing, match_columns
from workers.formats.sparse import counts_up, numbered
from workers.names import Names

BYTES_PER_VARIABLE = 200


def from_matrices(problem: Polytope, options: MharOptions, context: Context) -> PolytopeContents:
    given = {
        field: load_matrix(matrix, f"/problem/{field}", context)
        for field in ("A_ub", "A_eq")
        if (matrix := getattr(problem, field))
    }
    polytope, matrices = _variables(problem, given, "zero", options, context)
    low, high = _bounds(problem, len(polytope.names))
    polytope = replace(polytope, low=low, high=high)
    for left, right in (("A_ub", "b_ub"), ("A_eq", "b_eq")):
        table = given.get(left, MatrixContents(csr_array((0, len(low)))))
        side = _side(problem, left, right, table, context)
        labels = table.row_names
        if not labels or counts_up(labels):
            labels = [f"{left}[{row}]" for row in range(len(side))]
        floor = side if left == "A_eq" else np.full(len(side), -np.inf)
        polytope = polytope.with_rows(matrices.get(left, table.matrix), floor, side, list(labels))
    return polytope


def from_points(problem: Vertices, options: MharOptions, context: Context) -> PolytopeContents:
    given = load_matrix(problem.points, "/problem/points", context)
    if not given.matrix.shape[0]:
        raise invalid_at("/problem/points", "has no points; give at least one")
    polytope, matrices = _variables(problem, {"points": given}, "refuse", options, context)
    count, width = matrices["points"].shape
    context.limits.require_memory(8 * count * width, f"A list of {count:,} points")
    read_as = f"the convex hull of {count:,} points"
    return replace(polytope, vertices=matrices["points"].toarray(), read_as=read_as)


def _variables(
    problem: Polytope | Vertices,
    given: dict[str, MatrixContents],
    missing: Missing,
    options: MharOptions,
    context: Context,
) -> tuple[PolytopeContents, dict[str, csr_array]]:
    """The whole space with the variables' names, and the matrices with their columns in order."""
    headers = [table.column_names for table in given.values() if table.column_names]
    header, names = max(headers, key=len, default=None), problem.names
    renamed = bool(names and header and all(set(one).isdisjoint(names) for one in headers))
    labels = header if renamed or not names else names
    widths = {
        field: table.matrix.shape[1] for field, table in given.items() if not table.column_names
    }
    if header and labels is header:
        widths = {next(f for f in given if given[f].column_names is header): len(header)} | widths
    stated = problem.stated_widths()
    widths |= {field: width for field, width in stated.items() if field not in given}
    width = _common_width(widths) if widths else None
    if labels is None:
        width, labels = _from_options(options, width, context)
    if not width:
        raise invalid_at("/problem", "has no variables; a polytope needs at least one")
    context.limits.require_memory(BYTES_PER_VARIABLE * width, f"A polytope of {width:,} variables")
    if renamed and header and not counts_up(header):
        context.warn(
            "labels_unused",
            f"/problem/names shares no name with the columns' labels, such as {header[0]!r}, so "
            "it renames them in order.",
        )
    along = Names(labels, width)
    matrices = {
        field: match_columns(table, along, f"/problem/{field}", context, missing)
        for field, table in given.items()
    }
    space = PolytopeContents.space(
        list(names or labels or numbered(width, 0, "x")), "the matrices of the request"
    )
    return replace(space, labelled=labels is not None), matrices


def _common_width(widths: dict[str, int]) -> int:
    first, width = next(iter(widths.items()))
    for field, other in widths.items():
        if other != width:
            raise invalid_at(
                f"/problem/{field}",
                f"is for {other} variables, but /problem/{first} is for {width}",
            )
    return width


def _from_options(
    options: MharOptions, width: int | None, context: Context
) -> tuple[int | None, Sequence[str] | None]:
    """A problem without names takes those of the first table among the options that has some."""
    for count, labels in _tables(options, context):
        width = width or count
        if labels and count == width and not counts_up(labels):
            own = Names(numbered(width, 0, "x"), width, numbered=True)
            if all(own.find(label) is None for label in labels):
                return width, labels
    return width, None


def _tables(options: MharOptions, context: Context) -> Iterator[tuple[int, Sequence[str] | None]]:
    parts = {f"density/{field}": part for field, part in options.density or ()}
    for field, part in (parts | {"start": options.start}).items():
        pointer = f"/options/{field}"
        if isinstance(part, MatrixFile | CooMatrix) and field == "density/covariance":
            table = load_matrix(part, pointer, context)
            rows, columns = table.matrix.shape
            yield (rows, table.row_names) if rows > columns else (columns, table.column_names)
        elif isinstance(part, MatrixFile):
            entries = load_entries(part, pointer, context)
            yield len(entries.values), entries.names
        elif isinstance(part, list) and field != "density/measurements":
            yield len(part), None


def _side(
    problem: Polytope, left: str, right: str, table: MatrixContents, context: Context
) -> Array:
    given, pointer, rows = getattr(problem, right), f"/problem/{right}", table.matrix.shape[0]
    if given is None or isinstance(given, list):
        given = given or []
        if len(given) != rows:
            raise invalid_at(pointer, f"has {len(given)} entries, but {left} has {rows} rows")
        return np.array([np.inf if side is None else side for side in given], np.float64)
    side = load_vector(
        given, pointer, context, table.rows(f"row of {left}"), infinite=right == "b_ub"
    )
    if np.isneginf(side).any():
        raise invalid_at(pointer, "holds −∞, which no point can stay below; correct it")
    return side


def _bounds(problem: Polytope, width: int) -> tuple[Array, Array]:
    pairs: list[object] = list(problem.bounds or [None, None])
    if any(isinstance(pair, list) for pair in pairs):
        pairs = [pair or [None, None] for pair in pairs]
    low, high = np.broadcast_to(np.array(pairs, dtype=np.float64), (width, 2)).T
    return np.where(np.isnan(low), -np.inf, low), np.where(np.isnan(high), np.inf, high)
