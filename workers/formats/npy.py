"""NumPy's npy: a header, then the raw values. Nothing is ever unpickled."""

import math
import tokenize
import warnings
from typing import IO

import numpy as np
from numpy.lib import format as npy_format
from scipy.sparse import csr_array

from workers.arrays import Array
from workers.formats.contents import MatrixContents
from workers.formats.source import Source
from workers.formats.sparse import COMPLEX_ADVICE, reserve_matrix

MAGIC = b"\x93NUMPY"
CHUNK_BYTES = 1 << 18


def read(source: Source) -> MatrixContents:
    with source.open() as stream:
        return MatrixContents(as_matrix(source, load(source, stream, source.size)))


def load(source: Source, stream: IO[bytes], length: int) -> Array:
    """The array, of numbers or of text, in a stream of `length` bytes."""
    try:
        with warnings.catch_warnings(action="ignore"):  # a header from Python 2 draws one
            first = npy_format.read_magic(stream) == (1, 0)
            header = npy_format.read_array_header_1_0 if first else npy_format.read_array_header_2_0
            shape, by_columns, dtype = header(stream)
    except (ValueError, SyntaxError, TypeError, RecursionError, tokenize.TokenError):
        raise source.refusal("has no valid npy header. Write it with `numpy.save`.") from None
    if dtype.kind == "c":
        raise source.refusal(COMPLEX_ADVICE)
    if dtype.kind not in "biufSU" or not dtype.itemsize or min(shape, default=0) < 0:
        raise source.refusal(
            "holds Python objects or records, which are never loaded. Save an array of numbers "
            "with `numpy.save`, or a sparse matrix with `scipy.sparse.save_npz`."
        )
    size = math.prod(shape) * dtype.itemsize
    source.reserve(max(size, *shape, 0), f"an array of shape {shape}")
    if size != length - stream.tell():
        raise source.refusal(
            f"its header declares {size:,} bytes of values, but {length - stream.tell():,} "
            "follow. Upload it whole, with one array to a file."
        )
    values = np.empty(math.prod(shape), dtype)
    content = values.view(np.uint8)
    for start in range(0, size, CHUNK_BYTES):
        content[start : start + CHUNK_BYTES] = np.frombuffer(stream.read(CHUNK_BYTES), np.uint8)
    return values.reshape(shape, order="F" if by_columns else "C")


def as_real(source: Source, array: Array) -> Array:
    if array.dtype.kind not in "biuf":
        raise source.refusal("holds text where numbers are needed. Save it with dtype float.")
    source.reserve(source.size + 8 * array.size, f"an array of shape {array.shape}")
    with np.errstate(over="ignore", invalid="ignore"):
        return array.astype(np.float64, copy=False)


def as_matrix(source: Source, array: Array) -> csr_array:
    """A vector becomes one column."""
    if array.ndim > 2:
        raise source.refusal(
            f"holds an array of shape {array.shape}. Save one with one or two dimensions."
        )
    values = as_real(source, array if array.ndim == 2 else array.reshape(-1, 1))
    reserve_matrix(source, values.shape[0], values.shape[1], int(np.count_nonzero(values)))
    return csr_array(values)
