"""What a finished job found, and whether to trust it."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from schemas.pns import AnnealingSchedule, PnsDiagnostics, PnsFindings
from workers.arrays import Array
from workers.context import Context
from workers.pns.kernels.bundles import FAULTS, JUMPS, NEVER, SWAP_TRIES, SWAPS
from workers.pns.report.charts import sampling_charts, search_charts
from workers.pns.report.verdict import check_draws, check_search
from workers.pns.run.sampling import Sampling
from workers.pns.run.search import Search, Stop
from workers.pns.tune.plan import Plan, SamplePlan, SearchPlan
from workers.sampler import Draws, Summary
from workers.stats.diagnostics import diagnose
from workers.verdict import converged

# When shards stop for different reasons, the first of these speaks for the job.
_STOPS: tuple[Stop, ...] = ("bound", "target", "time_limit", "budget", "agreement", "steps")


def summarize_sampling(
    plan: SamplePlan, states: Sequence[Sampling], draws: Mapping[str, Draws], context: Context
) -> Summary:
    model, method = plan.model, plan.method
    variables, value = diagnose(draws["samples"], context), diagnose(draws["values"], context)
    tally = np.sum([state.tally for state in states], axis=0)
    if tally[FAULTS, 0]:
        context.warn(
            "undefined_density",
            f"log_density was NaN or +inf at {int(tally[FAULTS, 0]):,} points that were tried. "
            "They were taken to have no density. Give `bounds` if that is what you meant.",
        )
    check_draws(plan, variables, value, context)
    bests = [(state.best_score, state.best_state) for state in states]
    bests.append((plan.best_score, plan.best_state))
    best_score, best_state = max(bests, key=lambda pair: pair[0])
    assert best_state is not None
    swap_rates = tally[SWAPS, :-1] / np.maximum(1, tally[SWAP_TRIES, :-1])
    errors = variables.standard_error
    error = float(value.standard_error[0])
    findings = PnsFindings(
        **_shared(plan, best_score, best_state, context),
        steps=plan.chains * method.rungs * (plan.burn_in + plan.steps),
        mean=variables.mean.tolist(),
        mean_standard_error=errors.tolist() if np.isfinite(errors).all() else None,
        mean_value=float(value.mean[0]),
        standard_error=error if np.isfinite(error) else None,
        diagnostics=PnsDiagnostics(
            min_ess=min(filter(None, [variables.min_ess, value.min_ess]), default=None),
            max_rhat=max(filter(None, [variables.max_rhat, value.max_rhat]), default=None),
            acceptance_rate=tally[JUMPS, 0] / (plan.chains * plan.steps),
            betas=method.ladder.betas.tolist() if method.tempered else None,
            swap_rates=swap_rates.tolist() if method.tempered else None,
        ),
        options=plan.options.model_copy(
            update=_settings(plan)
            | {"steps": plan.steps, "samples": plan.chains * plan.draws}
            | {"burn_in": plan.burn_in}
        ),
    )
    history = [(plan.spacing * draw, score) for one in states for draw, score in one.history]
    charts = sampling_charts(plan, findings, draws, history)
    of_states = ["samples", "jumps"] if plan.options.keep_jumps else ["samples"]
    columns = dict.fromkeys(of_states, model.names)
    return Summary(findings, model.tables(draws["samples"]), columns, charts)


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
        **_shared(plan, top, best[scores.argmax()], context),
        steps=sum(state.steps for state in states),
        mean=mean.tolist(),
        mean_standard_error=None,
        mean_value=sign * float(scores.mean()) + 0.0,
        standard_error=None,
        diagnostics=PnsDiagnostics(runs=runs, hits=hits, stopped_by=stopped_by),
        options=plan.options.model_copy(
            update=_settings(plan)
            | {"steps": max(state.length for state in states) * per_iteration}
            | {"samples": plan.chains, "schedule": resolved, "block_steps": None}
        ),
    )
    history = [(steps * len(states), score) for one in states for steps, score in one.history]
    outcomes = np.concatenate([state.outcomes or state.scores for state in states])
    charts = search_charts(model, findings, outcomes, history)
    return Summary(findings, {}, {"samples": model.names}, charts)


def _shared(plan: Plan, score: float, state: Array, context: Context) -> dict[str, Any]:
    model = plan.model
    return {
        "kind": "pns",
        "converged": converged(context),
        "backend": plan.method.backend,
        "algorithm": plan.method.algorithm,
        "sense": model.sense,
        "read_as": model.read_as,
        "names": model.names,
        "best_value": model.sign * score + 0.0,  # the sum turns −0.0 into 0.0
        "best_state": model.shown(state).tolist(),
    }


def _settings(plan: Plan) -> dict[str, Any]:
    scheme = plan.method.scheme
    return {
        "algorithm": plan.method.algorithm,
        "chains": plan.chains,
        "tempering": plan.method.tempered,
        "set_size": scheme.set_size if scheme.partial else None,
        "block_steps": scheme.block_steps if scheme.block_steps < NEVER else None,
        "sets": ("random" if scheme.random_sets else "systematic") if scheme.partial else None,
    }
