"""Rejection-Free sampling: Algorithm 2.

Weigh every move by r(x, y), the chance that one step of Metropolis makes it. Stay at x for a
geometric number of steps, with α = Σ r(x, ·) the chance to leave, then jump in proportion to r.
"""

from schemas.pns import PnsOptions
from workers.pns.methods.on_cpu import OnCpu
from workers.pns.problem.model import Costs, Model


class RejectionFree(OnCpu):
    name = "rejection_free"
    rejection_free = True

    @classmethod
    def applies(cls, model: Model, options: PnsOptions) -> bool:
        """It must weigh finitely many moves."""
        return cls.partial or not model.continuous

    def step_nanoseconds(self, costs: Costs, rate: float, blocks: float) -> float:
        return rate * (costs.weighing + costs.moving) + blocks * costs.weighing
