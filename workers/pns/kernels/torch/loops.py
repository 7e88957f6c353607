"""The inner loops. Each call has fixed shapes and reads nothing back, so it can be a CUDA graph."""

import torch
from torch import Tensor

from workers.pns.kernels.bundles import LAZINESS, LEAPS_IN_A_ROW
from workers.pns.kernels.torch.replicas import Replicas

BURST = 8  # iterations in one call


class Loops:
    """Replica c·rungs + r is rung r of chain c. `left` holds the steps that each still owes."""

    def __init__(self, replicas: Replicas, rungs: int) -> None:
        self.replicas, self.rungs = replicas, rungs
        self.left = torch.zeros_like(replicas.f)
        self.jumps = torch.zeros_like(replicas.f)
        self.leaps = torch.zeros_like(replicas.f)
        self.swaps = replicas.f.new_zeros(rungs)

    def burst(self) -> None:
        for _ in range(BURST):
            moved = self._jump() if self.replicas.scheme.rejection_free else self._step()
            self.jumps += moved

    def _step(self) -> Tensor:
        """One step of Metropolis for each replica that owes one."""
        log_ratio, move = self.replicas.propose()
        chance = LAZINESS * log_ratio.clamp(max=0).exp()
        moved = (self.replicas.uniform() < chance) & (self.left > 0)
        move(moved)
        self.left.sub_(1).clamp_(min=0)
        return moved

    def _jump(self) -> Tensor:
        """One turn of the block routine: hold, then jump unless the block ends first."""
        log_ratios, move = self.replicas.weigh()
        sums = log_ratios.clamp(max=0).exp().cumsum(1, dtype=torch.float64)
        whole, (u, v) = sums[:, -1], self.replicas.uniform(2).unbind(1)
        alpha = whole * (LAZINESS / sums.shape[1])
        # Where α = 0 this is +∞ or NaN, and neither is below `left`.
        waiting = (-u).log1p() / (-alpha).log1p()
        moved = waiting < self.left
        slots = (sums <= (v * whole)[:, None]).sum(1, keepdim=True).clamp(max=sums.shape[1] - 1)
        move(slots, moved)
        self.left.copy_(torch.where(moved, self.left - 1 - waiting.floor(), 0.0))
        return moved

    def leap(self) -> None:
        for number in range(LEAPS_IN_A_ROW):
            self.leaps += self.replicas.leap(number)

    def swap(self, parity: int) -> None:
        """Rungs a and a + 1 may exchange states, for every a of this parity."""
        replicas, rungs = self.replicas, self.rungs
        cold, hot = slice(parity, rungs - 1, 2), slice(parity + 1, rungs, 2)
        betas, f = replicas.betas.view(-1, rungs), replicas.f.view(-1, rungs)
        u = replicas.uniform().view(-1, rungs)
        log_ratio = (betas[:, cold] - betas[:, hot]) * (f[:, hot] - f[:, cold])
        accepted = (u[:, cold] < log_ratio.exp()).long()
        self.swaps[cold] += accepted.sum(0)
        sources = torch.arange(f.numel(), device=f.device).view(-1, rungs)
        sources[:, cold] += accepted
        sources[:, hot] -= accepted
        for tensor in replicas.swapped():
            tensor.copy_(tensor.index_select(0, sources.view(-1)))
