"""Arrays that begin on a cache line, since a vector across two lines costs two accesses."""

from math import prod

import numpy as np
from numpy.typing import DTypeLike

from workers.arrays import Array

CACHE_LINE = 64


def aligned_zeros(shape: tuple[int, ...], dtype: DTypeLike) -> Array:
    """Zeros that share no cache line with another array, which another thread may be writing."""
    size = prod(shape) * np.dtype(dtype).itemsize
    room = np.zeros(size + 2 * CACHE_LINE, np.uint8)
    first = -room.ctypes.data % CACHE_LINE
    return room[first : first + size].view(dtype).reshape(shape)


def aligned_copy(array: Array) -> Array:
    copy = aligned_zeros(array.shape, array.dtype)
    copy[...] = array
    return copy
