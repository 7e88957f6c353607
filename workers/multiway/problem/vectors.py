"""A problem's vector, held as a few entries if that is all it has."""

from hashlib import blake2b
from typing import NamedTuple

import numpy as np

from schemas.arrays import NamedVector, Vector
from workers.arrays import Array
from workers.context import Context
from workers.formats.inline import load_sparse_vector, load_vector
from workers.multiway.problem.shelf import Shelf
from workers.names import Names

# A vector is sparse if no more than this share of it is set.
SPARSE_SHARE = 1 / 16


class Entries(NamedTuple):
    """The entries that are not zero, by rising index."""

    indices: Array
    values: Array
    size: int


def dense(vector: Array | Entries) -> Array:
    if not isinstance(vector, Entries):
        return np.ascontiguousarray(vector)
    whole = np.zeros(vector.size)
    whole[vector.indices] = vector.values
    return whole


def compact(vector: Array) -> Array | Entries:
    """The form follows from the values alone, so that how they were sent changes no result."""
    if np.count_nonzero(vector) > SPARSE_SHARE * len(vector):
        return vector
    indices = np.flatnonzero(vector)
    return Entries(indices, vector[indices], len(vector))


def constant(value: float, size: int) -> Array:
    """It takes no memory."""
    return np.broadcast_to(float(value), size)


def read_vector(
    given: Vector, pointer: str, names: Names, shelf: Shelf, context: Context
) -> tuple[Array | Entries, Shelf]:
    """The vector, and the part of the matrix's shelf for what is made from both."""
    if isinstance(given, NamedVector):
        entries = Entries(*load_sparse_vector(given, pointer, context, names), len(names))
        shelf = shelf.under(blake2b(entries.indices.tobytes() + entries.values.tobytes()).digest())
        few = len(entries.values) <= SPARSE_SHARE * entries.size
        return (entries if few else dense(entries)), shelf

    def read() -> Array | Entries:
        return compact(load_vector(given, pointer, context, names, missing="zero"))

    shelf = shelf.beside(given, context)
    return shelf.keep(pointer, read, context), shelf
