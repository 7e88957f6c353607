"""The two ways to run a method: what each costs, how it groups chains, and where it keeps them."""

from collections.abc import Callable
from contextlib import nullcontext
from typing import Any, Protocol

import numpy as np

from workers.arrays import Array
from workers.blas import one_blas_thread
from workers.context import Context
from workers.devices import chains_that_fit, in_tiles, torch_device
from workers.mhar.kernels.bundles import Stretch
from workers.mhar.kernels.cpu.batch import CHAIN_LANES, Batch
from workers.mhar.methods.protocol import LARGEST_BATCH, LONGEST_BLOCK, Method
from workers.placement import gpu_speed
from workers.simd.memory import aligned_copy

# Seconds for one pass of torch over the slacks on a CPU: to launch it, and for each slack.
TORCH_CPU_LAUNCH, TORCH_CPU_SLACK = 6e-6, 3e-10
# On a GPU a pass is so many kernels, which read and write so many bytes for each slack.
PASS_LAUNCHES, PASS_BYTES = 2, 16
# Slacks of a batch of torch on a CPU, to stay in cache, and that keep a GPU busy.
TORCH_CPU_SLACKS, GPU_SLACKS = 2**16, 2**24

BatchWork = Callable[[slice, Array], int]
"""Moves the chains of a slice with these streams, and gives the number of events."""


class Backend(Protocol):
    """A method on a back end. Tuning only asks questions of it; `open` readies it to walk."""

    method: Method
    threads: int
    """Batches that it runs at once."""
    lanes: int
    """Chains come cheapest in multiples of this."""
    updates: float
    block_gaps: int
    """Gaps that are turned into draws at once."""

    def cost(self, chains: int) -> float:
        """Seconds for one step of a batch."""

    def best_batch(self) -> int: ...
    def largest_batch(self, chains: int) -> int: ...
    def open(self, seed: int) -> None: ...
    def each_batch(self, work: BatchWork, batches: list[tuple[slice, Array]]) -> int: ...
    def block(self, chains: int, clock: int) -> int: ...
    def load(self, slack: Array, streams: Array) -> Any: ...
    def walk(self, batch: Any, stretch: Stretch) -> int: ...
    def unload(self, batch: Any) -> Array:
        """The slacks (chains, rows), perhaps with more chains than were loaded."""


class NumbaBackend:
    block_gaps = 2**16

    def __init__(self, method: Method, context: Context) -> None:
        self.method, self.context = method, context
        self.threads, self.updates = context.threads, method.cpu_updates
        self.lanes = CHAIN_LANES if method.chains_in_lanes else 1

    def cost(self, chains: int) -> float:
        return self.method.cpu_cost(chains)

    def best_batch(self) -> int:
        return self.method.best_batch

    def largest_batch(self, chains: int) -> int:
        return LARGEST_BATCH

    def open(self, seed: int) -> None:
        self._kernel = self.method.cpu_kernel(seed, self.threads)

    def each_batch(self, work: BatchWork, batches: list[tuple[slice, Array]]) -> int:
        # While batches keep every thread busy, BLAS must not start threads of its own.
        with one_blas_thread() if min(len(batches), self.threads) > 1 else nullcontext():
            return sum(self.context.map(lambda batch: work(*batch), batches))

    def block(self, chains: int, clock: int) -> int:
        return self.method.block(chains, clock)

    def load(self, slack: Array, streams: Array) -> Batch:
        method, (chains, rows) = self.method, slack.shape
        shape = (chains + -chains % self.lanes, method.padded_rows)
        padded: Array = np.ones(shape, method.moves.precision)
        padded[:chains, :rows] = slack
        if method.chains_in_lanes:
            padded = padded.reshape(-1, self.lanes, rows).transpose(0, 2, 1)
        return Batch(aligned_copy(padded), streams)

    def walk(self, batch: Batch, stretch: Stretch) -> int:
        return self._kernel(batch, stretch)

    def unload(self, batch: Batch) -> Array:
        if self.method.chains_in_lanes:
            return batch.slack.transpose(0, 2, 1).reshape(-1, self.method.rows)
        return batch.slack[:, : self.method.rows]


class TorchBackend:
    threads = lanes = 1
    block_gaps = 2**20

    def __init__(self, method: Method, context: Context) -> None:
        self.method, self.context, self.updates = method, context, method.torch_updates
        self._gpu = gpu_speed(context)

    def cost(self, chains: int) -> float:
        slacks, dimension = self.method.rows * chains, self.method.dimension
        if self._gpu:
            launch, each = PASS_LAUNCHES * self._gpu.launch, PASS_BYTES / self._gpu.bandwidth
            product = 2 * slacks * dimension / self._gpu.flops
        else:
            launch, each = TORCH_CPU_LAUNCH, TORCH_CPU_SLACK
            product = 0.15 * each * slacks * dimension
        on_device = self.method.torch_cost(launch + each * slacks, product)
        return on_device + self.method.host_cost(chains)

    def best_batch(self) -> int:
        return self._fitting(self._holding(GPU_SLACKS if self._gpu else TORCH_CPU_SLACKS))

    def largest_batch(self, chains: int) -> int:
        return self._fitting(chains if self._gpu else self._holding(2 * TORCH_CPU_SLACKS))

    def _holding(self, slacks: int) -> int:
        return max(CHAIN_LANES, slacks // self.method.rows)

    def _fitting(self, chains: int) -> int:
        per_chain = 8 * (6 * self.method.rows + 4 * self.method.dimension)
        return chains_that_fit(self.context, per_chain, chains, self.method.matrix_bytes())

    def open(self, seed: int) -> None:
        self._device, self._at_once = str(torch_device(self.context)), 2**62
        self._batches: dict[int, Any] = {}

    def each_batch(self, work: BatchWork, batches: list[tuple[slice, Array]]) -> int:
        for chains, streams in batches:

            def in_part(part: slice, first: int = chains.start, streams: Array = streams) -> int:
                own_streams = streams + np.uint64(part.start)
                return work(slice(first + part.start, first + part.stop), own_streams)

            count = chains.stop - chains.start
            _, self._at_once = in_tiles(in_part, count, self._at_once, self.context)
        return 0

    def block(self, chains: int, clock: int) -> int:
        return LONGEST_BLOCK

    def load(self, slack: Array, streams: Array) -> Any:
        chains = len(slack)
        if chains not in self._batches:
            # Batches differ by one chain at most. Any other size is from before memory ran out.
            self._batches = {n: old for n, old in self._batches.items() if abs(n - chains) == 1}
            self._batches[chains] = self.method.torch_kernel(chains, self._device)
        self._batches[chains].load(slack, int(streams[0, 0]), self.context.threads)
        return self._batches[chains]

    def walk(self, batch: Any, stretch: Stretch) -> int:
        batch.walk(stretch)
        return 0

    def unload(self, batch: Any) -> Array:
        return batch.unload()


def choose_backend(method: Method, context: Context) -> Backend:
    """The back end of the job's draws. Pilots and the volume always take numba."""
    on_torch = context.backend == "torch" and not method.torch_obstacle
    return (TorchBackend if on_torch else NumbaBackend)(method, context)
