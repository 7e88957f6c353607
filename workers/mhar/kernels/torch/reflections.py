"""The flights of `cpu/reflections.py` on a device. A landed chain takes legs of no length."""

import torch

from workers.arrays import Array
from workers.devices import to_device, to_host
from workers.mhar.kernels.bundles import TINY
from workers.mhar.kernels.cpu.reflections import Box, Kicks
from workers.replay import Replay

# Legs in one CUDA graph. Between graphs the host asks whether every chain has landed.
GRAPH_LEGS = 32


class TorchReflections:
    def __init__(self, mirrors: Array, chains: int, device: str, most_events: int) -> None:
        self.mirrors, self.most_events = torch.from_numpy(mirrors).to(device), most_events
        shape = (chains, mirrors.shape[1])
        self.box = torch.zeros((3, *shape), dtype=torch.float32, device=device)
        self.kicks = torch.zeros((2, *shape), dtype=torch.float64, device=device)
        self.left = torch.zeros((chains, 1), dtype=torch.float64, device=device)
        self._replay = Replay(device)

    def __call__(self, box: Box, kicks: Kicks) -> int:
        for tensor, array in zip((*self.box, self.left[:, 0]), (*box, kicks.left), strict=True):
            tensor.copy_(to_device(array, "cpu"))
        self.kicks.zero_()
        for _ in range(0, self.most_events, GRAPH_LEGS):
            self._replay(self.legs)
            if not self.left.any():
                break
        kicks.total[:], kicks.timed[:] = to_host(self.kicks)
        kicks.left[:] = to_host(self.left[:, 0])
        return 0

    def legs(self) -> None:
        (slack, rates, widths), (total, timed) = self.box, self.kicks
        for _ in range(GRAPH_LEGS):
            room = torch.where(rates < 0, slack, widths - slack).clamp_(min=TINY)
            time, wall = room.div_(rates.abs()).min(1, keepdim=True)
            kick = rates.gather(1, wall) * (time < self.left)
            flown = torch.minimum(time, self.left)
            self.left.sub_(flown)
            slack.addcmul_(rates, flown.float())
            rates.addcmul_(self.mirrors.index_select(0, wall[:, 0]), kick, value=-1)
            total.scatter_add_(1, wall, kick.double())
            timed.scatter_add_(1, wall, kick * self.left)
