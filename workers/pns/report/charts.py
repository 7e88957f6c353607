"""The plots of each goal. A history lists (steps, score) for each rise of a best score."""

from collections.abc import Mapping

import numpy as np

from schemas.plots import Plot
from schemas.pns import PnsFindings
from workers.arrays import Array
from workers.pns.problem.model import Model
from workers.pns.tune.plan import SamplePlan
from workers.sampler import Draws
from workers.stats import plots

PLOTTED_VARIABLES = 6

History = list[tuple[int, float]]


def sampling_charts(
    plan: SamplePlan, findings: PnsFindings, draws: Mapping[str, Draws], history: History
) -> list[Plot]:
    values = plots.preview(draws["values"], [0])[:, :, 0]
    return [
        plots.histogram(values, title="Values of the draws", group="Values"),
        _best_so_far(history, plan.steps, plan.model.sign, "steps of each chain"),
        *_variable_plots(plan.model, draws["samples"], findings),
        plots.trace(values, title="Values along the chains", length=plan.draws),
    ]


def search_charts(
    model: Model, findings: PnsFindings, scores: Array, history: History
) -> list[Plot]:
    mean = np.array(findings.mean)
    return [
        _best_so_far(history, findings.steps, model.sign, "steps"),
        plots.histogram(model.sign * scores, title="Best value of each run", group="Values"),
        plots.bars(model.names, mean, title="Means of the chains' best states", group="Variables"),
    ]


def _best_so_far(history: History, end: int, sign: float, x_label: str) -> Plot:
    steps, scores = np.array(sorted(history), np.float64).T
    records = np.maximum.accumulate(scores)
    return plots.line(
        np.append(steps, max(end, steps[-1])).clip(min=1),
        sign * np.append(records, records[-1]),
        title="Best value so far",
        group="Values",
        x_label=x_label,
        y_label="value",
        log_x=True,
    )


def _variable_plots(model: Model, samples: Draws, findings: PnsFindings) -> list[Plot]:
    mean = np.array(findings.mean)
    margin = 1.96 * np.array(findings.mean_standard_error or 0.0)
    low, high = mean - margin, mean + margin
    charts = [
        plots.bars(
            model.names, mean, title="Means", group="Variables", y_label="mean", low=low, high=high
        )
    ]
    if model.two_valued:
        return charts
    names = model.names[:PLOTTED_VARIABLES]
    seen = plots.preview(samples, range(len(names)))
    charts += [plots.histogram(seen[:, :, i], title=name) for i, name in enumerate(names)]
    if len(names) > 1:
        charts.append(plots.scatter(*seen.T[:2], x_label=names[0], y_label=names[1]))
    return charts
