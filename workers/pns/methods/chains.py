"""Chains as plain arrays, and the work space in which a thread moves them one by one."""

from dataclasses import dataclass, field

import numpy as np

from workers.arrays import Array
from workers.pns.kernels.bundles import Batch
from workers.pns.kernels.cpu.rates import MAX_LEVELS, tree_size
from workers.pns.kernels.cpu.replica import Space
from workers.pns.kernels.cpu.sampling import Log
from workers.pns.problem.model import Model
from workers.pns.problem.targets import Scheme
from workers.sampler import Shard
from workers.simd.memory import aligned_zeros

CHUNK_SECONDS = 0.25
CHUNK_BYTES = 2**24


@dataclass
class Chains:
    """The first four fields are those of a `Batch`."""

    states: Array
    members: Array
    offsets: Array
    streams: Array
    held: Array
    """The steps that each has spent in its present state, if its jumps are kept."""
    acceptance: Array
    at_once: int
    """The chains that a torch device has room for."""
    last_steps: int = 0
    """With `acceptance`, what the latest chunk showed; it sizes the next."""
    clock: int = 0
    lane_streams: Array = field(default_factory=lambda: np.empty(0))

    def batch(self, part: slice) -> Batch:
        return Batch(self.states[part], self.members[part], self.offsets[part], self.streams[part])


@dataclass(frozen=True)
class Chunk:
    draws: Array
    tally: Array
    jumps: list[Log]
    """Pieces of the jump chain, whose chains count from the first of this shard."""
    log_rows: int


def slices(total: int, most: int) -> list[slice]:
    parts = min(total, most)
    shares = (Shard(index, parts).share(total) for index in range(parts))
    return [slice(share.start, share.stop) for share in shares]


def space_for(model: Model, scheme: Scheme, rungs: int) -> Space:
    n, stack = len(model.names), model.stack_shape(scheme)
    return Space(
        x=aligned_zeros((rungs, n), np.float64),
        field=aligned_zeros((rungs, model.field_size()), np.float64),
        sums=aligned_zeros((rungs, 3), np.float64),
        order=np.empty(rungs, np.int64),
        rates=aligned_zeros((tree_size(max(scheme.set_size, stack[1], n)),), np.float64),
        levels=np.empty(MAX_LEVELS, np.int64),
        stack=aligned_zeros(stack, np.float64),
        stream=aligned_zeros((4, 1), np.uint64),
    )
