"""A request's matrices and vectors, written inline or uploaded, in one form."""

import numpy as np
from scipy.sparse import csr_array

from schemas.arrays import CooMatrix, Matrix, MatrixFile, Vector
from schemas.base import Upload
from schemas.errors import invalid_at
from workers.arrays import Array
from workers.context import Context, LocalFile
from workers.formats.contents import MatrixContents
from workers.formats.matrices import read_graph, read_matrix, read_vector
from workers.formats.sparse import canonical, first_not_finite, matrix_bytes


def load_matrix(value: Matrix, pointer: str, context: Context) -> MatrixContents:
    if isinstance(value, MatrixFile):
        return read_matrix(uploaded(value, pointer, context), value.format, context)
    if isinstance(value, CooMatrix):
        return MatrixContents(_from_coordinates(value, pointer, context))
    rows = np.array(value, np.float64).reshape(len(value), len(value[0]) if value else 0)
    return MatrixContents(csr_array(rows))


def load_vector(
    value: Vector, pointer: str, context: Context, along: list[str] | None = None
) -> Array:
    """A file whose entries bear the names in `along`, but in another order, is refused."""
    if isinstance(value, MatrixFile):
        return read_vector(uploaded(value, pointer, context), value.format, context, along)
    return np.array(value, np.float64)


def load_graph(value: Matrix, pointer: str, context: Context) -> MatrixContents:
    """A square matrix whose entry (i, j) is the weight of the link from i to j."""
    if isinstance(value, MatrixFile):
        return read_graph(uploaded(value, pointer, context), value.format, context)
    contents = load_matrix(value, pointer, context)
    rows, columns = contents.matrix.shape
    if rows != columns:
        raise invalid_at(pointer, f"is {rows} × {columns}, but a graph's matrix must be square")
    return contents


def _from_coordinates(value: CooMatrix, pointer: str, context: Context) -> csr_array:
    rows, columns = value.shape
    context.limits.require_memory(
        matrix_bytes(rows, columns, len(value.data)), f"{pointer}: a {rows:,} × {columns:,} matrix"
    )
    matrix = canonical(
        np.array(value.row), np.array(value.col), np.array(value.data), (rows, columns)
    )
    if place := first_not_finite(matrix):
        raise invalid_at(pointer, f"the entries at {place} add up to infinity; scale them down")
    return matrix


def uploaded(value: Upload, pointer: str, context: Context) -> LocalFile:
    if value.file not in context.files:
        raise invalid_at(f"{pointer}/file", f"there is no file {value.file}; upload it again")
    return context.files[value.file]
