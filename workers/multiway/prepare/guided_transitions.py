"""One table that looks many steps ahead, in place of the paper's m: P ∝ Bᵢⱼ·vⱼ."""

import numpy as np
from scipy.sparse import csr_array

from schemas.multiway import GuideName
from workers.arrays import Array
from workers.context import Context
from workers.multiway.kernels.cpu.sparse import absolute_product
from workers.multiway.prepare.admission import MARGIN
from workers.multiway.prepare.estimator import Estimator
from workers.multiway.prepare.multiway_transitions import Transitions, in_range
from workers.multiway.problem.precision import normalised

# What a state that scores nothing is worth, in mean scores: it may lead to one that does.
BASE_WORTH = 0.25
# Terms that shrink by less than this give a tail that is mostly rounding.
LEAST_DECAY = 1e-10


class GuideSeries:
    """v = g + B·g + … + Bᴷ⁻¹·g, deepened on demand. If Bᴷ·g < g, then B·v < v: weights shrink.

    Every guide but `uniform` also adds the rest of the series as if its terms went on shrinking by
    their present ratio γ, where that brings v − B·v closer to g. In a well-mixed matrix a few terms
    then do the work of hundreds.
    """

    def __init__(self, matrix: csr_array, worth: Array, guide: GuideName) -> None:
        self._matrix, self._worth, self._guide = matrix, worth, guide
        self._sum, self._next, self.depth = np.zeros(len(worth)), worth, 0
        self._add_term()

    @classmethod
    def of(cls, estimator: Estimator, guide: GuideName) -> "GuideSeries":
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

    def transitions(self) -> Transitions:
        v = in_range(self._sum + self._tail * self._last)
        totals = absolute_product(self._matrix, v)
        return Transitions(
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
