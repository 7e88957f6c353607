"""The range of temperatures for annealing, from the size of what a move can gain."""

import numpy as np

from schemas.pns import AnnealingSchedule
from workers.context import Context
from workers.pns.chains import aligned
from workers.pns.kernels.climbs import Cooling
from workers.pns.kernels.tiles import LANES, Tile, refresh
from workers.pns.models.binary import BinaryModel
from workers.pns.models.discrete import DiscreteModel
from workers.pns.models.reading import Model
from workers.pns.runs import LaneRuns
from workers.stats.streams import generator

# A spin glass orders near β = 2 / (typical gain); a run need not start much hotter.
HOT = 2.2
# A run ends at COLD / (the loss of this quantile of the flips at a local optimum).
COLD, LOSS_QUANTILE = 5.0, 0.02
# Losses further below the typical gain are left to the final descent.
NEGLIGIBLE = 1e-5
MIN_COOLING = 3.0
CONTINUOUS_BETA_END = 1e10
EXTREME_BETA = 1e305
PROBED_LOSSES = 2**12


def schedule_for(model: Model, given: AnnealingSchedule | None, context: Context) -> Cooling:
    """The schedule with what was left out filled in; its length is still to be set."""
    given = given or AnnealingSchedule()
    start, end = given.beta_start, given.beta_end
    if start is None or end is None:
        hot, cold = _range(model, context)
        start = start or min(hot, (end or np.inf) / MIN_COOLING)
        end = end or max(cold, start * MIN_COOLING)
    start, end = (min(max(beta, 1 / EXTREME_BETA), EXTREME_BETA) for beta in (start, end))
    return Cooling(float(start), float(end), given.type == "geometric", 0, 0, 0)


def _range(model: Model, context: Context) -> tuple[float, float]:
    if isinstance(model, BinaryModel):
        return _binary_range(model, context)
    values = model.values(model.disperse(generator(context.seed, "pns schedule"), 256))
    spread = float(np.median(values.max() - values)) or 1.0
    if isinstance(model, DiscreteModel):
        return 0.3 / spread, 300 / spread
    return 1 / spread, CONTINUOUS_BETA_END / min(1.0, spread)


def _binary_range(model: BinaryModel, context: Context) -> tuple[float, float]:
    gains = model.typical_gains[model.typical_gains > 0]
    if not len(gains):
        return 1.0, 1.0
    typical = model.largest_gain * float(np.sqrt(np.mean((gains / model.largest_gain) ** 2)))
    runs = LaneRuns.begin(model, LANES, context.seed, "pns schedule")
    runs.go(model, Cooling(1.0, 1.0, True, 0, 0, 0), np.inf, False, context)
    fields = aligned((model.moves, LANES), model.lanes.base.dtype)
    refresh(model.lanes, Tile(runs.signs[0], fields, np.empty(LANES), np.empty(LANES)))
    lanes = max(1, PROBED_LOSSES // model.moves)
    losses = -model.unit * (runs.signs[0] * fields)[:, :lanes].astype(np.float64).ravel()
    losses = losses[losses > NEGLIGIBLE * typical]
    place = int(LOSS_QUANTILE * len(losses))
    small = float(np.partition(losses, place)[place]) if len(losses) else typical
    return HOT / typical, COLD / small
