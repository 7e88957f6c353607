"""What a finished job found, and whether to trust it."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from schemas.plots import Plot
from schemas.pns import AnnealingSchedule, PnsDiagnostics, PnsFindings
from workers.context import Context
from workers.pns.kernels.walker import FAULTS, JUMPS, SWAP_TRIES, SWAPS
from workers.pns.methods import NEVER
from workers.pns.models.binary import BinaryModel, sign_of
from workers.pns.models.continuous import ContinuousModel
from workers.pns.models.discrete import DiscreteModel
from workers.pns.models.reading import Model
from workers.pns.planning import SamplePlan
from workers.pns.sampling import Sampling
from workers.pns.search import Search, SearchPlan, Stop, steps_per_iteration, tie_at
from workers.pns.verdicts import judge_draws, judge_search
from workers.sampler import Array, Draws, Summary
from workers.stats import plots
from workers.stats.diagnostics import diagnose
from workers.stats.draws import pieces

PLOTTED_VARIABLES = 6
# When shards stop for different reasons, the first of these speaks for the job.
_STOPS: tuple[Stop, ...] = ("bound", "target", "time_limit", "budget", "agreement", "steps")


def summarize_sampling(
    plan: SamplePlan, states: Sequence[Sampling], draws: Mapping[str, Draws], context: Context
) -> Summary:
    model, method, sign = plan.model, plan.method, sign_of(plan.model.sense)
    variables, value = diagnose(draws["samples"], context), diagnose(draws["values"], context)
    tally = np.sum([state.tally for state in states], axis=0)
    if tally[FAULTS, 0]:
        context.warn(
            "undefined_density",
            f"log_density was NaN or +inf at {int(tally[FAULTS, 0]):,} points that were tried. "
            "They were taken to have no density. Give `bounds` if that is what you meant.",
        )
    converged = judge_draws(plan, variables, value, context)
    bests = [(state.best_score, state.best_state) for state in states]
    bests.append((plan.best_score, plan.best_state))
    best_score, best_state = max(bests, key=lambda pair: pair[0])
    assert best_state is not None
    tempered = method.rungs > 1
    swap_rates = tally[SWAPS, :-1] / np.maximum(1, tally[SWAP_TRIES, :-1])
    errors = variables.standard_error
    error = float(value.standard_error[0])
    findings = PnsFindings(
        **_shared(plan, best_score, best_state),
        converged=converged,
        steps=plan.chains * method.rungs * (plan.burn_in + plan.steps),
        mean=variables.mean.tolist(),
        mean_standard_error=errors.tolist() if np.isfinite(errors).all() else None,
        mean_value=float(value.mean[0]),
        standard_error=error if np.isfinite(error) else None,
        diagnostics=PnsDiagnostics(
            min_ess=min(filter(None, [variables.min_ess, value.min_ess]), default=None),
            max_rhat=max(filter(None, [variables.max_rhat, value.max_rhat]), default=None),
            acceptance_rate=tally[JUMPS, 0] / (plan.chains * plan.steps),
            betas=method.betas.tolist() if tempered else None,
            swap_rates=swap_rates.tolist() if tempered else None,
        ),
        options=plan.options.model_copy(
            update=_settings(plan)
            | {"steps": plan.steps, "samples": plan.chains * plan.draws}
            | {"burn_in": plan.burn_in, "tempering": tempered}
        ),
    )
    values = plots.preview(draws["values"], [0])[:, :, 0]
    history = [(plan.spacing * draw, score) for one in states for draw, score in one.history]
    charts = [
        plots.histogram(values, title="Values of the draws", group="Values"),
        _best_so_far(history, plan.steps, sign, "steps of each chain"),
        *_variable_plots(model, draws["samples"], variables.mean, findings.mean_standard_error),
        plots.trace(values, title="Values along the chains", length=plan.draws),
    ]
    arrays = {}
    if isinstance(model, DiscreteModel):
        arrays["frequencies"] = _frequencies(model, draws["samples"])
    columns = dict.fromkeys(["samples", *["jumps"] * plan.options.keep_jumps], model.names)
    return Summary(findings, arrays, columns, charts)


def summarize_search(
    plan: SearchPlan, states: Sequence[Search], draws: Mapping[str, Draws], context: Context
) -> Summary:
    model, sign, schedule = plan.model, sign_of(plan.model.sense), plan.schedule
    scores = np.concatenate([state.scores for state in states])
    best = np.concatenate([state.best for state in states])
    top = float(scores.max())
    hits = sum(one.hits for one in states if one.scores.max() >= top - tie_at(plan, top))
    runs = sum(state.finished_runs for state in states)
    stopped_by = next(stop for stop in _STOPS if any(one.stopped_by == stop for one in states))
    mean = model.shown(best).mean(axis=0)
    resolved = AnnealingSchedule(
        type="geometric" if schedule.geometric else "linear",
        beta_start=schedule.beta_start,
        beta_end=schedule.beta_end,
    )
    findings = PnsFindings(
        **_shared(plan, top, best[scores.argmax()]),
        converged=judge_search(plan, stopped_by, sign * top, hits, runs, context),
        steps=sum(state.steps for state in states),
        mean=mean.tolist(),
        mean_standard_error=None,
        mean_value=sign * float(scores.mean()) + 0.0,
        standard_error=None,
        diagnostics=PnsDiagnostics(runs=runs, hits=hits, stopped_by=stopped_by),
        options=plan.options.model_copy(
            update=_settings(plan)
            | {"steps": max(state.length for state in states) * steps_per_iteration(plan)}
            | {"samples": plan.chains, "schedule": resolved, "block_steps": None}
            | {"tempering": bool(plan.options.tempering) and plan.method.engine == "lanes"}
        ),
    )
    history = [(steps * len(states), score) for one in states for steps, score in one.history]
    outcomes = np.concatenate([state.outcomes or state.scores for state in states])
    charts = [
        _best_so_far(history, findings.steps, sign, "steps"),
        plots.histogram(sign * outcomes, title="Best value of each run", group="Values"),
        plots.bars(model.names, mean, title="Means of the chains' best states", group="Variables"),
    ]
    return Summary(findings, {}, {"samples": model.names}, charts)


def _shared(plan: SamplePlan | SearchPlan, score: float, state: Array) -> dict[str, Any]:
    model = plan.model
    return {
        "kind": "pns",
        "backend": "torch" if plan.method.engine == "torch" else "numba",
        "algorithm": plan.method.algorithm,
        "sense": model.sense,
        "read_as": model.read_as,
        "names": model.names,
        "best_value": sign_of(model.sense) * score + 0.0,  # the sum turns −0.0 into 0.0
        "best_state": model.shown(state).tolist(),
    }


def _settings(plan: SamplePlan | SearchPlan) -> dict[str, Any]:
    rule = plan.method.rule
    return {
        "algorithm": plan.method.algorithm,
        "chains": plan.chains,
        "set_size": rule.set_size if rule.partial else None,
        "block_steps": rule.block_steps if rule.block_steps < NEVER else None,
        "sets": ("random" if rule.random_sets else "systematic") if rule.partial else None,
    }


def _best_so_far(history: list[tuple[int, float]], end: int, sign: float, x_label: str) -> Plot:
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


def _variable_plots(
    model: Model, samples: Draws, mean: Array, errors: list[float] | None
) -> list[Plot]:
    margin = 1.96 * np.array(errors or np.zeros(len(mean)))
    low, high = mean - margin, mean + margin
    charts = [
        plots.bars(
            model.names, mean, title="Means", group="Variables", y_label="mean", low=low, high=high
        )
    ]
    if isinstance(model, BinaryModel):
        return charts
    names = model.names[:PLOTTED_VARIABLES]
    seen = plots.preview(samples, range(len(names)))
    charts += [plots.histogram(seen[:, :, i], title=name) for i, name in enumerate(names)]
    if isinstance(model, ContinuousModel) and len(names) > 1:
        charts.append(plots.scatter(*seen.T[:2], x_label=names[0], y_label=names[1]))
    return charts


def _frequencies(model: DiscreteModel, samples: Draws) -> Array:
    states = len(model.target.log_weights)
    counts = np.zeros(states)
    for _, _, piece in pieces(samples):
        counts += np.bincount(piece.ravel(), minlength=states)
    return counts / counts.sum()
