"""Feeds the numba kernels: directions come from BLAS, in blocks that stay in cache."""

from functools import cached_property
from math import prod
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from workers.mhar.billiard import walk_billiard, walk_bouncing
from workers.mhar.course import Course
from workers.mhar.independent import WIDTH, walk_independent
from workers.mhar.lookahead import Lookahead
from workers.mhar.shared import Steps, compile_steps, walk_shared
from workers.mhar.variates import LANES, normals
from workers.sampler import Array
from workers.stats.streams import seed_streams

# Rates made at once: with what is compiled from them, about half of a second-level cache.
BLOCK_RATES = 2**15
# A product with fewer directions than this waits for memory.
LEAST_DIRECTIONS = 64
# More would only be wasted on a short run.
MOST_DIRECTIONS = 1024
CACHE_LINE = 64


def _blank(shape: tuple[int, ...], dtype: Any) -> Array:
    """An empty array that starts a cache line: a vector across two lines costs two accesses."""
    size = prod(shape) * np.dtype(dtype).itemsize
    room = np.empty(size + CACHE_LINE, np.uint8)
    first = -room.ctypes.data % CACHE_LINE
    return room[first : first + size].view(dtype).reshape(shape)


def _aligned(array: Array) -> Array:
    copy = _blank(array.shape, array.dtype)
    copy[...] = array
    return copy


class NumbaEngine:
    """Moves teams of chains, from any threads at once. `seed` chooses the shared directions."""

    def __init__(self, course: Course, seed: int, threads: int) -> None:
        self.course, self.dtype = course, course.dtype
        self.columns = course.rows + (0 if course.moves.in_lanes else -course.rows % WIDTH)
        self._A = np.zeros((self.columns, course.dimension), self.dtype)
        self._A[: course.rows] = course.A
        self._transposed = np.ascontiguousarray(self._A.T)
        self._sparse = csr_array(self._A) if course.sparse else None
        if course.moves.walk == "billiard":
            self._mirrors = course.mirrors(_blank((course.rows, self.columns), self.dtype))
        self._seed, self._blocks = seed, Lookahead(self._shared_block, threads)
        self._block_steps = min(MOST_DIRECTIONS, max(LEAST_DIRECTIONS, BLOCK_RATES // self.columns))

    def block(self, chains: int, clock: int) -> int:
        """The most steps that the next call of `move` may take."""
        if self.course.moves.in_lanes and self.course.moves.walk == "coordinate":
            return 2**20
        if self.course.moves.in_lanes:
            return self._block_steps - clock % self._block_steps
        return -(-max(LEAST_DIRECTIONS, 2 * BLOCK_RATES // self.columns) // chains)

    def load(self, slack: Array) -> Array:
        """Slacks (chains, rows), padded and laid out for the kernels."""
        (chains, rows), in_lanes = slack.shape, self.course.moves.in_lanes
        padded = np.ones((chains + (-chains % LANES if in_lanes else 0), self.columns), self.dtype)
        padded[:chains, :rows] = slack
        if in_lanes:
            return _aligned(padded.reshape(-1, LANES, rows).transpose(0, 2, 1))
        return _aligned(padded)

    def unload(self, slack: Array, chains: int) -> Array:
        if self.course.moves.in_lanes:
            slack = slack.transpose(0, 2, 1).reshape(-1, self.columns)
        return slack[:chains, : self.course.rows].astype(np.float64, copy=False)

    def move(
        self,
        slack: Array,
        streams: Array,
        clock: int,
        steps: int,
        until: int,
        thinning: int,
        gaps: Array,
    ) -> int:
        """Take steps, with step `until` and every `thinning`-th after it into `gaps`.

        Gives the number of reflections.
        """
        course, moves, d = self.course, self.course.moves, self.course.dimension
        keep = (until, thinning, gaps)
        if moves.in_lanes and moves.walk == "coordinate":
            walk_shared(slack, self._sweep, self._along_axes, streams, clock % d, steps, *keep)
            return 0
        if moves.in_lanes:
            number, first = divmod(clock, self._block_steps)
            program, density = self._blocks.get(number)
            walk_shared(slack, program, density, streams, first, steps, *keep)
            return 0
        count = steps * len(slack)
        if moves.walk == "coordinate":
            axes = np.random.default_rng(streams[:, 0]).integers(d, size=count)
            slopes, pulls, curvatures = self._along_axes
            if not course.uniform:
                slopes, pulls, curvatures = slopes[axes], pulls[axes], curvatures[axes]
            density = (slopes, pulls, curvatures)
            walk_independent(slack, self._transposed[axes], density, streams, *keep)
            return 0
        directions = normals(count, d, streams, self.dtype)
        rates = self._rates(directions)
        if moves.walk == "billiard":
            return self._fly(slack, rates, directions, streams, keep)
        walk_independent(slack, rates, self._along(directions), streams, *keep)
        return 0

    def _shared_block(self, number: int) -> tuple[Steps, tuple[Array, Array, Array]]:
        streams = seed_streams(self._seed, "block", range(number * LANES, (number + 1) * LANES))
        directions = normals(self._block_steps, self.course.dimension, streams, self.dtype)
        return compile_steps(self._rates(directions)), self._along(directions)

    def _fly(
        self,
        slack: Array,
        rates: Array,
        velocities: Array,
        streams: Array,
        keep: tuple[int, int, Array],
    ) -> int:
        course = self.course
        # Leaving a vertex takes about rows·dimension/2 reflections; an ordinary flight, far fewer.
        cap, longest = 1000 + course.rows * course.dimension, course.moves.longest_flight
        if course.uniform:
            return walk_billiard(slack, rates, self._mirrors, longest, cap, streams, *keep)
        base, pull, _ = course.field
        gradients = (base - slack[:, : len(pull)] @ pull).astype(self.dtype)
        flights = (rates, velocities)
        return walk_bouncing(slack, flights, gradients, self._shape, longest, cap, streams, *keep)

    def _rates(self, directions: Array) -> Array:
        if self._sparse is None:
            rates = _blank((len(directions), self.columns), self.dtype)
            return np.matmul(directions, self._transposed, out=rates)
        return _aligned((self._sparse @ directions.T).T)

    def _along(self, directions: Array) -> tuple[Array, Array, Array]:
        """The slope, pull and curvature of the potential along each direction."""
        if self.course.uniform:
            none = np.empty(0, self.dtype)
            return none, np.empty((0, 0), self.dtype), none
        base, pull, hessian = self.course.field
        curvatures = (directions @ hessian.T * directions[:, : len(hessian)]).sum(axis=1)
        return (
            (directions @ base).astype(self.dtype),
            np.ascontiguousarray(directions @ pull.T, self.dtype),
            np.abs(curvatures).astype(self.dtype),
        )

    @cached_property
    def _along_axes(self) -> tuple[Array, Array, Array]:
        return self._along(np.eye(self.course.dimension))

    @cached_property
    def _sweep(self) -> Steps:
        return compile_steps(self._transposed)

    @cached_property
    def _shape(self) -> tuple[Array, Array, Array, Array]:
        hessian = np.ascontiguousarray(self.course.field[2], self.dtype)
        return self._A, self._mirrors, hessian, np.ascontiguousarray(self._A @ hessian.T)
