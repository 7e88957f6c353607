"""The goal `optimize`: rounds of independent runs, each round longer than the last."""

import time
from dataclasses import dataclass, field
from math import ceil
from typing import Literal

import numpy as np

from schemas.errors import Refusal
from schemas.pns import Algorithm, PnsOptions
from workers.context import Context
from workers.pns.chains import CHUNK_SECONDS, bytes_per_chain
from workers.pns.kernels.climbs import Cooling
from workers.pns.kernels.tiles import LANES
from workers.pns.methods import Method, iteration_seconds, method_for
from workers.pns.models.binary import MAX_TOTAL, BinaryModel, sign_of
from workers.pns.models.continuous import ContinuousModel
from workers.pns.models.reading import Model
from workers.pns.runs import LaneRuns, SingleRuns, kernel_f, sweep_seconds
from workers.pns.schedules import schedule_for
from workers.sampler import Array, Shard, Step
from workers.stats.streams import generator

Stop = Literal["steps", "agreement", "target", "bound", "time_limit", "budget"]

# The first runs in lanes make a sweep for every few variables, within these limits.
VARIABLES_PER_SWEEP, MIN_FIRST_SWEEPS, MAX_FIRST_SWEEPS = 8, 16, 256
FIRST_ITERATIONS = 256
GROWTH = 2
SINGLE_CHAINS = 8
# Counted seconds of each thread: what a search spends by itself, and with a target to reach.
BUDGET_SECONDS, TARGET_BUDGET_SECONDS = 10.0, 60.0
# Runs can agree on a wide valley long before one finds a narrow, deeper one. So agreement counts
# only after this long, or after this many steps for each state that there is.
PATIENCE_SECONDS, PATIENCE_STEPS_PER_STATE = 0.5, 100
AGREEING_SHARE = 0.25
QUIET_SHARE = 0.75  # of the work must have passed without an improvement
ROUND_SECONDS = 1e-4  # what a round costs outside the kernels
# Values count as equal within these shares of their scale: rounding, and a continuous run's aim.
TIE, CONTINUOUS_TIE = 1e-12, 1e-6
CONTINUOUS_DECADES = 8.0
KEPT_OUTCOMES = 2048


@dataclass(frozen=True)
class SearchPlan:
    model: Model
    options: PnsOptions
    method: Method
    schedule: Cooling
    chains: int
    shards: int
    tie: float
    goal: float
    """The score that ends the search: the target's, or else the best conceivable."""
    enough: float
    """The target in the kernels' f. Reaching it cuts all runs short; a proof lets them finish."""
    budget: float


@dataclass
class Search:
    """Scores are values times the sign of the sense, so that higher is better."""

    first: int
    best: Array
    scores: Array
    runs: LaneRuns | SingleRuns | None = None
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


def plan_search(model: Model, options: PnsOptions, context: Context) -> SearchPlan:
    algorithm: Algorithm = options.algorithm
    if algorithm == "auto":
        algorithm = "pns" if options.set_size or options.sets else "metropolis"
    lanes = isinstance(model, BinaryModel) and algorithm == "metropolis"
    method = method_for(model, algorithm, "lanes" if lanes else "single", options)
    workers = context.threads * context.shards
    usual = LANES * workers if lanes else max(SINGLE_CHAINS, 2 * workers)
    chains = options.chains or options.samples or usual
    context.limits.require_memory(
        2 * chains * bytes_per_chain(model, method) / context.shards, f"Running {chains:,} chains"
    )
    sign, tie = sign_of(model.sense), 0.0
    if isinstance(model, BinaryModel):
        tie = TIE * model.largest_gain
    elif isinstance(model, ContinuousModel):
        width = model.target.high - model.target.low
        reach = np.where(np.isfinite(width), width, 10 * np.maximum(model.scales, 1.0))
        size = options.step_size
        model = model.with_offsets(np.full_like(reach, size) if size else reach, CONTINUOUS_DECADES)
    goal = sign * model.best_possible
    if options.target_value is not None:
        goal = min(goal, sign * options.target_value)
    goal -= tie + (TIE * abs(goal) if np.isfinite(goal) else 0.0)
    budget = BUDGET_SECONDS if options.target_value is None else TARGET_BUDGET_SECONDS
    return SearchPlan(
        model=model,
        options=options,
        method=method,
        schedule=schedule_for(model, options.schedule, context),
        chains=chains,
        shards=min(context.shards, chains),
        tie=tie,
        goal=goal,
        enough=np.inf if options.target_value is None else kernel_f(model, sign * goal),
        budget=min(budget, context.limits.timeout_seconds / 4),
    )


def start_search(plan: SearchPlan, shard: Shard, context: Context) -> Search:
    share = shard.share(plan.chains)
    best = np.zeros((len(share), len(plan.model.names)), plan.model.dtype)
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
        values = sign_of(plan.model.sense) * search.scores + 0.0
        draws = {"samples": plan.model.shown(search.best)[:, None], "values": values[:, None]}
        return Step(search, 1.0, True, "optimizing", draws)
    if limit:
        fraction = search.elapsed / limit
    else:
        fraction = (
            search.position / search.length if plan.options.steps else search.spent / plan.budget
        )
    return Step(search, min(fraction, 1.0), False, "optimizing")


