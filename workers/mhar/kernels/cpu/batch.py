"""Chains and directions, laid out for the vector kernels."""

import threading
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from workers.arrays import Array
from workers.mhar.kernels.bundles import Geometry, Stretch
from workers.simd.memory import aligned_copy, aligned_zeros

# Lanes of a vector that holds chains, and streams of a batch. More would spill AVX2's registers.
CHAIN_LANES = 16
# Lanes of a vector that holds rows. Rows are padded to a multiple of it with slack 1 and rate 0.
ROW_LANES = 8
# The end of a chord that no facet bounds: finite even in float32, and beyond every slice.
ENDLESS = 1e30


class Batch(NamedTuple):
    slack: Array
    """(vectors, rows, CHAIN_LANES) with chains in lanes, and otherwise (chains, padded rows)."""
    streams: Array
    """(4, CHAIN_LANES)"""


CpuKernel = Callable[[Batch, Stretch], int]
"""Takes the steps, on any thread, and gives the number of events among them."""


class Lines(NamedTuple):
    """Along direction k the potential is (slopes[k] − pulls[k]·gaps)·t + ½·curvatures[k]·t².

    Under the uniform density all three are empty.
    """

    slopes: Array
    pulls: Array
    curvatures: Array


class RateFinder:
    """Finds how the slacks and the potential change along directions (count, dimension)."""

    def __init__(self, geometry: Geometry, padded_rows: int, sparse: bool) -> None:
        self.dtype, self._gradient = np.dtype(geometry.precision), geometry.gradient
        self.A = np.zeros((padded_rows, geometry.A.shape[1]), self.dtype)
        self.A[: len(geometry.A)] = geometry.A
        self.axis_rates = np.ascontiguousarray(self.A.T)
        self._sparse = csr_array(self.A) if sparse else None
        self._thread = threading.local()

    def rates(self, directions: Array) -> Array:
        """(count, padded rows), good until this thread asks again."""
        if self._sparse is not None:
            return aligned_copy((self._sparse @ directions.T).T)
        count = len(directions)
        if len(getattr(self._thread, "rates", ())) < count:
            self._thread.rates = aligned_zeros((count, len(self.A)), self.dtype)
        return np.matmul(directions, self.axis_rates, out=self._thread.rates[:count])

    def lines(self, directions: Array) -> Lines:
        if self._gradient is None:
            none = np.empty(0, self.dtype)
            return Lines(none, np.empty((0, 0), self.dtype), none)
        base, pull, hessian = self._gradient
        curvatures = (directions @ hessian.T * directions[:, : len(hessian)]).sum(axis=1)
        return Lines(
            slopes=(directions @ base).astype(self.dtype),
            pulls=np.ascontiguousarray(directions @ pull.T, self.dtype),
            curvatures=np.abs(curvatures).astype(self.dtype),
        )
