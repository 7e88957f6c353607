"""Partial Neighbor Search: Algorithms 3, 5, 6 and 7.

Rejection-Free within a partial set of the moves. The set changes every `block_steps` steps,
whatever the state, and a stay that outlasts its block is cut. That keeps the law exact.
"""

from workers.pns.methods.rejection_free import RejectionFree
from workers.pns.problem.model import Costs


class PartialNeighborSearch(RejectionFree):
    """No. 6; on a density, where a set is x ± δ for some random offsets δ, No. 7."""

    name = "pns"
    partial = True


class AlternatingRejectionFree(PartialNeighborSearch):
    """No. 5, which is No. 6 when the sets are the user's own proposals."""

    name = "alternating_rejection_free"


class BasicPartialNeighborSearch(PartialNeighborSearch):
    """No. 3: a fresh random set after every jump. It is biased."""

    name = "basic_pns"
    basic = True

    def step_nanoseconds(self, costs: Costs, rate: float, blocks: float) -> float:
        return super().step_nanoseconds(costs, rate, blocks) + rate * costs.choosing
