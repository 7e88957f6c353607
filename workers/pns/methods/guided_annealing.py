"""Annealing of a penalty model with the moves of the groups that were found in it.

A swap or an exchange crosses no penalty, so a run can cool on the scale of the objective. It races
the lanes, whose flips do better where the penalties are small.
"""

from typing import Self

from schemas.pns import PnsOptions
from workers.context import Context
from workers.pns.kernels.bundles import Cooling
from workers.pns.methods.annealing import Annealing, ChainRuns
from workers.pns.methods.protocol import Runs
from workers.pns.methods.roaming import annealing_range
from workers.pns.problem.binary import BinaryModel
from workers.pns.problem.constrained import ConstrainedModel
from workers.pns.problem.model import Model


class GuidedAnnealing(Annealing):
    label = "annealing within groups"
    complete = False

    @classmethod
    def applies(cls, model: Model, options: PnsOptions) -> bool:
        return isinstance(model, BinaryModel) and model.guided is not None

    @classmethod
    def of(cls, model: Model, options: PnsOptions) -> Self:
        return super().of(_guided(model), options)

    def iteration_seconds(self, model: Model) -> float:
        return super().iteration_seconds(_guided(model))

    def schedule(self, model: Model, usual: Cooling, context: Context) -> Cooling:
        hot, cold = annealing_range(_guided(model), context)
        return usual._replace(beta_start=hot, beta_end=max(cold, usual.beta_end))

    def begin(self, model: Model, count: int, seed: int, purpose: str) -> Runs:
        return super().begin(_guided(model), count, seed, purpose)

    def cool(
        self, model: Model, runs: ChainRuns, cooling: Cooling, enough: float, context: Context
    ) -> tuple[int, float]:
        return super().cool(_guided(model), runs, cooling, enough, context)


def _guided(model: Model) -> ConstrainedModel:
    guided = model.guided if isinstance(model, BinaryModel) else model
    assert isinstance(guided, ConstrainedModel)
    return guided
