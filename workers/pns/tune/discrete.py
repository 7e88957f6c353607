"""Tuning for a discrete target, from the range of its log weights."""

import numpy as np

from schemas.pns import PnsOptions
from workers.arrays import Array
from workers.context import Context
from workers.pns.problem.discrete import DiscreteModel
from workers.pns.tune.pilot import Pilot
from workers.pns.tune.protocol import Tuner, betas_to_zero, value_spread


class DiscreteTuner(Tuner[DiscreteModel]):
    def explore(self, pilot: Pilot[DiscreteModel], options: PnsOptions, budget: float) -> None:
        """The likeliest state may be a lone peak that no scattered chain would find."""
        pilot.states[-1] = pilot.model.target.log_weights.argmax()
        pilot.note(pilot.states[-1])

    def first_betas(self, model: DiscreteModel, beta: float, rungs: int) -> Array:
        return betas_to_zero(beta, rungs, np.ptp(model.target.log_weights))

    def annealing_range(self, model: DiscreteModel, context: Context) -> tuple[float, float]:
        spread = value_spread(model, context)
        return 0.3 / spread, 300 / spread
