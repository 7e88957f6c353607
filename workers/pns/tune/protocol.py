"""The part of tuning that depends on the type of model."""

from abc import ABC, abstractmethod
from typing import ClassVar, Generic

import numpy as np

from schemas.pns import AnnealingSchedule, PnsOptions
from workers.arrays import Array
from workers.context import Context
from workers.pns.kernels.bundles import Cooling
from workers.pns.methods.protocol import SomeModel
from workers.pns.problem.model import Model
from workers.pns.tune.pilot import GROWTH, Pilot
from workers.stats.streams import generator

MIN_COOLING = 3.0
EXTREME_BETA = 1e305


class Tuner(ABC, Generic[SomeModel]):
    # Local moves take a while to cross a long range, so rounds grow this much before tempering.
    patience: ClassVar[int] = GROWTH**2

    @abstractmethod
    def explore(self, pilot: Pilot[SomeModel], options: PnsOptions, budget: float) -> None:
        """What the pilot does before its rounds."""

    @abstractmethod
    def first_betas(self, model: SomeModel, beta: float, rungs: int) -> Array:
        """A ladder to improve on."""

    @abstractmethod
    def annealing_range(self, model: SomeModel, context: Context) -> tuple[float, float]:
        """The first and the last β of a search."""

    def revise(self, pilot: Pilot[SomeModel], options: PnsOptions, agreed: bool) -> bool:
        """Learns from the pilot's rounds. True if that changed the moves, so that more are due."""
        return False

    def widest(self, betas: Array) -> Array:
        """The most by which each rung may stretch its moves."""
        return np.ones(len(betas))

    def round_rungs(self, rungs: int) -> int:
        return rungs

    def schedule(
        self, model: SomeModel, given: AnnealingSchedule | None, context: Context
    ) -> Cooling:
        """With what was left out filled in; its length is still to be set."""
        given = given or AnnealingSchedule()
        start, end = given.beta_start, given.beta_end
        if start is None or end is None:
            hot, cold = self.annealing_range(model, context)
            start = min(hot, (end or np.inf) / MIN_COOLING) if start is None else start
            end = end or max(cold, start * MIN_COOLING)
        start, end = (min(max(beta, 1 / EXTREME_BETA), EXTREME_BETA) for beta in (start, end))
        start = 0.0 if given.beta_start == 0 else start
        return Cooling(float(start), float(end), given.type == "geometric", 0, 0, 0)


def betas_to_zero(beta: float, rungs: int, largest_gain: float) -> Array:
    """Geometric until any move is likely, and then 0."""
    warm = min(beta / 2, 0.5 / (largest_gain or 1.0))
    return np.append(np.geomspace(beta, warm, rungs - 1), 0.0)


def value_spread(model: Model, context: Context) -> float:
    """How far a scattered state typically lies below the best of them."""
    values = model.values(model.disperse(generator(context.seed, "pns schedule"), 256))
    return float(np.median(values.max() - values)) or 1.0
