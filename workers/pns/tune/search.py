"""The goal `optimize`: the method, its schedule, and when the search may end."""

import numpy as np

from schemas.pns import PnsOptions
from workers.context import Context
from workers.pns.problem.model import TIE, Model
from workers.pns.tune.choice import search_method
from workers.pns.tune.plan import SearchPlan
from workers.pns.tune.table import TUNERS

# Counted seconds of each thread: what a search spends by itself, and with a target to reach.
BUDGET_SECONDS, TARGET_BUDGET_SECONDS = 10.0, 60.0


def plan_search(model: Model, options: PnsOptions, context: Context) -> SearchPlan:
    method = search_method(model, options, context)
    usual = method.busy_chains(context.threads * context.shards)
    chains = options.chains or options.samples or usual
    context.limits.require_memory(
        2 * chains * method.bytes_per_chain(model) / context.shards, f"Running {chains:,} chains"
    )
    goal = model.sign * model.best_possible
    if options.target_value is not None:
        goal = min(goal, model.sign * options.target_value)
    goal -= model.rounding + (TIE * abs(goal) if np.isfinite(goal) else 0.0)
    budget = BUDGET_SECONDS if options.target_value is None else TARGET_BUDGET_SECONDS
    return SearchPlan(
        model=model,
        options=options,
        method=method,
        chains=chains,
        shards=min(context.shards, chains),
        schedule=TUNERS[type(model)].schedule(model, options.schedule, context),
        goal=goal,
        enough=np.inf if options.target_value is None else model.kernel_f(model.sign * goal),
        budget=min(budget, context.limits.timeout_seconds / 4),
    )
