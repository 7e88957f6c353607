"""Chooses whatever the options leave open: the walk, thinning, burn-in and draws."""

from dataclasses import dataclass, replace
from math import ceil, tanh

from schemas.mhar import MharOptions
from workers.arrays import Array
from workers.context import Context
from workers.mhar.methods.backends import TorchBackend, choose_backend
from workers.mhar.methods.protocol import Method, Moves
from workers.mhar.methods.stepper import Spacing, batch_edges
from workers.mhar.methods.table import method_for
from workers.mhar.problem.body import AnyBody, Body
from workers.mhar.tune.batches import LONG_RUN, choose_chains, count_batches
from workers.mhar.tune.choice import candidates, likely_best, price, race, wanted_draws
from workers.mhar.tune.device import on_gpu_if_faster
from workers.mhar.tune.pilot import DRAWS, Mixing, Pilot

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
# For `target_ess`, whichever of these takes the least work for an effective sample.
TARGET_THINNINGS = (THINNING, 2.0, 2.5, CAREFUL_THINNING, 3.5)
# Seconds to place, store and summarize one variable of one draw.
KEPT_VALUE = 1.5e-8
# `target_ess` plans for this share more, since a pilot's estimate can be a quarter too high.
ESS_MARGIN = 0.4
# From this target on, a run's check of its own ESS is as good as a pilot.
SURE_ESS = 200
# The check needs all the draws in memory, and is left out if they take more than this.
HELD_BYTES = 2**30


@dataclass(frozen=True)
class Schedule:
    moves: Moves
    edges: list[int]
    """Each batch's first chain, and the number of chains."""
    spacing: Spacing
    draws: int
    """Of each chain; `target_ess` may add to them."""
    piloted: bool = False
    """Whether a pilot showed that burn-in and thinning are enough."""
    on_torch: bool = False

    @property
    def chains(self) -> int:
        return self.edges[-1]


def tune(
    body: AnyBody, options: MharOptions, start: Array | None, context: Context
) -> tuple[AnyBody, Schedule]:
    """The body as the pilots reshaped it, and how to walk on it."""
    axes = None if options.round else _users_axes(body)
    walks = candidates(body, options, context)
    choices = [Moves(walk, options.directions, axes=axes) for walk in walks]
    leader = method_for(body, choices[0])
    if options.thinning and options.burn_in is not None and not options.target_ess:
        return body, _schedule(body, leader.fitted(), None, options, context)

    usual = leader.usual_relaxation if len(choices) == 1 else None
    if usual and start is None and options.target_ess:
        mixing = Mixing.assumed(leader.fitted(), usual)
        schedule = _schedule(body, mixing.moves, mixing, options, context)
        if _checks_itself(schedule.draws * schedule.chains, body, options, context):
            return body, replace(schedule, piloted=False)

    pilot = _pilot_for(leader, options, context)
    best = _first_pilot(pilot, choices[0], usual, options, context)
    for moves in choices[1:]:
        best = race(pilot, best, pilot.fitted(moves), options, context)
    if start is not None and options.burn_in is None:
        steps, escaped = pilot.escape(best, start)
        best = replace(best, escape=steps, settled=best.settled and escaped)
    return pilot.body, _schedule(pilot.body, best.moves, best, options, context)


def _users_axes(body: AnyBody) -> Array:
    assert isinstance(body, Body), "a sparse body is always rounded"
    return body.users_axes()


def _pilot_for(leader: Method, options: MharOptions, context: Context) -> Pilot:
    """If the options fix the work of the run, its pilots take no more than that."""
    budget = TIME_SHARE * context.limits.timeout_seconds
    pilot = Pilot(leader.body, budget, context, leader.pilot_chains)
    if options.thinning and not options.target_ess:
        run = pilot.cost(leader.fitted()) * options.samples * options.thinning / pilot.chains
        pilot.budget = min(budget, max(NEGLIGIBLE_WORK, run))
    return pilot


