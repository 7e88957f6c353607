"""The state of a shard's chains, and one chunk of their run."""

from dataclasses import dataclass
from math import ceil

import numpy as np

from workers.arrays import Array
from workers.context import Context
from workers.mhar.methods.backends import choose_backend
from workers.mhar.methods.stepper import Chains, Stepper
from workers.mhar.methods.table import method_for
from workers.mhar.tune.plan import Plan
from workers.mhar.tune.schedule import can_hold, checked_margin
from workers.sampler import Shard, Step
from workers.stats import binned
from workers.stats.diagnostics import Diagnosis, diagnose
from workers.stats.draws import ArrayDraws
from workers.stats.streams import derive_seed

# Small enough for the allocator to reuse, where fresh pages would cost as much as the draws.
CHUNK_BYTES = 2**23
# Of a run for `target_ess`. Each at most doubles it.
MAX_EXTENSIONS = 5
# The ESS of many draws comes from binned ranks, and that of exact ones may be this much lower.
BINNED_ERROR = 0.01


@dataclass
class State:
    shard: int
    chains: Chains
    draws: int
    """Of each chain, when the run is over."""
    drawn: int = 0
    extensions: int = 0
    on_plane: bool = True
    held: Array | None = None
    """Room for all the draws of a run that will check their ESS, and gives them out only then."""
    diagnosis: Diagnosis | None = None
    """Of all the draws, if the check has made it."""


def start(plan: Plan, shard: Shard, context: Context) -> State:
    batches = shard.share(len(plan.schedule.edges) - 1)
    edges = plan.schedule.edges[batches.start : batches.stop + 1]
    edges = [edge - edges[0] for edge in edges]
    slack = np.tile(plan.body.slack(plan.start), (edges[-1], 1))
    chains = Chains.at(slack, edges, context.seed, "mhar", batches.start)
    state = State(shard.index, chains, plan.schedule.draws)
    # Shards cannot see each other's draws, and must all end with equally many.
    checking = plan.options.target_ess and shard.count == 1 and plan.body.dimension
    if checking and can_hold(edges[-1] * state.draws, plan.body, context):
        state.held = np.zeros((edges[-1], state.draws, len(plan.names)))
    return state


def advance(plan: Plan, state: State, context: Context) -> Step[State]:
    spacing, chains, body, width = plan.schedule.spacing, state.chains, plan.body, len(plan.names)
    count = min(state.draws - state.drawn, max(1, CHUNK_BYTES // (8 * width * len(chains.slack))))
    if body.dimension:
        until = spacing.clock_of(state.drawn + count)
        draws = _stepper(plan, state.shard, context).advance(chains, spacing, until, state.held)
    else:
        draws = np.tile(np.clip(body.origin, plan.low, plan.high), (len(chains.slack), count, 1))
    state.drawn += draws.shape[1]
    if draws.size and state.on_plane and (detail := plan.equalities.missed(draws)):
        context.warn("off_plane", detail)
        state.on_plane = False
    if state.held is not None:
        waiting = state.drawn < state.draws
        draws = draws[:, :0] if waiting else _checked(plan, state, state.held, context)
    done = state.drawn == state.draws
    return Step(
        state,
        fraction=1.0 if done else chains.clock / spacing.clock_of(state.draws),
        done=done,
        phase="burn_in" if chains.clock < spacing.burn_in else "sampling",
        draws={"samples": draws} if draws.size else {},
    )


def _stepper(plan: Plan, shard: int, context: Context) -> Stepper:
    name = f"mhar shard {shard}"
    if name not in context.cache:
        backend = choose_backend(method_for(plan.body, plan.schedule.moves), context)
        seed = derive_seed(context.seed, name)
        context.cache[name] = Stepper(backend, seed, (plan.low, plan.high))
    return context.cache[name]


def _checked(plan: Plan, state: State, draws: Array, context: Context) -> Array:
    """Plan more draws if these fall short of the target. Gives those that need not be held."""
    target, (chains, _, width) = plan.options.target_ess or 0, draws.shape
    found = diagnose(ArrayDraws(draws), context, constant=~plan.body.moving)
    # A variable that has not moved at all has one effective draw.
    least = float(np.nan_to_num(found.ess[plan.body.moving], nan=1.0).min())
    if chains * state.drawn >= binned.LEAST_DRAWS:
        least /= 1 + BINNED_ERROR
    if least < target:
        # The run's own ESS is a better guide than the pilot's, and needs half the margin.
        growth = min(2.0, (1 + checked_margin(target) / 2) * target / least)
        room = context.limits.result_bytes // (8 * width * chains)
        state.draws = min(room, ceil(state.draws * growth))
        state.extensions += 1
    state.held = None
    if state.drawn == state.draws:
        state.diagnosis = found
    elif state.extensions < MAX_EXTENSIONS and can_hold(chains * state.draws, plan.body, context):
        state.held = np.zeros((chains, state.draws, width))
        state.held[:, : state.drawn] = draws
        return draws[:, :0]
    return draws
