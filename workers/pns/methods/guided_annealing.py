"""Annealing of a penalty model with the moves of the groups that were found in it.

A swap or an exchange crosses no penalty, so a run can cool on the scale of the objective. It races
the lanes, whose flips do better where the penalties are small.
"""

from dataclasses import dataclass, replace
from math import ceil
from typing import Self

import numpy as np

from schemas.pns import PnsOptions
from workers.arrays import Array
from workers.context import Context
from workers.pns.kernels.bundles import Cooling
from workers.pns.methods.annealing import Annealing, ChainRuns
from workers.pns.methods.protocol import Runs
from workers.pns.methods.roaming import annealing_range
from workers.pns.problem.binary import BinaryModel
from workers.pns.problem.constrained import ConstrainedModel
from workers.pns.problem.model import Model
from workers.pns.problem.targets import WIDTH
from workers.stats.streams import generator

# A run needs many sweeps over all moves, so few long ones beat one for each lane.
RUNS_PER_VECTOR, FIRST_SWEEPS, FIRST_SHARE = 4, 32, 0.2
# Under a short time limit there are fewer still: one for so many sweeps that it allows.
SWEEPS_PER_RUN = 150


@dataclass
class FewRuns(ChainRuns):
    chains_served: int

    def best_states(self) -> Array:
        return self.best[np.arange(self.chains_served) % len(self.best)]


@dataclass(frozen=True)
class GuidedAnnealing(Annealing):
    run_for_each_chain: bool = False
    """Whether the user named a number of chains or samples."""
    runs_per_vector: int = RUNS_PER_VECTOR

    label = "annealing within groups"
    complete = False

    @classmethod
    def applies(cls, model: Model, options: PnsOptions) -> bool:
        return has_groups(model) and bool(guide_of(model).layout.grids)

    @classmethod
    def of(cls, model: Model, options: PnsOptions) -> Self:
        method = super().of(guide_of(model), options)
        sweep = method.iteration_seconds(model) * method.sweep_length(model)
        sweeps = (options.time_limit_seconds or np.inf) / sweep
        return replace(
            method,
            run_for_each_chain=bool(options.chains or options.samples),
            runs_per_vector=int(np.clip(sweeps / SWEEPS_PER_RUN, 1, RUNS_PER_VECTOR)),
        )

    def sweep_length(self, model: Model) -> int:
        """The iterations in which every move is tried once."""
        return guide_of(model).moves

    def first_length(self, model: Model, seconds: float) -> int:
        affordable = FIRST_SHARE * seconds / self.runs_per_vector / self.iteration_seconds(model)
        wanted = min(FIRST_SWEEPS * self.sweep_length(model), int(affordable))
        return max(super().first_length(model, seconds), wanted)

    def iteration_seconds(self, model: Model) -> float:
        return super().iteration_seconds(guide_of(model))

    def schedule(self, model: Model, usual: Cooling, context: Context) -> Cooling:
        return schedule_within_groups(model, usual, context)

    def begin(self, model: Model, count: int, seed: int, purpose: str) -> Runs:
        runs = count if self.run_for_each_chain else ceil(count * self.runs_per_vector / WIDTH)
        states = guide_of(model).disperse(generator(seed, purpose, "starts"), runs)
        begun = self.begin_at(guide_of(model), states, seed, purpose)
        return FewRuns(begun.chains, begun.best, begun.best_f, count)

    def independent(self, runs: ChainRuns, scores: Array) -> Array:
        return scores[: len(runs.best)]

    def cool(
        self, model: Model, runs: ChainRuns, cooling: Cooling, enough: float, context: Context
    ) -> tuple[int, float]:
        return super().cool(guide_of(model), runs, cooling, enough, context)


def schedule_within_groups(model: Model, usual: Cooling, context: Context) -> Cooling:
    hot, cold = annealing_range(guide_of(model), context)
    return usual._replace(beta_start=hot, beta_end=max(cold, usual.beta_end))


def has_groups(model: Model) -> bool:
    return isinstance(model, BinaryModel) and model.guided is not None


def guide_of(model: Model) -> ConstrainedModel:
    guided = model.guided if isinstance(model, BinaryModel) else model
    assert isinstance(guided, ConstrainedModel)
    return guided
