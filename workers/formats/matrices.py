"""Matrices, vectors and graphs from files: which format a file is in, and its reader."""

from typing import Literal

from workers.context import Context, LocalFile
from workers.formats import matrix_market
from workers.formats.contents import MatrixContents
from workers.formats.source import Source
from workers.formats.sparse import require_finite
from workers.formats.text import Text
from workers.sampler import Array

Role = Literal["matrix", "vector", "graph"]


def read_matrix(file: LocalFile, format: str | None, context: Context) -> MatrixContents:
    return _read(Source(file, context), format, "matrix")


def read_vector(file: LocalFile, format: str | None, context: Context) -> Array:
    """A matrix of one row or one column."""
    source = Source(file, context)
    matrix = _read(source, format, "vector").matrix
    rows, columns = matrix.shape
    if min(rows, columns) > 1:
        raise source.refusal(
            f"holds a {rows:,} × {columns:,} matrix where a vector is needed. "
            "Keep one row or one column."
        )
    return matrix.toarray().ravel()


def read_graph(file: LocalFile, format: str | None, context: Context) -> MatrixContents:
    """A square matrix whose entry (i, j) is the weight of the link from i to j."""
    source = Source(file, context)
    contents = _read(source, format, "graph")
    rows, columns = contents.matrix.shape
    if rows != columns:
        raise source.refusal(
            f"holds a {rows:,} × {columns:,} matrix, but a graph's matrix must be square. "
            "If it lists edges as text, set `format` to `edgelist`."
        )
    return contents


def _read(source: Source, format: str | None, role: Role) -> MatrixContents:
    contents = _parse(source, format, role)
    require_finite(source, contents.matrix)
    return contents


def _parse(source: Source, format: str | None, role: Role) -> MatrixContents:
    return matrix_market.read(Text(source))
