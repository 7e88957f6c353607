"""The state of a shard's chains, and one chunk of their run."""

from dataclasses import dataclass, field
from math import ceil

import numpy as np

from workers.arrays import Array
from workers.context import Context
from workers.mhar.methods.backends import choose_backend
from workers.mhar.methods.stepper import Chains, Stepper
from workers.mhar.methods.table import method_for
from workers.mhar.tune.plan import Plan
from workers.mhar.tune.schedule import WATCHED_ESS
from workers.sampler import Shard, Step
from workers.stats import mixing
from workers.stats.streams import derive_seed

# Small enough for the allocator to reuse, where fresh pages would cost as much as the draws.
CHUNK_BYTES = 2**23
# A run for `target_ess` keeps its draws, to check their ESS, while they take no more than this.
WATCHED_BYTES = 2**29
# The check takes so many bytes of them at a time.
CHECKED_BYTES = 2**26
# Each extension aims this far past the target, and at most doubles the run.
OVERSHOOT = 1.15
MAX_EXTENSIONS = 5


@dataclass
class State:
    shard: int
    chains: Chains
    draws: int
    """Of each chain, when the run is over."""
    drawn: int = 0
    extensions: int = 0
    on_plane: bool = True
    watching: bool = False
    watched: list[Array] = field(default_factory=list)
    """The draws so far, in the coordinates of the body."""


def start(plan: Plan, shard: Shard, context: Context) -> State:
    batches = shard.share(len(plan.schedule.edges) - 1)
    edges = plan.schedule.edges[batches.start : batches.stop + 1]
    edges = [edge - edges[0] for edge in edges]
    slack = np.tile(plan.body.slack(plan.start), (edges[-1], 1))
    chains = Chains.at(slack, edges, context.seed, "mhar", batches.start)
    size = 4 * plan.schedule.draws * edges[-1] * plan.body.coordinates
    target = plan.options.target_ess or np.inf
    # Shards cannot see each other's draws, and must all end with equally many.
    watching = shard.count == 1 and target <= WATCHED_ESS and 0 < size <= _room(context) / 2
    return State(shard.index, chains, plan.schedule.draws, watching=watching)


def advance(plan: Plan, state: State, context: Context) -> Step[State]:
    spacing, chains, body, width = plan.schedule.spacing, state.chains, plan.body, len(plan.names)
    count = min(state.draws - state.drawn, max(1, CHUNK_BYTES // (8 * width * len(chains.slack))))
    if body.dimension:
        until = spacing.clock_of(state.drawn + count)
        draws = _stepper(plan, state.shard, context).advance(chains, spacing, until)
    else:
        draws = np.tile(np.clip(body.origin, plan.low, plan.high), (len(chains.slack), count, 1))
    state.drawn += draws.shape[1]
    if draws.size and state.on_plane and (detail := plan.equalities.missed(draws)):
        context.warn("off_plane", detail)
        state.on_plane = False
    if state.watching and draws.size:
        flat = body.locate(draws.reshape(-1, width)).astype(np.float32)
        state.watched.append(flat.reshape(*draws.shape[:2], -1))
        if state.drawn == state.draws:
            _extend(plan, state, context)
    done = state.drawn == state.draws
    return Step(
        state,
        fraction=1.0 if done else chains.clock / spacing.clock_of(state.draws),
        done=done,
        phase="burn_in" if chains.clock < spacing.burn_in else "sampling",
        draws={"samples": draws} if draws.size else {},
    )


def _room(context: Context) -> int:
    return min(WATCHED_BYTES, context.limits.memory_bytes // 8)


def _stepper(plan: Plan, shard: int, context: Context) -> Stepper:
    name = f"mhar shard {shard}"
    if name not in context.cache:
        backend = choose_backend(method_for(plan.body, plan.schedule.moves), context)
        seed = derive_seed(context.seed, name)
        context.cache[name] = Stepper(backend, seed, (plan.low, plan.high))
    return context.cache[name]


def _extend(plan: Plan, state: State, context: Context) -> None:
    """Plan more draws if those so far fall short of the target."""
    points, target = np.concatenate(state.watched, axis=1), plan.options.target_ess or 0
    size = points.shape[0] * points.shape[1]
    block, least = max(1, CHECKED_BYTES // (8 * size)), np.inf
    for first in range(0, plan.body.readings(points[0, 0]).size, block):
        ess = mixing.ess(plan.body.readings(points, slice(first, first + block)), context)
        least = float(np.nan_to_num(ess, nan=1.0).min(initial=least))
    # Single precision may swap two ranks, which a thousandth covers.
    if least < 1.001 * target:
        room = context.limits.result_bytes // (8 * len(plan.names) * len(points))
        state.draws = min(room, ceil(state.draws * min(2.0, OVERSHOOT * target / least)))
        state.extensions += 1
    state.watching = (
        state.drawn < state.draws
        and state.extensions < MAX_EXTENSIONS
        and 4 * state.draws * len(points) * plan.body.coordinates <= _room(context)
    )
    state.watched = [points] if state.watching else []
