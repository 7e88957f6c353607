"""The torch kernel: the walks of `cpu/walk.py`, thousands side by side on any device."""

import numpy as np
import torch

from workers import devices
from workers.arrays import Array
from workers.context import Context
from workers.multiway.kernels.cpu.alias import Tables
from workers.multiway.kernels.cpu.walk import NO_LIMIT, Batch, Counts

# Steps between two looks at whether any walk is left, which make the host wait for the device.
BLOCK_STEPS = 16
# Tallies are whole multiples of 2⁻³⁰ starting weights, rounded without bias. Such sums are exact,
# so the order of a GPU's atomic additions cannot change the result.
TALLY_BITS = 30
# Enough walks side by side to hide torch's overhead per call, and to fill a GPU.
CPU_WIDTH, GPU_WIDTH = 2**13, 2**20
BYTES_PER_WALK = 256


def walk(tables: Tables, batch: Batch, streams: Array, context: Context) -> tuple[Array, Counts]:
    nodes, edges, _, kept = tables
    assert edges is not None
    device, count = devices.torch_device(context), len(batch.starts)
    first_tallies = np.abs(batch.weights * nodes["score"][batch.starts]) if batch.tally else 1.0

    def attempt(width: int) -> tuple[Array, int]:
        if "tables" not in kept:
            kept["tables"] = DeviceTables(nodes, edges, device)
        pool = kept.pop("pool", None)
        if not (
            pool and pool.width == width and pool.capacity >= count and pool.cells >= batch.cells
        ):
            del pool  # to free its memory first
            pool = WalkPool(kept["tables"], width, batch)
        found = pool.run(batch, float(np.mean(first_tallies)), int(streams[0, 0]))
        kept["pool"] = pool
        return found

    if "width" not in context.cache:
        most = CPU_WIDTH if device.type == "cpu" else GPU_WIDTH
        fixed = 2 * (nodes.nbytes + edges.nbytes)
        context.cache["width"] = devices.chains_that_fit(context, BYTES_PER_WALK, most, fixed)
    wanted = min(context.cache["width"], count)
    (out, steps), width = devices.halving(attempt, wanted, context)
    if width < wanted:
        context.cache["width"] = width
    return out[: batch.cells], Counts(steps, 0, 0, 0.0)


class DeviceTables:
    """The node and edge records as one tensor per field, with a dead end appended."""

    def __init__(self, nodes: Array, edges: Array, device: torch.device | str) -> None:
        def column(name: str, last: float, dtype: type) -> torch.Tensor:
            return devices.to_device(np.append(nodes[name], last).astype(dtype), device)

        self.device, self.dead_end = device, len(nodes)
        self.first = column("first", 0, np.int64)
        self.degree = column("degree", 0, np.float64)
        self.score = column("score", 0, np.float64)
        self.gain = column("gain", 0, np.float64)
        self.floor = column("floor", np.inf, np.float64)
        self.threshold = devices.to_device(edges["threshold"] * 2.0**-32, device)
        codes = np.stack([edges["own"], edges["other"]], axis=1).ravel()
        self.codes = devices.to_device(codes.astype(np.int64), device)


class WalkPool:
    """Runs batches like this one, and no larger, `width` walks at a time."""

    def __init__(self, tables: DeviceTables, width: int, batch: Batch) -> None:
        def zeros(size: int, dtype: torch.dtype = torch.int64) -> torch.Tensor:
            return torch.zeros(size, dtype=dtype, device=tables.device)

        capacity, cells = len(batch.starts), batch.cells
        self.tables, self.tally, self.limit = tables, batch.tally, batch.limit
        self.width, self.capacity, self.cells = width, capacity, cells
        # The queue of walks. Past its end, free places get the dead end with no weight.
        self.starts, self.places = zeros(capacity + 1), zeros(capacity + 1)
        self.weights = zeros(capacity + 1, torch.float64)
        self.launched, self.steps, self.quantum = zeros(1), zeros(1), zeros(1, torch.float64)
        self.out = zeros(cells + tables.dead_end + 1, torch.float64)
        self._all = zeros(width), zeros(width, torch.float64), zeros(width), zeros(width)
        self.node, self.U, self.place, self.age = self._all
        self.generator = devices.open_generator(
            tables.device, devices.seed_generator(tables.device, 0)
        )
        self._replay = devices.Replay(self.block, tables.device, [self.generator])

    def block(self) -> None:
        """Some steps of every walk: fixed shapes, in place, and no value read back."""
        for _ in range(BLOCK_STEPS):
            self._step()

    def _step(self) -> None:
        tables, node, U = self.tables, self.node, self.U
        shape = (3 if self.tally else 2, len(U))
        draws = torch.rand(shape, dtype=U.dtype, device=U.device, generator=self.generator)
        scored = U * tables.score.index_select(0, node)
        if self.tally:
            scored = (scored / self.quantum + draws[2]).floor_() * self.quantum
        self.out.index_add_(0, self.place + node if self.tally else self.place, scored)

        weight = U * tables.gain.index_select(0, node)
        floor, size = tables.floor.index_select(0, node), weight.abs()
        heavy = size > floor
        goes_on = heavy | (2 * floor * draws[0] < size)
        if self.limit != NO_LIMIT:
            goes_on &= self.age < self.limit
            self.age.add_(1).mul_(goes_on)
        weight = torch.where(heavy, weight, torch.copysign(2 * floor, weight))

        spot = draws[1] * tables.degree.index_select(0, node)
        slot = tables.first.index_select(0, node) + spot.long()
        aliased = spot.frac_() >= tables.threshold.index_select(0, slot)
        code = tables.codes.index_select(0, 2 * slot + aliased)
        weight *= 1 - 2 * (code & 1)

        ended = (~goes_on).cumsum(0)
        queued = (ended + (self.launched - 1)).clamp_(0, self.capacity)
        torch.where(goes_on, code >> 1, self.starts.index_select(0, queued), out=node)
        torch.where(goes_on, weight, self.weights.index_select(0, queued), out=U)
        self.place.copy_(torch.where(goes_on, self.place, self.places.index_select(0, queued)))
        self.launched += ended[-1:]
        self.steps += len(U) - ended[-1:]

    def run(self, batch: Batch, scale: float, seed: int) -> tuple[Array, int]:
        """The sums and the number of transitions. `scale` is the size of a typical first tally."""
        device, dead_end, count = self.tables.device, self.tables.dead_end, len(batch.starts)
        devices.restore_generator(self.generator, devices.seed_generator(device, seed))
        self.node, self.U, self.place, self.age = self._all
        for tensor in (*self._all, self.launched, self.steps, self.out, self.weights):
            tensor.zero_()
        self.node.fill_(dead_end)
        self.starts.fill_(dead_end)
        self.places.fill_(self.cells)
        self.starts[:count] = devices.to_device(batch.starts.astype(np.int64), device)
        self.places[:count] = devices.to_device(batch.places.astype(np.int64), device)
        self.weights[:count] = devices.to_device(batch.weights, device)
        self.quantum.fill_(2.0 ** (np.frexp(scale)[1] - TALLY_BITS))
        self.place.fill_(self.cells)
        while True:
            self._replay()
            live = self.node != dead_end
            left = int(live.sum())
            if int(self.launched) >= count:
                if not left:
                    return devices.to_host(self.out[: self.cells]), int(self.steps)
                # A captured graph has fixed tensors, and idle places cost a GPU little.
                if self.U.device.type == "cpu" and 2 * left <= len(live):
                    self.node, self.U = self.node[live], self.U[live]
                    self.place, self.age = self.place[live], self.age[live]