def _first_pilot(
    pilot: Pilot, moves: Moves, usual: float | None, options: MharOptions, context: Context
) -> Mixing:
    """How the leading walk mixes, after whatever reshaping the body needs."""
    if usual and not options.target_ess:
        return pilot.confirm(pilot.fitted(moves), usual)
    if options.round:
        found = pilot.reshape(likely_best(pilot.body, context))
        wanted = pilot.fitted(moves)
        if (found.moves.walk, found.moves.directions) == (wanted.walk, wanted.directions):
            return found
    return pilot.measure(pilot.fitted(moves))


def can_hold(draws: float, body: AnyBody, context: Context) -> bool:
    return 8 * draws * len(body.origin) <= min(HELD_BYTES, context.limits.memory_bytes / 8)


def checked_margin(target: float) -> float:
    """`ESS_MARGIN` for a run that can add draws: the noise of an ESS falls as it grows."""
    return min(0.3, 0.05 + 8 / target**0.5)


def _checks_itself(draws: float, body: AnyBody, options: MharOptions, context: Context) -> bool:
    """Whether a run of so many draws will measure its own ESS, and go on until that suffices."""
    sure = (options.target_ess or 0) >= SURE_ESS
    return sure and context.shards == 1 and can_hold(draws, body, context)


def _schedule(
    body: AnyBody, moves: Moves, mixing: Mixing | None, options: MharOptions, context: Context
) -> Schedule:
    moves = replace(moves, precision=options.precision if options.round else "float64")
    method, samples = method_for(body, moves), options.samples
    thinning, burn_in, piloted = options.thinning or 1, options.burn_in or 0, False
    if mixing:
        relaxation = mixing.relaxation
        if not options.thinning:
            thinning = _thinning(method, mixing, options, context)
        if options.burn_in is None:
            burn_in = ceil(BURN_IN * max(relaxation, method.stride / 4))
            burn_in = burn_in if mixing.settled else min(burn_in, DRAWS * mixing.thinning)
            # The slowest of many chains takes longer than the slowest of the pilot's few.
            burn_in += 2 * mixing.escape
        piloted = mixing.settled and options.burn_in is None and thinning >= relaxation
        if options.target_ess:
            needed = options.target_ess / tanh(thinning / relaxation / 2)
            most = max(samples, (1 + ESS_MARGIN) * needed)
            checked = _checks_itself(most, body, options, context)
            margin = checked_margin(options.target_ess) if checked else ESS_MARGIN
            samples = max(samples, ceil((1 + margin) * needed))
    if context.backend == "torch" and method.torch_obstacle:
        detail = f"There is no torch kernel for {method.torch_obstacle}, so it ran on the CPU."
        context.warn("cpu_fallback", detail)
    backend = choose_backend(method, context)
    chains = options.chains or choose_chains(backend, samples, samples * thinning, context)
    spacing, fixed = Spacing(burn_in, thinning), bool(options.chains)
    backend, chains = on_gpu_if_faster(backend, chains, fixed, samples, spacing, context)
    edges = batch_edges(chains, count_batches(backend, chains, context), method.chains_in_lanes)
    on_torch = isinstance(backend, TorchBackend)
    return Schedule(method.moves, edges, spacing, ceil(samples / chains), piloted, on_torch)


def _thinning(method: Method, mixing: Mixing, options: MharOptions, context: Context) -> int:
    unit, draws, step = method.thinning_unit, wanted_draws(options), price(method, options, context)
    relaxing, keeping = step * mixing.relaxation, KEPT_VALUE * len(method.body.origin)
    cheap = NEGLIGIBLE_WORK if options.target_ess else LONG_RUN
    if draws <= FEW_DRAWS and draws * relaxing < cheap:
        times = CAREFUL_THINNING
    elif options.target_ess:
        times = min(TARGET_THINNINGS, key=lambda k: (keeping + k * relaxing) / tanh(k / 2))
    else:
        times = THINNING
    steps = times * mixing.relaxation
    if not mixing.settled:
        steps = min(steps, TIME_SHARE * context.limits.timeout_seconds / (draws * step))
    return unit * max(1, int(steps / unit + 0.7))
