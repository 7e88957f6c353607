"""Forward and adjoint estimates: walking in stages until the goal is met or shown out of reach.

Stages and the tasks within them follow from the plan alone, and each task has its own random
stream, so the number of threads does not change a result.
"""

from dataclasses import dataclass, field

import numpy as np
from scipy.linalg import norm

from workers.context import Context
from workers.multiway import costs
from workers.multiway.goal import (
    LEAST_WALKS,
    Z95,
    Foresight,
    Goal,
    Reading,
    least_walks,
    solution_size,
)
from workers.multiway.moments import Moments
from workers.multiway.trial import Trial
from workers.multiway.walk import LANES, Counts
from workers.multiway.walker import Course, Walker
from workers.sampler import Shard

TASK_SECONDS, TORCH_TASK_SECONDS, ADVANCE_SECONDS = 0.01, 0.25, 0.25
MOST_TASK_WALKS, MOST_GPU_TASK_WALKS = 2**18, 2**23
MOST_TASK_CELLS, MOST_GPU_TASK_CELLS = 2**19, 2**24
# Tallies take their errors from batches: enough for 1.96 to be the right multiple, and each long
# enough that summing it costs less than walking it.
LEAST_BATCHES, STEPS_PER_CELL = 100, 16
# Seconds to keep walking in the hope of a steady error bar, of a first score, of an answer
# distinct from zero, and towards a goal that the timeout rules out.
PATIENCE, SEARCH, NEAR_ZERO_EFFORT, BEST_EFFORT = 0.1, 1.0, 1.0, 10.0
# An estimate within this many standard errors of 0 may be 0.
NEAR_ZERO = 3.0
# Shards stop on their own, and unequal ones merge to a little more than their share of the error.
SHARD_MARGIN = 1.1
# A shard stops on a rough estimate, which biases it. Shards × relative error below this keeps the
# bias under a fifth of the standard error.
SHARD_ROUGHNESS = 0.16
PLOTTED_OUTPUTS = 4


@dataclass(frozen=True)
class Schedule:
    course: Course
    goal: Goal
    foresight: Foresight
    seconds: float
    """The modelled cost of one walk for every output."""
    budget: float
    least: int
    """The walks before the first look at the error."""
    batch: int
    task: int
    shards: int
    on_torch: bool


@dataclass
class Progress:
    shard: Shard
    most: int | None
    """This shard's share of the goal's walks."""
    stage: int
    """The walks after which to look at the error next."""
    expected: float
    moments: Moments | None = None
    tasks: int = 0
    steps: int = 0
    done: bool = False
    history: list[list[float]] = field(default_factory=list)
    """Walks, then estimates, then their standard errors; for a solution, its relative error."""

    @property
    def walks(self) -> int:
        return self.moments.walks if self.moments else 0


def task_walks(course: Course, seconds: float, context: Context) -> int:
    """Walks per output in one call of a kernel."""
    on_gpu = context.backend == "torch" and context.device != "cpu"
    wanted = (TORCH_TASK_SECONDS if context.backend == "torch" else TASK_SECONDS) / seconds
    wanted = max(wanted, min(LANES / course.groups, ADVANCE_SECONDS / seconds))
    most = (MOST_GPU_TASK_WALKS if on_gpu else MOST_TASK_WALKS) // course.groups
    return max(1, int(min(wanted, most)))


