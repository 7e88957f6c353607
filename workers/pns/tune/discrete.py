"""Tuning for a discrete target, from the range of its log weights."""

import numpy as np

from schemas.pns import PnsOptions
from workers.arrays import Array
from workers.context import Context
from workers.pns.methods.leaping import leaping
from workers.pns.problem.discrete import DiscreteModel
from workers.pns.tune.pilot import GROWTH, Pilot
from workers.pns.tune.protocol import Tuner, betas_to_zero, value_spread


class DiscreteTuner(Tuner[DiscreteModel]):
    patience = GROWTH

    def explore(self, pilot: Pilot[DiscreteModel], options: PnsOptions, budget: float) -> None:
        """Starts chains wherever the law matters, which no scattered chain might find.

        That is where it has its mass, and the mass of its variance in state and in value.
        """
        values, law = pilot.model.target.log_weights, pilot.model.law(options.beta)
        spreads = [law * (one - law @ one) ** 2 for one in (np.arange(len(law)), values)]
        for turn, masses in enumerate([law, *spreads]):
            starts, sums = pilot.states[turn::4, 0, 0], masses.cumsum()
            starts[:] = np.searchsorted(
                sums, (np.arange(len(starts)) + 0.5) / len(starts) * sums[-1]
            )
        pilot.states[-1] = values.argmax()
        pilot.note(pilot.states[-1])
        if options.leaps:
            _leap(pilot, options)

    def revise(self, pilot: Pilot[DiscreteModel], options: PnsOptions, agreed: bool) -> bool:
        """A bottleneck in the proposal is as narrow at any temperature, but leaps pass it."""
        if agreed or options.leaps is not None or pilot.method.basic or pilot.method.scheme.leaping:
            return False
        _leap(pilot, options)
        return True

    def first_betas(self, model: DiscreteModel, beta: float, rungs: int) -> Array:
        return betas_to_zero(beta, rungs, np.ptp(model.target.log_weights))

    def annealing_range(self, model: DiscreteModel, context: Context) -> tuple[float, float]:
        spread = value_spread(model, context)
        return 0.3 / spread, 300 / spread


def _leap(pilot: Pilot[DiscreteModel], options: PnsOptions) -> None:
    pilot.model = pilot.model.with_leaps(options.beta)
    pilot.methods = [leaping(method) for method in pilot.methods]
