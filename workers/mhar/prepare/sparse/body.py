"""The round body of a sparse polytope."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy.sparse import csr_array, diags_array

from workers.arrays import Array
from workers.mhar.prepare.sparse.projector import Projector
from workers.mhar.problem.body import LEAST_SLACK, Lift
from workers.mhar.problem.formula import Tilt


@dataclass(frozen=True)
class SparseBody:
    """A plane through 0 within low ≤ y ≤ high, where x = offset + expand·(centre + scale·y).

    The potential is Σ slope·y + ½·curvature·y². A chain carries its y. See `AnyBody` for the rest.
    """

    projector: Projector
    dimension: int
    low: Array
    high: Array
    slope: Array
    curvature: Array
    centre: Array
    scale: Array
    offset: Array
    expand: csr_array
    contract: csr_array
    """Takes a move of x to that of centre + scale·y."""
    tilt: Tilt | None = None

    @property
    def coordinates(self) -> int:
        return len(self.centre)

    @property
    def facets(self) -> int:
        return int(np.isfinite([self.low, self.high]).sum())

    @cached_property
    def origin(self) -> Array:
        return self.offset + self.expand @ self.centre

    @cached_property
    def basis(self) -> csr_array:
        """x = origin + basis·y."""
        return self.expand @ diags_array(self.scale)

    @property
    def moving(self) -> Array:
        return np.diff(self.expand.indptr) > 0

    @cached_property
    def uniform(self) -> bool:
        return not (self.slope.any() or self.curvature.any())

    def with_tilt(self, tilt: Tilt) -> Self:
        return replace(self, tilt=tilt)

    def moves_of(self, variables: Array) -> Array:
        return self.projector.apply(self.basis[variables].toarray())

    def widths(self) -> Array:
        return abs(self.basis) @ np.sqrt(self.projector.leverages)

    def locate(self, points: Array) -> Array:
        return (points - self.origin) @ self.contract.T / self.scale

    def place(self, points: Array) -> Array:
        flat = self._expanded(points.reshape(-1, self.coordinates))
        return self.offset + flat.reshape(*points.shape[:-1], len(self.offset))

    def slack(self, points: Array) -> Array:
        return points

    def settle(self, slack: Array) -> Array:
        return slack

    def lift(self, to_variables: bool, exact: bool) -> Lift:
        if not to_variables:
            return Lift(np.zeros(self.coordinates), self.settle)
        # A second projection leaves nothing of the first one's error.
        return Lift(self.offset, lambda points: self._expanded(self.projector.apply(points)))

    def readings(self, points: Array) -> Array:
        return points[..., np.unique(self.expand.indices)]

    def reach(self, points: Array) -> Array:
        return np.maximum(points / self.low, points / self.high).max(axis=-1)

    def depth(self, points: Array) -> Array:
        both = (1 - points / self.low) * (1 - points / self.high)
        return np.log(np.maximum(both, LEAST_SLACK)).mean(axis=-1) / 2

    def _expanded(self, points: Array) -> Array:
        """In this order, variables that are proportional stay so to the last bits."""
        source, factor = np.zeros(len(self.offset), np.int64), np.zeros(len(self.offset))
        source[self.moving], factor[self.moving] = self.expand.indices, self.expand.data
        return np.take(self.centre + self.scale * points, source, axis=1) * factor
