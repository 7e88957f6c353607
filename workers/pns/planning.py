"""The goal `sample`: every option that was left out, settled from the pilot."""

from dataclasses import dataclass
from math import ceil

import numpy as np

from schemas.pns import PnsOptions
from workers.context import Context
from workers.pns import tuning
from workers.pns.chains import bytes_per_chain
from workers.pns.kernels.tiles import LANES
from workers.pns.methods import Method, cheapest, step_seconds
from workers.pns.models.continuous import ContinuousModel
from workers.pns.models.reading import Model
from workers.pns.pilot import Pilot
from workers.pns.tensors.choice import torch_chains, torch_method, torch_step_seconds
from workers.sampler import Array

# By default the draws hold about SAMPLE_NUMBERS numbers in all.
MIN_SAMPLES, MAX_SAMPLES, SAMPLE_NUMBERS = 1000, 10_000, 2_000_000
MIN_CHAINS, SINGLE_CHAINS = 4, 16
MIN_DRAWS = 16  # of a chain, for its diagnostics to mean anything
TINY_STEPS = 20_000  # a job of no more steps in all would be outweighed by any pilot
# A parity of bits, which only the laziness of the moves disturbs, is forgotten in about so many.
MIN_SPACING = 100
BURN_IN_MEMORIES = 8
BUDGET_SECONDS = 30.0  # counted work for the default number of samples
UNSETTLED_SECONDS = 5.0  # spent on chains that the pilot could not bring to agree


@dataclass(frozen=True)
class SamplePlan:
    model: Model
    options: PnsOptions
    method: Method
    chains: int
    shards: int
    burn_in: int
    steps: int
    draws: int
    starts: Array | None
    """The pilot's last states; None for dispersed ones."""
    settled: bool | None
    """Whether the pilot's chains agreed; None if there was no pilot."""
    pilot_steps: int
    best_state: Array | None
    best_score: float

    @property
    def spacing(self) -> int:
        return self.steps // self.draws


def plan_sampling(model: Model, options: PnsOptions, context: Context) -> SamplePlan:
    n = len(model.names)
    usual = min(MAX_SAMPLES, max(MIN_SAMPLES, SAMPLE_NUMBERS // n))
    samples = options.samples or usual
    state_bytes = model.shown(np.zeros(n, model.dtype)).nbytes + 8
    context.limits.require_result(max(samples, options.chains or 1) * state_bytes, "The draws")
    if isinstance(model, ContinuousModel) and options.step_size:
        model = model.with_offsets(np.full(n, options.step_size))
    pilot = tuning.begin(model, options, context)
    context.limits.require_memory(
        len(pilot.states) * bytes_per_chain(model, pilot.method), "Holding the partial sets"
    )
    chains = _chains(pilot.method, options, samples, context)
    if not options.steps or options.steps * chains > TINY_STEPS or options.tempering:
        tuning.tune(pilot, options, chains)
    model = pilot.model
    method = cheapest(model, pilot.methods, options.chains or 2 * LANES, pilot.acceptance)
    chains = _chains(method, options, samples, context)
    if on_device := torch_method(model, method, options, pilot.acceptance, context):
        method = on_device
        chains = options.chains or torch_chains(model, method, options, samples, context)
    elif not options.chains:
        method = cheapest(model, pilot.methods, chains, pilot.acceptance)
    shards = min(context.shards, chains)
    context.limits.require_memory(
        chains * bytes_per_chain(model, method) / shards, f"Running {chains:,} chains"
    )

    draws, settled = ceil(samples / chains), np.isfinite(pilot.memory)
    spacing = max(MIN_SPACING, ceil(pilot.memory if settled else pilot.spacing))
    if options.steps:
        steps = options.steps
        draws = min(draws, steps if options.samples else max(MIN_DRAWS, steps // spacing), steps)
        burn_in = min(BURN_IN_MEMORIES * spacing, steps) if settled else steps // 4
    else:
        budget = BUDGET_SECONDS * max(1, samples / usual) if settled else UNSETTLED_SECONDS
        budget = min(budget, context.limits.timeout_seconds / 6)
        each = step_seconds(model, method, chains, pilot.acceptance)
        if on_device:
            each = torch_step_seconds(model, method, chains, pilot.acceptance, context)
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
        starts=_starts(pilot, options),
        settled=bool(settled) if pilot.trials else None,
        pilot_steps=pilot.steps,
        best_state=pilot.best_state,
        best_score=pilot.best_score,
    )


def _starts(pilot: Pilot, options: PnsOptions) -> Array | None:
    """The pilot's states are burnt in already, but a burn-in that was asked for starts afresh."""
    afresh = options.burn_in is not None or options.burn_in_jumps or not pilot.trials
    return None if afresh else pilot.states


def _chains(method: Method, options: PnsOptions, samples: int, context: Context) -> int:
    """Enough to fill every lane of every thread, but not so many that each gives few draws."""
    if options.chains:
        return options.chains
    workers = context.threads * context.shards
    full = max(SINGLE_CHAINS, 2 * workers)
    if method.engine == "lanes":
        full = method.bundle_chains * max(2, workers, ceil(SINGLE_CHAINS / method.bundle_chains))
    chains = min(full, max(MIN_CHAINS, context.shards, samples // MIN_DRAWS), samples)
    return (
        max(chains, ceil(samples / options.steps)) if options.steps and options.samples else chains
    )
