"""Tuning for a model with constraints, from what its own moves gain."""

from schemas.pns import PnsOptions
from workers.arrays import Array
from workers.context import Context
from workers.pns.methods.roaming import annealed, annealing_range
from workers.pns.problem.constrained import ConstrainedModel
from workers.pns.tune.pilot import GROWTH, Pilot
from workers.pns.tune.protocol import Tuner, betas_to_zero


class ConstrainedTuner(Tuner[ConstrainedModel]):
    patience = GROWTH

    def explore(self, pilot: Pilot[ConstrainedModel], options: PnsOptions, budget: float) -> None:
        """Starts some chains in annealed states, so that a deep, narrow mode is not overlooked."""
        if pilot.model.feasible is None:  # otherwise some are among them already
            seeded = pilot.states[3::4, 0]
            seeded[:] = annealed(pilot.model, len(seeded), pilot.context)
        pilot.note(pilot.states[:, 0])

    def first_betas(self, model: ConstrainedModel, beta: float, rungs: int) -> Array:
        return betas_to_zero(beta, rungs, model.plain.largest_gain)

    def annealing_range(self, model: ConstrainedModel, context: Context) -> tuple[float, float]:
        return annealing_range(model, context)
