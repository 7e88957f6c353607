"""A system in the form x = H·x + b, turned the way that its walks go.

Forward walks follow the rows of H, start from the target and score b. Adjoint walks follow the rows
of Hᵀ, start from b and score the target; for components, they tally every state that they visit.
"""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy.linalg import norm
from scipy.sparse import block_array, csr_array

from schemas.errors import Refusal
from workers.jit import kernel
from workers.multiway.sparse import parts, reachable, row_sums, transposed
from workers.multiway.system import System, nonzero_diagonal
from workers.sampler import Array

Direction = Literal["forward", "adjoint"]
Scaling = Literal["auto", "left", "right"]

# A vector that peaks within this many powers of two of 1 is not worth rescaling.
HARMLESS_EXPONENT = 16


@dataclass(frozen=True)
class Estimator:
    """The user's answer is offset + factor ∘ pick(y), where y = H·y + source.

    `source` and `weights` peak not far from 1, so powers of a score neither overflow nor vanish.
    """

    direction: Direction
    matrix: csr_array
    """H if forward, Hᵀ if adjoint."""
    source: Array
    weights: Array | None
    indices: Array | None
    """With neither `weights` nor `indices`, the target is the whole solution."""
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
    def whole(self) -> bool:
        return self.weights is None and self.indices is None

    @property
    def starts(self) -> Array | None:
        """The vector that walks start from; None if each output has its own walks."""
        return self.weights if self.direction == "forward" else self.source

    @property
    def scores(self) -> Array | None:
        """The vector that walks score; None if they tally."""
        return self.source if self.direction == "forward" else self.weights

    @property
    def components(self) -> Array:
        return np.arange(self.outputs) if self.indices is None else self.indices

    @property
    def exact(self) -> bool:
        """Whether nothing is left to estimate."""
        return not self.source.any() or (self.weights is not None and not self.weights.any())

    def pick(self, y: Array) -> Array:
        """The target of each vector along the last axis."""
        if self.weights is not None:
            return (y * self.weights).sum(axis=-1, keepdims=True)
        return y[..., : self.outputs] if self.indices is None else y[..., self.indices]

    def product(self, y: Array) -> Array:
        """H·y."""
        return (self.matrix if self.direction == "forward" else self.matrix.T) @ y

    def rows(self) -> csr_array:
        """H."""
        return self.matrix if self.direction == "forward" else transposed(self.matrix)

    def columns(self) -> csr_array:
        """Hᵀ."""
        return self.matrix if self.direction == "adjoint" else transposed(self.matrix)

    def relative_size(self, residual: Array) -> float:
        """‖residual‖₂/‖source‖₂, as the user's own equations weigh them."""
        scale = 1.0 if self.equation_scale is None else self.equation_scale
        size = norm(scale * residual, check_finite=False)
        return float(size / norm(scale * self.source)) if size else 0.0

    def after(self, solved: Array, residual: Array) -> "Estimator":
        """The same answer, given that y = solved + (I − H)⁻¹·residual."""
        source, scale = normalised(residual)
        offset = self.offset + self.factor * self.pick(solved)
        return replace(self, source=source, factor=self.factor * scale, offset=offset)

    def unreachable(self) -> Array:
        """The outputs that no path joins to the source, so that walks add exactly nothing."""
        joined = reachable(self.columns(), self.source != 0)
        if self.weights is not None:
            return np.array([not self.weights[joined].any()])
        return ~self.pick(joined)


def normalised(vector: Array) -> tuple[Array, float]:
    """The vector over a power of two, which rounds nothing, and that power."""
    peak = max(vector.max(), -vector.min())
    exponent = int(np.frexp(peak)[1]) - 1
    exponent = exponent if abs(exponent) > HARMLESS_EXPONENT else 0
    return (np.ldexp(vector, -exponent) if exponent else vector), float(np.ldexp(1.0, exponent))


def orient(system: System, direction: Direction, scaling: Scaling = "auto") -> Estimator:
    """This may use up `system.matrix`: the other direction comes from `turn`."""
    if system.form == "pagerank":
        links, b = _ranking(system)
        return _aim(system, direction, links if direction == "adjoint" else transposed(links), b)
    matrix = system.matrix if direction == "forward" else transposed(system.matrix)
    if system.form == "fixed_point":
        return _aim(system, direction, matrix, system.vector)
    if scaling == "auto":
        scaling = "left" if direction == "forward" else "right"
    diagonal = nonzero_diagonal(system.matrix)
    matrix = _jacobi(matrix, diagonal, by_row=(scaling == "left") == (direction == "forward"))
    return _aim(system, direction, matrix, system.vector, scaling, diagonal)


