"""Algorithms 9 and 10 on the replicas that sample: a run in each row, all at the same β."""

import numpy as np
import torch

from workers import devices
from workers.arrays import Array
from workers.pns.kernels.bundles import FLIPS_PER_REFRESH, Cooling, Ladder
from workers.pns.kernels.torch.replicas import QuadraticReplicas
from workers.pns.problem.binary import BinaryModel
from workers.pns.problem.targets import Scheme
from workers.replay import Replay

BURST = 16  # iterations in one call
# In units of the largest gain. It is as cold as can be, and its products are finite in float32.
COLDEST = 1e30
# No move is less likely than e⁻⁸⁰ times the likeliest, since smaller weights are denormal and slow.
LEAST_LOG_WEIGHT = -80.0


def betas_of(cooling: Cooling) -> Array:
    """β at each iteration that is to be made now."""
    start, end = cooling.beta_start, cooling.beta_end
    shares = np.arange(cooling.first + 1, cooling.last + 1) / max(1, cooling.length)
    if cooling.geometric and start < end:
        return np.exp(np.log(start) + shares * (np.log(end) - np.log(start)))
    return start + shares * (end - start)


class Annealer:
    """`chains` runs on a device. `coldest` is the largest β, which decides their precision."""

    def __init__(
        self, model: BinaryModel, scheme: Scheme, chains: int, coldest: float, device: str
    ) -> None:
        self.chains, self.device = chains, device
        self.generator = devices.open_generator(device, devices.seed_generator(device, 0))
        self._ceiling = COLDEST / (model.largest_gain or 1.0)
        ladder = Ladder(np.full(chains, min(coldest, self._ceiling)), np.ones(chains))
        self.replicas = QuadraticReplicas(model, scheme, ladder, self.generator, device)
        self.best = torch.zeros_like(self.replicas.x)
        self.best_f = torch.zeros_like(self.replicas.f)
        self.betas = self.replicas.betas.new_zeros(BURST)
        self.iteration = torch.zeros((), dtype=torch.int64, device=device)
        self._everyone = torch.ones(chains, dtype=torch.bool, device=device)
        self._replay = Replay(device, [self.generator])

    def jumps(self, count: int) -> None:
        """Each run jumps to a neighbour y with probability ∝ min(1, exp(β·(f(y) − f(x))))."""
        replicas = self.replicas
        for number in range(count):
            replicas.betas.copy_(self.betas[number])
            if replicas.scheme.partial:
                replicas.choose_set(self.iteration + number)
            log_ratios, move = replicas.weigh()
            log_ratios.clamp_(max=0)
            log_ratios.sub_(log_ratios.amax(1, keepdim=True)).clamp_(min=LEAST_LOG_WEIGHT)
            sums = log_ratios.exp_().cumsum(1, dtype=torch.float64)
            slots = torch.searchsorted(sums, replicas.uniform(1) * sums[:, -1:], right=True)
            move(slots.clamp_(max=sums.shape[1] - 1), self._everyone)
            self._keep_best()
        self.iteration.add_(count)

    def _keep_best(self) -> None:
        x, f = self.replicas.x, self.replicas.f
        # Between 0 and 1, with a weight of 0 or 1, this is exact.
        self.best.lerp_(x, (f > self.best_f).to(x.dtype)[:, None])
        torch.maximum(self.best_f, f, out=self.best_f)

    def cool(self, states: Array, best: Array, best_f: Array, cooling: Cooling, seed: int) -> None:
        """Updates the arrays, each with a row for a run, unless memory runs out."""
        replicas, device = self.replicas, self.device
        devices.restore_generator(self.generator, devices.seed_generator(device, seed))
        tensors, arrays = (replicas.x, self.best, self.best_f), (states, best, best_f)
        for tensor, array in zip(tensors, arrays, strict=True):
            tensor.copy_(devices.to_device(array, device))
        self.iteration.fill_(cooling.first)
        betas = replicas.unit * np.minimum(betas_of(cooling), self._ceiling)
        between_refreshes = FLIPS_PER_REFRESH * states.shape[1]
        for first in range(0, max(1, len(betas)), between_refreshes):
            replicas.settle()
            self._keep_best()
            self._follow(devices.to_device(betas[first : first + between_refreshes], device))
        results = [devices.to_host(tensor) for tensor in tensors]
        for array, result in zip(arrays, results, strict=True):
            array[...] = result

    def _follow(self, betas: torch.Tensor) -> None:
        """Whole bursts and then single jumps, so that two graphs serve every length."""
        made = 0
        while made < len(betas):
            count = BURST if len(betas) - made >= BURST else 1
            self.betas[:count] = betas[made : made + count]
            self._replay(self.jumps, count)
            made += count
