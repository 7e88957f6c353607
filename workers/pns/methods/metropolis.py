"""Metropolis–Hastings: Algorithms 1, 4 and 11.

At each step, draw y from the proposal q(x, ·), and move there with probability
min(1, π(y)q(y, x) / π(x)q(x, y)). Nos. 4 and 11 change the proposal every `block_steps` steps.
"""

from math import ceil

import numpy as np

from schemas.pns import PnsOptions
from workers.arrays import Array
from workers.context import Context
from workers.pns.kernels.bundles import Output, Span
from workers.pns.kernels.cpu.lane_sampling import LaneBatch, LaneSpace, walk_lanes
from workers.pns.methods.chains import Chains, Chunk, slices
from workers.pns.methods.on_cpu import OnCpu
from workers.pns.methods.protocol import (
    NANOSECOND,
    SAMPLING_CHAINS,
    SWAP_NANOSECONDS,
    SamplingMethod,
)
from workers.pns.problem.binary import BinaryModel, cache_delay
from workers.pns.problem.model import Costs, Model
from workers.pns.problem.targets import WIDTH
from workers.simd.memory import aligned_zeros
from workers.stats.streams import seed_streams

# A bit whose flips never gain this much, times β, cannot be trapped.
LOOSE_GAIN = 1.0


class Metropolis(OnCpu):
    name = "metropolis"

    def step_nanoseconds(self, costs: Costs, rate: float, blocks: float) -> float:
        return costs.proposing + rate * costs.moving


class PartialMetropolis(Metropolis):
    """No. 11: the proposal is confined to a partial set."""

    name = "partial_metropolis"
    partial = True


class AlternatingMetropolis(PartialMetropolis):
    """No. 4, which is No. 11 when the sets are the user's own proposals."""

    name = "alternating_metropolis"


class LaneMetropolis(SamplingMethod[BinaryModel]):
    """No. 1 on a binary model, with a replica in each lane. All lanes try the same variable."""

    name = "metropolis"
    in_lanes = True

    @classmethod
    def applies(cls, model: Model, options: PnsOptions) -> bool:
        return isinstance(model, BinaryModel) and not options.keep_jumps

    @property
    def chains_together(self) -> int:
        return max(1, WIDTH // self.rungs)

    def busy_chains(self, threads: int) -> int:
        return self.chains_together * max(2, threads, ceil(SAMPLING_CHAINS / self.chains_together))

    def in_step(self, model: BinaryModel) -> Array:
        """All lanes flip a loose bit nearly whenever it is tried."""
        return self.ladder.betas[0] * model.largest_gains < LOOSE_GAIN

    def step_seconds(self, model: BinaryModel, chains: int, acceptance: Array) -> float:
        vectors = ceil(chains / self.chains_together) * ceil(self.rungs / WIDTH)
        some_lane_flips = -np.expm1(-min(WIDTH, chains * self.rungs) * float(acceptance.mean()))
        looking = 17 * cache_delay(model.narrow.base.nbytes * WIDTH)
        flipping = some_lane_flips * model.lane_flip_nanoseconds()
        swapping = WIDTH * SWAP_NANOSECONDS / self.scheme.swap_steps
        return float(vectors * (looking + flipping + swapping) * NANOSECOND)

    def chains_at(
        self, model: BinaryModel, states: Array, seed: int, purpose: str, first: int = 0
    ) -> Chains:
        chains = super().chains_at(model, states, seed, purpose, first)
        lanes = range(first * WIDTH, (first + ceil(len(states) / self.chains_together)) * WIDTH)
        streams = seed_streams(seed, f"{purpose} lanes", lanes, np.uint32)
        chains.lane_streams = streams.reshape(4, -1, WIDTH).swapaxes(0, 1).copy()
        return chains

    def walk(
        self, model: BinaryModel, chains: Chains, span: Span, chunk: Chunk, context: Context
    ) -> None:
        batches = slices(len(chains.states), len(chains.lane_streams))
        vectors = ceil(self.rungs / WIDTH)
        betas, swap_steps = self.ladder.betas * model.unit, self.scheme.swap_steps

        def work(part: slice) -> Array:
            tally = np.zeros_like(chunk.tally)
            space = LaneSpace(
                signs=aligned_zeros((vectors, model.moves, WIDTH), np.int8),
                fields=aligned_zeros((vectors, model.moves, WIDTH), model.narrow.base.dtype),
                values=aligned_zeros((vectors * WIDTH,), np.float64),
                loads=np.empty(vectors * WIDTH),
                betas=np.empty(vectors * WIDTH, np.float32),
                jumps=np.empty(vectors * WIDTH, np.int32),
                order=np.empty((self.chains_together, self.rungs), np.int64),
            )
            for which, own_streams in zip(batches[part], chains.lane_streams[part], strict=True):
                stream = chains.streams[which.start].reshape(4, 1)
                batch = LaneBatch(chains.states[which], betas, swap_steps, stream, own_streams)
                walk_lanes(model.narrow, span, batch, space, Output(chunk.draws[which], tally))
            return tally

        chunk.tally[...] = np.sum(context.map(work, slices(len(batches), context.threads)), axis=0)
