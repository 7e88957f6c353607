"""Parallel tempering, which the paper pairs with Rejection-Free. Any exact sampler can use it.

A chain has a replica on each rung of a ladder of β. After a fixed number of steps, neighbouring
rungs a and b exchange states with probability min(1, exp((β_a − β_b)(f_b − f_a))).
"""

from dataclasses import replace

from schemas.pns import PnsOptions
from workers.pns.kernels.bundles import NEVER, Ladder
from workers.pns.methods.annealing import LaneAnnealing
from workers.pns.methods.protocol import SamplingMethod
from workers.pns.problem.model import Model

MIN_SWAP_STEPS = 32  # more frequent swaps cost more than the steps between them


def on_ladder(method: SamplingMethod, ladder: Ladder, model: Model) -> SamplingMethod:
    swap_steps = max(len(model.names), MIN_SWAP_STEPS) if len(ladder.betas) > 1 else NEVER
    return replace(method, scheme=method.scheme._replace(swap_steps=swap_steps), ladder=ladder)


class LaneTempering(LaneAnnealing):
    """A search in which the lanes hold the schedule's range of β and swap, in place of cooling."""

    label = "tempering"
    tempered = True

    @classmethod
    def applies(cls, model: Model, options: PnsOptions) -> bool:
        return super().applies(model, options) and bool(options.tempering)
