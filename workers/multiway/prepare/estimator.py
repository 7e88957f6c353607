"""A system in the form x = H·x + b, turned the way that its walks go."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy.linalg import norm
from scipy.sparse import csr_array

from workers.arrays import Array
from workers.multiway.kernels.cpu.push import push
from workers.multiway.kernels.cpu.sparse import Rows, reachable, transpose
from workers.multiway.problem.precision import normalised
from workers.multiway.problem.targets import Target

Scaling = Literal["auto", "left", "right"]


@dataclass(frozen=True)
class Estimator:
    """The user's answer is offset + factor ∘ target.pick(y), where y = H·y + source.

    The source and any weights peak near 1, so powers of a score neither overflow nor vanish.
    """

    transposed: bool
    matrix: csr_array
    """Hᵀ if `transposed`, else H. Walks follow its rows."""
    signed: bool
    """Whether any entry of H is negative."""
    source: Array
    filled: int
    """The entries of the source that are not zero."""
    target: Target
    factor: Array
    offset: Array
    scaling: Scaling = "auto"
    equation_scale: Array | None = None
    """Turns a residual of the fixed-point form into one of the user's equations."""

    @property
    def size(self) -> int:
        return len(self.source)

    @property
    def outputs(self) -> int:
        return len(self.factor)

    @property
    def starts(self) -> Array | None:
        """The vector that walks start from; None if each output has its own walks."""
        return self.source if self.transposed else self.target.weights

    @property
    def scores(self) -> Array | None:
        """The vector that walks score; None if they tally."""
        return self.target.weights if self.transposed else self.source

    @property
    def components(self) -> Array:
        return np.arange(self.outputs) if self.target.indices is None else self.target.indices

    @property
    def exact(self) -> bool:
        """Whether nothing is left to estimate."""
        return not self.filled or self.target.vanishes

    def product(self, y: Array) -> Array:
        """H·y."""
        return (self.matrix.T if self.transposed else self.matrix) @ y

    def residual(self, y: Array) -> Array:
        return self.source + self.product(y) - y

    def rows(self) -> csr_array:
        """H."""
        return transpose(self.matrix) if self.transposed else self.matrix

    def columns(self) -> csr_array:
        """Hᵀ."""
        return self.matrix if self.transposed else transpose(self.matrix)

    def relative_size(self, residual: Array) -> float:
        """‖residual‖₂/‖source‖₂, as the user's own equations weigh them."""
        scale = 1.0 if self.equation_scale is None else self.equation_scale
        size = norm(scale * residual, check_finite=False)
        return float(size / norm(scale * self.source)) if size else 0.0

    def after(self, solved: Array, residual: Array) -> "Estimator":
        """The same answer, given that y = solved + (I − H)⁻¹·residual."""
        source, scale = normalised(residual)
        offset = self.offset + self.factor * self.target.pick(solved)
        filled, factor = int(np.count_nonzero(source)), self.factor * scale
        return replace(self, source=source, filled=filled, factor=factor, offset=offset)

    def pushed(self, columns: csr_array, entries: float) -> tuple["Estimator", int]:
        """The same answer with a smaller source, after about `entries` visits; and those made."""
        solved, residual = np.zeros(self.size), self.source.copy()
        spent = push(Rows.of(columns), solved, residual, int(entries))
        return self.after(solved, residual), spent

    def unreachable(self) -> Array:
        """The outputs that no path joins to the source, so that walks add exactly nothing."""
        return self.target.bound(reachable(self.columns(), self.source != 0)) == 0
