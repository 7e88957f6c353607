"""A request's matrices and vectors, written inline or uploaded, in one form."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array

from schemas.arrays import CooMatrix, Matrix, MatrixFile, NamedVector, Vector
from schemas.base import Upload
from schemas.errors import invalid_at
from workers.arrays import Array
from workers.context import Context, LocalFile
from workers.formats.contents import MatrixContents, VectorContents
from workers.formats.matching import Missing, aligned, match_entries, match_vector
from workers.formats.matrices import read_graph, read_matrix, read_vector
from workers.formats.source import Hints
from workers.formats.sparse import canonical, first_not_finite, matrix_bytes
from workers.names import Names


def load_matrix(value: Matrix, pointer: str, context: Context) -> MatrixContents:
    """A matrix with its rows and columns as they were given."""
    if isinstance(value, MatrixFile):
        return read_matrix(uploaded(value, pointer, context), value.format, context, _hints(value))
    if isinstance(value, CooMatrix):
        matrix = _from_coordinates(value, pointer, context)
        return MatrixContents(matrix, column_names=value.column_names, row_names=value.row_names)
    rows = np.array(value, np.float64).reshape(len(value), len(value[0]) if value else 0)
    return MatrixContents(csr_array(rows))


def load_square(value: Matrix, pointer: str, context: Context) -> MatrixContents:
    """A matrix in which row i and column i stand for the same thing, if it is square."""
    return aligned(load_matrix(value, pointer, context), pointer)


def load_graph(value: Matrix, pointer: str, context: Context) -> MatrixContents:
    """A square matrix whose entry (i, j) is the weight of the link from i to j."""
    if isinstance(value, MatrixFile):
        contents = read_graph(
            uploaded(value, pointer, context), value.format, context, _hints(value)
        )
    else:
        contents = load_matrix(value, pointer, context)
    rows, columns = contents.matrix.shape
    if rows != columns:
        raise invalid_at(pointer, f"is {rows} × {columns}, but a graph's matrix must be square")
    return aligned(contents, pointer)


def load_entries(
    value: Vector, pointer: str, context: Context, infinite: bool = False
) -> VectorContents:
    """A vector as it was given, with any labels, for when the problem's names are not yet known."""
    if isinstance(value, MatrixFile):
        hints = _hints(value, infinite)
        return read_vector(uploaded(value, pointer, context), value.format, context, hints)
    if isinstance(value, NamedVector):
        values = np.array(list(value.values.values()), np.float64)
        return VectorContents(values, list(value.values), ordered=False)
    return VectorContents(np.array(value, np.float64))


def load_vector(
    value: Vector,
    pointer: str,
    context: Context,
    along: Names | Sequence[str] | None = None,
    missing: Missing = "refuse",
    infinite: bool = False,
) -> Array:
    """One value for each of the names in `along`. With `infinite`, a file may hold ±∞."""
    entries = load_entries(value, pointer, context, infinite)
    if not isinstance(along, Names):
        if entries.names is None:
            return entries.values
        along = Names(along, len(along or entries.values))
    return match_vector(entries, along, pointer, context, missing)


def load_sparse_vector(
    value: Vector, pointer: str, context: Context, along: Names, missing: Missing = "zero"
) -> tuple[Array, Array]:
    """The rising indices and the values of the entries that are not zero.

    The work is in proportion to what was given, however many names there are.
    """
    return match_entries(load_entries(value, pointer, context), along, pointer, context, missing)


def _hints(value: MatrixFile, infinite: bool = False) -> Hints:
    return Hints(value.header, value.undirected, value.weight, infinite)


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
