"""The checks of a search. Each one that fails leaves a warning that says why."""

import numpy as np

from workers.context import Context
from workers.pns.run.search import Stop
from workers.pns.tune.plan import SearchPlan


def check_search(
    plan: SearchPlan, stop: Stop, best: float, hits: int, runs: int, context: Context
) -> None:
    target = plan.options.target_value
    if stop == "target" or (stop == "bound" and _meets(plan, best)):
        return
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


def _meets(plan: SearchPlan, best: float) -> bool:
    target = plan.options.target_value
    if target is None or np.isclose(best, target, rtol=1e-9, atol=plan.model.rounding):
        return True
    return best > target if plan.model.sense == "maximize" else best < target
