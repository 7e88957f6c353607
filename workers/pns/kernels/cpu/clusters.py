"""Clusters of a spin glass: connected sets of spins on which some states agree, up to sign.

A state is (n,) int8, 1 where the spin is −1. Each of those states is any other with some of the
clusters flipped.
"""

import numpy as np

from workers.arrays import Array
from workers.jit import inlined, kernel
from workers.pns.kernels.cpu.spin_annealing import Glass


@kernel
def find_clusters(glass: Glass, marks: Array) -> tuple[Array, Array, Array]:
    """Joins neighbours with equal `marks` (n,) uint32.

    Returns each spin's cluster, the spins cluster by cluster, and where each cluster begins there.
    """
    _, starts, neighbours, _ = glass
    n = len(marks)
    owners, members = np.full(n, n, np.uint32), np.empty(n + 1, np.uint32)
    firsts, count, found = np.empty(n + 1, np.uint32), 0, 0
    for root in range(n):
        if owners[root] != n:
            continue
        firsts[count], members[found], owners[root] = found, root, count
        visited, found = found, found + 1
        while visited < found:
            i = members[visited]
            for entry in range(starts[i], starts[i + 1]):
                j = neighbours[entry]
                joins = (owners[j] == n) & (marks[j] == marks[i])
                members[found], owners[j] = j, count if joins else owners[j]
                found += joins
            visited += 1
        count += 1
    firsts[count] = n
    return owners, members, firsts[: count + 1]


@inlined
def _spin(state: Array, i: int) -> float:
    return 1.0 - 2.0 * state[i]


@kernel
def contract(glass: Glass, state: Array, marks: Array) -> tuple[Glass, Array]:
    """The glass with a spin for each cluster, −1 where it is flipped from `state`; the owners."""
    fields, starts, neighbours, couplings = glass
    owners, members, firsts = find_clusters(glass, marks)
    count = len(firsts) - 1
    new_fields, new_starts = np.zeros(count), np.zeros(count + 1, np.uint32)
    partners, sums = np.empty(len(couplings) + 1, np.uint32), np.empty(len(couplings) + 1)
    pending, listed_by, filled = np.zeros(count), np.full(count, -1), 0
    for cluster in range(count):
        end = filled
        listed_by[cluster] = cluster
        for i in members[firsts[cluster] : firsts[cluster + 1]]:
            new_fields[cluster] += fields[i] * _spin(state, i)
            for entry in range(starts[i], starts[i + 1]):
                j = neighbours[entry]
                other = owners[j]
                pending[other] += couplings[entry] * (1.0 - 2.0 * (state[i] ^ state[j]))
                partners[end] = other
                end += listed_by[other] != cluster
                listed_by[other] = cluster
        pending[cluster] = 0.0
        for other in partners[filled:end]:
            partners[filled], sums[filled] = other, pending[other]
            filled += pending[other] != 0
            pending[other] = 0.0
        new_starts[cluster + 1] = filled
    return Glass(new_fields, new_starts, partners[:filled], sums[:filled]), owners


@kernel
def graft(glass: Glass, state: Array, donor: Array, tie: float) -> float:
    """Flips each cluster of the two states that gains more than `tie`. Returns the gain in f."""
    fields, starts, neighbours, couplings = glass
    marks = np.empty(len(state), np.uint32)
    for i in range(len(state)):
        marks[i] = state[i] ^ donor[i]
    owners, members, firsts = find_clusters(glass, marks)
    total = 0.0
    for cluster in range(len(firsts) - 1):
        spins, gain = members[firsts[cluster] : firsts[cluster + 1]], 0.0
        for i in spins:
            field = fields[i]
            for entry in range(starts[i], starts[i + 1]):
                j = neighbours[entry]
                field += couplings[entry] * _spin(state, j) * (owners[j] != cluster)
            gain -= 2 * field * _spin(state, i)
        if gain > tie:
            total += gain
            for i in spins:
                state[i] ^= 1
    return total
