"""Spreading a sparse right-hand side exactly, so that walks have more to find and less to add."""

import numpy as np

from workers.arrays import Array
from workers.jit import kernel
from workers.multiway.kernels.cpu.sparse import Rows

# Each pass pushes all entries within this factor of the largest.
SPAN = 8.0
# Leaves room for the product of all rescalings in one call to stay a normal number.
LEAST_RESIDUAL = 1e-100


@kernel
def push(rows: Rows, p: Array, r: Array, budget: int) -> int:
    """Move rⱼ into pⱼ and add rⱼ times column j of H to r, which keeps p + (I − H)⁻¹·r as it is.

    `rows` are those of Hᵀ. States wait in a ring, each at most once. Returns the entries visited.
    """
    n = len(r)
    ring, waiting = np.empty(n, np.uint32), np.zeros(n, np.bool_)
    spent = 0
    while spent < budget:
        peak = 0.0
        for j in range(n):
            peak = max(peak, abs(r[j]))
        if peak < LEAST_RESIDUAL:
            break
        bar = peak / SPAN
        head = count = 0
        for j in range(n):
            if abs(r[j]) > bar:
                ring[count], waiting[j] = j, True
                count += 1
        spent += 1 + n // 4
        tail = count % n
        while count:
            j = ring[head]
            head = head + 1 if head + 1 < n else 0
            count -= 1
            mass, r[j], waiting[j] = r[j], 0.0, False
            p[j] += mass
            for k in range(np.uint64(rows.indptr[j]), np.uint64(rows.indptr[j + 1])):
                i = rows.indices[k]
                r[i] += rows.data[k] * mass
                if abs(r[i]) > bar and not waiting[i]:
                    ring[tail], waiting[i] = i, True
                    tail = tail + 1 if tail + 1 < n else 0
                    count += 1
            spent += 1 + int(np.int64(rows.indptr[j + 1]) - np.int64(rows.indptr[j]))
            if spent >= budget:
                break
    return spent
