"""Charts of the estimates, and of how they came about."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from schemas.plots import Plot
from workers.arrays import Array
from workers.multiway.tune.goal import Z95
from workers.multiway.tune.plan import Plan
from workers.stats import plots

LARGEST_SHOWN = 20

_convergence = partial(plots.line, group="Convergence")
_over_walks = partial(_convergence, x_label="walks", log_x=True)


def residual_chart(history: list[float]) -> Plot:
    labels: dict[str, Any] = {"x_label": "round", "y_label": "relative residual", "log_y": True}
    rounds = np.arange(len(history) + 1)
    return _convergence(rounds, [1.0, *history], title="Residual after each round", **labels)


def history_charts(plan: Plan, history: Array) -> list[Plot]:
    if plan.target.whole:
        walks, errors = history[history[:, 1] > 0].T
        title, label = "Error of the solution", "relative 95% half-width"
        return [_over_walks(walks, errors, title=title, y_label=label, log_y=True)]
    charts = []
    estimates, errors = np.split(history[:, 1:].T, 2)
    for output, estimate in enumerate(estimates):
        title = f"{_name(plan, output)}: estimate and 95% interval"
        band = _band(estimate, errors[output])
        charts.append(_over_walks(history[:, 0], estimate, title=title, **band))
    return charts


def estimate_charts(plan: Plan, estimate: Array, errors: Array) -> list[Plot]:
    if len(estimate) == 1:
        return []

    def chart(draw: Callable[..., Plot], x: Any, shown: Array, title: str, x_label: str) -> Plot:
        band = _band(estimate[shown], errors[shown])
        return draw(x, estimate[shown], title=title, group="Solution", x_label=x_label, **band)

    shown, title, lines = np.arange(len(estimate)), "Estimates and 95% intervals", []
    if len(estimate) > LARGEST_SHOWN:
        some = np.unique(np.linspace(0, len(estimate) - 1, plots.MAX_POINTS).astype(np.int64))
        lines = [chart(plots.line, some, some, title, "position")]
        shown = np.argpartition(-np.abs(estimate), LARGEST_SHOWN)[:LARGEST_SHOWN]
        shown = shown[np.argsort(-np.abs(estimate[shown]))]
        title = f"The {LARGEST_SHOWN} largest entries"
    names = [_name(plan, int(output)) for output in shown]
    return [chart(plots.bars, names, shown, title, "unknown"), *lines]


def _band(estimate: Array, errors: Array) -> dict[str, Any]:
    return {"low": estimate - Z95 * errors, "high": estimate + Z95 * errors, "y_label": "estimate"}


def _name(plan: Plan, output: int) -> str:
    target = plan.target
    if target.weights is not None:
        return "functional"
    if plan.names:
        return plan.names[output]
    return f"x[{output if target.indices is None else target.indices[output]}]"
