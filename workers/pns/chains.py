"""A set of chains as plain arrays, and moving them on with whichever kernels the method names."""

from dataclasses import dataclass
from math import ceil, prod
from typing import Self

import numpy as np

from workers.context import Context
from workers.pns.kernels.lane_walks import Bundle, walk_lanes
from workers.pns.kernels.rates import MAX_LEVELS, tree_size
from workers.pns.kernels.tiles import LANES
from workers.pns.kernels.walker import JUMPS, TALLY_ROWS, Rule, Space
from workers.pns.kernels.walks import Log, Span, walk
from workers.pns.methods import Method, step_seconds
from workers.pns.models.binary import BinaryModel
from workers.pns.models.continuous import ContinuousModel
from workers.pns.models.discrete import DiscreteModel
from workers.pns.models.reading import Model
from workers.pns.tensors.choice import torch_step_seconds
from workers.sampler import Array, Shard
from workers.stats.streams import seed_streams

CHUNK_SECONDS = 0.25
CHUNK_BYTES = 2**24
MAX_CHUNK_GROWTH = 16  # a quiet stretch says little about a much longer one
CACHE_LINE = 64


@dataclass
class Chains:
    states: Array
    """(chains, rungs, variables)."""
    members: Array
    offsets: Array
    streams: Array
    luck: Array
    """For lanes, the streams (bundles, 4, LANES) that decide acceptance."""
    held: Array
    clock: int
    acceptance: Array
    last_steps: int
    """With `acceptance`, what the latest chunk showed; it sizes the next."""
    at_once: int
    """The chains that a torch device has room for."""

    @classmethod
    def at(
        cls, states: Array, model: Model, method: Method, seed: int, purpose: str, first: int = 0
    ) -> Self:
        """Chains number `first` onwards, starting from `states`."""
        count, rungs, n = states.shape
        rule, continuous = method.rule, isinstance(model, ContinuousModel)
        moves = np.arange(rule.moves if rule.partial and not continuous else 0, dtype=np.uint32)
        offsets = rule.set_size // 2 if rule.partial and continuous else 0
        luck = np.empty((0, 4, LANES), np.uint32)
        if method.engine == "lanes":
            lanes = range(first * LANES, (first + ceil(count / method.bundle_chains)) * LANES)
            luck = seed_streams(seed, f"{purpose} lanes", lanes, np.uint32)
            luck = luck.reshape(4, -1, LANES).swapaxes(0, 1).copy()
        return cls(
            states=np.array(states, model.dtype, order="C"),
            members=np.tile(moves, (count, rungs, 1)),
            offsets=np.zeros((count, rungs, offsets, n)),
            streams=seed_streams(seed, purpose, range(first, first + count)).T.copy(),
            luck=luck,
            held=np.zeros(count, np.int64),
            clock=0,
            acceptance=np.ones(rungs),
            last_steps=0,
            at_once=count,
        )


@dataclass(frozen=True)
class Chunk:
    draws: Array
    tally: Array
    jumps: list[Log]
    """Pieces of the jump chain, whose chains count from the first of this set."""


def bytes_per_chain(model: Model, method: Method) -> int:
    n, rule = len(model.names), method.rule
    sets = 4 * rule.set_size * n if isinstance(model, ContinuousModel) else 4 * rule.moves
    return method.rungs * (3 * n * np.dtype(model.dtype).itemsize + rule.partial * sets) + 200


