"""Chooses whatever the options leave open: the walk, chains, thinning, burn-in and draws."""

from dataclasses import dataclass, replace
from math import ceil, tanh

import numpy as np

from schemas.mhar import Directions, MharOptions, Walk
from workers.context import Context
from workers.devices import chains_that_fit
from workers.mhar.body import Body
from workers.mhar.course import Course, Moves
from workers.mhar.pilot import CHAINS, DRAWS, Mixing, Pilot, stride, with_flights
from workers.mhar.variates import LANES
from workers.mhar.walker import team_edges
from workers.sampler import Array

# Pilots, and a run whose thinning they chose, may each take this share of the job's time limit.
TIME_SHARE = 0.25
# Work that is never worth saving, in seconds.
NEGLIGIBLE_WORK = 0.3
# Thinning in relaxation times, which makes a draw worth tanh(half of it) independent ones: 0.7,
THINNING = 1.7
# or 0.9 if that costs next to nothing or draws are few.
CAREFUL_THINNING = 3.0
FEW_DRAWS = 4000
# Burn-in in relaxation times. What is left of the start is below the error of 10⁸ draws.
BURN_IN = 12
# With this many draws a chain, chance alone seldom takes R-hat past 1.01.
LONG_CHAIN = 250
# Shorter chains than this pay more for burn-in than for their draws.
SHORT_CHAIN = 24
LEAST_CHAINS = 4
# Chains are shortened only in a run of so many seconds, and if twice as many take this share of it.
LONG_RUN = 3.0
WORTH_DOUBLING = 0.8
# Chains of one thread at a time: more would hardly make a shared direction cheaper for each.
LARGEST_TEAM = 1024
# Slacks of a team of torch on a CPU, to stay in cache, and that keep a GPU busy.
TORCH_CPU_SLACKS = 2**16
GPU_SLACKS = 2**24
# `target_ess` plans for this much more, since a pilot's estimate can be a quarter too high.
ESS_MARGIN = 1.4
# With so few entries a row, a sweep over the axes costs no more than one other step.
SPARSE_ROW = 4
# The billiard walk keeps a number for each pair of facets, and beyond this is only taken if asked.
MIRROR_BYTES = 2**29


@dataclass(frozen=True)
class Schedule:
    moves: Moves
    edges: list[int]
    """Each team's first chain, and the number of chains."""
    burn_in: int
    thinning: int
    draws: int
    """Of each chain; `target_ess` may add to them."""
    vouched: bool = False
    """Whether a pilot showed that burn-in and thinning are enough."""

    @property
    def chains(self) -> int:
        return self.edges[-1]


def tune(
    body: Body, options: MharOptions, start: Array | None, context: Context
) -> tuple[Body, Schedule]:
    """The body as the pilots reshaped it, and how to walk on it."""
    axes = None if options.round else body.users_axes()
    walks = _candidates(body, options, context)
    choices = [_moves(walk, options.directions, axes) for walk in walks]
    if options.thinning and options.burn_in is not None and not options.target_ess:
        return body, _schedule(body, with_flights(body, choices[0]), None, options, context)

    budget = TIME_SHARE * context.limits.timeout_seconds
    if options.thinning and not options.target_ess:
        steps = options.samples * options.thinning
        run = Course(body, with_flights(body, choices[0])).cost(CHAINS) * steps / CHAINS
        budget = min(budget, max(NEGLIGIBLE_WORK, run))
    pilot = Pilot(body, budget, context)
    best = pilot.reshape(survey_moves(body, context)) if options.round else None
    if best is None or not _same(best.moves, choices[0]):
        best = pilot.measure(with_flights(pilot.body, choices[0], pilot.spread))
    for moves in choices[1:]:
        best = _race(pilot, best, with_flights(pilot.body, moves, pilot.spread), options, context)
    if start is not None and options.burn_in is None:
        steps, escaped = pilot.escape(best, start)
        best = replace(best, escape=steps, settled=best.settled and escaped)
    return pilot.body, _schedule(pilot.body, best.moves, best, options, context)


def _moves(walk: Walk, directions: Directions = "shared", axes: Array | None = None) -> Moves:
    return Moves(walk, "independent" if walk == "billiard" else directions, axes=axes)


def _same(one: Moves, other: Moves) -> bool:
    return one.walk == other.walk and one.in_lanes == other.in_lanes


def _mirrors_fit(body: Body, context: Context) -> bool:
    return 8 * len(body.A) ** 2 <= min(MIRROR_BYTES, context.limits.memory_bytes / 2)


def survey_moves(body: Body, context: Context) -> Moves:
    """The walk that is likely to be the best."""
    dense = np.count_nonzero(body.A) > SPARSE_ROW * len(body.A)
    flying = dense and body.gradient is None and _mirrors_fit(body, context)
    return _moves("billiard" if flying else "coordinate")


def _candidates(body: Body, options: MharOptions, context: Context) -> list[Walk]:
    if options.walk == "billiard":
        rows = len(body.A)
        context.limits.require_memory(8 * rows**2, f"A billiard walk among {rows:,} facets")
    if options.walk != "auto":
        return [options.walk]
    walks: list[Walk] = ["billiard", "coordinate", "hit_and_run"]
    if not _mirrors_fit(body, context):
        return walks[1:]
    if options.thinning:
        # Steps are then fixed, and a flight gets furthest in one.
        return walks[:1]
    first = survey_moves(body, context).walk
    return [first, *(walk for walk in walks if walk != first)]


