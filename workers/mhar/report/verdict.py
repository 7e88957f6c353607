"""The checks of a finished run. Each one that fails warns, and says what to change."""

import numpy as np

from schemas.mhar import MharDiagnostics, MharOptions
from workers.context import Context
from workers.mhar.tune.plan import Plan
from workers.stats.diagnostics import Diagnosis
from workers.stats.mixing import MIN_DRAWS
from workers.verdict import LEAST_ESS, converged

# A chain that is worth fewer draws has an unknown variance, which ESS and R-hat both need.
LEAST_ESS_PER_CHAIN = 2
# Where a pilot has judged the schedule, a few draws need only be worth this share of their number.
PILOTED_SHARE = 0.1
# A right sampler has a smaller p-value once in 100,000 runs.
NOT_UNIFORM = 1e-5


def check(
    plan: Plan, found: Diagnosis, shown: MharDiagnostics, shape: tuple[int, int], context: Context
) -> None:
    (chains, length), cure = shape, _cure(plan.options)
    ess, rhat, p = found.min_ess, found.max_rhat, shown.uniformity_p
    worth = f"The draws of {shown.slowest_variable} are worth {ess or 0:,.0f} independent ones"
    stuck = np.flatnonzero(found.constant & plan.body.moving)
    least = max(LEAST_ESS, LEAST_ESS_PER_CHAIN * chains)
    if plan.schedule.piloted:
        least = min(least, int(PILOTED_SHARE * chains * length))
    if length < MIN_DRAWS:
        if not plan.schedule.piloted:
            detail = f"Chains of {length} draws are too short to judge. Ask for more `samples`."
            context.warn("too_few_draws", detail)
    elif len(stuck) or ess is None or rhat is None:
        detail = f"{plan.names[stuck[0]]} is free to move, but never did. {cure}"
        context.warn("not_converged", detail)
    elif ess < least:
        advice = cure if ess < chains * length / 4 else "Ask for more `samples`."
        context.warn("low_ess", f"{worth}, under {least:,}. {advice}")
    elif rhat > found.rhat_limit:
        worst = plan.names[int(np.nanargmax(found.rhat))]
        detail = f"Chains disagree on {worst}: R-hat is {rhat:.3f}, over {found.rhat_limit:.3f}."
        context.warn("not_converged", f"{detail} {cure}")
    elif ess < (plan.options.target_ess or 0):
        context.warn("low_ess", f"{worth}, under `target_ess`. Raise `samples` or `thinning`.")
    if p is not None and p < NOT_UNIFORM:
        context.warn("not_uniform", f"The draws fail the uniformity test (p = {p:.1g}). {cure}")
    if plan.volume and not plan.volume.settled:
        detail = "The volume's chains had too little time to mix. Raise `timeout_seconds`."
        context.warn("volume_not_converged", detail)
    if converged(context) and (ess or 0) < LEAST_ESS:
        context.warn(
            "few_draws",
            "The chains are too short for a reliable ESS or R-hat, so `converged` rests on the "
            "pilot runs. Ask for more `samples` before relying on `mean` and `sd`.",
        )


def _cure(options: MharOptions) -> str:
    if not options.round:
        return "Leave `round` on."
    if options.thinning or options.burn_in is not None:
        return "Leave `thinning` and `burn_in` out, or raise them."
    return "Ask for more `samples`, or set `target_ess`."
