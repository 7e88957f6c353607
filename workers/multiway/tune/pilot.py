"""Pilot runs: how long the walks of a setup are, and how many of them the goal takes."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import ceil
from typing import NamedTuple

import numpy as np

from schemas.errors import Refusal
from workers.context import Context
from workers.multiway.kernels import costs
from workers.multiway.kernels.backends import Backend
from workers.multiway.kernels.cpu.moments import Moments
from workers.multiway.kernels.cpu.sparse import visits
from workers.multiway.methods.walks import LEAST_WALKS, ROULETTE_CUTOFF, WalkRunner, WalkSetup
from workers.multiway.prepare.variance import walk_variance
from workers.multiway.problem.shelf import Shelf
from workers.multiway.problem.targets import Components
from workers.multiway.tune.goal import Goal, Prediction, Reading

PROBE_WALKS = 32
PROBE_LIMITS = (2**14, 2**17, 2**20)
# Roulette ends a walk after about this many times 1/(1 − ρ) steps: ln 20, and then ln 2.
LIFETIMES = 3.7
# The share of the timeout that the first walks may take. Most goals need ten times as many.
FIRST_LOOK_SHARE = 0.1
PILOT_SECONDS = 2e-3
LEAST_PILOT_WALKS, USUAL_PILOT_WALKS, MOST_PILOT_WALKS = 32, 512, 2**18
PILOT_BINS = 16
PILOT_OUTPUTS = 64
# Stands for the walks needed when the pilot saw no score, and so cannot tell.
COUNTLESS = 1e15
# Visits for the variance formula: so many for the smallest job, and no more for the largest.
LEAST_FORMULA_VISITS, MOST_FORMULA_VISITS = 3 * 10**5, 3 * 10**7
FORMULA_ACCURACY = 1e-5
# No solve by sweeps ends sooner than this.
LEAST_SWEEPS = 100


class Walked(NamedTuple):
    moments: Moments
    steps: int


@dataclass(frozen=True)
class Pilot:
    runner: WalkRunner
    length: float
    """Mean transitions of a walk."""
    seconds: float
    """The modelled cost of one walk for every output, with numba."""
    needed: float
    """Walks to meet the goal; for a fixed number of walks, to meet the default goal."""
    prediction: Prediction
    shaky: bool
    read: Callable[[Prediction], Reading]
    """The pilot's walks, in the light of other knowledge. Of many outputs it shows only some."""
    head_start: Walked | None
    """Its walks, if they are too long to throw away and too few to have swayed the answer."""

    @property
    def setup(self) -> WalkSetup:
        return self.runner.setup


def require_time(
    length: float, groups: int, goal: Goal, backend: Backend, cause: str, context: Context
) -> None:
    """Refuses walks so long that the fewest that give an error bar would use up the timeout."""
    walks = min(LEAST_WALKS, goal.walks or LEAST_WALKS) * groups
    seconds = walks * length * costs.STEPS[0][1] * max(1.0, backend.slowdown)
    if seconds > FIRST_LOOK_SHARE * context.limits.timeout_seconds and length > PROBE_LIMITS[0]:
        raise Refusal(
            "limit_exceeded",
            f"The walks are too long for the timeout: {cause}, so each lasts about {length:.2g} "
            f"steps, and even {walks:,} of them would take about {seconds:,.0f} s, over "
            f"a tenth of the {context.limits.timeout_seconds:g} s allowed. Leave out any "
            "options but the error to reach, so that the job may solve without walks; or use a "
            "direct solver (scipy.sparse.linalg.spsolve), which suits nearly singular systems.",
        )


