"""The goal `optimize`: the methods that race, their schedules, and when the search may end."""

from math import ceil

import numpy as np

from schemas.pns import PnsOptions
from workers.context import Context
from workers.pns.methods.protocol import SearchMethod
from workers.pns.methods.tempering import LaneTempering
from workers.pns.problem.binary import BinaryModel
from workers.pns.problem.model import Model
from workers.pns.tune.choice import search_methods
from workers.pns.tune.device import search_on_torch
from workers.pns.tune.plan import Entrant, SearchPlan
from workers.pns.tune.table import TUNERS

# Counted seconds of each thread: what a search spends by itself, and with a target to reach.
BUDGET_SECONDS, TARGET_BUDGET_SECONDS = 10.0, 60.0
TEMPERING_WAITS = 0.25  # annealing settles most models sooner than this


def plan_search(model: Model, options: PnsOptions, context: Context) -> SearchPlan:
    methods = search_methods(model, options)
    method = methods[-1]
    usual = method.busy_chains(context.threads * context.shards)
    given = 0 if model.starts is None else len(model.starts)
    chains = options.chains or options.samples or max(usual, given)
    budget = BUDGET_SECONDS if options.target_value is None else TARGET_BUDGET_SECONDS
    budget = min(budget, context.limits.timeout_seconds / 4)
    if on_torch := search_on_torch(model, method, options, budget, context):
        method, chains = on_torch
        methods = [method]
    context.limits.require_memory(
        2 * chains * method.bytes_per_chain(model) / context.shards, f"Running {chains:,} chains"
    )
    goal = model.sign * model.best_possible
    if options.target_value is not None:
        goal = min(goal, model.sign * options.target_value)
    goal -= model.tie(goal) if np.isfinite(goal) else 0.0
    return SearchPlan(
        model=model,
        options=options,
        method=method,
        chains=chains,
        shards=min(context.shards, chains),
        entrants=_entrants(model, methods, options, context),
        proof=method.proof(model) if options.left_open() else None,
        goal=goal,
        enough=np.inf if options.target_value is None else model.kernel_f(model.sign * goal),
        budget=budget,
    )


def _entrants(
    model: Model, methods: list[SearchMethod], options: PnsOptions, context: Context
) -> list[Entrant]:
    usual = TUNERS[type(model)].schedule(model, options.schedule, context)
    steps = options.sweeps * len(model.names) if options.sweeps else options.steps
    entrants = [
        Entrant(
            method,
            usual if options.schedule else method.schedule(model, usual, context),
            ceil(steps / method.steps_per_iteration(model)) if steps else None,
        )
        for method in methods
    ]
    races = options.left_open() and options.tempering is None and methods[-1].backend == "numba"
    if isinstance(model, BinaryModel) and races:
        entrants.append(Entrant(LaneTempering.of(model, options), usual, waits=TEMPERING_WAITS))
    return entrants
