"""Hit-and-run: draw a Gaussian direction, and go to a uniform point of the chord along it.

With `independent` directions this is Matrix Hit-and-Run, Algorithm 2 of Vazquez Corte and Montiel,
whose product A·D is `RateFinder.rates`. With one chain it is plain hit-and-run.
"""

from typing import TYPE_CHECKING

from workers.mhar.kernels.bundles import Stretch
from workers.mhar.kernels.cpu.batch import CHAIN_LANES, Batch, CpuKernel, Lines
from workers.mhar.kernels.cpu.independent_chords import walk_independent
from workers.mhar.kernels.cpu.lookahead import Lookahead
from workers.mhar.kernels.cpu.shared_chords import Cycle, sort_rows, walk_shared
from workers.mhar.kernels.cpu.variates import normals
from workers.mhar.methods.chords import ChordMethod
from workers.mhar.methods.dense import BLOCK_RATES, LEAST_DIRECTIONS
from workers.mhar.methods.protocol import LARGEST_BATCH, Moves
from workers.mhar.problem.body import Body
from workers.stats.streams import seed_streams

if TYPE_CHECKING:
    from workers.mhar.kernels.torch.batch import TorchBatch

# More shared directions at once would only be wasted on a short run.
MOST_DIRECTIONS = 1024


class HitAndRun(ChordMethod):
    walk = "hit_and_run"

    def __init__(self, body: Body, moves: Moves) -> None:
        super().__init__(body, moves)
        self.best_batch = LARGEST_BATCH if self.shared else CHAIN_LANES

    def cpu_cost(self, chains: int) -> float:
        curvature = 0 if self.body.hessian is None else 0.08 * self.dimension**2
        sorting = 2.5 * self.rows if self.shared else 0
        return self.chord_cost(chains, self.direction_cost() + curvature + sorting, self.rows)

    def torch_cost(self, one_pass: float, product: float) -> float:
        return super().torch_cost(one_pass, product) + (0 if self.shared else product)

    def block(self, chains: int, clock: int) -> int:
        if not self.shared:
            return super().block(chains, clock)
        whole = min(MOST_DIRECTIONS, max(LEAST_DIRECTIONS, BLOCK_RATES // self.rows))
        return whole - clock % whole

    def cpu_kernel(self, seed: int, threads: int) -> CpuKernel:
        finder, block_steps = self.rate_finder(), self.block(chains=1, clock=0)

        def independent(batch: Batch, stretch: Stretch) -> int:
            count = stretch.steps * len(batch.slack)
            directions = normals(count, self.dimension, batch.streams, finder.dtype)
            rates, lines = finder.rates(directions), finder.lines(directions)
            return walk_independent(batch, stretch, rates, lines)

        def shared_block(number: int) -> tuple[Cycle, Lines]:
            first = number * CHAIN_LANES
            streams = seed_streams(seed, "block", range(first, first + CHAIN_LANES))
            directions = normals(block_steps, self.dimension, streams, finder.dtype)
            return sort_rows(finder.rates(directions)), finder.lines(directions)

        def shared(batch: Batch, stretch: Stretch) -> int:
            return walk_shared(batch, stretch, *blocks.get(stretch.clock // block_steps))

        blocks = Lookahead(shared_block, threads)
        return shared if self.shared else independent

    def torch_kernel(self, chains: int, device: str) -> "TorchBatch":
        from workers.mhar.kernels.torch.chords import GaussianChords

        return GaussianChords(self.geometry, chains, device, self.shared)
