"""What a job that searched has found."""

from collections.abc import Mapping, Sequence

import numpy as np

from schemas.pns import PnsDiagnostics, PnsFindings, PnsOptions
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
    model, sign, records = plan.model, plan.model.sign, [state.record for state in states]
    scores = np.concatenate([record.scores for record in records])
    best = np.concatenate([record.best for record in records])
    top, found_by = float(scores.max()), max(records, key=lambda record: record.top).found_by
    hits = sum(record.hits for record in records if record.top >= top - model.tie(top))
    runs = sum(record.runs for record in records)
    stopped_by = next(stop for stop in _STOPS if any(one.stopped_by == stop for one in states))
    check_search(plan, stopped_by, sign * top, hits, runs, context)
    findings = PnsFindings(
        **common_findings(plan, top, best[scores.argmax()], context),
        steps=sum(state.steps for state in states),
        mean=model.shown(best).mean(axis=0).tolist(),
        mean_standard_error=None,
        mean_value=sign * float(scores.mean()) + 0.0,
        standard_error=None,
        diagnostics=PnsDiagnostics(
            runs=runs,
            hits=hits,
            stopped_by=stopped_by,
            method=found_by,
            eliminated=plan.method.eliminated,
        ),
        options=_resolved(plan, states),
    )
    history = [(steps * len(states), score) for one in records for steps, score in one.history]
    outcomes = np.concatenate([record.outcomes or record.scores for record in records])
    charts = search_charts(model, findings, outcomes, history)
    return Summary(findings, {}, {"samples": model.names}, charts)


def _resolved(plan: SearchPlan, states: Sequence[Search]) -> PnsOptions:
    """Those of the method whose moves reach every state."""
    method, place = plan.method, plan.main
    length = max(state.tracks[place].length for state in states)
    steps = length * method.steps_per_iteration(plan.model) or plan.options.steps
    return plan.options.model_copy(
        update=resolved_options(plan)
        | {"steps": None if plan.options.sweeps else steps, "samples": plan.chains}
        | {"schedule": method.shown_schedule(plan.entrants[place].schedule)}
        | {"block_steps": None}
    )
