"""Reasons not to trust an estimate. Each is a warning."""

import numpy as np
from scipy.linalg import norm

from workers.arrays import Array
from workers.context import Context
from workers.multiway.methods.sequential import Rounds
from workers.multiway.problem.precision import ROUNDING
from workers.multiway.tune.goal import Reading
from workers.multiway.tune.plan import Plan
from workers.multiway.tune.schedule import Refinement, Schedule
from workers.verdict import converged

# Fewer walks than this say little about their own spread.
FEWEST_WALKS = 30
# A sample deviation below this share of the formula's has missed the walks that matter.
HIDDEN_SHARE = 0.4
# A bias of half a standard error lowers the coverage of a 95% interval to 92%.
TOLERABLE_BIAS = 0.5


def _hidden(reading: Reading) -> Array:
    """The outputs whose sample deviation is far below what other evidence shows."""
    missed = reading.observed < HIDDEN_SHARE * reading.predicted
    if reading.whole and norm(reading.observed) >= HIDDEN_SHARE * norm(reading.predicted):
        return np.zeros_like(missed)
    return missed


def check_walks(
    plan: Plan, work: Schedule, reading: Reading, errors: Array, context: Context
) -> None:
    _check_variance(plan, context)
    _check_spread(plan, work, reading, context)
    _check_goal(work, reading, context)
    _check_bias(plan, work, reading, errors, context)
    if converged(context) and not work.prediction.vouches:
        warn_unchecked(context)


def warn_unchecked(context: Context) -> None:
    context.warn(
        "unchecked",
        "Nothing but the walks themselves speaks for these errors: no limit was found on what a "
        "rare walk could add, and the system was not solved in the time set aside for that. "
        "Compare the result with a direct solver (scipy.sparse.linalg.spsolve).",
    )


def check_rounds(work: Refinement, state: Rounds, context: Context) -> None:
    if state.recoveries:
        context.warn(
            "residual_grew",
            f"The residual grew or stalled {state.recoveries} time(s), so the rounds went back to "
            f"the best x and ended with {state.walks:,} walks of length {state.length}. More "
            "`walks` or a smaller `max_length` would avoid that.",
        )
    if state.ending == "reached":
        return
    cause = {
        "rounding": "rounding errors keep it from falling further. Raise `tolerance`",
        "rounds": "`max_rounds` was reached. Raise it",
        "time": "more rounds would not fit the timeout. Raise `timeout_seconds`, or use a Krylov "
        "solver",
    }[state.ending or "time"]
    missed = f"The residual is {state.least:.3g}, above the tolerance {work.limits.tolerance:.3g}"
    context.warn("tolerance_not_reached", f"{missed}: {cause}.")


def _which(plan: Plan, marked: Array) -> str:
    if plan.target.weights is not None:
        return "the functional"
    place, others = int(marked.argmax()), int(marked.sum()) - 1
    index = place if plan.target.indices is None else plan.target.indices[place]
    first = repr(plan.names[place]) if plan.names else index
    return f"component {first}" + (f" and {others:,} more" if others else "")


def _reached(work: Schedule, reading: Reading) -> bool:
    return not work.goal.fixed and work.goal.needed(reading) <= reading.walks


def _check_variance(plan: Plan, context: Context) -> None:
    if (risk := plan.variance_risk) is None:
        return
    claim, change = "is", f"grows by a factor of at least {risk.lower:.5g}"
    if risk.verdict == "undecided":
        claim = "may be"
        change = f"changes by a factor between {risk.lower:.8g} and {risk.upper:.8g}"
    context.warn(
        "infinite_variance",
        f"With ways = {plan.options.ways} the variance of a walk {claim} infinite: its second "
        f"moment {change} in each cycle. The standard error means nothing, however small it "
        "looks. Raise `ways`, or leave it out.",
    )


def _check_spread(plan: Plan, work: Schedule, reading: Reading, context: Context) -> None:
    if reading.walks < FEWEST_WALKS:
        context.warn(
            "few_walks",
            f"{reading.walks} walks are too few for a standard error. Make at least "
            f"{FEWEST_WALKS}, and better 1000.",
        )
    elif reading.lost:
        context.warn(
            "never_scored",
            f"None of {reading.walks:,} walks added anything to {_which(plan, reading.unseen)}, "
            "so the estimate and its standard error say nothing. Set `push` to true, make more "
            "`walks`, or use the other of the methods forward and adjoint.",
        )
    elif (missed := _hidden(reading)).any() and not _reached(work, reading):
        context.warn(
            "hidden_variance",
            f"Most of the error of {_which(plan, missed)} comes from walks too rare to have been "
            "seen, so the standard error is taken from other evidence. Leave out any options but "
            "the error to reach, so that the job may solve without walks.",
        )
    elif reading.whole:
        unseen = reading.unseen
        if unseen.any() and work.prediction.certain is None and work.prediction.mean is None:
            unseen = unseen & ~work.setup.estimator.unreachable()
        if unseen.any():
            context.warn(
                "unvisited_components",
                f"No walk added to {_which(plan, unseen)}. The goal holds for the solution as a "
                "whole, but these entries are rough. Ask for them as `components`, or use method "
                "sequential.",
            )
    elif (shaky := reading.unsteady | reading.blank).any():
        context.warn(
            "unsteady_error",
            f"The standard error of {_which(plan, shaky)} rests on fewer than about ten unusual "
            "walks, or on none, and may be too small. Make more `walks`.",
        )


def _check_goal(work: Schedule, reading: Reading, context: Context) -> None:
    goal = work.goal
    if goal.fixed or (needed := goal.needed(reading)) <= reading.walks:
        return
    if goal.absolute is None and reading.near_zero:
        context.warn(
            "near_zero",
            f"After {reading.walks:,} walks an estimate cannot be told from zero, so no relative "
            "error can be reached. Its interval is valid. Give `absolute_error` instead.",
        )
        return
    limit = "`walks`" if goal.walks else "`timeout_seconds` or `shards`"
    context.warn(
        "error_not_reached",
        f"The error asked for takes about {needed:.2g} walks (some {needed * work.seconds:.2g} s "
        f"of one core), and the job stopped after {reading.walks:,}. The intervals are valid, but "
        f"wider. Ask for less, raise {limit}, or leave out all options but the error to reach, so "
        "that the job may solve without walks.",
    )


def _check_bias(
    plan: Plan, work: Schedule, reading: Reading, errors: Array, context: Context
) -> None:
    if work.setup.max_length is None:
        return
    found = "no bound on the bias was found"
    if plan.bias_bound is not None:
        bound = plan.bias_bound * np.abs(work.setup.estimator.factor)
        allowed = TOLERABLE_BIAS * errors + ROUNDING * np.abs(reading.estimate)
        if norm(bound) <= norm(allowed) if reading.whole else (bound <= allowed).all():
            return
        found = f"the bias may be as large as {bound.max():.3g}, which the errors do not include"
    context.warn(
        "truncation_bias",
        f"Walks were cut after {work.setup.max_length:,} transitions, and {found}. Raise "
        "`max_length`, or leave it out for walks without bias.",
    )
