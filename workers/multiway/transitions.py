"""Transition probabilities: transition t goes from i to j with P ∝ Bᵢⱼ·guides[t mod m, j]."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.sparse import csr_array

from workers.context import Context
from workers.multiway.admission import MARGIN, ROUNDING
from workers.multiway.estimator import Estimator, beyond_precision, normalised
from workers.multiway.sparse import absolute_product
from workers.sampler import Array

Guide = Literal["uniform", "extrapolated", "scores"]

# Any positive guide is unbiased. Within this range its square and that square's inverse are finite.
LEAST_GUIDE = 1e-100
# What a state that scores nothing is worth, in mean scores: it may lead to one that does.
BASE_WORTH = 0.25
# Terms that shrink by less than this give a tail that is mostly rounding.
LEAST_DECAY = 1e-10


@dataclass(frozen=True)
class Rule:
    transitions: Literal["multiway", "guided"]
    ways: int
    guides: Array
    """(m, n), positive."""
    totals: Array
    """(m, n): B times each guide."""
    prospects: Array
    """What a weight of 1 is still worth on leaving each state. Roulette goes by this."""
    certified: bool
    """Whether the construction itself shows that the variance is finite."""
    guide: Guide | None = None

    @property
    def phases(self) -> int:
        return len(self.guides)

    @property
    def plain(self) -> bool:
        return self.transitions == "multiway" and self.ways == 1

    @property
    def arrivals(self) -> Array:
        """(m, n): the guide of the transition before each. Kernels carry weight × this."""
        return self.guides if self.phases == 1 else np.roll(self.guides, 1, axis=0)

    def start_odds(self, starts: Array) -> Array:
        """Proportional to the probability of starting in each state."""
        return np.abs(starts) * self.guides[0] if self.guide == "scores" else np.abs(starts)


def plain_rule(sums: Array) -> Rule:
    """The classical walk. With row sums of at most 1 no weight grows, so all moments are finite."""
    certified = bool(sums.max() <= 1 + ROUNDING)
    return Rule("multiway", 1, np.ones((1, len(sums))), sums[None], sums, certified)


def multiway_rule(matrix: csr_array, sums: Array, ways: int, context: Context) -> Rule:
    """w⁰ = e and wᵏ = B·wᵏ⁻¹; transition t is guided by wᵐ⁻¹⁻ᵗ."""
    if ways == 1:
        return plain_rule(sums)
    guides, totals = np.empty((2, ways, len(sums)))
    w = np.ones(len(sums))
    for t in reversed(range(ways)):
        guides[t] = w
        totals[t] = absolute_product(matrix, w)
        w = _next_power(w, totals[t], sums)
        context.progress("building tables", 1 - t / ways)
    return Rule("multiway", ways, guides, totals, sums, bool(w.max() < 1 - MARGIN))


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
    return _in_range(np.where(sums > 0, product, w / 2))


def _in_range(guide: Array) -> Array:
    if not guide.max() < 1 / LEAST_GUIDE:
        raise beyond_precision("A power of |H|")
    return np.maximum(guide, LEAST_GUIDE)


class GuideSeries:
    """v = g + B·g + … + Bᴷ⁻¹·g, deepened on demand. If Bᴷ·g < g, then B·v < v: weights shrink.

    Every guide but `uniform` also adds the rest of the series as if its terms went on shrinking by
    their present ratio γ, where that brings v − B·v closer to g. In a well-mixed matrix a few terms
    then do the work of hundreds.
    """

    def __init__(self, matrix: csr_array, worth: Array, guide: Guide) -> None:
        self._matrix, self._worth, self._guide = matrix, worth, guide
        self._sum, self._next, self.depth = np.zeros(len(worth)), worth, 0
        self._add_term()

    @classmethod
    def of(cls, estimator: Estimator, guide: Guide) -> "GuideSeries":
        worth = np.ones(estimator.size)
        if guide == "scores":
            if estimator.scores is None:
                worth[:] = 0
                worth[estimator.components] = normalised(np.abs(estimator.factor))[0]
            else:
                worth = np.abs(estimator.scores)
            worth = worth / (worth.mean() or 1.0) + BASE_WORTH
        return cls(estimator.matrix, worth, guide)

    @property
    def certified(self) -> bool:
        return self.remainder < 1 - MARGIN

    def deepen(self, depth: float, context: Context, until: float = -1.0) -> "GuideSeries":
        """Add terms up to this depth, or until `remainder` is below `until`."""
        while self.depth + 1 <= depth and not self.remainder < until:
            self._add_term()
            context.progress("building the guide", self.depth / depth)
        return self

    def rule(self) -> Rule:
        v = _in_range(self._sum + self._tail * self._last)
        totals = absolute_product(self._matrix, v)
        return Rule(
            "guided", self.depth, v[None], totals[None], totals, self.certified, self._guide
        )

    def _add_term(self) -> None:
        self._last, self._next = self._next, absolute_product(self._matrix, self._next)
        self._sum += self._last
        self.depth += 1
        self._tail, self.remainder = 0.0, float((self._next / self._worth).max())
        """The largest share by which v − B·v differs from g."""
        if self._guide == "uniform" or not self.remainder:
            return
        ratio = self._next.sum() / self._last.sum()
        if ratio < 1 - LEAST_DECAY:
            miss = (np.abs(self._next - ratio * self._last) / self._worth).max() / (1 - ratio)
            if miss < self.remainder:
                self._tail, self.remainder = ratio / (1 - ratio), float(miss)
