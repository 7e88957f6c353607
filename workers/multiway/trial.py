"""Pilot runs: how long the walks of a course are, and how many of them the goal takes."""

from dataclasses import dataclass, replace

import numpy as np

from schemas.errors import Refusal
from workers.context import Context
from workers.multiway import costs
from workers.multiway.goal import LEAST_WALKS, Foresight, Goal, Reading
from workers.multiway.sparse import visits
from workers.multiway.variance import walk_variance
from workers.multiway.walker import ROULETTE_CUTOFF, Course, Walker

PROBE_WALKS = 32
PROBE_LIMITS = (2**14, 2**17, 2**20)
# Roulette ends a walk after about this many times 1/(1 − ρ) steps: ln 20, and then ln 2.
LIFETIMES = 3.7
# The share of the timeout that the first walks may take. Most goals need ten times as many.
FIRST_LOOK_SHARE = 0.1
PILOT_SECONDS = 2e-3
LEAST_PILOT_WALKS, USUAL_PILOT_WALKS, MOST_PILOT_WALKS = 32, 512, 2**18
PILOT_BATCHES = 16
PILOT_OUTPUTS = 64
# Stands for the walks needed when the pilot saw no score, and so cannot tell.
COUNTLESS = 1e15
# Visits for the variance formula: so many for the smallest job, and no more for the largest.
LEAST_FORESIGHT, MOST_FORESIGHT = 3 * 10**5, 3 * 10**7
FORESIGHT_ACCURACY = 1e-5
# No solve by sweeps ends sooner than this.
LEAST_SWEEPS = 100


@dataclass(frozen=True)
class Trial:
    walker: Walker
    length: float
    """Mean transitions of a walk."""
    seconds: float
    """The modelled cost of one walk for every output, with numba."""
    needed: float
    """Walks to meet the goal; for a fixed number of walks, to meet the default goal."""
    foresight: Foresight
    shaky: bool

    @property
    def course(self) -> Course:
        return self.walker.course

    def on(self, tabled: Course, context: Context) -> "Trial":
        """The same walks, drawn from tables."""
        walker = Walker(tabled, context, self.walker)
        return replace(self, walker=walker, seconds=costs.walk(tabled, self.length, 0))


def require_time(length: float, groups: int, goal: Goal, cause: str, context: Context) -> None:
    """Refuses walks so long that the fewest that give an error bar would use up the timeout."""
    walks = min(LEAST_WALKS, goal.walks or LEAST_WALKS) * groups
    seconds = walks * length * costs.STEPS[0][1] * max(1.0, costs.backend_factor(context))
    if seconds > FIRST_LOOK_SHARE * context.limits.timeout_seconds and length > PROBE_LIMITS[0]:
        raise Refusal(
            "limit_exceeded",
            f"The walks are too long for the timeout: {cause}, so each lasts about {length:.2g} "
            f"steps, and even {walks:,} of them would take about {seconds:,.0f} s, over "
            f"a tenth of the {context.limits.timeout_seconds:g} s allowed. Use a direct solver "
            "(scipy.sparse.linalg.spsolve) or a preconditioned Krylov solver, which suit such "
            "nearly singular systems; or raise `timeout_seconds`.",
        )


