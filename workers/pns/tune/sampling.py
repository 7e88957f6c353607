"""The goal `sample`: every option that was left out, settled from the pilot."""

from math import ceil

import numpy as np

from schemas.pns import PnsOptions
from workers.arrays import Array
from workers.context import Context
from workers.pns.methods.protocol import USEFUL_DRAWS, SamplingMethod
from workers.pns.problem.model import Model
from workers.pns.problem.targets import WIDTH
from workers.pns.tune.choice import cheapest
from workers.pns.tune.device import on_gpu_if_faster, on_torch
from workers.pns.tune.pilot import Pilot
from workers.pns.tune.plan import SamplePlan
from workers.pns.tune.rounds import new_pilot, run_pilot

# By default the draws hold about SAMPLE_NUMBERS numbers in all.
MIN_SAMPLES, MAX_SAMPLES, SAMPLE_NUMBERS = 1000, 10_000, 2_000_000
TINY_STEPS = 20_000  # a job of no more steps in all would be outweighed by any pilot
# A parity of bits, which only the laziness of the moves disturbs, is forgotten in about so many.
MIN_SPACING = 100
BURN_IN_MEMORIES = 8
BUDGET_SECONDS = 30.0  # counted work for the default number of samples
UNSETTLED_SECONDS = 5.0  # spent on chains that the pilot could not bring to agree


def plan_sampling(model: Model, options: PnsOptions, context: Context) -> SamplePlan:
    n = len(model.names)
    usual = min(MAX_SAMPLES, max(MIN_SAMPLES, SAMPLE_NUMBERS // n))
    samples = options.samples or usual
    state_bytes = model.shown(np.zeros(n, model.dtype)).nbytes + 8
    context.limits.require_result(max(samples, options.chains or 1) * state_bytes, "The draws")
    pilot = new_pilot(model, options, context)
    context.limits.require_memory(
        len(pilot.states) * pilot.method.bytes_per_chain(model), "Holding the partial sets"
    )
    chains = _chains(model, pilot.method, options, samples, context)
    if not options.steps or options.steps * chains > TINY_STEPS or options.tempering:
        run_pilot(pilot, options, chains)
    model = pilot.model
    method = cheapest(model, pilot.methods, options.chains or 2 * WIDTH, pilot.acceptance)
    on_device = on_torch(pilot, method, options)
    method = on_device or method
    chains = _chains(model, method, options, samples, context)
    if not (on_device or options.chains):
        method = cheapest(model, pilot.methods, chains, pilot.acceptance)
    settled = np.isfinite(pilot.memory)
    spacing = max(MIN_SPACING, ceil(pilot.memory if settled else pilot.spacing))

    def length(chains: int) -> int:
        return options.steps or (ceil(samples / chains) + BURN_IN_MEMORIES) * spacing

    if settled or options.steps:  # other runs last a fixed time on any device
        method, chains = on_gpu_if_faster(pilot, method, chains, options, samples, length)
    shards = min(context.shards, chains)
    context.limits.require_memory(
        chains * method.bytes_per_chain(model) / shards, f"Running {chains:,} chains"
    )

    draws = ceil(samples / chains)
    if options.steps:
        steps = options.steps
        draws = min(draws, steps if options.samples else max(USEFUL_DRAWS, steps // spacing), steps)
        burn_in = min(BURN_IN_MEMORIES * spacing, steps) if settled else steps // 4
    else:
        budget = BUDGET_SECONDS * max(1, samples / usual) if settled else UNSETTLED_SECONDS
        budget = min(budget, context.limits.timeout_seconds / 6)
        each = method.step_seconds(model, chains, pilot.acceptance)
        affordable = max(1, min(int(budget / each), 2**52) // (draws + BURN_IN_MEMORIES))
        spacing = min(spacing, affordable) if settled else affordable
        steps = draws * spacing
        burn_in = BURN_IN_MEMORIES * spacing if settled else steps // 4
    return SamplePlan(
        model=model,
        options=options,
        method=method,
        chains=chains,
        shards=shards,
        burn_in=burn_in if options.burn_in is None else options.burn_in,
        steps=steps,
        draws=draws,
        starts=_starts(pilot, options, method.rungs),
        settled=bool(settled) if pilot.rounds else None,
        memory=pilot.memory,
        pilot_steps=pilot.steps,
        best_state=pilot.best_state,
        best_score=pilot.best_score,
    )


def _starts(pilot: Pilot, options: PnsOptions, rungs: int) -> Array | None:
    """The pilot's states are burnt in already, but a burn-in that was asked for starts afresh."""
    if pilot.model.starts is not None:
        return pilot.model.starts[:, None].repeat(rungs, axis=1)
    afresh = options.burn_in is not None or options.burn_in_jumps or not pilot.rounds
    return None if afresh else pilot.states


def _chains(
    model: Model, method: SamplingMethod, options: PnsOptions, samples: int, context: Context
) -> int:
    chains = options.chains or method.usual_chains(model, samples, context)
    if options.steps and options.samples:  # a step gives one draw at most
        return max(chains, ceil(samples / options.steps))
    return chains
