"""Evidence that does not come from the walks. A sample variance cannot see what no walk met.

The cheapest is a limit on what any path can be worth, from one pass over the scores. Where that
leaves too much room, the system is solved, and the walks are held against the solution.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from workers.arrays import Array
from workers.multiway.kernels import costs
from workers.multiway.kernels.cpu.sparse import largest_share, visits
from workers.multiway.methods.walks import WalkSetup
from workers.multiway.prepare.solving import Solved
from workers.multiway.tune.choice import Chooser
from workers.multiway.tune.direct import Direct
from workers.multiway.tune.goal import Prediction, least_walks
from workers.multiway.tune.pilot import Pilot

# A system of up to so many visits is solved in about a millisecond, so that is always done.
ALWAYS_SOLVED = 5000
# Seconds of further walks to spend on an error bar that no unseen path could upset.
TELLING_SECONDS = 0.02


class Evidence(NamedTuple):
    prediction: Prediction
    sound: bool
    """Whether the walks that are planned will show their own error."""


def worth_telling(telling: float, walks: float, seconds: float) -> bool:
    """Whether to go on from `walks` walks, of `seconds` each, to `telling`."""
    return telling <= max(2 * walks, TELLING_SECONDS / seconds)


def has_range(chooser: Chooser) -> bool:
    """Whether one pass finds a limit on what a plain walk can be worth."""
    return bool(np.isfinite(_worth(chooser, chooser.setup(chooser.plain, False, None))[0]).all())


def gather(chooser: Chooser, pilot: Pilot, direct: Direct, bias: Array | None) -> Evidence:
    setup, goal = pilot.setup, chooser.goal
    estimator, formula = setup.estimator, pilot.prediction
    walks = (goal.walks or 0) if goal.fixed else max(pilot.needed, least_walks(pilot.length))

    def tells(prediction: Prediction) -> bool:
        telling = pilot.read(prediction).telling
        return telling <= walks if goal.fixed else worth_telling(telling, walks, pilot.seconds)

    # The formula's mean has no bound on its error, so it is no evidence.
    prediction = _with_range(
        formula._replace(mean=None, slack=None), setup, *_worth(chooser, setup)
    )
    always = estimator.target.whole or visits(estimator.matrix) <= ALWAYS_SOLVED
    if not always and (tells(prediction) or _meets_goal_anyway(chooser, pilot, prediction)):
        return Evidence(prediction, True)
    if (solved := direct.solved()) is None:
        return Evidence(prediction, False)

    target = estimator.target
    mean, slack = target.pick(solved.values), target.bound(solved.bounds)
    prediction = prediction._replace(mean=mean, slack=slack, bias=bias)
    if setup.transitions.certified and not estimator.transposed:
        prediction = _with_range(prediction, setup, *_solved_worth(setup, solved))
        return Evidence(prediction, tells(prediction))
    quick = chooser.work(pilot) < costs.patience(estimator.matrix) * chooser.backend.slowdown
    return Evidence(prediction, tells(prediction) or (formula.variance is not None and quick))


def _meets_goal_anyway(chooser: Chooser, pilot: Pilot, prediction: Prediction) -> bool:
    """Whether walks reach the goal sooner than solving would, even with errors of swing/N."""
    goal, reading = chooser.goal, pilot.read(prediction)
    if goal.fixed:
        return False
    walks = (reading.swing / goal.allowed(reading.estimate)).max()
    affordable = costs.solving(chooser.matrix) / 4 / pilot.seconds
    return bool(walks <= min(goal.walks or np.inf, affordable))


def _worth(chooser: Chooser, setup: WalkSetup) -> tuple[Array | float, bool]:
    """The most that the rest of a walk with U = 1 is worth, and whether that may be negative.

    If |scores| ≤ c·(v − B·v), then (I − B)⁻¹·|scores| ≤ c·v.
    """
    estimator, transitions = setup.estimator, setup.transitions
    if transitions.phases > 1 or not transitions.certified:
        return np.inf, True
    guide, totals = transitions.guides[0], transitions.totals[0]
    if estimator.scores is None:
        at = estimator.components
        return 1 / np.maximum(guide[at] - totals[at], 0.0), False
    share = partial(largest_share, estimator.scores, guide, totals)
    return chooser.shelf_for(transitions).keep("worth", share, chooser.context)


def _solved_worth(setup: WalkSetup, solved: Solved) -> tuple[float, bool]:
    sizes = (np.abs(solved.values) + solved.bounds) / setup.transitions.guides
    return float(sizes.max()), bool(setup.estimator.source.min() < 0)


def _with_range(
    prediction: Prediction, setup: WalkSetup, worth: Array | float, signed: bool
) -> Prediction:
    """Under certified transitions U never grows, so the U that walks start with is the largest."""
    estimator, transitions = setup.estimator, setup.transitions
    guide, starts = transitions.guides[-1], estimator.starts
    if starts is None:
        first = guide[estimator.components]
    else:
        odds = transitions.start_odds(starts)
        used = odds > 0
        first = (np.abs(starts[used]) / odds[used] * guide[used]).max() * odds.sum()
        signed = signed or bool(starts.min() < 0)
    high = first * worth * np.ones(estimator.outputs)
    if prediction.certain is not None:
        high = np.where(prediction.certain, 0.0, high)
    low = -high if signed or estimator.signed else np.zeros(len(high))
    return prediction._replace(low=low, high=high)
