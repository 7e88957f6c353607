"""The few operations on sparse matrices that SciPy lacks, or would do on a copy."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from workers.arrays import Array
from workers.context import Context
from workers.jit import kernel

# Entries to visit between two reports of progress: about a tenth of a second.
VISITS_PER_REPORT = 5 * 10**7
# Keeps the iterate positive, as the bounds require, where it would underflow.
LEAST_ENTRY = 1e-280


class Rows(NamedTuple):
    """A CSR matrix as kernels take it. Unsigned indices spare them the test for negative ones."""

    indptr: Array
    indices: Array
    data: Array

    @classmethod
    def of(cls, matrix: csr_array) -> "Rows":
        indptr = np.ascontiguousarray(matrix.indptr, np.int32).view(np.uint32)
        indices = np.ascontiguousarray(matrix.indices, np.int32).view(np.uint32)
        return cls(indptr, indices, np.ascontiguousarray(matrix.data, np.float64).view()).locked()

    def locked(self) -> "Rows":
        """Made read-only, so that a kernel which wrote to them would not compile."""
        for array in self:
            array.flags.writeable = False
        return self


def visits(matrix: csr_array) -> int:
    """The work of one pass over a matrix, in entries; a row costs about as much as two."""
    return int(matrix.nnz + 2 * matrix.shape[0])


def transpose(matrix: csr_array) -> csr_array:
    return matrix.T.tocsr()


def absolute_product(matrix: csr_array, vector: Array | None = None) -> Array:
    """|matrix|·vector, or the row sums |matrix|·e."""
    product = np.empty(matrix.shape[0])
    _absolute_product(Rows.of(matrix), vector, product)
    return product


def jacobi(matrix: csr_array, diagonal: Array, by_row: bool) -> csr_array:
    """I − D⁻¹·matrix if `by_row`, else I − matrix·D⁻¹."""
    indptr, indices = np.zeros(len(diagonal) + 1, np.int32), np.empty(matrix.nnz, np.int32)
    data = np.empty(matrix.nnz)
    _divide_off_diagonal(Rows.of(matrix), diagonal, by_row, Rows(indptr, indices, data))
    return csr_array((data[: indptr[-1]], indices[: indptr[-1]], indptr), shape=matrix.shape)


def reachable(matrix: csr_array, sources: Array) -> Array:
    """Which states a path along the rows' entries leads to from those marked in `sources`."""
    seen = np.array(sources, np.bool_)
    _spread(Rows.of(matrix), seen, np.empty(len(seen), np.uint32))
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
        if _sweep(Rows.of(matrix), constant, y, backward, tolerance, min(block, most - done)):
            return y
        context.progress("solving for the variance", done / most)
    return None


@kernel
def _absolute_product(rows: Rows, v: Array | None, out: Array) -> None:
    for i in range(len(out)):
        total = 0.0
        for k in range(np.uint64(rows.indptr[i]), np.uint64(rows.indptr[i + 1])):
            total += abs(rows.data[k]) if v is None else abs(rows.data[k]) * v[rows.indices[k]]
        out[i] = total


@kernel
def _spread(rows: Rows, seen: Array, stack: Array) -> None:
    top = 0
    for i in range(len(seen)):
        if seen[i]:
            stack[top] = i
            top += 1
    while top:
        top -= 1
        i = stack[top]
        for k in range(rows.indptr[i], rows.indptr[i + 1]):
            if not seen[rows.indices[k]]:
                seen[rows.indices[k]] = True
                stack[top] = rows.indices[k]
                top += 1


@kernel
def _sweep(rows: Rows, c: Array, y: Array, backward: bool, tolerance: float, sweeps: int) -> bool:
    """yᵢ ← cᵢ + Σⱼ Mᵢⱼyⱼ in place, until no yᵢ moves by `tolerance` of the size of its terms."""
    n = len(y)
    for _ in range(sweeps):
        settled = True
        for step in range(n):
            i = n - 1 - step if backward else step
            total, size = c[i], abs(c[i])
            for k in range(np.uint64(rows.indptr[i]), np.uint64(rows.indptr[i + 1])):
                term = rows.data[k] * y[rows.indices[k]]
                total += term
                size += abs(term)
            settled &= abs(total - y[i]) <= tolerance * size
            y[i] = total
        if settled:
            return True
    return False


@kernel
def _divide_off_diagonal(rows: Rows, d: Array, by_row: bool, out: Rows) -> None:
    """outᵢⱼ = −Mᵢⱼ/dᵢ if `by_row`, else −Mᵢⱼ/dⱼ, closing the gaps that the diagonal leaves."""
    kept = np.uint64(0)
    for i in range(len(d)):
        for k in range(np.uint64(rows.indptr[i]), np.uint64(rows.indptr[i + 1])):
            j = rows.indices[k]
            out.indices[kept], out.data[kept] = j, -rows.data[k] / (d[i] if by_row else d[j])
            kept += np.uint64(j != i)
        out.indptr[i + 1] = kept


@kernel
def power_steps(rows: Rows, labels: Array, count: int, v: Array, steps: int) -> tuple[float, float]:
    """v ← B·v + v/4, rescaled within each component; the shift damps periodic parts.

    With t = (B·v)/v before the last step, returns the largest of the components' least t, and the
    largest t.
    """
    n = len(v)
    new, peak, least = np.empty(n), np.empty(count), np.empty(count)
    upper = 0.0
    for _ in range(steps):
        upper = 0.0
        for c in range(count):
            peak[c], least[c] = 0.0, np.inf
        for i in range(n):
            total = 0.0
            for k in range(np.uint64(rows.indptr[i]), np.uint64(rows.indptr[i + 1])):
                total += rows.data[k] * v[rows.indices[k]]
            t, c = total / v[i], labels[i]
            upper, least[c] = max(upper, t), min(least[c], t)
            new[i] = total + v[i] / 4
            peak[c] = max(peak[c], new[i])
        for i in range(n):
            v[i] = max(new[i] / peak[labels[i]], LEAST_ENTRY)
    lower = 0.0
    for c in range(count):
        lower = max(lower, least[c])
    return lower, upper
