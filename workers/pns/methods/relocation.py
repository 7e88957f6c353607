"""Annealing of a model whose groups do not cross, as in a selection or a colouring.

Such a model needs no exchanges, so each step can weigh all the places that one 1 may go to.
"""

from dataclasses import replace

import numpy as np

from schemas.pns import PnsOptions
from workers.context import Context
from workers.pns.kernels.bundles import Best, Cooling
from workers.pns.kernels.cpu.lane_relocation import OneHot
from workers.pns.kernels.cpu.relocation import BARRED, BLOCK, Places, relocate
from workers.pns.methods.annealing import Annealing, ChainRuns, LaneAnnealing, LaneRuns
from workers.pns.methods.chains import slices, space_for
from workers.pns.methods.guided_annealing import (
    GuidedAnnealing,
    guide_of,
    has_groups,
    schedule_within_groups,
)
from workers.pns.methods.protocol import NANOSECOND, SEARCH_CHAINS
from workers.pns.problem.binary import FREE, BinaryModel
from workers.pns.problem.constrained import ConstrainedModel
from workers.pns.problem.model import Model
from workers.pns.problem.targets import NONE
from workers.stats.streams import generator

FIRST_SWEEPS = 16
NOISE_STRETCHES = 2**13
CHOOSING_NANOSECONDS, BLOCK_NANOSECONDS = 20, 2  # of setting a 1 down, and of each block weighed


class Relocation(Annealing):
    """One replica at a time. An iteration is a sweep, which moves every 1 once."""

    label = GuidedAnnealing.label

    @classmethod
    def applies(cls, model: Model, options: PnsOptions) -> bool:
        return isinstance(model, ConstrainedModel) and _separate(model) and options.left_open()

    def steps_per_iteration(self, model: Model) -> int:
        return len(model.names)

    def first_length(self, model: Model, seconds: float) -> int:
        affordable = seconds / SEARCH_CHAINS / self.iteration_seconds(model) / 2
        return max(1, min(FIRST_SWEEPS, int(affordable)))

    def iteration_seconds(self, model: Model) -> float:
        guide = guide_of(model)
        sizes, ones = np.array([(len(one.members), one.ones) for one in guide.layout.groups]).T
        loose = len(model.names) - sizes.sum()
        blocks = np.minimum(sizes, len(model.names) / BLOCK)
        choosing = (ones + 1) @ (CHOOSING_NANOSECONDS + BLOCK_NANOSECONDS * blocks)
        moving = (2 * ones.sum() + loose) * guide.plain.costs(self.scheme).moving
        return float(choosing + 2 * loose * CHOOSING_NANOSECONDS + moving) * NANOSECOND

    def cool(
        self, model: Model, runs: ChainRuns, cooling: Cooling, enough: float, context: Context
    ) -> tuple[int, float]:
        random = generator(context.seed, "pns relocation", cooling.length, cooling.first)
        plain, places = guide_of(model).plain, places_of(guide_of(model), random)

        def work(part: slice) -> int:
            batch, space = runs.chains.batch(part), space_for(plain, self.scheme, 1)
            best = Best(runs.best[part], runs.best_f[part], enough)
            return relocate(plain.target, self.scheme, places, cooling, batch, space, best)

        sweeps = sum(context.map(work, slices(len(runs.best), context.threads)))
        return sweeps * len(model.names), sweeps * self.iteration_seconds(model)


class GuidedRelocation(GuidedAnnealing, Relocation):
    """The same for groups that were found among penalties."""

    @classmethod
    def applies(cls, model: Model, options: PnsOptions) -> bool:
        return has_groups(model) and _separate(guide_of(model)) and not _one_hot(guide_of(model))

    def sweep_length(self, model: Model) -> int:
        return 1


class LaneRelocation(LaneAnnealing):
    """For one-hot penalties. Each sweep of flips begins by choosing every group's 1 afresh."""

    label = GuidedAnnealing.label
    complete = False  # at its temperatures, no flip crosses a large penalty

    @classmethod
    def applies(cls, model: Model, options: PnsOptions) -> bool:
        return has_groups(model) and _separate(guide_of(model)) and _one_hot(guide_of(model))

    def one_hot(self, model: BinaryModel) -> OneHot:
        guide = guide_of(model)
        members = np.concatenate([group.members for group in guide.layout.groups])
        return OneHot(members, guide.target.menu.starts[:, 0].copy())

    def iteration_seconds(self, model: BinaryModel) -> float:
        """A variable may be lifted, set down and flipped."""
        return 3 * super().iteration_seconds(model)

    def schedule(self, model: BinaryModel, usual: Cooling, context: Context) -> Cooling:
        return schedule_within_groups(model, usual, context)

    def cool(
        self, model: BinaryModel, runs: LaneRuns, cooling: Cooling, enough: float, context: Context
    ) -> tuple[int, float]:
        if model.narrow.base.dtype == np.float32:  # it may not resolve what lies below a penalty
            model = replace(model, narrow=model.target, unit=1.0)
        return super().cool(model, runs, cooling, enough, context)


def _separate(model: ConstrainedModel) -> bool:
    """Whether it has only groups, and none that cross. The kernel also needs a whole block."""
    return not (model.layout.grids or model.layout.soft) and len(model.names) >= BLOCK


def _one_hot(model: ConstrainedModel) -> bool:
    return all(group.ones == 1 for group in model.layout.groups)


def places_of(model: ConstrainedModel, random: np.random.Generator) -> Places:
    n, free = len(model.names), np.flatnonzero(model.pinned == FREE)
    groups = model.target.menu.places[free, 0]
    groups = np.where(groups == NONE, groups.max() + (groups == NONE).cumsum(), groups)
    firsts = np.minimum(free - free % BLOCK, n - BLOCK)  # the last block ends with the variables
    keys, blocks = np.unique(groups * n + firsts, return_inverse=True)
    bars = np.full((len(keys), BLOCK), BARRED)
    bars[blocks, free - firsts] = 0.0
    counts = np.bincount(keys // n)
    return Places(
        starts=np.append(0, counts.cumsum()),
        variables=keys[:, None] % n + np.arange(BLOCK),
        bars=bars,
        noise=-np.log(random.standard_exponential(NOISE_STRETCHES + BLOCK * counts.max())),
        binding=len(model.layout.groups) if len(model.rows) else 0,
    )
