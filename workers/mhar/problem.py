"""A request and its files, as arrays of matching shapes."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, vstack

from schemas.arrays import Matrix, MatrixFile, Vector
from schemas.errors import invalid_at
from schemas.mhar import ExponentialDensity, GaussianDensity, MharRequest, Polytope
from workers.context import Context
from workers.formats.contents import MatrixContents, PolytopeContents
from workers.formats.inline import load_matrix, load_vector
from workers.formats.polytopes import read_polytope
from workers.sampler import Array

# A covariance printed with six digits or more is symmetric to this, in units of correlation.
SYMMETRY_TOLERANCE = 1e-6


@dataclass(frozen=True)
class Problem:
    polytope: PolytopeContents
    start: Array | None = None
    mean: Array | None = None
    """Of the Gaussian density, if that is the density."""
    cholesky: Array | None = None
    """The lower factor of the Gaussian's covariance; None for the identity."""
    rates: Array | None = None
    """The c of exp(−c·x), if that is the density."""


def read(request: MharRequest, context: Context) -> Problem:
    options, density = request.options, request.options.density
    vectors: dict[str, Vector | None] = {"/options/start": options.start}
    covariance = None
    if isinstance(density, GaussianDensity):
        vectors["/options/density/mean"] = density.mean
        covariance = _matrix(density.covariance, "/options/density/covariance", context)
    if isinstance(density, ExponentialDensity):
        vectors["/options/density/c"] = density.c
    loaded = {
        pointer: load_vector(vector, pointer, context)
        for pointer, vector in vectors.items()
        if vector is not None
    }
    widths = {pointer: len(vector) for pointer, vector in loaded.items()}
    if covariance is not None:
        widths["/options/density/covariance"] = covariance.matrix.shape[1]

    if isinstance(request.problem, Polytope):
        polytope = _assemble(request.problem, widths, context)
    else:
        upload = context.files[request.problem.file]
        polytope = read_polytope(upload, request.problem.format, context)
        _common_width({"the file": len(polytope.names)} | widths)

    for pointer, vector in vectors.items():
        if isinstance(vector, MatrixFile):  # only now are the names known that it must follow
            load_vector(vector, pointer, context, polytope.names)

    mean = np.zeros(len(polytope.names)) if isinstance(density, GaussianDensity) else None
    return Problem(
        polytope,
        start=loaded.get("/options/start"),
        mean=loaded.get("/options/density/mean", mean),
        cholesky=None if covariance is None else _factor(covariance.matrix, context),
        rates=loaded.get("/options/density/c"),
    )


def _matrix(value: Matrix | None, pointer: str, context: Context) -> MatrixContents | None:
    return None if value is None or value == [] else load_matrix(value, pointer, context)


def _common_width(widths: dict[str, int]) -> int:
    first, width = next(iter(widths.items()))
    for pointer, other in widths.items():
        if other != width:
            raise invalid_at(pointer, f"is for {other} variables, but {first} is for {width}")
    if width == 0:
        raise invalid_at("/problem", "has no variables; a polytope needs at least one")
    return width


def _assemble(problem: Polytope, widths: dict[str, int], context: Context) -> PolytopeContents:
    blocks: dict[str, MatrixContents] = {}
    lows, highs, row_names = [np.empty(0)], [np.empty(0)], []
    for left, right in (("A_ub", "b_ub"), ("A_eq", "b_eq")):
        block = _matrix(getattr(problem, left), f"/problem/{left}", context)
        given = getattr(problem, right)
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
    width = _common_width(
        {pointer: block.matrix.shape[1] for pointer, block in blocks.items()}
        | {f"/problem/{field}": width for field, width in problem.stated_widths().items()}
        | widths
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
    return headers[0] if headers else None


def _bounds(problem: Polytope, width: int) -> tuple[Array, Array]:
    pairs: list[object] = list(problem.bounds or [None, None])
    if any(isinstance(pair, list) for pair in pairs):
        pairs = [pair or [None, None] for pair in pairs]
    low, high = np.broadcast_to(np.array(pairs, dtype=np.float64), (width, 2)).T
    return np.where(np.isnan(low), -np.inf, low), np.where(np.isnan(high), np.inf, high)


def _factor(matrix: csr_array, context: Context) -> Array:
    pointer, (rows, columns) = "/options/density/covariance", matrix.shape
    if rows != columns:
        raise invalid_at(pointer, f"should be square, but is {rows} by {columns}")
    context.limits.require_memory(32 * rows * rows, f"A covariance of {rows:,} variables")
    covariance = matrix.toarray()
    variances = covariance.diagonal()
    if variances.min() <= 0:
        place = int(variances.argmin())
        raise invalid_at(
            pointer, f"has {variances[place]:g} at ({place}, {place}); it must be positive"
        )
    sd = np.sqrt(variances)
    correlation = covariance / sd / sd[:, None]
    skew = np.abs(correlation - correlation.T)
    if skew.max() > SYMMETRY_TOLERANCE:
        i, j = np.unravel_index(skew.argmax(), skew.shape)
        raise invalid_at(
            pointer,
            f"should be symmetric, but has {covariance[i, j]:g} at ({i}, {j}) "
            f"and {covariance[j, i]:g} at ({j}, {i})",
        )
    try:
        return sd[:, None] * np.linalg.cholesky((correlation + correlation.T) / 2)
    except np.linalg.LinAlgError:
        raise invalid_at(
            pointer, "is not positive definite; state exact linear relations in A_eq instead"
        ) from None
