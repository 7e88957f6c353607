"""What a job that searched has found."""

from collections.abc import Mapping, Sequence

import numpy as np

from schemas.pns import AnnealingSchedule, PnsDiagnostics, PnsFindings
from workers.context import Context
from workers.pns.report.charts import search_charts
from workers.pns.report.findings import common_findings, resolved_options
from workers.pns.report.search_verdict import check_search
from workers.pns.run.search import Search, Stop
from workers.pns.tune.plan import SearchPlan
from workers.sampler import Draws, Summary

# When shards stop for different reasons, the first of these speaks for the job.
_STOPS: tuple[Stop, ...] = ("bound", "target", "time_limit", "budget", "agreement", "steps")


def summarize_search(
    plan: SearchPlan, states: Sequence[Search], draws: Mapping[str, Draws], context: Context
) -> Summary:
    model, sign, schedule = plan.model, plan.model.sign, plan.schedule
    scores = np.concatenate([state.scores for state in states])
    best = np.concatenate([state.best for state in states])
    top = float(scores.max())
    hits = sum(one.hits for one in states if one.scores.max() >= top - model.tie(top))
    runs = sum(state.finished_runs for state in states)
    stopped_by = next(stop for stop in _STOPS if any(one.stopped_by == stop for one in states))
    check_search(plan, stopped_by, sign * top, hits, runs, context)
    mean = model.shown(best).mean(axis=0)
    per_iteration = plan.method.steps_per_iteration(model)
    resolved = AnnealingSchedule(
        type="geometric" if schedule.geometric else "linear",
        beta_start=schedule.beta_start,
        beta_end=schedule.beta_end,
    )
    findings = PnsFindings(
        **common_findings(plan, top, best[scores.argmax()], context),
        steps=sum(state.steps for state in states),
        mean=mean.tolist(),
        mean_standard_error=None,
        mean_value=sign * float(scores.mean()) + 0.0,
        standard_error=None,
        diagnostics=PnsDiagnostics(runs=runs, hits=hits, stopped_by=stopped_by),
        options=plan.options.model_copy(
            update=resolved_options(plan)
            | {"steps": max(state.length for state in states) * per_iteration}
            | {"samples": plan.chains, "schedule": resolved, "block_steps": None}
        ),
    )
    history = [(steps * len(states), score) for one in states for steps, score in one.history]
    outcomes = np.concatenate([state.outcomes or state.scores for state in states])
    charts = search_charts(model, findings, outcomes, history)
    return Summary(findings, {}, {"samples": model.names}, charts)