def try_course(
    course: Course,
    goal: Goal,
    context: Context,
    like: Trial | None = None,
    effort: float = 0.0,
    finite: bool = True,
    thorough: bool = False,
    check_paths: bool = True,
) -> Trial:
    """A pilot of `effort` seconds, or a small one, sharpened by the formula if `finite` and cheap.

    `thorough` spends more on the formula. With `check_paths`, outputs that never scored are tested
    for having no path to the source, which takes a pass over the matrix.
    """
    context.progress("choosing a method", 0.0)
    walker = Walker(course, context, like.walker if like else None)
    length, scanned = _probe(walker, goal, context)
    pilot, estimator = walker, course.estimator
    shown = slice(None)
    if course.groups > PILOT_OUTPUTS:
        shown = slice(None, None, -(-course.groups // PILOT_OUTPUTS))
        few = replace(
            estimator,
            indices=estimator.components[shown],
            factor=estimator.factor[shown],
            offset=estimator.offset[shown],
        )
        pilot = Walker(course.on(few), context, walker)
    each = costs.walk(pilot.course, length, scanned)
    usual = min(PILOT_SECONDS / each, USUAL_PILOT_WALKS, goal.walks or np.inf)
    most = MOST_PILOT_WALKS // pilot.course.groups
    walks = int(min(max(usual, effort / each, LEAST_PILOT_WALKS), most))
    if length > PROBE_LIMITS[1]:
        walks = PILOT_BATCHES
    batch = walks // (PILOT_BATCHES // 4 if estimator.whole else PILOT_BATCHES)
    batch = batch if course.tallies else 1
    moments, counts = pilot.sample(walks - walks % batch, batch, "pilot", 0)
    made = moments.walks * pilot.course.groups
    length = counts.steps / made
    seconds = costs.walk(course, length, counts.scanned / made)

    def read(foresight: Foresight) -> Reading:
        part = Foresight(*(None if a is None else a[shown] for a in vars(foresight).values()))
        reading = Reading.of(pilot.course.estimator, moments, part)
        return replace(reading, whole=estimator.whole)

    reading, foresight = read(Foresight()), Foresight()
    planned = goal.walks or (np.inf if reading.shaky else max(LEAST_WALKS, goal.needed(reading)))
    allowance = min(max(planned * seconds / costs.VISIT, LEAST_FORESIGHT), MOST_FORESIGHT)
    allowance = MOST_FORESIGHT if thorough else allowance
    tolerance = FORESIGHT_ACCURACY / max(length, LEAST_SWEEPS)
    applies = finite and course.max_length is None
    if (
        applies
        and allowance > LEAST_SWEEPS * visits(estimator.matrix)
        and (found := walk_variance(estimator, course.rule, allowance, context, tolerance))
    ):
        foresight = Foresight.of(*found)
        mean = (estimator.offset + estimator.factor * found[0])[shown]
        # With the mean known, a large `walks` keeps noise from being taken off its norm.
        reading = replace(read(foresight), estimate=mean, walks=2**62)
    elif reading.lost and check_paths:
        foresight = Foresight(certain=estimator.unreachable())
        reading = read(foresight)
    needed = min(goal.needed(reading), COUNTLESS)
    if foresight.variance is None and reading.shaky:
        needed = COUNTLESS if reading.lost else max(needed, 10.0 * moments.walks)
    return Trial(walker, length, seconds, needed, foresight, reading.shaky)


def _probe(walker: Walker, goal: Goal, context: Context) -> tuple[float, float]:
    """Mean transitions and scanned entries of a walk, found without waiting for an endless one."""
    course, alive = walker.course, 1.0
    for stage, limit in enumerate(PROBE_LIMITS):
        at_last = course.max_length is not None and course.max_length <= limit
        counts = walker.probe(PROBE_WALKS, course.max_length or 0 if at_last else limit)
        length = counts.steps / PROBE_WALKS
        if at_last or not counts.cut:
            return length, counts.scanned / PROBE_WALKS
        before, alive = alive, ROULETTE_CUTOFF * counts.cut_weight / PROBE_WALKS
        context.progress("measuring walks", stage / len(PROBE_LIMITS))
    rest = np.inf if course.max_length is None else course.max_length
    if course.max_length is None:
        # Where no weight was lost, chance alone may have spared these few walks.
        lost = np.log(before / alive) if alive < before else 1 / PROBE_WALKS**2
        rest = LIFETIMES * (PROBE_LIMITS[-1] - PROBE_LIMITS[-2]) / lost
    length += counts.cut / PROBE_WALKS * rest
    cause = f"{counts.cut} of {PROBE_WALKS} trial walks outlived {PROBE_LIMITS[-1]:,} steps"
    require_time(length, course.groups, goal, cause, context)
    return length, length * counts.scanned / counts.steps
