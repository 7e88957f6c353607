"""Rounds of short walks on the residual, then full-length ones that measure the error left."""

from dataclasses import dataclass, replace

import numpy as np

from workers.arrays import Array
from workers.context import Context
from workers.multiway.kernels import costs
from workers.multiway.kernels.cpu.walk import Counts
from workers.multiway.methods.sequential import Rounds
from workers.multiway.methods.walks import WalkRunner
from workers.multiway.prepare.estimator import Estimator
from workers.multiway.run import stages
from workers.multiway.tune.schedule import ADVANCE_SECONDS, Refinement, batch_walks
from workers.sampler import Shard, Step

ROUND_SECONDS = 30 * costs.CALL


@dataclass
class State(Rounds):
    correction: Array | None = None
    """The tallies of the round under way."""
    made: int = 0
    batches: int = 0
    steps: int = 0
    all_walks: int = 0
    check: stages.Progress | None = None


def start(work: Refinement, shard: Shard) -> State:
    x = np.zeros(work.estimator.size)
    return State(x, work.estimator.source.copy(), x.copy(), work.walks, work.length)


def advance(work: Refinement, state: State, context: Context) -> Step[State]:
    until = state.spent + ADVANCE_SECONDS
    while state.ending is None and state.spent < until:
        _walk_on(work, state, context)
    if state.ending is None:
        fraction = float(np.log(state.least) / np.log(work.limits.tolerance))
        return Step(state, fraction, False, "refining")
    if not state.residual.any():
        return Step(state, 1.0, True, "refining")
    if "check" not in context.cache:
        setup = work.check.setup.on(remaining(work, state))
        context.cache["check"] = replace(work.check, setup=setup)
    state.check = state.check or stages.start(work.check, Shard())
    done = stages.advance(context.cache["check"], state.check, context).done
    return Step(state, 1.0, done, "refining")


def remaining(work: Refinement, state: State) -> Estimator:
    """Its answer is the error of x."""
    return work.setup.estimator.after(np.zeros(len(state.x)), state.residual)


def _walk_on(work: Refinement, state: State, context: Context) -> None:
    """A few batches of the present round, which may begin and end it."""
    estimator = work.estimator
    if state.correction is None:
        state.x, state.residual = work.setup.method.start_round(estimator, state.x, state.residual)
        state.correction, state.made = np.zeros(len(state.x)), 0
        context.cache.pop("round", None)
    if state.length > 1 and state.residual.any():
        _tally(work, state, context)
        if state.made < state.walks:
            return
    state.spent += ROUND_SECONDS + 3 * costs.product(estimator.matrix)
    state.end_round(estimator, state.correction / state.walks, work.limits)
    state.correction = None


def _tally(work: Refinement, state: State, context: Context) -> None:
    assert state.correction is not None
    cache, limit = context.cache, state.length - 1
    if "round" not in cache:
        setup = replace(work.setup, estimator=remaining(work, state), max_length=limit)
        cache["round"] = cache["runner"] = WalkRunner(setup, context, cache.get("runner"))
    runner: WalkRunner = cache["round"]
    setup = runner.setup
    scanned = 0 if setup.tables else setup.estimator.matrix.nnz / setup.estimator.size
    seconds = setup.seconds(limit, limit * scanned) * setup.backend.slowdown
    size = max(batch_walks(setup, seconds), setup.transitions.guides.size // state.length)
    count = context.threads if setup.backend.threaded else 1
    sizes = [min(size, state.walks - made) for made in range(state.made, state.walks, size)[:count]]

    def run(batch: tuple[int, int]) -> tuple[Array, Counts]:
        number, walks = batch
        return runner.later_visits(walks, runner.streams("rounds", number))

    found = context.map(run, enumerate(sizes, state.batches))
    for walks, (tallies, counts) in zip(sizes, found, strict=True):
        state.correction += tallies * setup.estimator.factor[0]
        state.made, state.all_walks = state.made + walks, state.all_walks + walks
        state.batches, state.steps = state.batches + 1, state.steps + counts.steps
        state.spent += walks * seconds
