"""The checks of a job's draws. Each one that fails leaves a warning that says why."""

import numpy as np

from workers.context import Context
from workers.pns.tune.plan import SamplePlan
from workers.stats.diagnostics import Diagnosis
from workers.stats.mixing import MIN_DRAWS
from workers.verdict import LEAST_ESS, MANY_CHAINS_RHAT_LIMIT

# A bit that left its usual value in fewer draws has an R-hat and an ESS of mere noise. A trapped
# chain shows all the same, as it accounts for more than half a chain's draws.
RARE_DRAWS = 30
FEW_DRAWS = 500  # of fewer, even independent ones can seem worth less than `LEAST_ESS`
IN_STEP_RHAT_LIMIT = 2.0  # a rhythm common to all chains can raise R-hat this far
# Chains outweigh a pilot that did not settle only if they are this many, or this much longer.
AMPLE_CHAINS, AMPLE_LENGTH = 16, 16


def check_draws(plan: SamplePlan, variables: Diagnosis, value: Diagnosis, context: Context) -> None:
    if plan.method.scheme.basic:
        context.warn(
            "biased",
            "Basic PNS does not sample the target, however long it runs; it is here for "
            'comparison. Use the algorithm "pns".',
        )
        return
    if plan.model.doubt:
        context.warn(
            "not_connected",
            f"The moves may not connect all feasible states. {plan.model.doubt} State choices as "
            "`one_hot` or as exact counts where you can, or loosen an equality.",
        )
    if _vouched_for(plan):
        return
    size, telling = plan.chains * plan.draws, np.append(~variables.constant, ~value.constant)
    if plan.model.two_valued:
        low, high = plan.model.levels
        ones = (variables.mean - low) / (high - low)
        telling[:-1] &= size * np.minimum(ones, 1 - ones) >= min(RARE_DRAWS, plan.draws / 2)
        telling[-1] &= telling[:-1].any() or plan.settled is not True
    rhat = np.append(variables.rhat, value.rhat)
    rhat[:-1][plan.method.in_step(plan.model) & (rhat[:-1] < IN_STEP_RHAT_LIMIT)] = 1.0
    names = np.array([*plan.model.names, "the value"], object)[telling]
    rhat, ess = rhat[telling], np.append(variables.ess, value.ess)[telling]
    longer = _advice(plan)
    if plan.draws < MIN_DRAWS:
        detail = f"A chain needs {MIN_DRAWS} draws to be checked. Raise `samples`."
        context.warn("too_few_draws", detail)
    elif len(rhat) and rhat.max() > max(MANY_CHAINS_RHAT_LIMIT, variables.rhat_limit):
        detail = f"The chains disagree on {names[rhat.argmax()]} (R-hat {rhat.max():.3g}). {longer}"
        context.warn("not_mixed", detail)
    elif len(ess) and ess.min() < LEAST_ESS:
        worth = f"The draws are worth only {ess.min():.0f} independent ones"
        advice = "Raise `samples`." if size < 3 * LEAST_ESS else longer
        context.warn("low_ess", f"{worth} for {names[ess.argmin()]}. {advice}")
    elif plan.settled is False and not (len(rhat) and _ample(plan)):
        context.warn("not_mixed", f"Trial chains from scattered states did not agree. {longer}")
    elif plan.settled is None and not len(rhat):
        context.warn("not_mixed", f"The chains never moved, so they may be trapped. {longer}")


def _vouched_for(plan: SamplePlan) -> bool:
    """A few reads of a binary model cannot be checked, but the pilot that they continue was."""
    few = plan.model.two_valued and plan.chains * plan.draws < FEW_DRAWS
    return few and plan.starts is not None and plan.spacing >= plan.memory


def _ample(plan: SamplePlan) -> bool:
    return plan.chains >= AMPLE_CHAINS or plan.steps >= AMPLE_LENGTH * plan.pilot_steps


def _advice(plan: SamplePlan) -> str:
    tempering = "" if plan.method.tempered else ", set `tempering` to true"
    if plan.model.continuous:
        return (
            f"Check that the density's integral is finite. Then raise `steps` above "
            f"{plan.steps:,}{tempering}, or give a `start` where the density is high."
        )
    return (
        f"Raise `steps` above {plan.steps:,}{tempering}, or lower `beta`. "
        'To find the best state only, set `goal` to "optimize".'
    )
