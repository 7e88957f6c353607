"""Whether the draws hold all that is known of the target. R-hat cannot see what no chain met."""

import numpy as np

from workers.arrays import Array
from workers.context import Context
from workers.pns.problem.continuous import ContinuousModel
from workers.pns.problem.discrete import DiscreteModel
from workers.pns.tune.plan import SamplePlan
from workers.sampler import Draws
from workers.stats.diagnostics import Diagnosis
from workers.stats.draws import thinned

EXAMINED_NUMBERS, EXAMINED_CHAINS = 2**21, 2**10
EXAMINED_DRAWS = 2**15
# A mode is lost if none of so many independent draws that it should have is there, or if under a
# quarter of so many are.
NONE_OF, FEW_OF = 10, 30
TOLERATED_SHIFT = 2.0  # standard errors by which a mode too rare to be drawn may move a mean
TOLERATED_ERROR = 4.5  # standard errors between a mean and its exact value
# A tail without a variance grows by over √8 from each of these quantiles to the next.
TAIL_SHARES, TAIL_GROWTH = np.array([1 / 8, 1 / 64, 1 / 512]), 2.5
TAIL_DRAWS = 1000
FAR_BEYOND, STEEPEST_POWER = 1000.0, 12
LOPSIDED = 8.0  # a tail so much longer than the other is not offset by it


def check_coverage(plan: SamplePlan, samples: Draws, found: Diagnosis, context: Context) -> None:
    match plan.model:
        case ContinuousModel() as model:
            _check_density(model, plan, samples, found, context)
        case DiscreteModel() as model:
            _check_discrete(model, plan, found, context)


def _check_density(
    model: ContinuousModel, plan: SamplePlan, samples: Draws, found: Diagnosis, context: Context
) -> None:
    d, chains = len(model.names), min(plan.chains, EXAMINED_CHAINS)
    length = max(1, min(EXAMINED_DRAWS, EXAMINED_NUMBERS // d) // chains)
    points = thinned(samples, chains, length, np.arange(d)).reshape(-1, d)
    _check_modes(model, plan, points, found, context)
    if len(points) >= TAIL_DRAWS:
        _check_tails(model, points, context)


def _check_modes(
    model: ContinuousModel, plan: SamplePlan, points: Array, found: Diagnosis, context: Context
) -> None:
    if (modes := model.modes) is None or found.min_ess is None:
        return
    seen = np.bincount(modes.ellipsoids.owners(points) + 1, minlength=len(modes.shares) + 1)[1:]
    due = modes.shares * seen.sum()
    worth = due * min(1.0, found.min_ess / len(points))
    shifts = (due - seen)[:, None] / len(points) * np.abs(modes.ellipsoids.centres - found.mean)
    telling = (shifts > TOLERATED_SHIFT * found.standard_error).any(axis=1)
    lost = (seen < due / 4) & (telling | (worth > np.where(seen, FEW_OF, NONE_OF)))
    if not lost.any():
        return
    mode, names = int(lost.argmax()), model.names
    place = ", ".join(f"{n} = {x:.4g}" for n, x in zip(names[:6], modes.points[mode], strict=False))
    advice = "Raise `steps`" if plan.method.scheme.leaping else "Set `leaps` to true"
    context.warn(
        "lost_mode",
        f"The density has a mode at {place}{', …' * (len(names) > 6)} with about "
        f"{modes.shares[mode]:.2g} of its mass, but {seen[mode]:,} of {len(points):,} draws lie "
        f"there. {'Raise `samples`' if due[mode] < NONE_OF else advice}, or give `bounds` that "
        "leave it out.",
    )


def _check_tails(model: ContinuousModel, points: Array, context: Context) -> None:
    """A mean misses the far end of a heavy tail, and its standard error misses it too."""
    levels = np.concatenate([[0.5], TAIL_SHARES, 1 - TAIL_SHARES])
    middle, *rest = np.quantile(points, levels, axis=0)
    lengths = np.abs(rest - middle).reshape(2, len(TAIL_SHARES), -1)
    heavy = (lengths[:, 1:] > TAIL_GROWTH * lengths[:, :-1]).all(axis=1)
    heavy &= lengths[:, -1] > 2 * TAIL_GROWTH**2 * lengths[:, 0]
    for side, axis in np.argwhere(heavy):
        furthest = points[points[:, axis].argmax() if side else points[:, axis].argmin()]
        heavy[side, axis] = _falls_slowly(model, middle, furthest, axis)
    alone = heavy & (lengths[:, 1] > LOPSIDED * lengths[::-1, 1])
    if heavy.any():
        name = model.names[(alone if alone.any() else heavy).any(axis=0).argmax()]
        context.warn(
            "infinite_variance" if alone.any() else "heavy_tails",
            f"The draws of {name} have so heavy a tail that its variance, and perhaps its mean, "
            "may not exist. Use quantiles of the draws in place of `mean`, or give it bounds.",
        )


def _falls_slowly(model: ContinuousModel, middle: Array, furthest: Array, axis: int) -> bool:
    """Whether the density beyond a draw falls like a power. A wide, light mode soon ends."""
    assert model.survey is not None
    onward = furthest + FAR_BEYOND * (furthest - middle)
    straight = np.where(np.arange(len(middle)) == axis, onward, furthest)
    here, *there = model.survey.land.heights(np.array([furthest, onward, straight]))
    return bool(here - max(there) < (STEEPEST_POWER + len(middle)) * np.log(FAR_BEYOND))


def _check_discrete(
    model: DiscreteModel, plan: SamplePlan, found: Diagnosis, context: Context
) -> None:
    law = model.law(plan.options.beta)
    states, size = np.arange(len(law)), plan.chains * plan.draws
    exact = law @ states
    # A state too rare to be drawn leaves no trace in the standard error.
    error = np.fmax(found.standard_error[0], np.sqrt(law @ (states - exact) ** 2 / size))
    if abs(found.mean[0] - exact) > TOLERATED_ERROR * error + 1e-9 * len(law):
        context.warn(
            "lost_mode",
            f"The mean state is {found.mean[0]:.6g}, but the weights make it {exact:.6g}, so the "
            "proposal does not carry the chains everywhere. Set `leaps` to true.",
        )
