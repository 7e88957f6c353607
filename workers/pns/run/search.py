"""The goal `optimize`: rounds of fresh runs, which grow longer until the search may stop."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from workers.arrays import Array
from workers.context import Context
from workers.pns.methods.chains import CHUNK_SECONDS
from workers.pns.methods.protocol import Lesson, Runs
from workers.pns.run.race import GRACE_ROUNDS, Track, next_entrant, next_length
from workers.pns.run.record import Record, hits_needed, scores_of
from workers.pns.tune.plan import SearchPlan
from workers.sampler import Shard, Step
from workers.stats.streams import derive_seed

Stop = Literal["steps", "agreement", "target", "bound", "time_limit", "budget"]

# Runs can agree on a wide valley long before one finds a narrow, deeper one. So agreement counts
# only after this long, or after this many steps for each state that there is.
PATIENCE_SECONDS, PATIENCE_STEPS_PER_STATE = 0.5, 100
QUIET_SHARE = 0.75  # of the work must have passed without an improvement
ROUND_SECONDS = 2e-4  # what a round costs outside the kernels
PROOF_RATIO = 8  # a proof may cost so many times what the search has spent
# What a search leaves of the timeout for its last step and its result: a share, within limits.
RESERVE_SHARE, MAX_RESERVE_SHARE = 0.1, 0.4
MIN_RESERVE_SECONDS, MAX_RESERVE_SECONDS = 1.0, 30.0
LEARNING_SHARE = 0.25  # of a round's work


@dataclass
class Round:
    entrant: int
    runs: Runs
    length: int
    seeded: bool
    """Whether its runs began at the user's states."""
    top_before: float
    position: int = 0
    seconds: float = 0.0


@dataclass
class Search:
    first: int
    record: Record
    tracks: list[Track]
    memory: Any = None
    """What the plan's method keeps between rounds."""
    round: Round | None = None
    rounds: int = 0
    steps: int = 0
    spent: float = 0.0
    improved_at: float = 0.0
    time_limit: float | None = None
    elapsed: float = 0.0
    """On the clock, and kept only under a time limit."""
    stopped_by: Stop | None = None


def start_search(plan: SearchPlan, shard: Shard, context: Context) -> Search:
    model, share = plan.model, shard.share(plan.chains)
    best: Array = np.zeros((len(share), len(model.names)), model.dtype)
    record = Record(best, np.full(len(share), -np.inf))
    search = Search(share.start, record, [Track() for _ in plan.entrants])
    if limit := plan.options.time_limit_seconds:
        search.time_limit = min(limit, max(_deadline(context) - context.clock(), ROUND_SECONDS))
    if model.starts is not None:
        starts = _starts(plan, search)
        _learn(plan, search, starts, record.collect(model, starts, "initial state", 0), 0, context)
    return search


def advance_search(plan: SearchPlan, search: Search, context: Context) -> Step[Search]:
    limit, until = search.time_limit, search.spent + CHUNK_SECONDS
    while search.stopped_by is None and search.spent < until:
        began, rises = context.clock(), len(search.record.history)
        search.round = current = search.round or _new_round(plan, search, context)
        _continue_round(plan, search, current, context)
        states, label = current.runs.best_states(), plan.entrants[current.entrant].method.label
        scores = search.record.collect(plan.model, states, label, search.steps)
        reached = plan.options.target_value is not None and search.record.top >= plan.goal
        if ended := current.position == current.length or reached:
            _end_round(plan, search, current, states, scores, context)
        if len(search.record.history) > rises:
            search.improved_at = search.spent
        if ended:
            search.stopped_by = search.stopped_by or _reason_to_stop(plan, search, current)
        if limit:
            search.elapsed += context.clock() - began
            if search.elapsed >= limit or context.clock() >= _deadline(context):
                search.stopped_by = search.stopped_by or "time_limit"
    if search.stopped_by:
        return _last_step(plan, search)
    if limit:
        fraction = search.elapsed / limit
    elif plan.entrants[0].length:
        done = search.round.position / search.round.length if search.round else 0.0
        fraction = (search.rounds + done) / len(plan.entrants)
    else:
        fraction = search.spent / plan.budget
    return Step(search, min(fraction, 1.0), False, "optimizing")


def _last_step(plan: SearchPlan, search: Search) -> Step[Search]:
    model, record = plan.model, search.record
    _fall_back_on_known(plan, search)
    record.fill()
    search.round = search.memory = None
    values = model.sign * record.scores + 0.0
    draws = {"samples": model.shown(record.best)[:, None], "values": values[:, None]}
    return Step(search, 1.0, True, "optimizing", draws)


def _starts(plan: SearchPlan, search: Search) -> Array:
    starts = plan.model.starts
    assert starts is not None
    return starts[(search.first + np.arange(len(search.record.best))) % len(starts)]


def _deadline(context: Context) -> float:
    """The reading of the job's clock at which a timed search has to end."""
    timeout = context.limits.timeout_seconds
    reserve = max(RESERVE_SHARE * timeout, MIN_RESERVE_SECONDS)
    return timeout - min(reserve, MAX_RESERVE_SECONDS, MAX_RESERVE_SHARE * timeout)


