"""What a job that sampled has found."""

from collections.abc import Mapping, Sequence

import numpy as np

from schemas.pns import PnsDiagnostics, PnsFindings
from workers.context import Context
from workers.pns.kernels.bundles import FAULTS, JUMPS, LEAP_TRIES, LEAPS, SWAP_TRIES, SWAPS
from workers.pns.report.charts import sampling_charts
from workers.pns.report.coverage import check_coverage
from workers.pns.report.findings import common_findings, resolved_options
from workers.pns.report.sampling_verdict import check_draws
from workers.pns.run.sampling import Sampling
from workers.pns.tune.plan import SamplePlan
from workers.sampler import Draws, Summary
from workers.stats.diagnostics import diagnose
from workers.verdict import converged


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
    if converged(context):
        check_coverage(plan, draws["samples"], variables, context)
    bests = [(state.best_score, state.best_state) for state in states]
    bests.append((plan.best_score, plan.best_state))
    best_score, best_state = max(bests, key=lambda pair: pair[0])
    assert best_state is not None
    swap_rates = tally[SWAPS, :-1] / np.maximum(1, tally[SWAP_TRIES, :-1])
    errors = variables.standard_error
    error = float(value.standard_error[0])
    findings = PnsFindings(
        **common_findings(plan, best_score, best_state, context),
        steps=plan.chains * method.rungs * (plan.burn_in + plan.steps),
        mean=variables.mean.tolist(),
        mean_standard_error=errors.tolist() if np.isfinite(errors).all() else None,
        mean_value=float(value.mean[0]),
        standard_error=error if np.isfinite(error) else None,
        diagnostics=PnsDiagnostics(
            min_ess=min(filter(None, [variables.min_ess, value.min_ess]), default=None),
            max_rhat=max(filter(None, [variables.max_rhat, value.max_rhat]), default=None),
            acceptance_rate=tally[JUMPS, 0] / (plan.chains * plan.steps),
            modes=model.mode_count,
            leap_rate=tally[LEAPS, 0] / tally[LEAP_TRIES, 0] if tally[LEAP_TRIES, 0] else None,
            betas=method.ladder.betas.tolist() if method.tempered else None,
            swap_rates=swap_rates.tolist() if method.tempered else None,
        ),
        options=plan.options.model_copy(
            update=resolved_options(plan)
            | {"steps": plan.steps, "samples": plan.chains * plan.draws}
            | {"burn_in": plan.burn_in}
        ),
    )
    history = [(plan.spacing * draw, score) for one in states for draw, score in one.history]
    charts = sampling_charts(plan, findings, draws, history)
    of_states = ["samples", "jumps"] if plan.options.keep_jumps else ["samples"]
    columns = dict.fromkeys(of_states, model.names)
    return Summary(findings, model.tables(draws["samples"]), columns, charts)
