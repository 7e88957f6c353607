"""Sets of variables that all repel each other, as those of a squared penalty do."""

import numpy as np

from workers.arrays import Array
from workers.jit import kernel

# Penalties need fewer cliques than variables. Other couplings soon exceed that by this many.
SPARE_CLIQUES = 32
# Penalties seldom share a pair, so their cliques hold little more than one pair for each coupling.
MOST_OVERLAP = 1.25


@kernel
def cover(
    starts: Array, neighbours: Array, couplings: Array, low: float, high: float
) -> tuple[Array, Array]:
    """Greedy cliques that cover all couplings from `low` to `high`, as members and their ends.

    There are none if the cover does not look like that of penalties.
    """
    n = len(starts) - 1
    covered = np.zeros(len(couplings), np.bool_)
    links, clique_of = np.zeros(n, np.int64), np.full(n, -1)
    members, ends = [0], [0]
    members.clear()
    pairs, fresh = 0, 0
    for v in range(n):
        for entry in range(starts[v], starts[v + 1]):
            if covered[entry] or not low <= couplings[entry] <= high:
                continue
            number, first, size = len(ends), len(members), 1
            members.append(v)
            clique_of[v] = number
            for other in range(starts[v], starts[v + 1]):
                links[neighbours[other]] = 1 if low <= couplings[other] <= high else -n
            # links[u] counts the members that u repels. The uncovered coupling goes first.
            degree = np.int64(starts[v + 1]) - np.int64(starts[v])
            for step in range(degree):
                u = int(
                    np.int64(neighbours[starts[v] + (np.int64(entry) - starts[v] + step) % degree])
                )
                if links[u] == size:
                    members.append(u)
                    clique_of[u], size = number, size + 1
                    for other in range(starts[u], starts[u + 1]):
                        links[neighbours[other]] += low <= couplings[other] <= high
            for u in members[first:]:
                for other in range(starts[u], starts[u + 1]):
                    if clique_of[neighbours[other]] == number and not covered[other]:
                        covered[other], fresh = True, fresh + 1
            ends.append(len(members))
            pairs += size * (size - 1)
            if number > SPARE_CLIQUES + v or pairs > MOST_OVERLAP * fresh:
                return np.empty(0, np.int64), np.empty(0, np.int64)
    return np.array(members), np.array(ends[1:])
