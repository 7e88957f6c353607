"""Algorithms 9 and 10 for quadratic models on torch, which is imported only once they run."""

from dataclasses import dataclass

import numpy as np

from workers import devices
from workers.arrays import Array
from workers.context import Context, Speed
from workers.pns.kernels.bundles import Cooling
from workers.pns.methods.annealing import FIRST_ITERATIONS
from workers.pns.methods.on_torch import open_torch, torch_seconds
from workers.pns.methods.protocol import SEARCH_CHAINS, SearchMethod
from workers.pns.problem.binary import BinaryModel
from workers.stats.streams import derive_seed

MOST_RUNS = 2**12
# Passes over a run's variables: to keep its best state, and to draw a random set.
KEEPING_PASSES, CHOOSING_PASSES = 1, 20
# The operations that those take, beyond an iteration of sampling.
KEEPING_OPERATIONS, CHOOSING_OPERATIONS = 3, 7


@dataclass
class TorchRuns:
    states: Array
    best: Array
    best_f: Array
    """One row, since one thread drives them all. In the kernel's own unit."""
    seed: int

    def best_states(self) -> Array:
        return self.best


@dataclass(frozen=True)
class TorchAnnealing(SearchMethod[BinaryModel]):
    """Follows the scheme of either algorithm. An iteration is a jump of every run of a shard."""

    speed: Speed | None
    """Of the GPU; None on a CPU."""
    runs: int = 1
    """Of a shard."""

    backend = "torch"

    def usual_runs(self, model: BinaryModel, context: Context) -> int:
        """As many as cost no more than launching their kernels does. More would shorten them."""
        runs, launching = SEARCH_CHAINS, self._seconds(model, 0)
        while runs < MOST_RUNS and self._seconds(model, 2 * runs) <= 2 * launching:
            runs *= 2
        return devices.chains_that_fit(context, model.torch_bytes(self.scheme), runs)

    def iteration_seconds(self, model: BinaryModel) -> float:
        return self._seconds(model, self.runs)

    def _seconds(self, model: BinaryModel, runs: int) -> float:
        operations, numbers = model.torch_work(self.scheme.set_size)
        choosing = self.scheme.partial and self.scheme.random_sets
        numbers += model.moves * (KEEPING_PASSES + choosing * CHOOSING_PASSES)
        operations += KEEPING_OPERATIONS + self.scheme.partial * CHOOSING_OPERATIONS
        return torch_seconds(operations, runs * numbers, self.speed)

    def first_length(self, model: BinaryModel, seconds: float) -> int:
        length = max(FIRST_ITERATIONS, 2 * model.moves)
        return max(1, min(length, int(seconds / self.iteration_seconds(model) / 2)))

    def begin_at(self, model: BinaryModel, states: Array, seed: int, purpose: str) -> TorchRuns:
        best_f = np.full((1, len(states)), -np.inf)
        return TorchRuns(states.copy(), states.copy(), best_f, derive_seed(seed, purpose))

    def cool(
        self, model: BinaryModel, runs: TorchRuns, cooling: Cooling, enough: float, context: Context
    ) -> tuple[int, float]:
        """Asking for `enough` would make the device wait. The search looks after each call."""
        import torch

        from workers.pns.kernels.torch.annealing import Annealer

        open_torch(runs.states.size, context)
        cache, total = context.cache, len(runs.states)

        @torch.inference_mode()
        def work(part: slice) -> None:
            count, annealer = part.stop - part.start, cache.pop("pns annealer", None)
            if annealer is None or annealer.chains != count:
                del annealer  # frees its memory first
                annealer = Annealer(model, self.scheme, count, cooling.beta_end, context.device)
            seed = derive_seed(runs.seed, part.start, cooling.first)
            annealer.cool(runs.states[part], runs.best[part], runs.best_f[0, part], cooling, seed)
            cache["pns annealer"] = annealer

        at_once = cache.get("pns runs at once", total)
        _, cache["pns runs at once"] = devices.in_tiles(work, total, at_once, context)
        iterations = cooling.last - cooling.first
        return iterations * total, iterations * self.iteration_seconds(model)
