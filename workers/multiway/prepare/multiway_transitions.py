"""The m-way walk of the paper's section 3, with the probabilities of its Algorithm 2.

Transition t goes from i to j with P ∝ Bᵢⱼ·guides[t mod m, j], and the guides are Bᵐ⁻¹·e, …, B·e, e.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.sparse import csr_array

from schemas.multiway import GuideName
from workers.arrays import Array
from workers.context import Context
from workers.multiway.kernels.cpu.sparse import absolute_product
from workers.multiway.prepare.admission import MARGIN, ROUNDING
from workers.multiway.problem.precision import beyond_precision

# Any positive guide is unbiased. Within this range its square and that square's inverse are finite.
LEAST_GUIDE = 1e-100


@dataclass(frozen=True)
class Transitions:
    kind: Literal["multiway", "guided"]
    ways: int
    guides: Array
    """(m, n), positive."""
    totals: Array
    """(m, n): B times each guide."""
    prospects: Array
    """What a weight of 1 is still worth on leaving each state. Roulette goes by this."""
    certified: bool
    """Whether the construction itself shows that the variance is finite."""
    guide: GuideName | None = None

    @property
    def phases(self) -> int:
        return len(self.guides)

    @property
    def plain(self) -> bool:
        return self.kind == "multiway" and self.ways == 1

    @property
    def arrivals(self) -> Array:
        """(m, n): the guide of the transition before each. Kernels carry weight × this."""
        return self.guides if self.phases == 1 else np.roll(self.guides, 1, axis=0)

    def start_odds(self, starts: Array) -> Array:
        """Proportional to the probability of starting in each state."""
        return np.abs(starts) * self.guides[0] if self.guide == "scores" else np.abs(starts)


def plain_transitions(sums: Array) -> Transitions:
    """The classical walk. With row sums of at most 1 no weight grows, so all moments are finite."""
    certified = bool(sums.max() <= 1 + ROUNDING)
    return Transitions("multiway", 1, np.ones((1, len(sums))), sums[None], sums, certified)


def multiway_transitions(
    matrix: csr_array, sums: Array, ways: int, context: Context
) -> Transitions:
    """w⁰ = e and wᵏ = B·wᵏ⁻¹; transition t is guided by wᵐ⁻¹⁻ᵗ."""
    if ways == 1:
        return plain_transitions(sums)
    guides, totals = np.empty((2, ways, len(sums)))
    w = np.ones(len(sums))
    for t in reversed(range(ways)):
        guides[t] = w
        totals[t] = absolute_product(matrix, w)
        w = _next_power(w, totals[t], sums)
        context.progress("building tables", 1 - t / ways)
    return Transitions("multiway", ways, guides, totals, sums, bool(w.max() < 1 - MARGIN))


def certified_ways(matrix: csr_array, sums: Array, most: int, context: Context) -> int | None:
    """The least m with max wᵐ < 1, which makes the variance finite; None if it exceeds `most`."""
    w = np.ones(len(sums))
    for ways in range(1, most + 1):
        w = _next_power(w, absolute_product(matrix, w), sums)
        if w.max() < 1 - MARGIN:
            return ways
        context.progress("building tables", ways / most)
    return None


def _next_power(w: Array, product: Array, sums: Array) -> Array:
    # A guide of 0 at an empty row would keep walks from ever scoring there.
    return in_range(np.where(sums > 0, product, w / 2))


def in_range(guide: Array) -> Array:
    if not guide.max() < 1 / LEAST_GUIDE:
        raise beyond_precision("A power of |H|")
    return np.maximum(guide, LEAST_GUIDE)
