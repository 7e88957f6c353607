"""Annealing in lanes, in which the worst run gives way now and then to a copy of a good one.

A vector then reaches a hard value sooner, but its runs are no evidence for each other. So this
serves searches for a target, which need no evidence.
"""

from schemas.pns import PnsOptions
from workers.arrays import Array
from workers.pns.methods.annealing import LaneAnnealing, LaneRuns
from workers.pns.problem.model import Model
from workers.pns.problem.targets import WIDTH


class SelectiveAnnealing(LaneAnnealing):
    replacements = 120

    @classmethod
    def applies(cls, model: Model, options: PnsOptions) -> bool:
        aimed = options.target_value is not None and options.left_open()
        counted = options.chains or options.samples  # such runs are expected to be independent
        return aimed and not counted and super().applies(model, options)

    def independent(self, runs: LaneRuns, scores: Array) -> Array:
        return scores.reshape(-1, WIDTH).max(axis=1)
