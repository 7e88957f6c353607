"""The goal `sample`: burn-in, then evenly spaced draws, a chunk at a time."""

from dataclasses import dataclass, field

import numpy as np

from workers.arrays import Array
from workers.context import Context
from workers.pns.kernels.bundles import TALLY_ROWS, Cooling, Span
from workers.pns.methods.annealing import PartialAnnealing
from workers.pns.methods.chains import CHUNK_BYTES, CHUNK_SECONDS, Chains, Chunk
from workers.pns.tune.plan import SamplePlan
from workers.sampler import Shard, Step
from workers.stats.streams import generator

RECORD_BYTES = 16  # a jump's multiplicity and chain, beside its state


@dataclass
class Sampling:
    first: int
    chains: Chains
    tally: Array
    """Since the burn-in."""
    best_state: Array | None = None
    best_score: float = -np.inf
    drawn: int = 0
    records: int = 0
    history: list[tuple[int, float]] = field(default_factory=list)
    """The draws of a chain at which the best score rose."""


def start_sampling(plan: SamplePlan, shard: Shard, context: Context) -> Sampling:
    model, method, share = plan.model, plan.method, shard.share(plan.chains)
    if plan.starts is None:
        random = generator(context.seed, "pns starts", share.start)
        states = model.disperse(random, len(share) * method.rungs)
        if plan.options.burn_in_jumps:
            states = _optimised(plan, states, share.start, context)
        states = states.reshape(len(share), method.rungs, -1)
    else:
        states = plan.starts[np.array(share) % len(plan.starts)]
    chains = method.chains_at(model, states, context.seed, "pns chains", share.start)
    return Sampling(share.start, chains, np.zeros((TALLY_ROWS, method.rungs)))


def advance_sampling(plan: SamplePlan, state: Sampling, context: Context) -> Step[Sampling]:
    model, method, chains = plan.model, plan.method, state.chains
    end, spacing = plan.burn_in + plan.steps, plan.spacing
    burning = chains.clock < plan.burn_in
    steps = method.chunk_steps(model, chains, end if burning else spacing, context)
    rows = 0
    if plan.options.keep_jumps and not burning:
        rate = len(chains.states) * (chains.acceptance[0] + 1 / method.scheme.swap_steps)
        steps = max(1, min(steps, int(CHUNK_BYTES / _row_bytes(chains) / rate)))
        threads = min(context.threads, len(chains.states))
        rows = int(1.2 * rate * min(steps, plan.steps) / threads) + 64
    until = min(plan.burn_in if burning else end, chains.clock + steps)
    first_draw = end - (plan.draws - 1 - state.drawn) * spacing
    span = Span(chains.clock, until, first_draw, spacing)
    chunk = method.advance(model, chains, span, context, rows)
    if burning:
        return Step(state, until / end, False, "burning in")
    state.tally += chunk.tally
    draws = {}
    if chunk.draws.shape[1]:
        values = model.values(chunk.draws)
        _note_best(plan, state, chunk.draws, values)
        state.drawn += chunk.draws.shape[1]
        draws = {"samples": model.shown(chunk.draws), "values": values}
    records = _jump_records(plan, state, chunk, until == end, context) if rows else {}
    return Step(state, until / end, until == end, "sampling", draws, records)


def _optimised(plan: SamplePlan, states: Array, first: int, context: Context) -> Array:
    """The states after `burn_in_jumps` jumps of optimisation PNS at the temperature sampled."""
    model, jumps, beta = plan.model, plan.options.burn_in_jumps, plan.options.beta
    options = plan.options.model_copy(update={"goal": "optimize", "sets": "random"})
    method = PartialAnnealing.of(model, options)
    runs = method.begin_at(model, states, context.seed, f"pns burn-in {first}")
    stride = max(1, int(CHUNK_SECONDS / len(states) / method.iteration_seconds(model)))
    for made in range(0, jumps, stride):
        context.progress("burning in", made / jumps)
        cooling = Cooling(beta, beta, False, jumps, made, min(jumps, made + stride))
        method.cool(model, runs, cooling, np.inf, context)
    return runs.chains.states[:, 0]


def _note_best(plan: SamplePlan, state: Sampling, draws: Array, values: Array) -> None:
    scores = plan.model.sign * values
    records = np.maximum.accumulate(np.append(state.best_score, scores.max(axis=0)))
    rises = np.flatnonzero(records[1:] > records[:-1]).tolist()
    state.history += [(state.drawn + draw + 1, float(records[draw + 1])) for draw in rises]
    if rises:
        state.best_state = draws[scores[:, rises[-1]].argmax(), rises[-1]].copy()
        state.best_score = float(records[-1])


def _row_bytes(chains: Chains) -> int:
    return chains.states[0, 0].nbytes + RECORD_BYTES


def _jump_records(
    plan: SamplePlan, state: Sampling, chunk: Chunk, last: bool, context: Context
) -> dict[str, Array]:
    parts = [(log.states, log.weights, log.chains) for log in chunk.jumps]
    if last:
        waiting = np.flatnonzero(state.chains.held)
        parts.append((state.chains.states[waiting, 0], state.chains.held[waiting], waiting))
    states, weights, chains = (np.concatenate(column) for column in zip(*parts, strict=True))
    state.records += len(weights)
    size = state.records * _row_bytes(state.chains) * plan.shards
    context.limits.require_result(size, "The jump chain")
    return {
        "jumps": plan.model.shown(states),
        "multiplicities": weights,
        "jump_chains": chains + state.first,
    }
