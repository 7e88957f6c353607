"""Candidates for the groups of a penalty model.

P·(Σx − k)² couples every pair of its variables by 2P. Where the objective adds nothing to those
pairs, they share one exact value; otherwise they are the strong couplings, or all that repel.
"""

from collections.abc import Iterator

import numpy as np

from workers.arrays import Array
from workers.pns.kernels.cpu.cliques import cover
from workers.pns.problem.targets import Bits

SMALLEST_CLIQUE = 3
SAMPLED_COUPLINGS = 2048
COMMON_VALUES = 4
LEAST_GAP = 1.5  # the factor by which strong couplings must exceed all others
ROUNDING = 1e-9
LEAST_COVERED = 0.25  # of the variables; cliques among fewer are taken for chance
MOSTLY = 0.9  # of all pairs; the objective may outweigh a mild penalty on the others


def find_cliques(bits: Bits) -> list[Array]:
    """The likeliest penalties come first."""
    found: list[Array] = []
    covered, seen = np.zeros(len(bits.base), bool), set()
    for low, high in _ranges(bits.couplings):
        if low == -np.inf and covered.all():
            break
        members, ends = cover(bits.starts, bits.neighbours, bits.couplings, low, high)
        cliques = np.split(members, ends[:-1]) if len(ends) else []
        for clique in sorted(map(np.sort, cliques), key=len, reverse=True):
            if len(clique) >= SMALLEST_CLIQUE and clique.tobytes() not in seen:
                seen.add(clique.tobytes())
                found.append(clique)
                covered[clique] = True
    if covered.mean() >= LEAST_COVERED:
        return found
    n = len(covered)
    all_repel = n >= SMALLEST_CLIQUE and (bits.couplings < 0).sum() >= MOSTLY * n * (n - 1)
    return [np.arange(n)] if all_repel else []


def _ranges(couplings: Array) -> Iterator[tuple[float, float]]:
    """The couplings that may be penalties. They lower f, so they are negative."""
    sample = couplings[:: 1 + len(couplings) // SAMPLED_COUPLINGS]
    values, counts = np.unique(sample[sample < 0], return_counts=True)
    if not len(values):
        return
    common = np.argsort(-counts, kind="stable")[:COMMON_VALUES]
    for place in sorted({0, *common.tolist()}):
        if counts[place] >= SMALLEST_CLIQUE:
            yield values[place] * (1 + ROUNDING), values[place] * (1 - ROUNDING)
    if len(values) > 1:
        # A gap among the weakest few says nothing.
        gaps = (values[:-1] / values[1:])[: max(1, len(values) * 99 // 100)]
        if gaps.max() >= LEAST_GAP:
            yield -np.inf, values[gaps.argmax()] / np.sqrt(gaps.max())
        yield -np.inf, 0.0
