"""Walking in stages until the goal is met or shown out of reach.

Stages and the batches within them follow from the plan alone, and each batch has its own random
stream, so the number of threads does not change a result.
"""

from dataclasses import dataclass, field

import numpy as np
from scipy.linalg import norm

from workers.context import Context
from workers.multiway.kernels import costs
from workers.multiway.kernels.cpu.moments import Moments
from workers.multiway.kernels.cpu.walk import Counts
from workers.multiway.methods.walks import WalkRunner
from workers.multiway.tune.evidence import worth_telling
from workers.multiway.tune.goal import NEAR_ZERO, Z95, Prediction, Reading, solution_size
from workers.multiway.tune.schedule import ADVANCE_SECONDS, Schedule
from workers.sampler import Shard, Step

# Seconds to keep walking in the hope of a steady error bar, of a first score, of an answer
# distinct from zero, and towards a goal that the timeout rules out.
PATIENCE, SEARCH, NEAR_ZERO_EFFORT, BEST_EFFORT = 0.1, 1.0, 1.0, 10.0
# Shards stop on their own, and unequal ones merge to a little more than their share of the error.
SHARD_MARGIN = 1.1
PLOTTED_OUTPUTS = 4


@dataclass
class Progress:
    shard: Shard
    most: int | None
    """This shard's share of the goal's walks."""
    stage: int
    """The walks after which to look at the error next."""
    expected: float
    moments: Moments | None = None
    batches: int = 0
    steps: int = 0
    done: bool = False
    history: list[list[float]] = field(default_factory=list)
    """Walks, then estimates, then their standard errors; for a solution, its relative error."""

    @property
    def walks(self) -> int:
        return self.moments.walks if self.moments else 0


def start(work: Schedule, shard: Shard) -> Progress:
    most = None if work.goal.walks is None else len(shard.share(work.goal.walks))
    stage = work.least
    if most is not None:
        stage = most if work.goal.fixed else min(stage, most)
    state = Progress(shard, most, stage, stage)
    if work.head_start and shard.index == 0:
        state.moments, state.steps = work.head_start
    return state


def advance(work: Schedule, state: Progress, context: Context) -> Step[Progress]:
    runner, backend = context.cache.get("runner"), work.setup.backend
    if runner is None or runner.setup is not work.setup:
        runner = context.cache["runner"] = WalkRunner(work.setup, context, runner)

    def run(batch: tuple[int, int]) -> tuple[Moments, Counts]:
        number, walks = batch
        streams = runner.streams(f"walks/{state.shard.index}", number)
        return runner.sample(walks, min(walks, work.bin_size), streams, backend)

    threads = context.threads if backend.threaded else 1
    allowance = ADVANCE_SECONDS * threads
    while allowance > 0 and not state.done:
        sizes = _next_batches(work, state, allowance, threads)
        batches = list(enumerate(sizes, state.batches))
        alone = threads == 1 or sum(sizes) * work.seconds < backend.batch_seconds / 10
        for moments, counts in map(run, batches) if alone else context.map(run, batches):
            state.moments = state.moments + moments if state.moments else moments
            state.batches, state.steps = state.batches + 1, state.steps + counts.steps
            if not state.history or state.walks > 1.2 * state.history[-1][0]:
                as_seen = Reading.of(work.setup.estimator, state.moments, Prediction())
                state.history.append(history_row(as_seen))
        allowance -= sum(_batch_seconds(work, walks) for walks in sizes)
        if state.walks >= state.stage:
            _next_stage(work, state)
    fraction = 1.0 if state.done else state.walks / max(state.expected, state.stage)
    return Step(state, fraction, state.done)


def history_row(reading: Reading) -> list[float]:
    root = reading.walks**0.5
    if reading.whole:
        spread = float(norm(reading.observed, check_finite=False))
        return [reading.walks, Z95 * spread / root / (solution_size(reading) or np.inf)]
    shown = slice(PLOTTED_OUTPUTS)
    errors = reading.observed[shown] / root
    return [reading.walks, *reading.estimate[shown].tolist(), *errors.tolist()]


def _read(work: Schedule, state: Progress) -> Reading:
    assert state.moments is not None
    return Reading.of(work.setup.estimator, state.moments, work.prediction)


def _batch_seconds(work: Schedule, walks: int) -> float:
    cells = work.setup.transitions.guides.size * walks / work.bin_size if work.setup.tallies else 0
    return walks * work.seconds + 4 * costs.VISIT * cells + 10 * costs.CALL


def _next_batches(work: Schedule, state: Progress, allowance: float, least: int) -> list[int]:
    """Early batches are small, so that the plot of the estimate has a beginning."""
    sizes: list[int] = []
    position, backend = state.walks, work.setup.backend
    while position < state.stage and (allowance > 0 or len(sizes) % least):
        early = max(backend.first_walks, backend.growth * position)
        walks = min(work.batch, max(early, work.bin_size), state.stage - position)
        walks -= walks % work.bin_size if walks > work.bin_size else 0
        sizes.append(walks)
        position, allowance = position + walks, allowance - _batch_seconds(work, walks)
    return sizes


def _next_stage(work: Schedule, state: Progress) -> None:
    walks = state.walks
    if state.most is not None and walks >= state.most:
        state.done = True
        return
    reading = _read(work, state)
    share = 1.0 if work.shards == 1 else SHARD_MARGIN / work.shards
    needed = share * work.goal.needed(reading)
    seconds = _batch_seconds(work, work.batch) / work.batch
    affordable = work.budget / seconds if state.most is None else state.most
    if needed <= walks:
        needed = 2.0 * walks if reading.shaky else 0.0
        if worth_telling(reading.telling * share, walks, seconds):
            needed = max(needed, reading.telling * share)
        affordable = min(affordable, (SEARCH if reading.lost else PATIENCE) / seconds)
    elif state.most is None and share * work.goal.needed(reading, NEAR_ZERO) > affordable:
        effort = NEAR_ZERO_EFFORT if reading.near_zero else BEST_EFFORT
        affordable = min(affordable, effort / seconds)
    state.expected = min(needed, affordable)
    state.done = walks >= state.expected
    wanted = min(max(1.02 * needed, 1.05 * walks), 8 * walks, affordable)
    state.stage = (int(wanted) // work.bin_size + 1) * work.bin_size
    state.stage = min(state.stage, state.most or state.stage)
