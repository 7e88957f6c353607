"""The optimisers: Algorithms 8, 9 and 10.

Raise β as the run goes on, and keep the best state met. No. 8 makes steps of Metropolis. No. 9
jumps at every iteration, to y in proportion to r(x, y), and No. 10 does so within a partial set.
"""

from dataclasses import dataclass
from math import ceil
from typing import ClassVar

import numpy as np

from schemas.pns import PnsOptions
from workers.arrays import Array
from workers.context import Context
from workers.pns.kernels.bundles import TALLY_ROWS, Best, Cooling
from workers.pns.kernels.cpu.annealing import anneal
from workers.pns.kernels.cpu.lane_annealing import Heat, anneal_lanes
from workers.pns.kernels.cpu.lane_relocation import OneHot
from workers.pns.kernels.cpu.lanes import LARGEST_BETA, Lanes
from workers.pns.methods.chains import Chains, slices, space_for
from workers.pns.methods.protocol import NANOSECOND, SearchMethod
from workers.pns.prepare.enumeration import Enumeration, enumeration_of
from workers.pns.problem.binary import BinaryModel
from workers.pns.problem.model import Model
from workers.pns.problem.targets import WIDTH
from workers.simd.memory import aligned_zeros
from workers.stats.streams import generator, seed_streams

FIRST_ITERATIONS = 256
# The first runs in lanes make a sweep for every few variables, within these limits.
VARIABLES_PER_SWEEP, MIN_FIRST_SWEEPS, MAX_FIRST_SWEEPS = 8, 16, 256
LOOKING_NANOSECONDS = 8  # of a step in which no lane flips


@dataclass
class ChainRuns:
    chains: Chains
    best: Array
    best_f: Array

    def best_states(self) -> Array:
        return self.best


class Annealing(SearchMethod[Model]):
    """No. 8 on any model, one replica at a time. An iteration is a step."""

    name = "metropolis"

    def iteration_seconds(self, model: Model) -> float:
        costs = model.costs(self.scheme)
        return (20 + costs.proposing + costs.moving / 4) * NANOSECOND

    def first_length(self, model: Model, seconds: float) -> int:
        return max(FIRST_ITERATIONS, 2 * len(model.names))

    def begin_at(self, model: Model, states: Array, seed: int, purpose: str) -> ChainRuns:
        chains = self.chains_at(model, states[:, None], seed, purpose)
        return ChainRuns(chains, states.copy(), np.full(len(states), -np.inf))

    def cool(
        self, model: Model, runs: ChainRuns, cooling: Cooling, enough: float, context: Context
    ) -> tuple[int, float]:
        def work(part: slice) -> int:
            batch, space = runs.chains.batch(part), space_for(model, self.scheme, 1)
            best = Best(runs.best[part], runs.best_f[part], enough)
            return anneal(model.target, self.scheme, cooling, batch, space, best)

        made = sum(context.map(work, slices(len(runs.best), context.threads)))
        return made, made * self.iteration_seconds(model)


class RejectionFreeAnnealing(Annealing):
    """No. 9. An iteration is a jump."""

    name = "rejection_free"
    rejection_free = True

    def iteration_seconds(self, model: Model) -> float:
        costs = model.costs(self.scheme)
        weighing = max(costs.weighing, 40 + 1.5 * self.scheme.set_size)
        return (weighing + costs.moving + costs.choosing) * NANOSECOND


class PartialAnnealing(RejectionFreeAnnealing):
    """No. 10."""

    name = "pns"
    partial = True


@dataclass
class LaneRuns:
    signs: Array
    best: Array
    """Like `signs`, (vectors, variables, WIDTH)."""
    best_f: Array
    order: Array
    streams: Array

    def best_states(self) -> Array:
        return (self.best < 0).view(np.int8).swapaxes(1, 2).reshape(-1, self.best.shape[1])


def in_vectors(states: Array) -> Array:
    """(vectors, WIDTH, variables), going through the states again to fill the last vector."""
    vectors = ceil(len(states) / WIDTH)
    return states[np.arange(vectors * WIDTH).reshape(vectors, WIDTH) % len(states)]


