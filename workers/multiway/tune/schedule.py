"""The work of a plan: walks in batches until a goal is met, or rounds of them."""

from dataclasses import dataclass, replace

import numpy as np

from workers.context import Context
from workers.multiway.kernels.backends import NUMBA
from workers.multiway.kernels.cpu.walk import IN_FLIGHT
from workers.multiway.methods.sequential import DEFAULT_LENGTH, RoundLimits, default_walks
from workers.multiway.methods.walks import LEAST_WALKS, WalkSetup
from workers.multiway.prepare.estimator import Estimator
from workers.multiway.problem.targets import Solution
from workers.multiway.tune.choice import Chooser
from workers.multiway.tune.device import placed_setup, walking_budget
from workers.multiway.tune.goal import Goal, Prediction, least_walks
from workers.multiway.tune.pilot import Pilot, Walked, run_pilot

ADVANCE_SECONDS = 0.25
# Tallies take their errors from bins: enough for 1.96 to be the right multiple, and each long
# enough that summing it costs less than walking it.
LEAST_BINS, STEPS_PER_CELL = 100, 16
# A shard stops on a rough estimate, which biases it. Shards × relative error below this keeps the
# bias under a fifth of the standard error.
SHARD_ROUGHNESS = 0.16
# Visits to each state by the walks that measure the error that rounds have left.
CHECK_VISITS = 30
# The rounds to reckon with in choosing a device.
ROUNDS = 10


@dataclass(frozen=True)
class Schedule:
    setup: WalkSetup
    goal: Goal
    prediction: Prediction
    seconds: float
    """The modelled cost of one walk for every output."""
    budget: float
    least: int
    """The walks before the first look at the error."""
    bin_size: int
    batch: int
    shards: int
    head_start: Walked | None
    """Walks that the first shard begins with."""


@dataclass(frozen=True)
class Refinement:
    estimator: Estimator
    setup: WalkSetup
    """The walks of a round. They tally the whole solution, whatever the target."""
    check: Schedule
    """The walks that measure the remaining error, but for their source."""
    walks: int
    length: int
    limits: RoundLimits


def batch_walks(setup: WalkSetup, seconds: float) -> int:
    """Walks per output in one call of a kernel."""
    filling = min(IN_FLIGHT / setup.groups, ADVANCE_SECONDS / seconds)
    wanted = max(setup.backend.batch_seconds / seconds, filling)
    return max(1, int(min(wanted, setup.backend.most_walks // setup.groups)))


def schedule(pilot: Pilot, goal: Goal, shards: int, context: Context) -> Schedule:
    setup = pilot.setup
    seconds = pilot.seconds * setup.backend.slowdown
    batch, bin_size = batch_walks(setup, seconds), 1
    if not goal.fixed:
        shards = min(shards, max(4, int(SHARD_ROUGHNESS / (goal.relative or 1e-9))))
    shards = min(shards, goal.walks or shards)
    if setup.tallies:
        cells = setup.transitions.guides.size
        likely = min(pilot.needed, 100 * LEAST_WALKS) if pilot.shaky else pilot.needed
        planned = min(goal.walks or np.inf, np.inf if goal.fixed else likely / shards)
        ample = STEPS_PER_CELL * cells / (1 + pilot.length)
        bin_size = max(1, int(min(ample, planned / LEAST_BINS, NUMBA.most_walks)))
        batch = bin_size * max(1, min(batch // bin_size, setup.backend.most_cells // cells))
    least = max(least_walks(pilot.length), LEAST_BINS * bin_size)
    budget = walking_budget(setup.backend, context)
    head_start = None if goal.walks else pilot.head_start
    return Schedule(
        setup, goal, pilot.prediction, seconds, budget, least, bin_size, batch, shards, head_start
    )


def refinement(plain: Chooser, tolerance: float) -> Refinement:
    """Rounds with the method and options of `plain`, on an estimator that was never pushed."""
    options, context, original = plain.options, plain.context, plain.estimator
    size = original.size
    whole = replace(original, target=Solution(size), factor=np.ones(size), offset=np.zeros(size))
    chooser = replace(plain, estimator=whole, goal=Goal(None, None, None))
    transitions = safe = chooser.safe_transitions()
    if options.ways or options.transitions == "multiway" or options.tables is False:
        transitions = chooser.forced_transitions()
    tables = options.tables is not False
    uncut = chooser.setup(safe, tables or not safe.plain, None)
    pilot = run_pilot(uncut, chooser.goal, context, finite=False, check_paths=False)
    context.cache["runner"] = pilot.runner
    length = options.max_length or int(min(DEFAULT_LENGTH, 2 + pilot.length))
    walks = options.walks or default_walks(size, length)
    checking = Goal(max(LEAST_WALKS, int(CHECK_VISITS * size / (1 + pilot.length))), None, None)
    check = schedule(replace(pilot, prediction=Prediction()), checking, 1, context)
    setup = chooser.setup(transitions, tables, length - 1)
    rounds, steps = min(options.max_rounds or ROUNDS, ROUNDS), min(length - 1, pilot.length)
    setup = placed_setup(setup, steps, setup.seconds(steps), rounds * walks, rounds, context)
    budget = walking_budget(setup.backend, context)
    limits = RoundLimits(tolerance, options.max_rounds, budget, pilot.length)
    return Refinement(original, setup, check, walks, length, limits)
