"""Whether a result can be trusted. Each `False` comes with a warning that says why."""

import numpy as np

from workers.context import Context
from workers.pns.models.binary import BinaryModel
from workers.pns.models.continuous import ContinuousModel
from workers.pns.planning import SamplePlan
from workers.pns.search import SearchPlan, Stop
from workers.stats.diagnostics import Diagnosis
from workers.stats.mixing import MIN_DRAWS

MIN_ESS = 100
RHAT_LIMIT = 1.05  # with dozens of chains, this still asks an ESS of about 20 from each
# A bit that left its usual value in fewer draws has an R-hat and an ESS of mere noise. A trapped
# chain shows all the same, as it accounts for more than half a chain's draws.
RARE_DRAWS = 30
# A bit whose flips never gain this much, times β, cannot be trapped. But all lanes flip it nearly
# whenever it is tried, and that common rhythm can raise its R-hat somewhat.
LOOSE_GAIN, LOOSE_RHAT_LIMIT = 1.0, 2.0
# Chains outweigh a pilot that did not settle only if they are this many, or this much longer.
AMPLE_CHAINS, AMPLE_LENGTH = 16, 16


def judge_draws(plan: SamplePlan, variables: Diagnosis, value: Diagnosis, context: Context) -> bool:
    if plan.method.rule.basic:
        context.warn(
            "biased",
            "Basic PNS does not sample the target, however long it runs; it is here for "
            'comparison. Use the algorithm "pns".',
        )
        return False
    size, telling = plan.chains * plan.draws, np.append(~variables.constant, ~value.constant)
    if isinstance(plan.model, BinaryModel):
        ones = (variables.mean + 1) / 2 if plan.model.shows_spins else variables.mean
        telling[:-1] &= size * np.minimum(ones, 1 - ones) >= min(RARE_DRAWS, plan.draws / 2)
        telling[-1] &= telling[:-1].any() or plan.settled is not True
    rhat = np.append(variables.rhat, value.rhat)
    if isinstance(plan.model, BinaryModel) and plan.method.engine == "lanes":
        loose = plan.options.beta * plan.model.largest_gains < LOOSE_GAIN
        rhat[:-1][loose & (rhat[:-1] < LOOSE_RHAT_LIMIT)] = 1.0
    names = np.array([*plan.model.names, "the value"], object)[telling]
    rhat, ess = rhat[telling], np.append(variables.ess, value.ess)[telling]
    longer = _advice(plan)
    if plan.draws < MIN_DRAWS:
        code, detail = (
            "too_few_draws",
            f"A chain needs {MIN_DRAWS} draws to be checked. Raise `samples`.",
        )
    elif len(rhat) and rhat.max() > max(RHAT_LIMIT, variables.rhat_limit):
        code = "not_mixed"
        detail = f"The chains disagree on {names[rhat.argmax()]} (R-hat {rhat.max():.3g}). {longer}"
    elif len(ess) and ess.min() < MIN_ESS:
        code = "low_ess"
        detail = (
            f"The draws are worth only {ess.min():.0f} independent ones for "
            f"{names[ess.argmin()]}. {'Raise `samples`.' if size < 3 * MIN_ESS else longer}"
        )
    elif plan.settled is False and not (len(rhat) and _ample(plan)):
        code, detail = "not_mixed", f"Trial chains from scattered states did not agree. {longer}"
    elif plan.settled is None and not len(rhat):
        code, detail = "not_mixed", f"The chains never moved, so they may be trapped. {longer}"
    else:
        return True
    context.warn(code, detail)
    return False


def _ample(plan: SamplePlan) -> bool:
    return plan.chains >= AMPLE_CHAINS or plan.steps >= AMPLE_LENGTH * plan.pilot_steps


def _advice(plan: SamplePlan) -> str:
    tempering = "" if plan.method.rungs > 1 else ", set `tempering` to true"
    if isinstance(plan.model, ContinuousModel):
        return (
            f"Check that the density's integral is finite. Then raise `steps` above "
            f"{plan.steps:,}{tempering}, or give a `start` where the density is high."
        )
    return (
        f"Raise `steps` above {plan.steps:,}{tempering}, or lower `beta`. "
        'To find the best state only, set `goal` to "optimize".'
    )


def judge_search(
    plan: SearchPlan, stop: Stop, best: float, hits: int, runs: int, context: Context
) -> bool:
    target = plan.options.target_value
    if stop == "target" or (stop == "bound" and _meets(plan, best)):
        return True
    if target is not None:
        proof = "No state does." if stop == "bound" else "Raise `time_limit_seconds`."
        context.warn(
            "target_missed", f"The best value, {best:.12g}, does not reach {target:.12g}. {proof}"
        )
    elif hits < 2:
        context.warn(
            "unconfirmed",
            f"No second run, of {runs:,} that finished, reached the best value, so a better one "
            "may well exist. Raise `time_limit_seconds` or `steps`.",
        )
    return target is None and hits >= 2


def _meets(plan: SearchPlan, best: float) -> bool:
    target = plan.options.target_value
    if target is None or np.isclose(best, target, rtol=1e-9, atol=plan.tie):
        return True
    return best > target if plan.model.sense == "maximize" else best < target