def turn(system: System, estimator: Estimator) -> Estimator:
    """The other direction of an estimator with the default scaling, again with the default."""
    direction: Direction = "adjoint" if estimator.direction == "forward" else "forward"
    matrix = transposed(estimator.matrix)
    if system.form != "linear_system":
        return replace(estimator, direction=direction, matrix=matrix)
    diagonal = estimator.equation_scale
    assert diagonal is not None, "a linear system is first tried forward, scaled on the left"
    matrix.data *= diagonal[matrix.indices] / np.repeat(diagonal, np.diff(matrix.indptr))
    return _aim(system, direction, matrix, system.vector, "right", diagonal)


def _aim(
    system: System,
    direction: Direction,
    matrix: csr_array,
    b: Array,
    scaling: Scaling = "auto",
    diagonal: Array | None = None,
) -> Estimator:
    weights, unscale, equation_scale = system.weights, None, None
    if weights is not None and len(weights) < len(b):
        weights = np.append(weights, 0.0)
    if diagonal is not None:
        if scaling == "left":
            b, equation_scale = b / diagonal, diagonal
        elif weights is not None:
            weights = weights / diagonal
        else:
            unscale = 1 / (diagonal if system.indices is None else diagonal[system.indices])
        _require_finite(b, weights, unscale)
    source, scale = normalised(b)
    if weights is not None:
        weights, weight_scale = normalised(weights)
        factor = np.array([scale * weight_scale])
    else:
        factor = np.full(system.size if system.indices is None else len(system.indices), scale)
    factor = factor if unscale is None else factor * unscale
    _require_finite(factor)
    offset = np.zeros(len(factor))
    return Estimator(
        direction, matrix, source, weights, system.indices, factor, offset, scaling, equation_scale
    )


def beyond_precision(what: str) -> Refusal:
    return Refusal(
        "numerical_failure",
        f"{what} overflows double precision. Rescale the equations and unknowns so that the "
        "entries are closer to 1.",
    )


def _require_finite(*vectors: Array | None) -> None:
    if not all(vector is None or np.isfinite(vector).all() for vector in vectors):
        raise beyond_precision("Scaling the system")


def _ranking(system: System) -> tuple[csr_array, Array]:
    """Hᵀ and b of PageRank.

    Nodes without links all lead to one extra state, which leads on by the personalization: n + d
    entries in place of n·d. Each of those two steps takes the root of the damping.
    """
    graph, damping = system.matrix, system.damping
    jumps = normalised(system.vector)[0]
    jumps = jumps / jumps.sum()
    degrees = np.diff(graph.indptr)
    sums = row_sums(graph)
    _require_finite(sums)
    data = graph.data / np.repeat(sums, degrees) * damping
    links = csr_array((data, graph.indices, graph.indptr), shape=graph.shape)
    b = (1 - damping) * jumps
    if degrees.all():
        return links, b
    root = damping**0.5
    into, onward = csr_array(root * (degrees == 0)[:, None]), csr_array(root * jumps[None, :])
    blocks = [[links, into], [onward, csr_array((1, 1))]]
    return block_array(blocks, format="csr"), np.append(b, 0.0)


def _jacobi(matrix: csr_array, diagonal: Array, by_row: bool) -> csr_array:
    """I − D⁻¹·matrix if `by_row`, else I − matrix·D⁻¹, in the memory of `matrix`.

    Touching as much fresh memory would take longer than all the walks of a short job.
    """
    indptr, indices, data = parts(matrix)
    _divide_off_diagonal(indptr, indices, data, diagonal, by_row)
    arrays = data[: indptr[-1]], indices[: indptr[-1]].view(np.int32), indptr.view(np.int32)
    return csr_array(arrays, shape=matrix.shape)


@kernel
def _divide_off_diagonal(
    indptr: Array, indices: Array, data: Array, d: Array, by_row: bool
) -> None:
    """Mᵢⱼ ← −Mᵢⱼ/dᵢ if `by_row`, else −Mᵢⱼ/dⱼ, closing the gaps that the diagonal leaves."""
    kept = first = np.uint64(0)
    for i in range(len(d)):
        end = np.uint64(indptr[i + 1])
        for k in range(first, end):
            j = indices[k]
            indices[kept], data[kept] = j, -data[k] / (d[i] if by_row else d[j])
            kept += np.uint64(j != i)
        indptr[i + 1], first = kept, end