def _seconds_left(plan: SearchPlan, search: Search) -> float:
    """Counted, at the pace that the clock has shown so far."""
    if search.time_limit:
        speed = search.spent / search.elapsed if search.elapsed else 1.0
        return max(0.0, 0.95 * (search.time_limit - search.elapsed) * speed)
    return max(0.0, plan.budget - search.spent)


def _new_round(plan: SearchPlan, search: Search, context: Context) -> Round:
    model, record, left = plan.model, search.record, _seconds_left(plan, search)
    place = next_entrant(plan, search.tracks, search.spent, left)
    entrant, track = plan.entrants[place], search.tracks[place]
    method, purpose = entrant.method, f"pns search {search.first} {search.rounds}"
    # A schedule of the user's may be too cold for anything but their own states.
    wanted = not track.length or plan.options.schedule is not None
    if seeded := model.starts is not None and method.complete and wanted:
        runs = method.begin_at(model, _starts(plan, search), context.seed, purpose)
    else:
        runs = method.begin(model, len(record.best), context.seed, purpose)
    if not search.rounds and not record.history:
        start = float(scores_of(model, runs.best_states()[:1])[0])
        record.history += [(0, start)] if np.isfinite(start) else []
    shortest = method.first_length(model, left)
    length = entrant.length or next_length(track, shortest, search.spent, left)
    return Round(place, runs, length, seeded, record.top)


def _continue_round(plan: SearchPlan, search: Search, current: Round, context: Context) -> None:
    model, entrant, units = plan.model, plan.entrants[current.entrant], len(current.runs.best_f)
    method, threads = entrant.method, min(context.threads, units)
    seconds = min(CHUNK_SECONDS, (search.time_limit or np.inf) / 20) * threads / units
    iterations = max(1, int(seconds / method.iteration_seconds(model)))
    last = min(current.length, current.position + iterations)
    cooling = entrant.schedule._replace(length=current.length, first=current.position, last=last)
    steps, cost = method.cool(model, current.runs, cooling, plan.enough, context)
    cost = cost / threads + ROUND_SECONDS
    current.position, current.seconds = last, current.seconds + cost
    search.steps, search.spent = search.steps + steps, search.spent + cost


def _end_round(
    plan: SearchPlan, search: Search, current: Round, states: Array, scores: Array, context: Context
) -> None:
    model, record, track = plan.model, search.record, search.tracks[current.entrant]
    evidence = plan.entrants[current.entrant].method.independent(current.runs, scores)
    if current.seeded:  # runs from one state are no evidence for each other
        evidence = evidence[: len(np.unique(_starts(plan, search), axis=0))]
    hits = record.count(model, evidence)
    track.note(scores, model.tie(record.top))
    track.length, track.seconds = current.length, current.seconds
    track.spent += current.seconds
    repeated = hits > 0 and record.top - model.tie(record.top) <= current.top_before
    track.grace = GRACE_ROUNDS if repeated else max(0, track.grace - 1)
    search.round, search.rounds = None, search.rounds + 1
    _fall_back_on_known(plan, search)
    if record.top >= plan.goal:
        return
    if plan.proof and plan.proof.seconds <= min(
        PROOF_RATIO * search.spent, _seconds_left(plan, search)
    ):
        record.collect(model, plan.proof.optimum(model)[None], "enumeration", search.steps)
        search.stopped_by = "bound"
    else:
        _learn(plan, search, states, scores, LEARNING_SHARE * current.seconds, context)


def _fall_back_on_known(plan: SearchPlan, search: Search) -> None:
    if plan.model.known is not None:
        search.record.collect(plan.model, plan.model.known, "branch and bound", search.steps)


def _learn(
    plan: SearchPlan, search: Search, states: Array, scores: Array, seconds: float, context: Context
) -> None:
    model, method = plan.model, plan.method
    seed = derive_seed(context.seed, "pns lesson", search.first, search.rounds)
    seconds = min(seconds, _seconds_left(plan, search))
    lesson = Lesson(states, scores, plan.entrants[plan.main].schedule, seconds, seed)
    search.memory, found, cost = method.learn(model, search.memory, lesson)
    search.spent += cost
    if len(found):
        scores = search.record.collect(model, found, method.label, search.steps)
        search.tracks[plan.main].note(scores, model.tie(search.record.top))


def _reason_to_stop(plan: SearchPlan, search: Search, latest: Round) -> Stop | None:
    options, model, record = plan.options, plan.model, search.record
    if record.top >= plan.goal:
        proven = record.top >= model.sign * model.best_possible - model.tie(record.top)
        return "bound" if proven or options.target_value is None else "target"
    if search.time_limit:
        return None
    if plan.entrants[0].length:
        return "steps" if search.rounds >= len(plan.entrants) else None
    if plan.budget - search.spent < latest.seconds / 2:
        return "budget"
    states = 2.0 ** min(len(model.names), 100) if model.two_valued else np.inf
    exhaustive = search.steps >= PATIENCE_STEPS_PER_STATE * states
    patient = options.target_value is None and search.spent >= PATIENCE_SECONDS
    quiet = search.improved_at <= (1 - QUIET_SHARE) * search.spent
    agreed = record.hits >= hits_needed(model)
    return "agreement" if agreed and quiet and (patient or exhaustive) else None