def tie_at(plan: SearchPlan, score: float) -> float:
    if isinstance(plan.model, ContinuousModel):
        return CONTINUOUS_TIE * max(1.0, abs(score))
    return plan.tie + TIE * abs(score)


def steps_per_iteration(plan: SearchPlan) -> int:
    return len(plan.model.names) if plan.method.engine == "lanes" else 1


def _begin_round(plan: SearchPlan, search: Search, context: Context) -> None:
    model, count = plan.model, len(search.best)
    purpose = f"pns search {search.first} {search.round}"
    if isinstance(model, BinaryModel) and plan.method.engine == "lanes":
        search.runs = LaneRuns.begin(model, count, context.seed, purpose)
        length = min(max(MIN_FIRST_SWEEPS, model.moves // VARIABLES_PER_SWEEP), MAX_FIRST_SWEEPS)
        length = max(1, min(length, int(_seconds_left(plan, search) / sweep_seconds(model) / 2)))
    else:
        states = model.disperse(generator(context.seed, purpose, "starts"), count)
        search.runs = SingleRuns.begin(model, plan.method, states, context.seed, purpose)
        length = max(FIRST_ITERATIONS, 2 * len(model.names))
    if not search.round:
        start = sign_of(model.sense) * model.values(search.runs.best_states()[0])
        search.history.append((0, float(start)))
    if plan.options.steps:
        length = ceil(plan.options.steps / steps_per_iteration(plan))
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

    def stretch(iteration_cost: float) -> Cooling:
        last = min(search.length, search.position + max(1, int(seconds / iteration_cost)))
        return plan.schedule._replace(length=search.length, first=search.position, last=last)

    if isinstance(runs, LaneRuns):
        assert isinstance(model, BinaryModel)
        cooling = stretch(sweep_seconds(model))
        steps, cost = runs.go(model, cooling, plan.enough, bool(options.tempering), context)
    else:
        cooling = stretch(iteration_seconds(model, plan.method.rule))
        steps, cost = runs.go(model, plan.method, cooling, plan.enough, context)
    search.position, search.steps = cooling.last, search.steps + steps
    search.spent += cost / threads + ROUND_SECONDS
    scores = _collect(plan, search, runs.best_states())
    top = float(search.scores.max())
    reached = top >= plan.goal
    if search.position == search.length or (reached and options.target_value is not None):
        hits = int((scores >= top - tie_at(plan, top)).sum())
        search.hits, search.finished_runs = search.hits + hits, search.finished_runs + len(scores)
        search.outcomes = (search.outcomes + scores[:KEPT_OUTCOMES].tolist())[-KEPT_OUTCOMES:]
        search.pace = (search.spent - search.round_start) / search.length
        search.runs, search.round = None, search.round + 1
        search.stopped_by = _verdict(plan, search, reached, hits / len(scores))


def _collect(plan: SearchPlan, search: Search, states: Array) -> Array:
    """Scores the runs from scratch, and lets each chain keep its best. Spare lanes help too."""
    scores = sign_of(plan.model.sense) * plan.model.values(states)
    before, count = float(search.scores.max()), len(search.best)
    for first in range(0, len(states), count):
        part = scores[first : first + count]
        better = np.flatnonzero(part > search.scores[: len(part)])
        search.best[better], search.scores[better] = states[first + better], part[better]
    top = float(search.scores.max())
    if isinstance(plan.model, ContinuousModel) and top > MAX_TOTAL:
        raise Refusal(
            "unbounded",
            f"log_density rose past {MAX_TOTAL:g}, so it seems to have no maximum. Give the "
            "variables bounds, or check its sign: the search looks for the highest value.",
        )
    if top - tie_at(plan, top) > before:
        search.hits, search.improved_at = 0, search.spent
        search.history.append((search.steps, top))
    return scores


def _verdict(plan: SearchPlan, search: Search, reached: bool, agreeing: float) -> Stop | None:
    options, model = plan.options, plan.model
    if reached:
        top = float(search.scores.max())
        proven = top >= sign_of(model.sense) * model.best_possible - tie_at(plan, top)
        return "bound" if proven or options.target_value is None else "target"
    if options.time_limit_seconds:
        return None
    if options.steps:
        return "steps"
    if plan.budget - search.spent < search.length * search.pace:
        return "budget"
    states = 2.0 ** min(len(model.names), 100) if isinstance(model, BinaryModel) else np.inf
    exhaustive = search.steps >= PATIENCE_STEPS_PER_STATE * states
    patient = options.target_value is None and search.spent >= PATIENCE_SECONDS
    quiet = search.improved_at <= (1 - QUIET_SHARE) * search.spent
    agreed = quiet and agreeing >= AGREEING_SHARE and search.hits > 1
    return "agreement" if agreed and (patient or exhaustive) else None
