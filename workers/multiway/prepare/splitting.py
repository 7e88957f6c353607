"""From each type of problem to x = H·x + b. The system itself is left as it is."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import block_array, csr_array

from workers.arrays import Array
from workers.context import Context
from workers.multiway.kernels.cpu.sparse import absolute_product, jacobi, row_sums, transpose
from workers.multiway.prepare.estimator import Estimator, Scaling
from workers.multiway.problem.matrices import require_diagonal
from workers.multiway.problem.precision import normalised, require_finite
from workers.multiway.problem.shelf import Shelf
from workers.multiway.problem.system import System
from workers.multiway.problem.targets import Target
from workers.multiway.problem.vectors import constant, dense


@dataclass(frozen=True)
class Iteration:
    """H, turned the way that its walks go."""

    transposed: bool
    matrix: csr_array
    sums: Array
    """Of the sizes of each row's entries."""
    signed: bool
    """Whether any entry is negative."""
    scaling: Scaling = "auto"
    diagonal: Array | None = None
    """What a linear system was divided by."""

    @classmethod
    def of(cls, matrix: csr_array, transposed: bool) -> "Iteration":
        return cls(transposed, matrix, *row_sums(matrix))

    def turned(self, transposed: bool) -> "Iteration":
        if transposed == self.transposed:
            return self
        matrix = transpose(self.matrix)
        return replace(self, transposed=transposed, matrix=matrix, sums=absolute_product(matrix))

    @property
    def divisors(self) -> Array:
        """The user's x is y/divisors, where y = H·y + b."""
        if self.diagonal is None or self.scaling == "left":
            return constant(1, len(self.sums))
        return self.diagonal


@dataclass(frozen=True)
class Splitting:
    """H, and b = scale·source: all of an estimator that does not depend on its target."""

    iteration: Iteration
    source: Array
    scale: float
    filled: int

    def aimed(self, target: Target) -> Estimator:
        iteration = self.iteration
        target, factor = target.scaled(iteration.divisors)
        factor = self.scale * factor
        require_finite("Scaling the system", target.weights, factor)
        return Estimator(
            iteration.transposed,
            iteration.matrix,
            iteration.signed,
            self.source,
            self.filled,
            target,
            factor,
            np.zeros(len(factor)),
            iteration.scaling,
            iteration.diagonal if iteration.scaling == "left" else None,
        )


def split(system: System, transposed: bool, scaling: Scaling = "auto") -> Splitting:
    if scaling == "auto":
        scaling = "right" if transposed else "left"
    iteration, b = stored_iteration(system, scaling).turned(transposed), dense(system.vector)
    if iteration.scaling == "left":
        b = b / iteration.diagonal
    if system.conserving:
        iteration, b = _with_jumps(system, iteration, b)
    source, scale = normalised(b)
    require_finite("Scaling the system", source)
    return Splitting(iteration, source, scale, int(np.count_nonzero(source != 0)))


def kept_split(
    system: System, transposed: bool, scaling: Scaling, context: Context
) -> tuple[Splitting, Shelf]:
    """The splitting, and the shelf for what is made from it."""
    shelf = system.shelf.under(transposed, scaling)
    return shelf.keep("splitting", lambda: split(system, transposed, scaling), context), shelf


def stored_iteration(system: System, scaling: Scaling) -> Iteration:
    """Turned the way that takes no transposing."""
    return ITERATIONS[system.form](system, scaling)


def _linear_system(system: System, scaling: Scaling) -> Iteration:
    """Jacobi's: H = I − D⁻¹·A on the left, or I − A·D⁻¹ on the right."""
    matrix, diagonal, sums, signed = jacobi(system.matrix, by_row=scaling == "left")
    require_diagonal(diagonal, system.names)
    return Iteration(False, matrix, sums, signed, scaling, diagonal)


def _fixed_point(system: System, scaling: Scaling) -> Iteration:
    return Iteration.of(system.matrix, transposed=False)


def _pagerank(system: System, scaling: Scaling) -> Iteration:
    graph = system.matrix
    sums = absolute_product(graph)
    require_finite("Scaling the system", sums)
    return _along_links(system, graph.data / np.repeat(sums, np.diff(graph.indptr)))


def _katz(system: System, scaling: Scaling) -> Iteration:
    return _along_links(system, system.matrix.data)


ITERATIONS = {
    "linear_system": _linear_system,
    "fixed_point": _fixed_point,
    "pagerank": _pagerank,
    "katz": _katz,
    "absorbing": _fixed_point,
}


def _along_links(system: System, weights: Array) -> Iteration:
    """Hᵀ is the graph with these weights, damped."""
    graph = system.matrix
    links = csr_array((system.damping * weights, graph.indices, graph.indptr), shape=graph.shape)
    return Iteration.of(links, transposed=True)


def _with_jumps(system: System, links: Iteration, weights: Array) -> tuple[Iteration, Array]:
    """Nodes without links all lead to one extra state, which leads on by the personalization.

    That takes n + d entries in place of n·d. Each of the two steps takes the root of the damping.
    """
    jumps = normalised(weights)[0]
    jumps = jumps / jumps.sum()
    b, ends = (1 - system.damping) * jumps, np.diff(system.matrix.indptr) == 0
    if not ends.any():
        return links, b
    root = system.damping**0.5
    column, row = (ends, jumps) if links.transposed else (jumps, ends)
    blocks = [
        [links.matrix, csr_array(root * column[:, None])],
        [csr_array(root * row[None, :]), csr_array((1, 1))],
    ]
    matrix = block_array(blocks, format="csr")
    return replace(links, matrix=matrix, sums=absolute_product(matrix)), np.append(b, 0.0)