def _race(
    pilot: Pilot, best: Mixing, moves: Moves, options: MharOptions, context: Context
) -> Mixing:
    """The better of two walks. The challenger gets a few times the work that the leader needs."""
    body = pilot.body
    price = best.time * _price(body, best.moves, options, context)
    steps, unit = price / _price(body, moves, options, context), stride(moves, body.dimension)
    thinning = max(1, int(steps / 3))
    work = Course(body, moves).cost(CHAINS) * thinning * DRAWS
    if steps < unit or pilot.spent + work > pilot.budget:
        return best
    found = pilot.run(moves, thinning, burn=0)
    if found.settled and found.time < 2 * thinning and thinning > 2 * unit:
        found = pilot.measure(found.moves)
    cheaper = found.time * _price(body, found.moves, options, context) < price
    return found if found.settled and (cheaper or not best.settled) else best


def _price(body: Body, moves: Moves, options: MharOptions, context: Context) -> float:
    """Seconds for one step of one chain, in a team of the size that the run would have."""
    course = Course(body, moves)
    chains = options.chains or _chains(course, _wanted(options), 0.0, context)
    team = ceil(chains / _teams(course, chains, context))
    return _cost(course, team, context) / team


def _cost(course: Course, team: int, context: Context) -> float:
    on_torch = context.backend == "torch"
    return course.torch_cost(team, context.device) if on_torch else course.cost(team)


def _wanted(options: MharOptions) -> int:
    return max(options.samples, ceil(options.target_ess or 0))


def _schedule(
    body: Body,
    moves: Moves,
    mixing: Mixing | None,
    options: MharOptions,
    context: Context,
) -> Schedule:
    moves = replace(moves, precision=options.precision if options.round else "float64")
    course, samples = Course(body, moves), options.samples
    thinning, burn_in, vouched = options.thinning or 1, options.burn_in or 0, False
    if mixing:
        relaxation = mixing.relaxation
        if not options.thinning:
            thinning = _thinning(course, mixing, options, context)
        if options.burn_in is None:
            burn_in = ceil(BURN_IN * max(relaxation, stride(moves, body.dimension) / 4))
            burn_in = burn_in if mixing.settled else min(burn_in, DRAWS * mixing.thinning)
            # The slowest of many chains takes longer than the slowest of the pilot's few.
            burn_in += 2 * mixing.escape
        vouched = mixing.settled and options.burn_in is None and thinning >= relaxation
        if options.target_ess:
            worth = tanh(thinning / relaxation / 2)
            samples = max(samples, ceil(ESS_MARGIN * options.target_ess / worth))
    chains = options.chains or _chains(course, samples, samples * thinning, context)
    edges = team_edges(chains, _teams(course, chains, context), moves.in_lanes)
    return Schedule(moves, edges, burn_in, thinning, ceil(samples / chains), vouched)


def _thinning(course: Course, mixing: Mixing, options: MharOptions, context: Context) -> int:
    unit = stride(course.moves, course.dimension) if course.moves.walk == "coordinate" else 1
    each = _price(course.body, course.moves, options, context) * _wanted(options)
    few = _wanted(options) <= FEW_DRAWS and each * mixing.relaxation < LONG_RUN
    steps = (CAREFUL_THINNING if few else THINNING) * mixing.relaxation
    if not mixing.settled:
        steps = min(steps, TIME_SHARE * context.limits.timeout_seconds / each)
    return unit * max(1, int(steps / unit + 0.7))


def _chains(course: Course, samples: int, steps: float, context: Context) -> int:
    """Long chains, unless more of them would make a long run much shorter."""
    least = max(min(LEAST_CHAINS, ceil(samples / SHORT_CHAIN)), min(context.shards, samples))
    if context.backend == "torch":
        lanes, workers = 1, context.shards
        slacks = TORCH_CPU_SLACKS if context.device == "cpu" else GPU_SLACKS
        team = _torch_team(course, max(LANES, slacks // course.rows), context)
    else:
        lanes, workers = LANES if course.moves.in_lanes else 1, context.threads * context.shards
        team = LARGEST_TEAM if course.moves.walk == "hit_and_run" and lanes > 1 else LANES

    def seconds(chains: int) -> float:
        return steps / chains * _cost(course, ceil(chains / min(chains, workers)), context)

    chains = max(least, min(samples // LONG_CHAIN, workers * team))
    while (more := min(2 * chains, samples // SHORT_CHAIN, workers * team)) > chains:
        if seconds(chains) < LONG_RUN or seconds(more) > WORTH_DOUBLING * seconds(chains):
            break
        chains = more
    unit = next(unit for unit in (lanes * workers, workers, 1) if unit <= chains)
    return _dividing(samples, chains, unit) if chains > least else chains


def _dividing(samples: int, most: int, unit: int) -> int:
    """A multiple of `unit` not far below `most`, if possible one that leaves no draws over."""
    counts = range(most - most % unit, max(most // 2, min(most, LEAST_CHAINS) - 1), -unit)
    return next((count for count in counts if samples % count == 0), most - most % unit)


def _torch_team(course: Course, most: int, context: Context) -> int:
    per_chain = 8 * (6 * course.rows + 4 * course.dimension)
    fixed = 8 * course.rows * (course.rows if course.moves.walk == "billiard" else course.dimension)
    return chains_that_fit(context, per_chain, most, fixed)


def _teams(course: Course, chains: int, context: Context) -> int:
    """Equally many for every shard and thread, if there are chains enough."""
    if context.backend == "torch":
        workers = context.shards
        on_cpu = max(LANES, 2 * TORCH_CPU_SLACKS // course.rows)
        largest = _torch_team(course, on_cpu if context.device == "cpu" else chains, context)
    else:
        workers, largest = context.shards * context.threads, LARGEST_TEAM
        if course.moves.in_lanes:
            workers = min(workers, max(context.shards, ceil(chains / LANES)))
    return min(chains, workers * ceil(chains / (workers * largest)))
