"""From listed entries to the canonical matrices and models that the readers return."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.sparse import coo_array, csr_array

from schemas.errors import Refusal
from schemas.pns import Sense
from workers.arrays import Array
from workers.formats.contents import MatrixContents, QuadraticContents, Vartype
from workers.formats.source import Source

BYTES_PER_ENTRY = 64  # as read, as coordinates and in compressed rows, all at once
BYTES_PER_INDEX = 16  # a row's or column's pointer, and one value of a vector beside it
BYTES_PER_NAME = 100  # a Python string in a list, and its variable's coefficient or bounds

COMPLEX_ADVICE = (
    "has complex entries, and only real ones are supported. Use a direct or Krylov solver, or "
    "write (B + iC)x = b as the real system [[B, -C], [C, B]] of twice the size."
)


class NotFinite(Refusal):
    """A matrix holds NaN or infinity. It is attached, for callers with a graver fault to name."""

    def __init__(self, refusal: Refusal, matrix: csr_array) -> None:
        super().__init__(refusal.code, refusal.detail)
        self.matrix = matrix


def matrix_bytes(rows: int, columns: int, entries: int) -> int:
    return BYTES_PER_INDEX * (rows + columns) + BYTES_PER_ENTRY * entries


def reserve_matrix(source: Source, rows: int, columns: int, entries: int) -> None:
    what = f"a {rows:,} × {columns:,} matrix with {entries:,} entries"
    source.reserve(matrix_bytes(rows, columns, entries), what)


def reserve_model(source: Source, variables: int, entries: int) -> None:
    what = f"a model of {variables:,} variables with {entries:,} entries"
    source.reserve(BYTES_PER_NAME * variables + BYTES_PER_ENTRY * entries, what)


def canonical(row: Array, column: Array, value: Array, shape: tuple[int, int]) -> csr_array:
    """Duplicates summed, zeros dropped, indices sorted. The indices must lie within `shape`."""
    index = _index_type(shape, len(value))
    places = np.asarray(row, index), np.asarray(column, index)
    return _tidied(coo_array((np.asarray(value, np.float64), places), shape=shape).tocsr())


def from_listing(row: Array, column: Array, value: Array, shape: tuple[int, int]) -> csr_array:
    """`canonical`, for arrays that it may take over. Entries listed by rows need not be moved."""
    if (row[1:] < row[:-1]).any() or shape[0] > len(row):
        return canonical(row, column, value, shape)
    pointers = np.searchsorted(row, np.arange(shape[0] + 1, dtype=row.dtype))
    return from_rows(pointers, np.ascontiguousarray(column), np.ascontiguousarray(value), shape)


def from_entries(entries: list[tuple[int, int, float]], shape: tuple[int, int]) -> csr_array:
    """`canonical`, for a list of (row, column, value)."""
    row, column, value = np.array(entries, np.float64).reshape(-1, 3).T
    return canonical(row, column, value, shape)


def from_rows(pointers: Array, column: Array, value: Array, shape: tuple[int, int]) -> csr_array:
    """`canonical`, for compressed rows, which it may alter."""
    index = _index_type(shape, len(value))
    parts = np.asarray(value, np.float64), np.asarray(column, index), np.asarray(pointers, index)
    return _tidied(csr_array(parts, shape=shape))


def _index_type(shape: tuple[int, int], entries: int) -> np.dtype[np.signedinteger]:
    return np.dtype(np.int32 if max(*shape, entries) < 2**31 else np.int64)


def _tidied(matrix: csr_array) -> csr_array:
    matrix.sum_duplicates()
    if not matrix.data.all():
        matrix.eliminate_zeros()
    return matrix


def first_not_finite(matrix: csr_array, infinite: bool = False) -> tuple[int, int] | None:
    """With `infinite`, only NaN counts."""
    with np.errstate(over="ignore", invalid="ignore"):
        if np.isfinite(matrix.data.sum()):  # the usual case, which then takes no memory
            return None
    finite = ~np.isnan(matrix.data) if infinite else np.isfinite(matrix.data)
    if finite.all():
        return None
    index = int(finite.argmin())
    return int(np.searchsorted(matrix.indptr, index, side="right")) - 1, int(matrix.indices[index])


def require_finite(source: Source, matrix: csr_array) -> csr_array:
    if place := first_not_finite(matrix, source.hints.infinite):
        message = (
            f"the entry in row {place[0]}, column {place[1]} (counted from 0) is "
            f"{matrix[place]}, but every value must be a finite number. Replace or remove it."
        )
        raise NotFinite(source.refusal(message), matrix)
    return matrix


def mirrored(source: Source, stored: csr_array, sign: int = 1) -> csr_array:
    """The whole of a symmetric (or, with sign -1, skew) matrix that lists each pair once."""
    row, column = _rows_of(stored), stored.indices
    if sign < 0 and (row == column).any():
        raise source.refusal(
            f"is declared skew-symmetric, but row {row[row == column][0] + 1} has a diagonal "
            "entry. Remove it, or declare the matrix general."
        )
    if (row < column).any() and (row > column).any():
        listed = stored.astype(bool)
        both = listed.multiply(listed.T).tocoo()
        if (twice := both.row > both.col).any():
            if (stored != sign * stored.T).nnz:
                i, j = both.row[twice][0] + 1, both.col[twice][0] + 1
                raise source.refusal(
                    f"should list each pair once, but has both ({i}, {j}) and ({j}, {i}), and "
                    "its two triangles do not match. List one triangle only."
                )
            source.warn("both_triangles", "lists every pair in both orders; each counts once.")
            return stored
    del row
    return plus_mirror_image(stored, sign)


def plus_mirror_image(matrix: csr_array, sign: int = 1) -> csr_array:
    """M + sign·Mᵀ, with the diagonal counted once."""
    image = matrix.T.tocsr()
    image.data *= sign
    image.data[_rows_of(image) == image.indices] = 0
    return _tidied(matrix + image)


def _rows_of(matrix: csr_array) -> Array:
    return np.repeat(np.arange(matrix.shape[0], dtype=matrix.indices.dtype), np.diff(matrix.indptr))


def with_right_hand_side(
    source: Source, contents: MatrixContents, sides: csr_array
) -> MatrixContents:
    """The contents with the first column of `sides` as their default b."""
    if sides.shape[0] != contents.matrix.shape[0] or not sides.shape[1]:
        raise source.refusal(
            f"its right-hand side has {sides.shape[0]:,} rows, but its matrix has "
            f"{contents.matrix.shape[0]:,}. Upload the matrix alone."
        )
    if sides.shape[1] > 1:
        source.warn(
            "several_right_hand_sides",
            f"holds {sides.shape[1]} right-hand sides; the first is the default `b`.",
        )
    source.note("with a right-hand side")
    first = require_finite(source, sides[:, :1])
    return replace(contents, right_hand_side=first.toarray().ravel())


def quadratic_model(
    source: Source,
    entries: tuple[Array, Array, Array],
    names: list[str],
    read_as: str,
    *,
    offset: float = 0.0,
    vartype: Vartype = "binary",
    sense: Sense | None = None,
) -> QuadraticContents:
    """The sum of w·vᵢ·vⱼ over the entries (i, j, w), where i = j stands for w·vᵢ."""
    row, column, value = entries
    size = len(names)
    if not size:
        raise source.refusal("has no variables. Upload a model with at least one.")
    off = row != column
    linear = np.bincount(row[~off], value[~off], size).astype(np.float64)
    low, high = np.minimum(row, column)[off], np.maximum(row, column)[off]
    quadratic = require_finite(source, canonical(low, high, value[off], (size, size)))
    if not (np.isfinite(linear).all() and np.isfinite(offset)):
        raise source.refusal("a linear term or the offset is not finite. Replace or remove it.")
    return QuadraticContents(linear, quadratic, float(offset), vartype, names, sense, read_as)


def numbered(size: int, first: int, prefix: str = "") -> list[str]:
    """Names for variables that a file only numbers."""
    return [f"{prefix}{number}" for number in range(first, first + size)]


def counts_up(labels: Sequence[str]) -> bool:
    """Whether labels are 0, 1, 2, … or 1, 2, 3, …, as pandas and R number what has no names."""
    return any(
        all(label == str(number) for number, label in enumerate(labels, first)) for first in (0, 1)
    )


def require_distinct(source: Source, names: list[str], noun: str) -> list[str]:
    seen: set[str] = set()
    for name in names:
        if name in seen:
            raise source.refusal(f"the {noun} {name[:60]!r} occurs twice. Rename one of them.")
        seen.add(name)
    return names
