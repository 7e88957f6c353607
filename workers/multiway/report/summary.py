"""The result: estimates and their errors."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from operator import add
from typing import Any

import numpy as np

from schemas.multiway import MAX_LISTED_SOLUTION, MultiwayFindings
from schemas.plots import Plot
from workers.arrays import Array
from workers.context import Context
from workers.multiway.kernels.backends import NUMBA, Backend
from workers.multiway.prepare.solving import solve_with_bounds
from workers.multiway.problem.precision import require_finite
from workers.multiway.problem.targets import Components
from workers.multiway.report import verdict
from workers.multiway.report.charts import estimate_charts, history_charts, residual_chart
from workers.multiway.report.ranking import note_close_ranks
from workers.multiway.run.rounds import State, remaining
from workers.multiway.run.stages import Progress, history_row
from workers.multiway.tune.found import Found
from workers.multiway.tune.goal import ASTRAY, Prediction, Reading
from workers.multiway.tune.plan import Plan
from workers.multiway.tune.schedule import Refinement, Schedule
from workers.sampler import Summary
from workers.verdict import converged


@dataclass
class Answer:
    estimate: Array
    errors: Array
    walks: int = 0
    steps: int = 0
    backend: Backend = NUMBA
    approach: str = "walks"
    sample_variance: Array | None = None
    exact_variance: Array | None = None
    bias_bound: Array | None = None
    residual: float | None = None
    rounds: int | None = None
    charts: list[Plot] = field(default_factory=list)


def found(plan: Plan, work: Found, states: Sequence[None], context: Context) -> Answer:
    answer = Answer(work.estimate, work.errors, work.walks, work.steps, approach=work.approach)
    require_finite("The solution", work.estimate)
    answer.residual = _residual(plan, work.estimate)
    if plan.method.refines:
        answer.rounds = 0
    elif work.approach == "walks":
        zeros = answer.sample_variance = np.zeros(len(work.estimate))
        answer.exact_variance = zeros if plan.options.exact_variance else None
        answer.bias_bound = None if plan.options.max_length is None else zeros
    return answer


def walked(plan: Plan, work: Schedule, states: Sequence[Progress], context: Context) -> Answer:
    estimator = work.setup.estimator
    moments = reduce(add, [state.moments for state in states if state.moments])
    reading = Reading.of(estimator, moments, work.prediction)
    errors, size = reading.deviation / reading.walks**0.5, np.abs(estimator.factor)
    require_finite("The solution", reading.estimate, errors)
    verdict.check_walks(plan, work, reading, errors, context)
    history = [row for row in states[0].history if row[0] < reading.walks]
    return Answer(
        reading.estimate,
        errors,
        reading.walks,
        sum(state.steps for state in states),
        work.setup.backend,
        sample_variance=reading.observed**2,
        exact_variance=None if plan.exact_variance is None else plan.exact_variance * size * size,
        bias_bound=None if plan.bias_bound is None else plan.bias_bound * size,
        residual=_residual(plan, reading.estimate),
        charts=history_charts(plan, np.array([*history, history_row(reading)])),
    )


def refined(plan: Plan, work: Refinement, states: Sequence[State], context: Context) -> Answer:
    estimator, target, state = work.estimator, work.estimator.target, states[0]
    estimate, errors = estimator.factor * target.pick(state.x), np.zeros(estimator.outputs)
    answer = Answer(estimate, errors, state.all_walks, state.steps, work.setup.backend)
    if state.check and state.check.moments:
        left = Reading.of(remaining(work, state), state.check.moments, Prediction())
        # The errors of a functional's terms may all point the same way.
        noise = target.bound(left.observed / left.walks**0.5)
        answer.errors = np.abs(estimator.factor) * np.hypot(target.pick(left.estimate), noise)
        answer.walks += left.walks
        answer.steps += state.check.steps
    verdict.check_rounds(work, state, context)
    answer.errors = _checked(work, state, answer.errors, context)
    answer.residual, answer.rounds = estimator.relative_size(state.residual), len(state.history)
    answer.charts = [residual_chart(state.history)]
    return answer


def _checked(work: Refinement, state: State, errors: Array, context: Context) -> Array:
    """A small residual may hide a large error, in a slow state that the last walks missed."""
    estimator, left = work.estimator, remaining(work, state)
    if (solved := solve_with_bounds(left.rows(), left.source, context)) is None:
        verdict.warn_unchecked(context)
        return errors
    error, slack = (left.factor[0] * part for part in solved)
    most = np.abs(estimator.target.pick(error)) + estimator.target.bound(slack)
    most *= np.abs(estimator.factor)
    return np.where(most > ASTRAY * errors, most, errors)


def _in_order(plan: Plan, answer: Answer) -> tuple[Plan, Answer]:
    """Largest first."""
    order = np.argsort(-answer.estimate, kind="stable")
    lists: dict[str, Any] = {
        key: value[order] for key, value in vars(answer).items() if isinstance(value, np.ndarray)
    }
    names = plan.names and [plan.names[place] for place in order]
    assert plan.target.indices is not None
    target = Components(plan.target.indices[order])
    return replace(plan, target=target, names=names), replace(answer, **lists)


def present(plan: Plan, answer: Answer, context: Context) -> Summary:
    require_finite("The solution", answer.estimate, answer.errors)
    last_digit = np.finfo(float).eps * np.abs(answer.estimate)
    answer = replace(answer, errors=np.maximum(answer.errors, last_digit))
    unlisted = plan.ranking.unlisted if plan.ranking else None
    if plan.ranking:
        plan, answer = _in_order(plan, answer)
        note_close_ranks(answer.estimate, answer.errors, unlisted, context)
    target, options = plan.target, plan.options
    listed = not target.whole or plan.unknowns <= MAX_LISTED_SOLUTION

    def entries(values: Array | None) -> Any:
        if values is None:
            return None
        return [v if np.isfinite(v) else None for v in values.tolist()] if listed else []

    bias = _if_finite(answer.bias_bound)
    findings = MultiwayFindings(
        kind="multiway",
        backend=answer.backend.name,
        converged=converged(context),
        steps=answer.steps,
        options=options,
        method=plan.method.name,
        transitions="guided" if options.transitions == "guided" else "multiway",
        ways=options.ways or 1,
        unknowns=plan.unknowns,
        walks=answer.walks,
        estimate=entries(answer.estimate),
        standard_error=entries(answer.errors),
        indices=None if target.indices is None else target.indices.tolist(),
        names=plan.names if listed else None,
        sample_variance=entries(answer.sample_variance),
        exact_variance=entries(answer.exact_variance),
        bias_bound=entries(bias),
        residual=answer.residual,
        rounds=answer.rounds,
        spectral_radius_bound=plan.radius.upper,
        read_as=plan.read_as,
        approach=answer.approach,
        unlisted_bound=unlisted,
    )
    arrays = {}
    if target.whole:
        arrays = {"solution": answer.estimate, "standard_error": answer.errors}
        optional = {"exact_variance": _if_finite(answer.exact_variance), "bias_bound": bias}
        arrays |= {name: array for name, array in optional.items() if array is not None}
    columns = dict.fromkeys(arrays, plan.names) if plan.names else {}
    charts = answer.charts + estimate_charts(plan, answer.estimate, answer.errors)
    return Summary(findings, arrays, columns, charts)


def _if_finite(values: Array | None) -> Array | None:
    return values if values is not None and np.isfinite(values).all() else None


def _residual(plan: Plan, estimate: Array) -> float | None:
    estimator = plan.original
    if estimator is None:
        return None
    y = np.pad(estimate / estimator.factor, (0, estimator.size - len(estimate)))
    # PageRank's extra state is no unknown of the user's, and takes the value that the others give.
    if len(y) > len(estimate):
        y[-1] = estimator.product(y)[-1]
    size = estimator.relative_size(estimator.residual(y))
    return size if np.isfinite(size) else None
