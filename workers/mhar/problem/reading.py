"""A request and its files, as arrays of matching shapes."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, vstack

from schemas.errors import invalid_at
from schemas.mhar import MharRequest, Polytope
from workers.arrays import Array
from workers.context import Context
from workers.formats.contents import MatrixContents, PolytopeContents
from workers.formats.inline import load_matrix, load_vector, uploaded
from workers.formats.polytopes import read_polytope
from workers.mhar.problem.densities import DENSITIES, Density, Uniform
from workers.mhar.problem.inputs import Inputs


@dataclass(frozen=True)
class Problem:
    polytope: PolytopeContents
    density: Density
    start: Array | None
    tolerance: float | None = None


def read(request: MharRequest, context: Context) -> Problem:
    options, inputs = request.options, Inputs(context)
    start = None if options.start is None else inputs.vector(options.start, "/options/start")
    given = options.density
    density = DENSITIES[given.type](given, inputs) if given else Uniform()
    if isinstance(request.problem, Polytope):
        polytope = _assemble(request.problem, inputs, context)
    else:
        upload = uploaded(request.problem, "/problem", context)
        polytope = read_polytope(upload, request.problem.format, context)
        inputs.common_width({"the file": len(polytope.names)})
    inputs.require_order(polytope.names)
    return Problem(polytope, density, start, request.problem.tolerance)


def _assemble(problem: Polytope, inputs: Inputs, context: Context) -> PolytopeContents:
    blocks: dict[str, MatrixContents] = {}
    lows, highs, row_names = [np.empty(0)], [np.empty(0)], []
    for left, right in (("A_ub", "b_ub"), ("A_eq", "b_eq")):
        matrix, given = getattr(problem, left), getattr(problem, right)
        block = load_matrix(matrix, f"/problem/{left}", context) if matrix else None
        along = block.row_names if block else None
        side = load_vector(given, f"/problem/{right}", context, along) if given else np.empty(0)
        rows = 0 if block is None else block.matrix.shape[0]
        if len(side) != rows:
            raise invalid_at(
                f"/problem/{right}", f"has {len(side)} entries, but {left} has {rows} rows"
            )
        if block is not None:
            blocks[f"/problem/{left}"] = block
            lows.append(side if left == "A_eq" else np.full(rows, -np.inf))
            highs.append(side)
            row_names += [f"{left}[{row}]" for row in range(rows)]
    width = inputs.common_width(
        {pointer: block.matrix.shape[1] for pointer, block in blocks.items()}
        | {f"/problem/{field}": width for field, width in problem.stated_widths().items()}
    )
    context.limits.require_memory(200 * width, f"A polytope of {width:,} variables")
    names = problem.names or _header(blocks) or [f"x{index}" for index in range(width)]
    matrices = [block.matrix for block in blocks.values()] or [csr_array((0, width))]
    low, high = _bounds(problem, width)
    return PolytopeContents(
        A=matrices[0] if len(matrices) == 1 else csr_array(vstack(matrices, format="csr")),
        row_low=np.concatenate(lows),
        row_high=np.concatenate(highs),
        low=low,
        high=high,
        names=names,
        row_names=row_names,
        read_as="the matrices of the request",
    )


def _header(blocks: dict[str, MatrixContents]) -> list[str] | None:
    headers = [block.column_names for block in blocks.values() if block.column_names]
    if len(headers) == 2 and headers[0] != headers[1]:
        here, there = next(pair for pair in zip(*headers, strict=True) if pair[0] != pair[1])
        raise invalid_at(
            "/problem/A_eq",
            f"has the column {there!r} where A_ub has {here!r}; give both files the same columns "
            "in the same order, or set names to match them by position",
        )
    return list(headers[0]) if headers else None


def _bounds(problem: Polytope, width: int) -> tuple[Array, Array]:
    pairs: list[object] = list(problem.bounds or [None, None])
    if any(isinstance(pair, list) for pair in pairs):
        pairs = [pair or [None, None] for pair in pairs]
    low, high = np.broadcast_to(np.array(pairs, dtype=np.float64), (width, 2)).T
    return np.where(np.isnan(low), -np.inf, low), np.where(np.isnan(high), np.inf, high)