def schedule(trial: Trial, goal: Goal, shards: int, context: Context) -> Schedule:
    course, on_torch = trial.course, context.backend == "torch"
    seconds = trial.seconds * costs.backend_factor(context)
    task, batch = task_walks(course, seconds, context), 1
    if not goal.fixed:
        shards = min(shards, max(4, int(SHARD_ROUGHNESS / (goal.relative or 1e-9))))
    shards = min(shards, goal.walks or shards)
    if course.tallies:
        cells = course.rule.guides.size
        likely = min(trial.needed, 100 * LEAST_WALKS) if trial.shaky else trial.needed
        planned = min(goal.walks or np.inf, np.inf if goal.fixed else likely / shards)
        ample = STEPS_PER_CELL * cells / (1 + trial.length)
        batch = max(1, int(min(ample, planned / LEAST_BATCHES, MOST_TASK_WALKS)))
        room = MOST_GPU_TASK_CELLS if on_torch else MOST_TASK_CELLS
        task = batch * max(1, min(task // batch, room // cells))
    budget = costs.budget(context)
    least = max(least_walks(trial.length), LEAST_BATCHES * batch)
    return Schedule(
        course, goal, trial.foresight, seconds, budget, least, batch, task, shards, on_torch
    )


def begin(plan: Schedule, shard: Shard) -> Progress:
    most = None if plan.goal.walks is None else len(shard.share(plan.goal.walks))
    stage = plan.least
    if most is not None:
        stage = most if plan.goal.fixed else min(stage, most)
    return Progress(shard, most, stage, stage)


def advance(plan: Schedule, state: Progress, context: Context) -> float:
    """Some tasks; returns the fraction done."""
    if not isinstance(walker := context.cache.get("walker"), Walker) or (
        walker.course is not plan.course
    ):
        walker = context.cache["walker"] = Walker(plan.course, context, walker)
    purpose = f"walks/{state.shard.index}"

    def run(task: tuple[int, int]) -> tuple[Moments, Counts]:
        number, walks = task
        return walker.sample(walks, min(walks, plan.batch), purpose, number, plan.on_torch)

    allowance = ADVANCE_SECONDS * (1 if plan.on_torch else context.threads)
    while allowance > 0 and not state.done:
        sizes = _next_tasks(plan, state, allowance, 1 if plan.on_torch else context.threads)
        tasks = list(enumerate(sizes, state.tasks))
        alone = plan.on_torch or sum(sizes) * plan.seconds < TASK_SECONDS / 10
        for moments, counts in map(run, tasks) if alone else context.map(run, tasks):
            state.moments = state.moments + moments if state.moments else moments
            state.tasks, state.steps = state.tasks + 1, state.steps + counts.steps
            if not state.history or state.walks > 1.2 * state.history[-1][0]:
                state.history.append(history_row(_read(plan, state)))
        allowance -= sum(_task_seconds(plan, walks) for walks in sizes)
        if state.walks >= state.stage:
            _next_stage(plan, state)
    return 1.0 if state.done else state.walks / max(state.expected, state.stage)


def history_row(reading: Reading) -> list[float]:
    root = reading.walks**0.5
    if reading.whole:
        spread = float(norm(reading.observed, check_finite=False))
        return [reading.walks, Z95 * spread / root / (solution_size(reading) or np.inf)]
    shown = slice(PLOTTED_OUTPUTS)
    errors = reading.observed[shown] / root
    return [reading.walks, *reading.estimate[shown].tolist(), *errors.tolist()]


def near_zero(reading: Reading) -> bool:
    errors = reading.deviation / reading.walks**0.5
    return not reading.whole and bool((np.abs(reading.estimate) < NEAR_ZERO * errors).any())


def _read(plan: Schedule, state: Progress) -> Reading:
    assert state.moments is not None
    return Reading.of(plan.course.estimator, state.moments, plan.foresight)


def _task_seconds(plan: Schedule, walks: int) -> float:
    cells = plan.course.rule.guides.size * walks / plan.batch if plan.course.tallies else 0
    return walks * plan.seconds + 4 * costs.VISIT * cells + 10 * costs.CALL


def _next_tasks(plan: Schedule, state: Progress, allowance: float, least: int) -> list[int]:
    """Early tasks are small, so that the plot of the estimate has a beginning."""
    sizes: list[int] = []
    position = state.walks
    while position < state.stage and (allowance > 0 or len(sizes) % least):
        early = max(16 * LEAST_WALKS, 3 * position) if plan.on_torch else max(250, position)
        walks = min(plan.task, max(early, plan.batch), state.stage - position)
        walks -= walks % plan.batch if walks > plan.batch else 0
        sizes.append(walks)
        position, allowance = position + walks, allowance - _task_seconds(plan, walks)
    return sizes


def _next_stage(plan: Schedule, state: Progress) -> None:
    walks = state.walks
    if state.most is not None and walks >= state.most:
        state.done = True
        return
    reading = _read(plan, state)
    share = 1.0 if plan.shards == 1 else SHARD_MARGIN / plan.shards
    needed = share * plan.goal.needed(reading)
    seconds = _task_seconds(plan, plan.task) / plan.task
    affordable = plan.budget / seconds if state.most is None else state.most
    if needed <= walks:
        needed = 2.0 * walks if reading.shaky else 0.0
        affordable = min(affordable, (SEARCH if reading.lost else PATIENCE) / seconds)
    elif state.most is None and share * plan.goal.needed(reading, NEAR_ZERO) > affordable:
        effort = NEAR_ZERO_EFFORT if near_zero(reading) else BEST_EFFORT
        affordable = min(affordable, effort / seconds)
    state.expected = min(needed, affordable)
    state.done = walks >= state.expected
    wanted = min(max(1.02 * needed, 1.05 * walks), 8 * walks, affordable)
    state.stage = -(-(int(wanted) + 1) // plan.batch) * plan.batch
    state.stage = min(state.stage, state.most or state.stage)
