"""The result: estimates, their errors, and charts of how they came about."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import reduce
from operator import add

import numpy as np

from schemas.multiway import MAX_LISTED_SOLUTION, MultiwayFindings
from schemas.plots import Plot
from workers.context import Context
from workers.multiway import direct, refine, verdict
from workers.multiway.estimator import beyond_precision
from workers.multiway.goal import Z95, Foresight, Reading
from workers.multiway.plan import Plan
from workers.sampler import Array, Summary
from workers.stats import plots

LARGEST_SHOWN = 20


@dataclass
class Answer:
    estimate: Array
    errors: Array
    converged: bool = True
    walks: int = 0
    steps: int = 0
    on_torch: bool = False
    sample_variance: Array | None = None
    exact_variance: Array | None = None
    bias_bound: Array | None = None
    residual: float | None = None
    rounds: int | None = None
    charts: list[Plot] = field(default_factory=list)


def known(plan: Plan, estimate: Array) -> Answer:
    zeros = np.zeros(len(estimate))
    if plan.options.refines:
        return Answer(estimate, zeros, residual=_residual(plan, estimate), rounds=0)
    return Answer(
        estimate,
        zeros,
        sample_variance=zeros,
        exact_variance=zeros if plan.options.exact_variance else None,
        bias_bound=None if plan.options.max_length is None else zeros,
        residual=_residual(plan, estimate),
    )


def walked(
    plan: Plan, work: direct.Schedule, states: Sequence[direct.Progress], context: Context
) -> Answer:
    estimator = work.course.estimator
    moments = reduce(add, [state.moments for state in states if state.moments])
    reading = Reading.of(estimator, moments, work.foresight)
    deviation = np.where(verdict.hidden(reading), reading.foreseen, reading.observed)
    errors, size = deviation / reading.walks**0.5, np.abs(estimator.factor)
    _require_finite(reading.estimate, errors)
    history = [row for row in states[0].history if row[0] < reading.walks]
    return Answer(
        reading.estimate,
        errors,
        verdict.judge_walks(plan, work, reading, errors, context),
        reading.walks,
        sum(state.steps for state in states),
        work.on_torch,
        reading.observed**2,
        None if plan.exact_variance is None else plan.exact_variance * size * size,
        None if plan.bias_bound is None else plan.bias_bound * size,
        _residual(plan, reading.estimate),
        charts=_history_charts(plan, np.array([*history, direct.history_row(reading)])),
    )


def refined(work: refine.Refinement, state: refine.Rounds, context: Context) -> Answer:
    estimator = work.estimator
    errors, walks, steps = np.zeros(estimator.outputs), state.all_walks, state.steps
    if state.check and state.check.moments:
        left = Reading.of(refine.remaining(work, state), state.check.moments, Foresight())
        noise = left.observed / left.walks**0.5
        # The errors of a functional's terms may all point the same way.
        weights = estimator.weights
        noise = estimator.pick(noise if weights is None else noise * np.sign(weights))
        errors = np.abs(estimator.factor) * np.hypot(estimator.pick(left.estimate), noise)
        walks, steps = walks + left.walks, steps + state.check.steps
    chart = plots.line(
        np.arange(len(state.history) + 1),
        [1.0, *state.history],
        title="Residual after each round",
        group="Convergence",
        x_label="round",
        y_label="relative residual",
        log_y=True,
    )
    return Answer(
        estimator.factor * estimator.pick(state.x),
        errors,
        verdict.judge_rounds(work, state, context),
        walks,
        steps,
        work.on_torch,
        residual=estimator.relative_size(state.residual),
        rounds=len(state.history),
        charts=[chart],
    )


def present(plan: Plan, answer: Answer) -> Summary:
    _require_finite(answer.estimate, answer.errors)
    whole, options = plan.original.whole, plan.options
    listed = not whole or plan.unknowns <= MAX_LISTED_SOLUTION

    def entries(values: Array | None) -> list[float | None] | None:
        if values is None:
            return None
        return [v if np.isfinite(v) else None for v in values.tolist()] if listed else []

    bias = answer.bias_bound
    bias = bias if bias is not None and np.isfinite(bias).all() else None
    findings = MultiwayFindings(
        kind="multiway",
        backend="torch" if answer.on_torch else "numba",
        converged=answer.converged,
        steps=answer.steps,
        options=options,
        method=plan.method,
        transitions="guided" if options.transitions == "guided" else "multiway",
        ways=options.ways or 1,
        unknowns=plan.unknowns,
        walks=answer.walks,
        estimate=answer.estimate.tolist() if listed else [],
        standard_error=answer.errors.tolist() if listed else [],
        indices=None if plan.original.indices is None else plan.original.indices.tolist(),
        names=plan.names if listed else None,
        sample_variance=entries(answer.sample_variance),
        exact_variance=entries(answer.exact_variance),
        bias_bound=None if bias is None else bias.tolist() if listed else [],
        residual=answer.residual,
        rounds=answer.rounds,
        spectral_radius_bound=plan.radius.upper,
    )
    arrays = {}
    if whole:
        arrays = {"solution": answer.estimate, "standard_error": answer.errors}
        if answer.exact_variance is not None and np.isfinite(answer.exact_variance).all():
            arrays["exact_variance"] = answer.exact_variance
        if bias is not None:
            arrays["bias_bound"] = bias
    columns = dict.fromkeys(arrays, plan.names) if plan.names else {}
    return Summary(findings, arrays, columns, [*answer.charts, *_answer_charts(plan, answer)])


def _require_finite(estimate: Array, errors: Array) -> None:
    if not (np.isfinite(estimate).all() and np.isfinite(errors).all()):
        raise beyond_precision("The solution")


def _residual(plan: Plan, estimate: Array) -> float | None:
    estimator = plan.original
    if not estimator.whole:
        return None
    y = np.pad(estimate / estimator.factor, (0, estimator.size - len(estimate)))
    # PageRank's extra state is no unknown of the user's, and takes the value that the others give.
    if len(y) > len(estimate):
        y[-1] = estimator.product(y)[-1]
    size = estimator.relative_size(estimator.source + estimator.product(y) - y)
    return size if np.isfinite(size) else None


def _name(plan: Plan, output: int) -> str:
    if plan.original.weights is not None:
        return "functional"
    if plan.names:
        return plan.names[output]
    return f"x[{output if plan.original.indices is None else plan.original.indices[output]}]"


def _history_charts(plan: Plan, history: Array) -> list[Plot]:
    walks, shown = history[:, 0], history.shape[1] // 2
    if plan.original.whole:
        usable = history[:, 1] > 0
        return [
            plots.line(
                walks[usable],
                history[usable, 1],
                title="Error of the solution",
                group="Convergence",
                x_label="walks",
                y_label="relative 95% half-width",
                log_x=True,
                log_y=True,
            )
        ]
    estimates, widths = history[:, 1 : 1 + shown].T, Z95 * history[:, 1 + shown :].T
    return [
        plots.line(
            walks,
            estimates[output],
            low=estimates[output] - widths[output],
            high=estimates[output] + widths[output],
            title=f"{_name(plan, output)}: estimate and 95% interval",
            group="Convergence",
            x_label="walks",
            y_label="estimate",
            log_x=True,
        )
        for output in range(shown)
    ]


def _answer_charts(plan: Plan, answer: Answer) -> list[Plot]:
    estimate, widths = answer.estimate, Z95 * answer.errors
    if len(estimate) == 1:
        return []
    shown, title, charts = np.arange(len(estimate)), "Estimates and 95% intervals", []
    if len(estimate) > LARGEST_SHOWN:
        some = np.unique(np.linspace(0, len(estimate) - 1, plots.MAX_POINTS).astype(np.int64))
        charts.append(
            plots.line(
                some,
                estimate[some],
                low=estimate[some] - widths[some],
                high=estimate[some] + widths[some],
                title=title,
                group="Solution",
                x_label="position",
                y_label="estimate",
            )
        )
        shown = np.argpartition(-np.abs(estimate), LARGEST_SHOWN)[:LARGEST_SHOWN]
        shown = shown[np.argsort(-np.abs(estimate[shown]))]
        title = f"The {LARGEST_SHOWN} largest entries"
    bars = plots.bars(
        [_name(plan, int(output)) for output in shown],
        estimate[shown],
        low=estimate[shown] - widths[shown],
        high=estimate[shown] + widths[shown],
        title=title,
        group="Solution",
        x_label="unknown",
        y_label="estimate",
    )
    return [bars, *charts]
