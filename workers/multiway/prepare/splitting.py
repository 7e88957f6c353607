"""From each type of problem to x = H·x + b. The system itself is left as it is."""

from dataclasses import replace

import numpy as np
from scipy.sparse import block_array, csr_array

from workers.arrays import Array
from workers.multiway.kernels.cpu.sparse import absolute_product, jacobi, transpose
from workers.multiway.prepare.estimator import Estimator, Scaling
from workers.multiway.problem.precision import normalised, require_finite
from workers.multiway.problem.system import System, nonzero_diagonal


def split(system: System, transposed: bool, scaling: Scaling = "auto") -> Estimator:
    return SPLITTINGS[system.form](system, transposed, scaling)


def _linear_system(system: System, transposed: bool, scaling: Scaling) -> Estimator:
    """Jacobi's: H = I − D⁻¹·A on the left, or I − A·D⁻¹ on the right."""
    if scaling == "auto":
        scaling = "right" if transposed else "left"
    matrix = transpose(system.matrix) if transposed else system.matrix
    diagonal = nonzero_diagonal(system.matrix)
    matrix = jacobi(matrix, diagonal, by_row=(scaling == "left") != transposed)
    if scaling == "right":
        return replace(_aim(system, transposed, matrix, system.vector, diagonal), scaling=scaling)
    estimator = _aim(system, transposed, matrix, system.vector / diagonal)
    return replace(estimator, scaling=scaling, equation_scale=diagonal)


def _fixed_point(system: System, transposed: bool, scaling: Scaling) -> Estimator:
    matrix = transpose(system.matrix) if transposed else system.matrix
    return _aim(system, transposed, matrix, system.vector)


def _pagerank(system: System, transposed: bool, scaling: Scaling) -> Estimator:
    """Nodes without links all lead to one extra state, which leads on by the personalization.

    That takes n + d entries in place of n·d. Each of the two steps takes the root of the damping.
    """
    graph, damping = system.matrix, system.damping
    jumps = normalised(system.vector)[0]
    jumps = jumps / jumps.sum()
    degrees, sums = np.diff(graph.indptr), absolute_product(graph)
    require_finite("Scaling the system", sums)
    data = graph.data / np.repeat(sums, degrees) * damping
    links = csr_array((data, graph.indices, graph.indptr), shape=graph.shape)  # Hᵀ
    b = (1 - damping) * jumps
    if not degrees.all():
        root = damping**0.5
        into, onward = csr_array(root * (degrees == 0)[:, None]), csr_array(root * jumps[None, :])
        links = block_array([[links, into], [onward, csr_array((1, 1))]], format="csr")
        b = np.append(b, 0.0)
    return _aim(system, transposed, links if transposed else transpose(links), b)


SPLITTINGS = {"linear_system": _linear_system, "fixed_point": _fixed_point, "pagerank": _pagerank}


def turn(system: System, estimator: Estimator) -> Estimator:
    """The other direction of an estimator with the default scaling, again with the default."""
    matrix, transposed = transpose(estimator.matrix), not estimator.transposed
    if estimator.scaling == "auto":
        return replace(estimator, transposed=transposed, matrix=matrix)
    diagonal = estimator.equation_scale
    assert diagonal is not None, "a linear system is first tried forward, scaled on the left"
    matrix.data *= diagonal[matrix.indices] / np.repeat(diagonal, np.diff(matrix.indptr))
    return replace(_aim(system, transposed, matrix, system.vector, diagonal), scaling="right")


def _aim(
    system: System, transposed: bool, matrix: csr_array, b: Array, divisors: Array | None = None
) -> Estimator:
    """For the system's target of x = y/divisors, where y = H·y + b."""
    source, scale = normalised(b)
    divisors = np.broadcast_to(1.0, len(b)) if divisors is None else divisors
    target, factor = system.target.scaled(divisors)
    factor = scale * factor
    require_finite("Scaling the system", source, target.weights, factor)
    return Estimator(transposed, matrix, source, target, factor, np.zeros(len(factor)))