def run_pilot(
    setup: WalkSetup,
    goal: Goal,
    context: Context,
    like: Pilot | None = None,
    *,
    effort: float = 0.0,
    finite: bool = True,
    thorough: bool = False,
    check_paths: bool = True,
    shelf: Shelf | None = None,
) -> Pilot:
    """A pilot of `effort` seconds, or a small one, sharpened by the formula if `finite` and cheap.

    `thorough` spends more on the formula. With `check_paths`, outputs that never scored are tested
    for having no path to the source, which takes a pass over the matrix.
    """
    context.progress("choosing a method", 0.0)
    runner = WalkRunner(setup, context, like.runner if like else None, shelf)
    length, scanned, probed = _probe(runner, goal, context)
    pilot, estimator, shown = runner, setup.estimator, slice(None)
    whole = estimator.target.whole
    if setup.groups > PILOT_OUTPUTS:
        shown = slice(None, None, ceil(setup.groups / PILOT_OUTPUTS))
        few = replace(estimator, target=Components(estimator.components[shown]))
        few = replace(few, factor=estimator.factor[shown], offset=estimator.offset[shown])
        pilot = WalkRunner(setup.on(few), context, runner)
    each = pilot.setup.seconds(length, scanned)
    usual = min(PILOT_SECONDS / each, USUAL_PILOT_WALKS, goal.walks or np.inf)
    most = MOST_PILOT_WALKS // pilot.setup.groups
    walks = int(min(max(usual, effort / each, LEAST_PILOT_WALKS), most))
    if length > PROBE_LIMITS[1]:
        walks = PILOT_BINS
    bin_size = walks // (PILOT_BINS // 4 if whole else PILOT_BINS)
    bin_size = bin_size if setup.tallies else 1
    head_start = probed if walks <= PROBE_WALKS and not whole else None
    if head_start:
        moments = head_start.moments
    else:
        moments, counts = pilot.sample(walks - walks % bin_size, bin_size, pilot.streams("pilot"))
        made = moments.walks * pilot.setup.groups
        length, scanned = counts.steps / made, counts.scanned / made
    seconds = setup.seconds(length, scanned)

    def read(prediction: Prediction) -> Reading:
        reading = Reading.of(pilot.setup.estimator, moments, prediction.part(shown))
        return replace(reading, whole=whole)

    reading, prediction = read(Prediction()), Prediction()
    planned = goal.walks or (np.inf if reading.shaky else max(LEAST_WALKS, goal.needed(reading)))
    allowance = min(max(planned * seconds / costs.VISIT, LEAST_FORMULA_VISITS), MOST_FORMULA_VISITS)
    allowance = MOST_FORMULA_VISITS if thorough else allowance
    tolerance = FORMULA_ACCURACY / max(length, LEAST_SWEEPS)
    applies = finite and setup.max_length is None
    found = None
    if applies and allowance > LEAST_SWEEPS * visits(estimator.matrix):
        found = walk_variance(estimator, setup.transitions, allowance, context, tolerance)
    if found:
        prediction = Prediction.of(*found)
        mean = (estimator.offset + estimator.factor * found[0])[shown]
        # With the mean known, a large `walks` keeps noise from being taken off its norm.
        reading = replace(read(prediction), estimate=mean, walks=2**62)
    elif reading.lost and check_paths:
        prediction = Prediction(certain=estimator.unreachable())
        reading = read(prediction)
    needed = min(goal.needed(reading), COUNTLESS)
    if prediction.variance is None and reading.shaky:
        needed = COUNTLESS if reading.lost else max(needed, 10.0 * moments.walks)
    return Pilot(runner, length, seconds, needed, prediction, reading.shaky, read, head_start)


def _probe(runner: WalkRunner, goal: Goal, context: Context) -> tuple[float, float, Walked | None]:
    """Mean transitions and scanned entries of a walk, found without waiting for an endless one.

    Then these walks, if they can serve as a pilot.
    """
    setup, alive = runner.setup, 1.0
    for stage, limit in enumerate(PROBE_LIMITS):
        allowed = limit if setup.max_length is None else min(limit, setup.max_length)
        moments, counts = runner.probe(PROBE_WALKS, allowed)
        length = counts.steps / PROBE_WALKS
        if allowed == setup.max_length or not counts.cut:
            walked = Walked(moments, counts.steps) if moments else None
            return length, counts.scanned / PROBE_WALKS, walked
        before, alive = alive, ROULETTE_CUTOFF * counts.cut_weight / PROBE_WALKS
        context.progress("measuring walks", stage / len(PROBE_LIMITS))
    rest = np.inf if setup.max_length is None else setup.max_length
    if setup.max_length is None:
        # Where no weight was lost, chance alone may have spared these few walks.
        lost = np.log(before / alive) if alive < before else 1 / PROBE_WALKS**2
        rest = LIFETIMES * (PROBE_LIMITS[-1] - PROBE_LIMITS[-2]) / lost
    length += counts.cut / PROBE_WALKS * rest
    cause = f"{counts.cut} of {PROBE_WALKS} trial walks outlived {PROBE_LIMITS[-1]:,} steps"
    require_time(length, setup.groups, goal, setup.backend, cause, context)
    return length, length * counts.scanned / counts.steps, None
