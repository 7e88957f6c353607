"""Sequential Monte Carlo and MCSA: rounds of short adjoint walks on the residual.

A round adds to x the residual r itself and an estimate of H·r + … + Hᴸ⁻¹·r. MCSA takes one step
x ← H·x + b before each. At the end, full-length walks on the last residual measure the error left.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from workers.context import Context
from workers.multiway import costs, direct
from workers.multiway.estimator import Estimator
from workers.multiway.goal import LEAST_WALKS, Foresight, Goal
from workers.multiway.trial import Trial
from workers.multiway.walk import Counts
from workers.multiway.walker import Course, Walker
from workers.sampler import Array, Shard

DEFAULT_TOLERANCE = 1e-8
# A round's cost grows with the square of L and its gain with L, so short walks are best.
DEFAULT_LENGTH = 8
# Walks per unknown and per state of a walk that keep a round's noise well below the residual.
WALKS_PER_TERM = 0.75
# A residual this far above its least is diverging, and not merely noisy.
GROWTH = 10.0
LEAST_PATIENCE = 20
# Recovery doubles the walks so often, and after that halves their length, down to none at all.
MOST_DOUBLINGS = 2
# A residual within so many roundings of the terms that it is summed from cannot shrink further.
ROUNDINGS = 4 * np.finfo(np.float64).eps
# Visits to each state by the walks that measure the remaining error.
CHECK_VISITS = 30
ROUND_SECONDS = 30 * costs.CALL


@dataclass(frozen=True)
class Refinement:
    estimator: Estimator
    course: Course
    """The walks of a round. They tally the whole solution, whatever the target."""
    check: direct.Schedule
    """The walks that measure the remaining error, but for their source."""
    mcsa: bool
    tolerance: float
    walks: int
    length: int
    lifetime: float
    """The mean transitions of a walk that is not cut short."""
    max_rounds: int | None
    budget: float
    on_torch: bool


@dataclass
class Rounds:
    x: Array
    residual: Array
    best: Array
    least: float
    walks: int
    length: int
    correction: Array | None = None
    """The tallies of the round under way."""
    made: int = 0
    stalled: int = 0
    recoveries: int = 0
    tasks: int = 0
    steps: int = 0
    all_walks: int = 0
    spent: float = 0.0
    history: list[float] = field(default_factory=list)
    """The relative residual after each round."""
    ending: str | None = None
    """Why the rounds are over: `reached`, `rounding`, `rounds` or `time`."""
    check: direct.Progress | None = None


def untargeted(estimator: Estimator) -> Estimator:
    """The same system, with all of y as the answer."""
    ones = np.ones(estimator.size)
    return replace(estimator, weights=None, indices=None, factor=ones, offset=0 * ones)


def default_walks(size: int, length: int) -> int:
    return max(LEAST_WALKS, int(WALKS_PER_TERM * size * length))


def predicted_seconds(trial: Trial, tolerance: float) -> float:
    """Roughly what refining costs, given a trial of full-length adjoint walks."""
    matrix = trial.course.estimator.matrix
    walks = default_walks(matrix.shape[0], DEFAULT_LENGTH)
    rounds = -np.log(tolerance) * max(1.0, trial.length / DEFAULT_LENGTH)
    return float(rounds * walks * (costs.WALK + DEFAULT_LENGTH * costs.step(matrix)))


def check_schedule(safe: Trial, context: Context) -> direct.Schedule:
    walks = max(LEAST_WALKS, int(CHECK_VISITS * safe.course.estimator.size / (1 + safe.length)))
    return direct.schedule(
        replace(safe, foresight=Foresight()), Goal(walks, None, None), 1, context
    )


def begin(plan: Refinement) -> Rounds:
    x = np.zeros(plan.estimator.size)
    return Rounds(x, plan.estimator.source.copy(), x.copy(), 1.0, plan.walks, plan.length)


def advance(plan: Refinement, state: Rounds, context: Context) -> tuple[float, bool]:
    """Some work; returns the fraction done, and whether that is all."""
    until = state.spent + direct.ADVANCE_SECONDS
    while state.ending is None and state.spent < until:
        _walk_on(plan, state, context)
    if state.ending is None:
        return float(np.log(state.least) / np.log(plan.tolerance)), False
    if not state.residual.any():
        return 1.0, True
    if "check" not in context.cache:
        course = plan.check.course.on(remaining(plan, state))
        context.cache["check"] = replace(plan.check, course=course)
    state.check = state.check or direct.begin(plan.check, Shard())
    direct.advance(context.cache["check"], state.check, context)
    return 1.0, state.check.done


def remaining(plan: Refinement, state: Rounds) -> Estimator:
    """Its answer is the error of x."""
    return plan.course.estimator.after(np.zeros(len(state.x)), state.residual)


def _residual(plan: Refinement, x: Array) -> Array:
    return plan.estimator.source + plan.estimator.product(x) - x


def _walk_on(plan: Refinement, state: Rounds, context: Context) -> None:
    """A few tasks of the present round, which may begin and end it."""
    if state.correction is None:
        if plan.mcsa:
            state.x = state.x + state.residual
            state.residual = _residual(plan, state.x)
        state.correction, state.made = np.zeros(len(state.x)), 0
        context.cache.pop("round", None)
    if state.length > 1 and state.residual.any():
        _tally(plan, state, context)
        if state.made < state.walks:
            return
    state.x = state.x + state.residual + state.correction / state.walks
    state.residual, state.correction = _residual(plan, state.x), None
    state.spent += ROUND_SECONDS + 3 * costs.product(plan.estimator.matrix)
    _judge(plan, state)


def _tally(plan: Refinement, state: Rounds, context: Context) -> None:
    assert state.correction is not None
    if "round" not in context.cache:
        course = replace(plan.course, estimator=remaining(plan, state), max_length=state.length - 1)
        context.cache["round"] = Walker(course, context, context.cache.get("walker"))
        context.cache["walker"] = context.cache["round"]
    walker: Walker = context.cache["round"]
    scanned = 0 if plan.course.tables else plan.estimator.matrix.nnz / plan.estimator.size
    seconds = costs.walk(plan.course, state.length - 1, (state.length - 1) * scanned)
    seconds *= costs.backend_factor(context)
    cells = plan.course.rule.guides.size
    size = max(direct.task_walks(plan.course, seconds, context), cells // state.length)
    count = 1 if plan.on_torch else context.threads
    firsts = range(state.made, state.walks, size)[:count]
    tasks = [(state.tasks + k, min(size, state.walks - first)) for k, first in enumerate(firsts)]

    def run(task: tuple[int, int]) -> tuple[Array, Counts]:
        return walker.later_visits(task[1], "rounds", task[0], plan.on_torch)

    for (_, walks), (tallies, counts) in zip(tasks, context.map(run, tasks), strict=True):
        state.correction += tallies * walker.course.estimator.factor[0]
        state.made, state.all_walks = state.made + walks, state.all_walks + walks
        state.tasks, state.steps = state.tasks + 1, state.steps + counts.steps
        state.spent += walks * seconds


def _judge(plan: Refinement, state: Rounds) -> None:
    size = plan.estimator.relative_size(state.residual)
    state.history.append(size)
    state.stalled += 1
    if size < state.least:
        state.best, state.least, state.stalled = state.x, size, 0
    if size <= plan.tolerance:
        state.ending = "reached"
        return
    stuck = state.stalled > max(LEAST_PATIENCE, 2 * plan.lifetime / state.length)
    if state.stalled and state.least <= ROUNDINGS * plan.estimator.relative_size(state.best):
        state.ending = "rounding"
    elif len(state.history) == plan.max_rounds:
        state.ending = "rounds"
    elif state.spent > plan.budget:
        state.ending = "time"
    elif state.length == 1 or (size < GROWTH * state.least and not stuck):
        # Without walks this is Richardson's iteration, which converges, if not at every step.
        if state.stalled <= 100 * max(LEAST_PATIENCE, plan.lifetime):
            return
        state.ending = "rounding"
    else:
        state.recoveries, state.stalled = state.recoveries + 1, 0
        if state.recoveries <= MOST_DOUBLINGS:
            state.walks *= 2
        else:
            state.length //= 2
    state.x, state.residual = state.best, _residual(plan, state.best)
