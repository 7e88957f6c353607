"""The few operations on sparse matrices that SciPy lacks, or would do on a copy."""

import numpy as np
from scipy.sparse import csr_array

from workers.context import Context
from workers.jit import kernel
from workers.sampler import Array

# Kernels keep a state and a sign in 32 bits.
MAX_INDEX = 2**31 - 1
# Entries to visit between two reports of progress: about a tenth of a second.
VISITS_PER_REPORT = 5 * 10**7


def parts(matrix: csr_array) -> tuple[Array, Array, Array]:
    """What kernels take. Unsigned indices spare them the test for negative ones."""
    return (
        np.require(matrix.indptr, np.int32, ["C", "W"]).view(np.uint32),
        np.require(matrix.indices, np.int32, ["C", "W"]).view(np.uint32),
        np.require(matrix.data, np.float64, ["C", "W"]),
    )


def visits(matrix: csr_array) -> int:
    """The work of one pass over a matrix, in entries; a row costs about as much as two."""
    return int(matrix.nnz + 2 * matrix.shape[0])


def transposed(matrix: csr_array) -> csr_array:
    return matrix.T.tocsr()


def absolute_product(matrix: csr_array, vector: Array) -> Array:
    """|matrix|·vector."""
    product = np.empty(matrix.shape[0])
    _absolute_product(*parts(matrix), vector, product)
    return product


def row_sums(matrix: csr_array) -> Array:
    """|matrix|·e."""
    sums = np.empty(matrix.shape[0])
    _absolute_product(*parts(matrix), None, sums)
    return sums


def reachable(matrix: csr_array, sources: Array) -> Array:
    """Which states a path along the rows' entries leads to from those marked in `sources`."""
    seen = np.array(sources, np.bool_)
    _spread(*parts(matrix)[:2], seen, np.empty(len(seen), np.uint32))
    return seen


def solve(
    matrix: csr_array,
    constant: Array,
    tolerance: float,
    budget: float,
    context: Context,
    backward: bool = True,
) -> Array | None:
    """y = matrix·y + constant, for ρ(|matrix|) < 1; None if `budget` visits are not enough.

    Gauss–Seidel sweeps are accurate in every component, however the matrix is scaled.
    """
    y, each = constant.copy(), visits(matrix)
    most = int(budget // each)
    block = max(1, VISITS_PER_REPORT // each)
    for done in range(0, most, block):
        if _sweep(*parts(matrix), constant, y, backward, tolerance, min(block, most - done)):
            return y
        context.progress("solving for the variance", done / most)
    return None


@kernel
def _absolute_product(
    indptr: Array, indices: Array, data: Array, v: Array | None, out: Array
) -> None:
    for i in range(len(out)):
        total = 0.0
        for k in range(np.uint64(indptr[i]), np.uint64(indptr[i + 1])):
            total += abs(data[k]) if v is None else abs(data[k]) * v[indices[k]]
        out[i] = total


@kernel
def _spread(indptr: Array, indices: Array, seen: Array, stack: Array) -> None:
    top = 0
    for i in range(len(seen)):
        if seen[i]:
            stack[top] = i
            top += 1
    while top:
        top -= 1
        i = stack[top]
        for k in range(indptr[i], indptr[i + 1]):
            if not seen[indices[k]]:
                seen[indices[k]] = True
                stack[top] = indices[k]
                top += 1


@kernel
def _sweep(
    indptr: Array,
    indices: Array,
    data: Array,
    c: Array,
    y: Array,
    backward: bool,
    tolerance: float,
    sweeps: int,
) -> bool:
    """yᵢ ← cᵢ + Σⱼ Mᵢⱼyⱼ in place, until no yᵢ moves by `tolerance` of the size of its terms."""
    n = len(y)
    for _ in range(sweeps):
        settled = True
        for step in range(n):
            i = n - 1 - step if backward else step
            total, size = c[i], abs(c[i])
            for k in range(np.uint64(indptr[i]), np.uint64(indptr[i + 1])):
                term = data[k] * y[indices[k]]
                total += term
                size += abs(term)
            settled &= abs(total - y[i]) <= tolerance * size
            y[i] = total
        if settled:
            return True
    return False
