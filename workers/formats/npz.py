"""npz: a sparse matrix from `scipy.sparse.save_npz`, or one dense array from `numpy.savez`."""

import zipfile
from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array

from schemas.errors import Refusal
from workers.arrays import Array
from workers.formats import npy
from workers.formats.archives import BOUNDED_METHODS, ZIP_FAULTS
from workers.formats.contents import MatrixContents
from workers.formats.source import Source, quoted
from workers.formats.sparse import (
    BYTES_PER_NAME,
    canonical,
    from_rows,
    require_distinct,
    reserve_matrix,
)
from workers.names import NumberLabels

MAX_MEMBERS = 64  # SciPy writes at most seven


def read(source: Source) -> MatrixContents:
    """Arrays of text called `row_names` and `column_names` label the matrix."""
    arrays = _arrays(source)
    rows, columns = arrays.pop("row_names", None), arrays.pop("column_names", None)
    if "format" in arrays:
        matrix = _sparse(source, arrays)
    elif len(arrays) == 1:
        matrix = npy.as_matrix(source, *arrays.values())
    else:
        raise source.refusal(
            f"holds the arrays {quoted(', '.join(arrays))}, and which is meant is unclear. "
            "Save one array, or a sparse matrix with `scipy.sparse.save_npz`."
        )
    return MatrixContents(
        matrix,
        row_names=_labels(source, rows, matrix.shape[0], "row"),
        column_names=_labels(source, columns, matrix.shape[1], "column"),
    )


def _labels(source: Source, array: Array | None, count: int, noun: str) -> Sequence[str] | None:
    if array is None:
        return None
    if array.shape != (count,) or array.dtype.kind not in "iuU":
        raise source.refusal(
            f"`{noun}_names` must hold a text or a whole number for each of its {count:,} {noun}s."
        )
    if array.dtype.kind == "i" and (array[1:] > array[:-1]).all():
        return NumberLabels(array.astype(np.int64))
    source.reserve(BYTES_PER_NAME * count + array.nbytes, f"its {noun} names")
    return require_distinct(source, list(map(str, array.tolist())), f"{noun} name")


def _arrays(source: Source) -> dict[str, Array]:
    try:
        with source.open() as whole, zipfile.ZipFile(whole) as archive:
            members = archive.infolist()
            source.admit_unzipped(sum(member.file_size for member in members))
            if len(members) > MAX_MEMBERS or not all(
                member.filename.endswith(".npy") and member.compress_type in BOUNDED_METHODS
                for member in members
            ):
                raise source.refusal(
                    "is a zip archive, but not an npz file. Upload what is inside."
                )
            arrays = {}
            for member in members:
                with archive.open(member) as stream:
                    name = member.filename.removesuffix(".npy")
                    arrays[name] = npy.load(source, stream, member.file_size)
    except ZIP_FAULTS as error:
        raise source.refusal(
            f"is not a whole npz archive ({str(error)[:80]}). Save and upload it again."
        ) from None
    return arrays


def _sparse(source: Source, arrays: dict[str, Array]) -> csr_array:
    """SciPy's own loader trusts the indices, and crashes on those out of range."""
    try:
        layout = arrays["format"].astype(str).item()
        shape = _integers(source, arrays, "shape").tolist()
        rows, columns = (shape[0], 1) if len(shape) == 1 else shape
        if min(rows, columns) < 0:
            raise ValueError
        value = npy.as_real(source, arrays["data"])
        reserve_matrix(source, rows, columns, value.size)
        if layout == "csr" and len(shape) == 2:  # the usual file, which needs no coordinates
            pointers, column = _compressed(source, arrays, rows)
            _require_places(source, value, column=(column, columns))
            return from_rows(pointers, column, value, (rows, columns))
        if layout == "csc" and len(shape) == 2:
            pointers, row = _compressed(source, arrays, columns)
            _require_places(source, value, row=(row, rows))
            return from_rows(pointers, row, value, (columns, rows)).T.tocsr()
        row, column, value = _coordinates(source, arrays, layout, shape, value)
    except (KeyError, ValueError, IndexError, TypeError, ZeroDivisionError):
        raise _damaged(source, "its arrays are missing or do not fit together") from None
    _require_places(source, value, row=(row, rows), column=(column, columns))
    return canonical(row, column, value, (rows, columns))


def _require_places(source: Source, value: Array, **axes: tuple[Array, int]) -> None:
    """On each axis, given as its indices and its size, every value needs an index in range."""
    if value.ndim != 1 or any(indices.shape != value.shape for indices, _ in axes.values()):
        raise _damaged(source, "it has not as many indices as values")
    for noun, (indices, size) in axes.items():
        if indices.size and (indices.min() < 0 or indices.max() >= size):
            outside = indices[(indices < 0) | (indices >= size)]
            raise source.refusal(
                f"{noun} index {outside[0]} is out of range for {size} {noun}s. "
                "Indices in an npz file start at 0: correct them, or the shape."
            )


def _coordinates(
    source: Source, arrays: dict[str, Array], layout: str, shape: list[int], value: Array
) -> tuple[Array, Array, Array]:
    if len(shape) == 1:
        name = next((name for name in ("coords", "indices") if name in arrays), "col")
        index = _integers(source, arrays, name).ravel()
        return index, np.zeros_like(index), value
    rows, columns = shape
    if layout == "coo":
        if "coords" in arrays:
            row, column = _integers(source, arrays, "coords")
            return row, column, value
        return _integers(source, arrays, "row"), _integers(source, arrays, "col"), value
    if layout == "dia":
        offsets = _integers(source, arrays, "offsets")
        column = np.broadcast_to(np.arange(value.shape[1]), value.shape)
        row = column - offsets.reshape(len(value), 1)
        inside = (row >= 0) & (row < rows) & (column < columns)
        return row[inside], column[inside], value[inside]
    if layout == "bsr":
        height, width = value.shape[1:]
        pointers, block_column = _compressed(source, arrays, rows // height)
        block_row = np.repeat(np.arange(rows // height), np.diff(pointers))
        down, across = np.indices((height, width))
        row = block_row[:, None, None] * height + down
        column = block_column[:, None, None] * np.int64(width) + across
        return row.ravel(), column.ravel(), value.ravel()
    raise _damaged(source, f"its format is {quoted(layout)}")


def _compressed(source: Source, arrays: dict[str, Array], count: int) -> tuple[Array, Array]:
    """Where each of `count` rows or columns starts, and the other index of every entry."""
    pointers, indices = _integers(source, arrays, "indptr"), _integers(source, arrays, "indices")
    if (
        pointers.shape != (count + 1,)
        or (pointers[0], pointers[-1]) != (0, len(indices))
        or (pointers[1:] < pointers[:-1]).any()
    ):
        raise _damaged(source, "`indptr` does not rise from 0 to the number of entries")
    return pointers, indices


def _integers(source: Source, arrays: dict[str, Array], name: str) -> Array:
    """As int64, or without a copy as the int32 that SciPy mostly writes."""
    array = arrays[name]
    if array.dtype == np.int32:
        return array
    if array.dtype.kind not in "iu":
        raise _damaged(source, f"`{name}` does not hold integers")
    source.reserve(source.size + 8 * array.size, f"its array `{name}`")
    return array.astype(np.int64, copy=False)


def _damaged(source: Source, reason: str) -> Refusal:
    return source.refusal(
        f"is not a valid sparse matrix: {reason}. Write it with `scipy.sparse.save_npz`."
    )
