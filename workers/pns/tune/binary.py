"""Tuning for a binary model, from the size of what a flip can gain."""

import numpy as np

from schemas.pns import PnsOptions
from workers.arrays import Array
from workers.context import Context
from workers.pns.kernels.bundles import Cooling
from workers.pns.kernels.cpu.lanes import Lanes, refresh
from workers.pns.methods.annealing import LaneAnnealing
from workers.pns.problem.binary import BinaryModel
from workers.pns.problem.targets import WIDTH
from workers.pns.tune.pilot import Pilot
from workers.pns.tune.protocol import Tuner, betas_to_zero
from workers.simd.memory import aligned_zeros

# A spin glass orders near β = 2 / (typical gain); a run need not start much hotter.
HOT = 2.2
# A run ends at COLD / (the loss of this quantile of the flips at a local optimum).
COLD, LOSS_QUANTILE = 5.0, 0.02
# Losses further below the typical gain are left to the final descent.
NEGLIGIBLE = 1e-5
PROBED_LOSSES = 2**12
ANNEALING_SWEEPS, ANNEALING_SECONDS = 256, 0.25


class BinaryTuner(Tuner[BinaryModel]):
    patience = 1

    def explore(self, pilot: Pilot[BinaryModel], options: PnsOptions, budget: float) -> None:
        """Starts some chains in annealed states, so that a deep, narrow mode is not overlooked."""
        model, context = pilot.model, pilot.context
        annealing = LaneAnnealing.of(model, options)
        affordable = ANNEALING_SECONDS / annealing.iteration_seconds(model)
        sweeps = int(min(ANNEALING_SWEEPS, 4 * model.moves, affordable))
        cooling = self.schedule(model, None, context)._replace(length=sweeps, last=sweeps)
        runs = annealing.begin(model, WIDTH, context.seed, "pns pilot annealing")
        pilot.spent += annealing.cool(model, runs, cooling, np.inf, context)[1]
        found = runs.best_states()
        best_first = np.argsort(-model.sign * pilot.note(found), kind="stable")
        seeded = pilot.states[3::4, 0]
        seeded[:] = found[best_first[: len(seeded)]]

    def first_betas(self, model: BinaryModel, beta: float, rungs: int) -> Array:
        return betas_to_zero(beta, rungs, model.largest_gain)

    def round_rungs(self, rungs: int) -> int:
        """Lanes that would stand idle are free rungs."""
        return WIDTH // (WIDTH // rungs) if rungs <= WIDTH else WIDTH * round(rungs / WIDTH)

    def annealing_range(self, model: BinaryModel, context: Context) -> tuple[float, float]:
        gains = model.typical_gains[model.typical_gains > 0]
        if not len(gains):
            return 1.0, 1.0
        typical = model.largest_gain * float(np.sqrt(np.mean((gains / model.largest_gain) ** 2)))
        descent = LaneAnnealing.of(model, PnsOptions())
        runs = descent.begin(model, WIDTH, 0, "pns schedule")
        descent.cool(model, runs, Cooling(1.0, 1.0, True, 0, 0, 0), np.inf, context)
        fields = aligned_zeros((model.moves, WIDTH), model.narrow.base.dtype)
        refresh(model.narrow, Lanes(runs.signs[0], fields, np.empty(WIDTH), np.empty(WIDTH)))
        lanes = max(1, PROBED_LOSSES // model.moves)
        losses = -model.unit * (runs.signs[0] * fields)[:, :lanes].astype(np.float64).ravel()
        losses = losses[losses > NEGLIGIBLE * typical]
        place = int(LOSS_QUANTILE * len(losses))
        small = float(np.partition(losses, place)[place]) if len(losses) else typical
        return HOT / typical, COLD / small
