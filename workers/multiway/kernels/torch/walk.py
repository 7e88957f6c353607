"""The torch kernel: the walks of `cpu/walk.py`, thousands side by side on any device.

A walk that ends hands its lane to the next in the queue. Once the queue is empty, the walks that
are left move into ever fewer lanes. A job has one pool, and a graph for each number of lanes.
"""

import numpy as np
import torch

from workers import devices
from workers.arrays import Array
from workers.context import Context
from workers.multiway.kernels.cpu.alias import Tables
from workers.multiway.kernels.cpu.walk import NO_LIMIT, Batch, Counts
from workers.multiway.kernels.lanes import (
    BLOCK_STEPS,
    CPU_WIDTH,
    GPU_WIDTH,
    NARROWEST,
    NARROWING,
    QUEUE_PER_LANE,
    WALKS_PER_LANE,
)
from workers.replay import Replay

# Tallies are whole multiples of 2⁻³⁰ starting weights, rounded without bias. Such sums are exact,
# so the order of a GPU's atomic additions cannot change the result.
TALLY_BITS = 30
# Its temporaries in every graph, and its share of the queue and of the sums.
BYTES_PER_LANE = 512 + 40 * QUEUE_PER_LANE


def walk(tables: Tables, batch: Batch, streams: Array, context: Context) -> tuple[Array, Counts]:
    nodes, edges, cache = tables.nodes, tables.edges, context.cache
    assert edges is not None
    device = devices.torch_device(context)
    first_tallies = np.abs(batch.weights * nodes["score"][batch.starts]) if batch.tally else 1.0

    def attempt(width: int) -> tuple[Array, int]:
        pool = cache.pop("pool", None)
        if not (pool and pool.width == width and pool.holds(nodes, edges, batch)):
            del pool  # to free its memory first
            pool = WalkPool(DeviceTables(nodes, edges, device), width, batch)
        pool.tables.load(nodes, edges)
        found = pool.run(batch, float(np.mean(first_tallies)), int(streams[0, 0]))
        cache["pool"] = pool
        return found

    if "width" not in cache:
        most = CPU_WIDTH if device.type == "cpu" else GPU_WIDTH
        fixed = 2 * (nodes.nbytes + edges.nbytes)
        cache["width"] = devices.chains_that_fit(context, BYTES_PER_LANE, most, fixed)
    (out, steps), cache["width"] = devices.halving(attempt, cache["width"], context)
    return out, Counts(steps, 0, 0, 0.0)


class DeviceTables:
    """The node and edge records as one tensor per field, with a dead end appended."""

    def __init__(self, nodes: Array, edges: Array, device: torch.device | str) -> None:
        self.device, self.dead_end = device, len(nodes)
        self.first = torch.zeros(len(nodes) + 1, dtype=torch.int64, device=device)
        columns = self.first.new_zeros((4, len(nodes) + 1), dtype=torch.float64)
        self.degree, self.score, self.gain, self.floor = columns
        self.floor.fill_(np.inf)
        self.threshold = columns.new_zeros(len(edges))
        self.codes = self.first.new_zeros(2 * len(edges))
        self._nodes: Array | None = None
        self._edges: Array | None = None

    def load(self, nodes: Array, edges: Array) -> None:
        """Copies those that it does not hold yet, in place, so that graphs stay good."""
        if nodes is not self._nodes:
            for name in ("first", "degree", "score", "gain", "floor"):
                column = nodes[name].astype(np.int64 if name == "first" else np.float64)
                getattr(self, name)[:-1].copy_(torch.from_numpy(column))
        if edges is not self._edges:
            self.threshold.copy_(torch.from_numpy(edges["threshold"] * 2.0**-32))
            codes = np.stack([edges["own"], edges["other"]], axis=1).ravel()
            self.codes.copy_(torch.from_numpy(codes.astype(np.int64)))
        self._nodes, self._edges = nodes, edges


