"""Measures a GPU once, as its worker starts. Jobs then count their work, and read no clock."""

import time
from collections.abc import Callable
from math import ceil, floor, log2

from workers.context import Context, Speed
from workers.devices import torch_device
from workers.replay import Replay

LAUNCHES = 256
# Of each of two float64 tensors: together several times any GPU's cache.
NUMBERS = 2**24
MATRIX_ROWS = 1024
# The first two tries warm up and capture, and the fastest try counts.
TRIES = 7


def coarse(speed: Speed) -> Speed:
    """To powers of two, on the slow side, so that a GPU's figures seldom differ between starts."""
    return Speed(
        launch=2.0 ** ceil(log2(speed.launch)),
        bandwidth=2.0 ** floor(log2(speed.bandwidth)),
        flops=2.0 ** floor(log2(speed.flops)),
    )


def calibrate(worker: Context) -> Speed:
    import torch

    device = torch_device(worker)
    one = torch.zeros(1, dtype=torch.float64, device=device)
    source, target = one.new_zeros((2, NUMBERS))
    matrix, product = one.new_ones((2, MATRIX_ROWS, MATRIX_ROWS))
    replay = Replay(device)

    def launches() -> None:
        for _ in range(LAUNCHES):
            one.add_(1)

    def fastest(work: Callable[[], object]) -> float:
        seconds = []
        for _ in range(TRIES):
            began = time.perf_counter()
            work()
            one.item()  # waits for the device
            seconds.append(time.perf_counter() - began)
        return min(seconds)

    measured = Speed(
        launch=fastest(lambda: replay(launches)) / LAUNCHES,
        bandwidth=2 * source.nbytes / fastest(lambda: target.copy_(source)),
        flops=2 * MATRIX_ROWS**3 / fastest(lambda: torch.mm(matrix, matrix, out=product)),
    )
    return coarse(measured)
