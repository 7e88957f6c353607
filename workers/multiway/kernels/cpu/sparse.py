"""The few operations on sparse matrices that SciPy lacks, or does slowly or on a copy."""

from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from workers.arrays import Array
from workers.context import Context
from workers.jit import inlined, kernel
from workers.simd.prefetch import prefetch

# Entries to visit between two reports of progress: about a tenth of a second.
VISITS_PER_REPORT = 5 * 10**7
# Keeps the iterate positive, as the bounds require, where it would underflow.
LEAST_ENTRY = 1e-280
# A pass over the entries asks for the part of a vector that it will need so many entries on.
LOOK_AHEAD = np.uint64(64)
# Transposing sorts 2¹⁴ columns at a time, whose entries stay in the processor's cache.
BAND_BITS = 14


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
    """Twice as quick as SciPy's, if the entries are many and scattered."""
    indptr, indices = np.zeros(matrix.shape[1] + 1, np.int32), np.empty(matrix.nnz, np.int32)
    data = np.empty(matrix.nnz)
    _transpose(Rows.of(matrix), indptr.view(np.uint32), indices, data)
    return csr_array((data, indices, indptr), shape=matrix.shape[::-1])


def locked(vector: Array) -> Array:
    """A read-only view. Kept arrays are read-only, and a kernel is compiled once for each kind."""
    view = np.ascontiguousarray(vector).view()
    view.flags.writeable = False
    return view


def product(matrix: csr_array, vector: Array) -> Array:
    """matrix·vector."""
    out = np.empty(matrix.shape[0])
    _product(Rows.of(matrix), locked(vector), False, out)
    return out


def absolute_product(matrix: csr_array, vector: Array | None = None) -> Array:
    """|matrix|·vector, or the row sums |matrix|·e."""
    if vector is None:
        return row_sums(matrix)[0]
    out = np.empty(matrix.shape[0])
    _product(Rows.of(matrix), locked(vector), True, out)
    return out


def row_sums(matrix: csr_array) -> tuple[Array, bool]:
    """|matrix|·e, and whether any entry is negative."""
    sums = np.empty(matrix.shape[0])
    return sums, _row_sums(Rows.of(matrix), sums)


def jacobi(matrix: csr_array, by_row: bool) -> tuple[csr_array, Array, Array, bool]:
    """I − D⁻¹·matrix if `by_row`, else I − matrix·D⁻¹; then D, and what `row_sums` gives.

    It holds zeros on its diagonal, so that it can share the indices of the matrix.
    """
    diagonal = np.empty(matrix.shape[0]) if by_row else matrix.diagonal()
    data, sums = np.empty(matrix.nnz), np.empty(len(diagonal))
    signed = _divide_off_diagonal(Rows.of(matrix), diagonal, by_row, data, sums)
    divided = csr_array((data, matrix.indices, matrix.indptr), shape=matrix.shape)
    return divided, diagonal, sums, signed


def largest_share(scores: Array, guide: Array, totals: Array) -> tuple[float, bool]:
    """The least c with |scores| ≤ c·(guide − totals), and whether any score is negative."""
    return _largest_share(locked(scores), locked(guide), locked(totals))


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
    y, each, rows = constant.copy(), visits(matrix), Rows.of(matrix)
    most = int(budget // each)
    block = max(1, VISITS_PER_REPORT // each)
    for done in range(0, most, block):
        if _sweep(rows, locked(constant), y, backward, tolerance, min(block, most - done)):
            return y
        context.progress("solving", done / most)
    return None


@inlined
def look_ahead(vector: Array, indices: Array, k: Any) -> None:
    """For a loop that reads vector[indices[k]], and would stall at the end of each row."""
    prefetch(vector, indices[np.minimum(np.uint64(k) + LOOK_AHEAD, np.uint64(len(indices) - 1))])


@kernel
def _product(rows: Rows, v: Array, absolute: bool, out: Array) -> None:
    indptr, indices, data = rows
    for i in range(len(out)):
        total = 0.0
        for k in range(np.uint64(indptr[i]), np.uint64(indptr[i + 1])):
            look_ahead(v, indices, k)
            total += (abs(data[k]) if absolute else data[k]) * v[indices[k]]
        out[i] = total


@kernel
def _transpose(rows: Rows, starts: Array, out_indices: Array, out_data: Array) -> None:
    """Deals the entries out to bands of columns, then sorts each band. `starts` begins as zeros."""
    indptr, indices, data = rows
    n, width = len(starts) - 1, 1 << BAND_BITS
    counts = starts[1:]
    for j in indices:
        counts[j] += 1
    for j in range(n):
        counts[j] += starts[j]
    free, within = starts[:n:width].copy(), np.empty(len(indices), np.uint16)
    for i in range(len(indptr) - 1):
        for k in range(np.uint64(indptr[i]), np.uint64(indptr[i + 1])):
            band = np.uint64(indices[k] >> BAND_BITS)
            place = free[band]
            free[band] += 1
            out_indices[place], out_data[place] = i, data[k]
            within[place] = indices[k] & (width - 1)
    for first in range(0, n, width):
        free = starts[first : first + width].copy()
        begin, end = starts[first], starts[min(first + width, n)]
        sources, values = out_indices[begin:end].copy(), out_data[begin:end].copy()
        for k, column in enumerate(within[begin:end]):
            place = free[column]
            free[column] += 1
            out_indices[place], out_data[place] = sources[k], values[k]


@kernel
def _row_sums(rows: Rows, out: Array) -> bool:
    signed = False
    for i in range(len(out)):
        total = 0.0
        for k in range(np.uint64(rows.indptr[i]), np.uint64(rows.indptr[i + 1])):
            total += abs(rows.data[k])
            signed |= rows.data[k] < 0
        out[i] = total
    return signed


@kernel
def _largest_share(c: Array, v: Array, totals: Array) -> tuple[float, bool]:
    largest, signed = 0.0, False
    for i in range(len(c)):
        room = max(v[i] - totals[i], 0.0)
        if c[i] != 0 and not abs(c[i]) <= largest * room:
            largest = max(largest, abs(c[i]) / room)
        signed |= c[i] < 0
    return largest, signed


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
def _divide_off_diagonal(rows: Rows, d: Array, by_row: bool, out: Array, sums: Array) -> bool:
    """outᵢⱼ = −Mᵢⱼ/dᵢ if `by_row`, which also fills d, else −Mᵢⱼ/dⱼ; and outᵢᵢ = 0."""
    indptr, indices, data = rows
    signed = False
    for i in range(len(d)):
        entries = range(np.uint64(indptr[i]), np.uint64(indptr[i + 1]))
        if by_row:
            own = 0.0
            for k in entries:
                own = data[k] if indices[k] == i else own
            d[i] = own
        total, own = 0.0, d[i]
        for k in entries:
            if not by_row:
                look_ahead(d, indices, k)
            value = 0.0 if indices[k] == i else -data[k] / (own if by_row else d[indices[k]])
            out[k] = value
            total += abs(value)
            signed |= value < 0
        sums[i] = total
    return signed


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
                look_ahead(v, rows.indices, k)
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