class LaneAnnealing(SearchMethod[BinaryModel]):
    """No. 8 on a binary model, a run in each lane. An iteration is a sweep over all variables."""

    name = "metropolis"
    in_lanes = True
    replacements: ClassVar[int] = 0
    """How often in a run the worst lane gives way to a copy of a good one."""

    @classmethod
    def applies(cls, model: Model, options: PnsOptions) -> bool:
        return isinstance(model, BinaryModel)

    def busy_chains(self, threads: int) -> int:
        return WIDTH * threads

    def steps_per_iteration(self, model: BinaryModel) -> int:
        return model.moves

    def iteration_seconds(self, model: BinaryModel) -> float:
        """The most that one sweep of one vector costs."""
        return model.moves * (LOOKING_NANOSECONDS + model.lane_flip_nanoseconds()) * NANOSECOND

    def first_length(self, model: BinaryModel, seconds: float) -> int:
        length = min(max(MIN_FIRST_SWEEPS, model.moves // VARIABLES_PER_SWEEP), MAX_FIRST_SWEEPS)
        return max(1, min(length, int(seconds / self.iteration_seconds(model) / 2)))

    def one_hot(self, model: BinaryModel) -> OneHot:
        """The groups whose 1 each sweep chooses afresh."""
        return OneHot(np.empty(0, np.int64), np.zeros(1, np.int64))

    def proof(self, model: BinaryModel) -> Enumeration | None:
        return enumeration_of(model)

    def begin(self, model: BinaryModel, count: int, seed: int, purpose: str) -> LaneRuns:
        lanes = WIDTH * ceil(count / WIDTH)
        states = model.disperse(generator(seed, purpose, "starts"), lanes)
        return self.begin_at(model, states, seed, purpose)

    def begin_at(self, model: BinaryModel, states: Array, seed: int, purpose: str) -> LaneRuns:
        signs = 1 - 2 * np.ascontiguousarray(in_vectors(states).swapaxes(1, 2))
        vectors = len(signs)
        streams = seed_streams(seed, purpose, range(vectors)).T.copy().reshape(vectors, 4, 1)
        order = np.tile(np.arange(WIDTH), (vectors, 1))
        return LaneRuns(signs, signs.copy(), np.full((vectors, WIDTH), -np.inf), order, streams)

    def cool(
        self, model: BinaryModel, runs: LaneRuns, cooling: Cooling, enough: float, context: Context
    ) -> tuple[int, float]:
        n, unit, bits, groups = model.moves, model.unit, model.narrow, self.one_hot(model)
        start, end = (min(max(beta * unit, 1 / LARGEST_BETA), LARGEST_BETA) for beta in cooling[:2])
        cooling = cooling._replace(beta_start=start, beta_end=end)
        ladder = np.geomspace(end, start, WIDTH) if self.tempered else np.empty(0)
        replacements = self.replacements / max(1, cooling.length)

        def work(part: slice) -> list[tuple[int, int]]:
            fields = aligned_zeros((n, WIDTH), bits.base.dtype)
            sums = aligned_zeros((2, WIDTH), np.float64)
            betas, seeds = np.empty(WIDTH, np.float32), np.empty(WIDTH, np.uint32)
            tally, made = np.zeros((TALLY_ROWS, WIDTH)), []
            for v in range(part.start, part.stop):
                lanes = Lanes(runs.signs[v], fields, sums[0], sums[1])
                heat = Heat(ladder, runs.order[v], betas, seeds, tally, replacements)
                best = Best(runs.best[v], runs.best_f[v], enough / unit)
                made.append(anneal_lanes(bits, groups, cooling, lanes, runs.streams[v], heat, best))
            return made

        parts = context.map(work, slices(len(runs.signs), context.threads))
        sweeps, flips = np.concatenate(parts).sum(axis=0).tolist()
        cost = sweeps * n * LOOKING_NANOSECONDS + flips * model.lane_flip_nanoseconds()
        return sweeps * n * WIDTH, cost * NANOSECOND