class WalkPool:
    """Up to `width` walks at a time, with room for this batch and for any of the usual size."""

    def __init__(self, tables: DeviceTables, width: int, batch: Batch) -> None:
        def zeros(size: int, dtype: torch.dtype = torch.int64) -> torch.Tensor:
            return torch.zeros(size, dtype=dtype, device=tables.device)

        self.tables, self.width = tables, width
        capacity = max(len(batch.starts), QUEUE_PER_LANE * width)
        # The queue of `count` walks. The place after them is the dead end, with no weight.
        self.starts, self.places = zeros(capacity + 1), zeros(capacity + 1)
        self.weights = zeros(capacity + 1, torch.float64)
        self.count, self.launched, self.steps, self.limit = (zeros(1) for _ in range(4))
        self.quantum = zeros(1, torch.float64)
        self.out = zeros(max(batch.cells, 2 * capacity, tables.dead_end + 1), torch.float64)
        self.lanes = zeros(width), zeros(width, torch.float64), zeros(width), zeros(width)
        """Each one's node, U, first cell and age."""
        self.generator = devices.open_generator(
            tables.device, devices.seed_generator(tables.device, 0)
        )
        self._replay = Replay(tables.device, [self.generator])

    def holds(self, nodes: Array, edges: Array, batch: Batch) -> bool:
        alike = (len(nodes), len(edges)) == (self.tables.dead_end, len(self.tables.threshold))
        return alike and len(batch.starts) < len(self.starts) and batch.cells <= len(self.out)

    def block(self, width: int, tally: bool, limited: bool) -> None:
        """Some steps in the first `width` lanes: fixed shapes, in place, no value read back."""
        for _ in range(BLOCK_STEPS):
            self._step(width, tally, limited)

    def _step(self, width: int, tally: bool, limited: bool) -> None:
        tables, (node, U, place, age) = self.tables, (lane[:width] for lane in self.lanes)
        shape = (3 if tally else 2, width)
        draws = torch.rand(shape, dtype=U.dtype, device=U.device, generator=self.generator)
        scored = U * tables.score.index_select(0, node)
        if tally:
            scored = (scored / self.quantum + draws[2]).floor_() * self.quantum
        self.out.index_add_(0, place + node if tally else place, scored)

        weight = U * tables.gain.index_select(0, node)
        floor, size = tables.floor.index_select(0, node), weight.abs()
        heavy = size > floor
        goes_on = heavy | (2 * floor * draws[0] < size)
        if limited:
            goes_on &= age < self.limit
            age.add_(1).mul_(goes_on)
        weight = torch.where(heavy, weight, torch.copysign(2 * floor, weight))

        spot = draws[1] * tables.degree.index_select(0, node)
        slot = tables.first.index_select(0, node) + spot.long()
        aliased = spot.frac_() >= tables.threshold.index_select(0, slot)
        code = tables.codes.index_select(0, 2 * slot + aliased)
        weight *= 1 - 2 * (code & 1)

        ended = (~goes_on).cumsum(0)
        queued = torch.minimum(ended + (self.launched - 1), self.count)
        torch.where(goes_on, code >> 1, self.starts.index_select(0, queued), out=node)
        torch.where(goes_on, weight, self.weights.index_select(0, queued), out=U)
        place.copy_(torch.where(goes_on, place, self.places.index_select(0, queued)))
        self.launched += ended[-1:]
        self.steps += width - ended[-1:]

    def run(self, batch: Batch, scale: float, seed: int) -> tuple[Array, int]:
        """The sums and the number of transitions. `scale` is the size of a typical first tally."""
        device, count = self.tables.device, len(batch.starts)
        devices.restore_generator(self.generator, devices.seed_generator(device, seed))
        self.quantum.fill_(2.0 ** (np.frexp(scale)[1] - TALLY_BITS))
        width = self._narrowed(self.width, count // (WALKS_PER_LANE * NARROWING) + 1)
        self._enqueue(batch, width)
        while True:
            self._replay(self.block, width, batch.tally, batch.limit != NO_LIMIT)
            if int(self.launched) < count:
                continue
            idle = self.lanes[0][:width] == self.tables.dead_end
            if not (left := width - int(idle.sum())):
                return devices.to_host(self.out[: batch.cells]), int(self.steps)
            if (fewer := self._narrowed(width, left)) < width:
                busy_first = idle.to(torch.uint8).argsort(stable=True)[:fewer]
                for lane in self.lanes:
                    lane[:fewer] = lane[busy_first]
                width = fewer

    @staticmethod
    def _narrowed(width: int, needed: int) -> int:
        while width // NARROWING >= max(needed, NARROWEST):
            width //= NARROWING
        return width

    def _enqueue(self, batch: Batch, width: int) -> None:
        """Fills the queue, and starts its first walks in `width` lanes."""
        count, (node, U, place, age) = len(batch.starts), self.lanes
        for queue, lane, given, idle, dtype in (
            (self.starts, node, batch.starts, self.tables.dead_end, np.int64),
            (self.weights, U, batch.weights, 0, np.float64),
            (self.places, place, batch.places, 0, np.int64),
        ):
            queue[:count].copy_(torch.from_numpy(given.astype(dtype)))
            queue[count] = idle
            lane[:width] = idle
            lane[: min(width, count)] = queue[: min(width, count)]
        for tensor in (age[:width], self.steps, self.out[: batch.cells]):
            tensor.zero_()
        self.count.fill_(count)
        self.launched.fill_(width)
        self.limit.fill_(batch.limit)
