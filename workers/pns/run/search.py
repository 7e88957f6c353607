"""The goal `optimize`: rounds of independent runs, each round longer than the last."""

import time
from dataclasses import dataclass, field
from math import ceil
from typing import Literal

import numpy as np

from schemas.errors import Refusal
from workers.arrays import Array
from workers.context import Context
from workers.pns.methods.chains import CHUNK_SECONDS
from workers.pns.methods.protocol import Runs
from workers.pns.problem.model import MAX_TOTAL
from workers.pns.tune.plan import SearchPlan
from workers.sampler import Shard, Step

Stop = Literal["steps", "agreement", "target", "bound", "time_limit", "budget"]

GROWTH = 2
# Runs can agree on a wide valley long before one finds a narrow, deeper one. So agreement counts
# only after this long, or after this many steps for each state that there is.
PATIENCE_SECONDS, PATIENCE_STEPS_PER_STATE = 0.5, 100
AGREEING_SHARE = 0.25
QUIET_SHARE = 0.75  # of the work must have passed without an improvement
ROUND_SECONDS = 1e-4  # what a round costs outside the kernels
KEPT_OUTCOMES = 2048


@dataclass
class Search:
    first: int
    best: Array
    scores: Array
    runs: Runs | None = None
    round: int = 0
    length: int = 0
    position: int = 0
    round_start: float = 0.0
    pace: float = 0.0
    """The counted seconds per iteration of the last round."""
    steps: int = 0
    spent: float = 0.0
    improved_at: float = 0.0
    elapsed: float = 0.0
    """On the clock, and kept only under a time limit."""
    finished_runs: int = 0
    hits: int = 0
    history: list[tuple[int, float]] = field(default_factory=list)
    outcomes: list[float] = field(default_factory=list)
    """The scores of the latest runs."""
    stopped_by: Stop | None = None


def start_search(plan: SearchPlan, shard: Shard, context: Context) -> Search:
    share = shard.share(plan.chains)
    best: Array = np.zeros((len(share), len(plan.model.names)), plan.model.dtype)
    return Search(share.start, best, np.full(len(share), -np.inf))


def advance_search(plan: SearchPlan, search: Search, context: Context) -> Step[Search]:
    limit, until = plan.options.time_limit_seconds, search.spent + CHUNK_SECONDS
    while search.stopped_by is None and search.spent < until:
        began = time.monotonic()
        if search.runs is None:
            _begin_round(plan, search, context)
        _continue_round(plan, search, context)
        if limit:
            search.elapsed += time.monotonic() - began
            if search.elapsed >= limit:
                search.stopped_by = search.stopped_by or "time_limit"
    if search.stopped_by:
        search.runs = None
        values = plan.model.sign * search.scores + 0.0
        draws = {"samples": plan.model.shown(search.best)[:, None], "values": values[:, None]}
        return Step(search, 1.0, True, "optimizing", draws)
    if limit:
        fraction = search.elapsed / limit
    elif plan.options.steps:
        fraction = search.position / search.length
    else:
        fraction = search.spent / plan.budget
    return Step(search, min(fraction, 1.0), False, "optimizing")


def _begin_round(plan: SearchPlan, search: Search, context: Context) -> None:
    model, method, count = plan.model, plan.method, len(search.best)
    purpose = f"pns search {search.first} {search.round}"
    search.runs = method.begin(model, count, context.seed, purpose)
    length = method.first_length(model, _seconds_left(plan, search))
    if not search.round:
        start = model.sign * model.values(search.runs.best_states()[0])
        search.history.append((0, float(start)))
    if plan.options.steps:
        length = ceil(plan.options.steps / method.steps_per_iteration(model))
    elif search.round:
        # A run that is cut short never gets cold, so the last one is made to fit.
        room = _seconds_left(plan, search) / search.pace
        length = max(length, int(min(GROWTH * search.length, room)))
    search.length, search.position, search.round_start = length, 0, search.spent


def _seconds_left(plan: SearchPlan, search: Search) -> float:
    if limit := plan.options.time_limit_seconds:
        speed = search.spent / search.elapsed if search.elapsed else 1.0
        return 0.9 * (limit - search.elapsed) * speed
    return plan.budget - search.spent


def _continue_round(plan: SearchPlan, search: Search, context: Context) -> None:
    model, runs, options = plan.model, search.runs, plan.options
    assert runs is not None
    units = len(runs.best_f)
    threads = min(context.threads, units)
    seconds = min(CHUNK_SECONDS, (options.time_limit_seconds or np.inf) / 10) * threads / units
    iterations = max(1, int(seconds / plan.method.iteration_seconds(model)))
    last = min(search.length, search.position + iterations)
    cooling = plan.schedule._replace(length=search.length, first=search.position, last=last)
    steps, cost = plan.method.cool(model, runs, cooling, plan.enough, context)
    search.position, search.steps = cooling.last, search.steps + steps
    search.spent += cost / threads + ROUND_SECONDS
    scores = _collect(plan, search, runs.best_states())
    top = float(search.scores.max())
    reached = top >= plan.goal
    if search.position == search.length or (reached and options.target_value is not None):
        hits = int((scores >= top - plan.model.tie(top)).sum())
        search.hits, search.finished_runs = search.hits + hits, search.finished_runs + len(scores)
        search.outcomes = (search.outcomes + scores[:KEPT_OUTCOMES].tolist())[-KEPT_OUTCOMES:]
        search.pace = (search.spent - search.round_start) / search.length
        search.runs, search.round = None, search.round + 1
        search.stopped_by = _reason_to_stop(plan, search, reached, hits / len(scores))


def _collect(plan: SearchPlan, search: Search, states: Array) -> Array:
    """Scores the runs from scratch, and lets each chain keep its best. Spare lanes help too."""
    scores = plan.model.sign * plan.model.values(states)
    before, count = float(search.scores.max()), len(search.best)
    for first in range(0, len(states), count):
        part = scores[first : first + count]
        better = np.flatnonzero(part > search.scores[: len(part)])
        search.best[better], search.scores[better] = states[first + better], part[better]
    top = float(search.scores.max())
    if top > MAX_TOTAL:  # other models were refused as they were read, so this is a density
        raise Refusal(
            "unbounded",
            f"log_density rose past {MAX_TOTAL:g}, so it seems to have no maximum. Give the "
            "variables bounds, or check its sign: the search looks for the highest value.",
        )
    if top - plan.model.tie(top) > before:
        search.hits, search.improved_at = 0, search.spent
        search.history.append((search.steps, top))
    return scores


def _reason_to_stop(
    plan: SearchPlan, search: Search, reached: bool, agreeing: float
) -> Stop | None:
    options, model = plan.options, plan.model
    if reached:
        top = float(search.scores.max())
        proven = top >= model.sign * model.best_possible - plan.model.tie(top)
        return "bound" if proven or options.target_value is None else "target"
    if options.time_limit_seconds:
        return None
    if options.steps:
        return "steps"
    if plan.budget - search.spent < search.length * search.pace:
        return "budget"
    states = 2.0 ** min(len(model.names), 100) if model.two_valued else np.inf
    exhaustive = search.steps >= PATIENCE_STEPS_PER_STATE * states
    patient = options.target_value is None and search.spent >= PATIENCE_SECONDS
    quiet = search.improved_at <= (1 - QUIET_SHARE) * search.spent
    agreed = quiet and agreeing >= AGREEING_SHARE and search.hits > 1
    return "agreement" if agreed and (patient or exhaustive) else None
