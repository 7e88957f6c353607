"""Independent equalities in scaled variables, factored so that points can be projected on them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import qdldl
from scipy.sparse import csc_array, csr_array, eye_array, triu

from workers.arrays import Array
from workers.context import Context
from workers.mhar.kernels.cpu.projection import Compressed, Factor, leverages, project
from workers.mhar.kernels.cpu.reflections import WALL_LANES
from workers.simd.memory import aligned_zeros

# Added to the unit diagonal, so that no pivot of the factor is zero.
RIDGE = 1e-15
# Mirrors that are made at once.
BLOCK = 32


@dataclass(frozen=True)
class Projector:
    """P, onto the plane B·y = 0. The first `near` variables are those that flights reflect at."""

    factor: Factor
    near: int = 0

    @property
    def entries(self) -> int:
        return len(self.factor.B.values) + len(self.factor.L.values)

    def apply(self, points: Array, target: Array | None = None) -> Array:
        """The nearest points with B·y = target, or 0. Variables run along the last axis."""
        points = np.array(points, np.float64, order="C")
        target = np.zeros(len(self.factor.D)) if target is None else target
        project(self.factor, target, points.reshape(-1, points.shape[-1]))
        return points

    def rearranged(self, order: Array, sign: Array, near: int) -> "Projector":
        """For the variables (sign·y)[order]."""
        starts, places, values = self.factor.B
        B = csc_array((values, places, starts), shape=(len(self.factor.D), len(sign)))
        B.data = values * np.repeat(sign, np.diff(starts))
        return Projector(self.factor._replace(B=_compressed(B[:, order])), near)

    @cached_property
    def leverages(self) -> Array:
        """The diagonal of P."""
        return leverages(self.factor)

    @cached_property
    def mirrors(self) -> Array:
        """Row j is 2·P[j]/Pⱼⱼ for the near variables, in float32. No stored plan holds it."""
        near, width = self.near, len(self.leverages)
        mirrors = aligned_zeros((near, near + -near % WALL_LANES), np.float32)
        for first in range(0, near, BLOCK):
            block = slice(first, min(near, first + BLOCK))
            units = np.eye(block.stop - first, width, first) * (2 / self.leverages[block, None])
            rows = self.apply(units)[:, :near]
            # Subnormal numbers would slow every reflection.
            mirrors[block, :near] = np.where(np.abs(rows) > 1e-20, rows, 0.0)
        return mirrors


class Factoring:
    """Factors the same independent rows, with one scale of the variables after another."""

    def __init__(self, rows: csr_array, context: Context) -> None:
        sharing = float(np.bincount(rows.indices).max(initial=0))
        context.limits.require_memory(64 * sharing**2, f"Factoring {rows.shape[0]:,} sparse rows")
        self.rows = rows
        self._solver: Any = None
        ones = csr_array((np.ones(rows.nnz), rows.indices, rows.indptr), shape=rows.shape)
        # SciPy drops sums that cancel, but the factor must keep its pattern.
        self._pattern = 1e-300 * (ones @ ones.T) + RIDGE * eye_array(rows.shape[0])

    def scaled(self, scale: Array, sides: Array) -> tuple[Projector, Array]:
        """The projector for y = z/scale, and the target that stands for rows·z = sides."""
        B = self.rows.copy()
        B.data *= scale[B.indices]
        if not B.shape[0]:
            none = _compressed(csc_array((0, 0)))
            return Projector(Factor(_compressed(B.tocsc()), none, np.empty(0))), sides
        lengths = np.sqrt(np.add.reduceat(B.data**2, B.indptr[:-1]))
        B.data /= np.repeat(lengths, np.diff(B.indptr))
        L, D, order = self._factors(triu(B @ B.T + self._pattern, format="csc"))
        if not (D > 0).all():
            raise np.linalg.LinAlgError
        factor = Factor(_compressed(B[order].tocsc()), _compressed(L), np.array(D))
        return Projector(factor), (sides / lengths)[order]

    def _factors(self, upper: csc_array) -> Any:
        upper.sort_indices()
        try:
            if self._solver is None:
                self._solver = qdldl.Solver(upper, upper=True)
            else:
                self._solver.update(upper, upper=True)
        except (RuntimeError, ValueError):
            raise np.linalg.LinAlgError from None
        return self._solver.factors()


def _compressed(matrix: csc_array) -> Compressed:
    # Unsigned indices spare numba its test for negative ones.
    starts, places = matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32)
    return Compressed(starts, places, np.array(matrix.data, np.float64))