def chunk_steps(
    model: Model, method: Method, chains: Chains, spacing: int, context: Context
) -> int:
    """As many steps as take about `CHUNK_SECONDS`, and whose draws fit in `CHUNK_BYTES`."""
    count = len(chains.states)
    if method.engine == "torch":
        steps = CHUNK_SECONDS / torch_step_seconds(model, method, count, chains.acceptance, context)
    else:
        threads = min(context.threads, ceil(count / method.bundle_chains))
        steps = CHUNK_SECONDS * threads / step_seconds(model, method, count, chains.acceptance)
    if chains.last_steps:
        steps = min(steps, MAX_CHUNK_GROWTH * chains.last_steps)
    draws = max(1, CHUNK_BYTES // (chains.states[:, 0].nbytes + 8 * count))
    return max(1, min(int(steps), draws * spacing))


def run(
    model: Model, method: Method, chains: Chains, span: Span, context: Context, log_rows: int = 0
) -> Chunk:
    """Moves `chains` through `span`. `log_rows` is a guess at the jumps to keep, or 0 for none."""
    count, _, n = chains.states.shape
    draws = np.empty(
        (count, max(0, (span.end - span.first_draw) // span.spacing + 1), n), model.dtype
    )
    logs: list[Log] = []
    if method.engine == "torch":
        from workers.pns.tensors.walks import walk_tensors

        tally = walk_tensors(model, method, chains, span, draws, context)
    elif isinstance(model, BinaryModel) and method.engine == "lanes":
        tally = _in_lanes(model, method, chains, span, draws, context)
    else:
        parts = context.map(
            lambda part: _singly(model, method, chains, span, draws, part, log_rows),
            slices(count, context.threads),
        )
        tally, logs = np.sum([part[0] for part in parts], axis=0), [part[1] for part in parts]
    steps = span.end - span.clock
    chains.acceptance = (tally[JUMPS] + 1) / (count * steps + 1)
    chains.clock, chains.last_steps = span.end, max(steps, chains.last_steps)
    return Chunk(draws, tally, logs)


def slices(total: int, most: int) -> list[slice]:
    parts = min(total, most)
    shares = (Shard(index, parts).share(total) for index in range(parts))
    return [slice(share.start, share.stop) for share in shares]


def aligned(shape: tuple[int, ...], dtype: np.dtype | type) -> Array:
    """Zeros that begin on a cache line, and share none with another thread's array."""
    size = prod(shape) * np.dtype(dtype).itemsize
    room = np.zeros(size + 2 * CACHE_LINE, np.uint8)
    start = -room.ctypes.data % CACHE_LINE
    return room[start : start + size].view(dtype).reshape(shape)


def space_for(model: Model, rule: Rule, rungs: int) -> Space:
    n, slots, stack = len(model.names), rule.set_size, (0, 0)
    if isinstance(model, ContinuousModel):
        stack = (n + model.depth, slots)
    elif isinstance(model, DiscreteModel):
        slots = max(slots, model.degree)
        stack = (1, slots)
    return Space(
        x=aligned((rungs, n), np.float64),
        field=aligned((rungs, n), np.float64),
        sums=aligned((rungs, 3), np.float64),
        order=np.empty(rungs, np.int64),
        rates=aligned((tree_size(max(slots, n)),), np.float64),
        levels=np.empty(MAX_LEVELS, np.int64),
        stack=aligned(stack, np.float64),
        stream=aligned((4, 1), np.uint64),
    )


def _singly(
    model: Model, method: Method, chains: Chains, span: Span, draws: Array, part: slice, rows: int
) -> tuple[Array, Log]:
    changing = [
        array[part]
        for array in (chains.states, chains.members, chains.offsets, chains.streams, chains.held)
    ]
    before = [array.copy() for array in changing] if rows else []
    while True:
        log = Log(
            states=np.empty((rows, draws.shape[2]), model.dtype),
            weights=np.empty(rows, np.int64),
            chains=np.empty(rows, np.int64),
            filled=np.zeros(1, np.int64),
            held=changing[4],
        )
        tally = np.zeros((TALLY_ROWS, method.rungs))
        space = space_for(model, method.rule, method.rungs)
        states, members, offsets, streams = changing[:4]
        walk(
            model.target, method.rule, span, method.betas, method.reaches,
            states, members, offsets, streams, space, draws[part], log, tally,
        )  # fmt: skip
        if (count := int(log.filled[0])) <= rows:
            kept = log.states[:count], log.weights[:count], log.chains[:count] + part.start
            return tally, Log(*kept, log.filled, log.held)
        # The log was too short. The same streams make the same jumps again.
        rows = count
        for array, saved in zip(changing, before, strict=True):
            array[...] = saved


def _in_lanes(
    model: BinaryModel, method: Method, chains: Chains, span: Span, draws: Array, context: Context
) -> Array:
    count, rungs, n = chains.states.shape
    bundles, tiles = slices(count, len(chains.luck)), ceil(rungs / LANES)
    betas = method.betas * model.unit

    def work(part: slice) -> Array:
        tally = np.zeros((TALLY_ROWS, rungs))
        bundle = Bundle(
            signs=aligned((tiles, n, LANES), np.int8),
            fields=aligned((tiles, n, LANES), model.lanes.base.dtype),
            values=aligned((tiles * LANES,), np.float64),
            loads=np.empty(tiles * LANES),
            betas=np.empty(tiles * LANES, np.float32),
            jumps=np.empty(tiles * LANES, np.int32),
            order=np.empty((method.bundle_chains, rungs), np.int64),
        )
        for which, luck in zip(bundles[part], chains.luck[part], strict=True):
            stream = chains.streams[which.start].reshape(4, 1)
            walk_lanes(
                model.lanes, span, method.rule.swap_steps, betas,
                chains.states[which], stream, luck, bundle, draws[which], tally,
            )  # fmt: skip
        return tally

    return np.sum(context.map(work, slices(len(bundles), context.threads)), axis=0)
