"""Annealing of a penalty model whose groups do not cross, as in a selection or a colouring.

Such a model needs no exchanges, so each step can weigh all the places that one 1 may go to.
"""

from dataclasses import replace

import numpy as np

from schemas.pns import PnsOptions
from workers.context import Context
from workers.pns.kernels.bundles import Best, Cooling
from workers.pns.kernels.cpu.lane_relocation import OneHot
from workers.pns.kernels.cpu.relocation import BARRED, BLOCK, Places, relocate
from workers.pns.methods.annealing import ChainRuns, LaneAnnealing, LaneRuns
from workers.pns.methods.chains import slices, space_for
from workers.pns.methods.guided_annealing import (
    GuidedAnnealing,
    guide_of,
    has_groups,
    schedule_within_groups,
)
from workers.pns.methods.protocol import NANOSECOND
from workers.pns.problem.binary import BinaryModel
from workers.pns.problem.model import Model
from workers.pns.problem.targets import NONE
from workers.stats.streams import generator

NOISE_STRETCHES = 2**13
CHOOSING_NANOSECONDS, BLOCK_NANOSECONDS = 20, 2  # of setting a 1 down, and of each block weighed


class LaneRelocation(LaneAnnealing):
    """For one-hot groups. Each sweep of flips begins by choosing the 1 of every group afresh."""

    label = GuidedAnnealing.label
    complete = False  # at its temperatures, no flip crosses a large penalty

    @classmethod
    def applies(cls, model: Model, options: PnsOptions) -> bool:
        return _has_separate_groups(model) and _all_one_hot(model)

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


class Relocation(GuidedAnnealing):
    """For any counts, one replica at a time. An iteration is a sweep, which moves every 1 once."""

    @classmethod
    def applies(cls, model: Model, options: PnsOptions) -> bool:
        return _has_separate_groups(model) and not _all_one_hot(model) and len(model.names) >= BLOCK

    def sweep_length(self, model: Model) -> int:
        return 1

    def steps_per_iteration(self, model: Model) -> int:
        return len(model.names)

    def iteration_seconds(self, model: Model) -> float:
        guide = guide_of(model)
        sizes, ones = np.array([(len(one.members), one.ones) for one in guide.layout.groups]).T
        loose = len(model.names) - sizes.sum()
        blocks = np.minimum(sizes, len(model.names) / BLOCK)
        choosing = (ones + 1) @ (CHOOSING_NANOSECONDS + BLOCK_NANOSECONDS * blocks)
        flips = 2 * ones.sum() + loose
        moving = flips * guide.plain.costs(self.scheme).moving
        return float(choosing + 2 * loose * CHOOSING_NANOSECONDS + moving) * NANOSECOND

    def cool(
        self, model: Model, runs: ChainRuns, cooling: Cooling, enough: float, context: Context
    ) -> tuple[int, float]:
        plain = guide_of(model).plain
        random = generator(context.seed, "pns relocation", cooling.length, cooling.first)
        places = places_of(model, random)

        def work(part: slice) -> int:
            batch, space = runs.chains.batch(part), space_for(plain, self.scheme, 1)
            best = Best(runs.best[part], runs.best_f[part], enough)
            return relocate(plain.target, self.scheme, places, cooling, batch, space, best)

        sweeps = sum(context.map(work, slices(len(runs.best), context.threads)))
        return sweeps * len(model.names), sweeps * self.iteration_seconds(model)


def _has_separate_groups(model: Model) -> bool:
    return has_groups(model) and not guide_of(model).layout.grids


def _all_one_hot(model: Model) -> bool:
    return all(group.ones == 1 for group in guide_of(model).layout.groups)


def places_of(model: Model, random: np.random.Generator) -> Places:
    groups = guide_of(model).target.menu.places[:, 0]
    groups = np.where(groups == NONE, groups.max() + (groups == NONE).cumsum(), groups)
    n, own = len(groups), np.arange(len(groups))
    firsts = np.minimum(own - own % BLOCK, n - BLOCK)  # the last block ends with the variables
    keys, blocks = np.unique(groups * n + firsts, return_inverse=True)
    bars = np.full((len(keys), BLOCK), BARRED)
    bars[blocks, own - firsts] = 0.0
    counts = np.bincount(keys // n)
    noise = -np.log(random.standard_exponential(NOISE_STRETCHES + BLOCK * counts.max()))
    return Places(np.append(0, counts.cumsum()), keys[:, None] % n + np.arange(BLOCK), bars, noise)
