"""The checks of a search. Each one that fails leaves a warning that says why."""

from workers.context import Context
from workers.pns.run.record import confirmed, hits_needed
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
    elif not confirmed(plan.model, hits, runs):
        length = "sweeps" if plan.options.sweeps else "steps"
        more = f"`{length}` or `chains`" if plan.entrants[0].length else "`time_limit_seconds`"
        context.warn(
            "unconfirmed",
            f"Of {runs:,} independent runs, {hits:,} reached the best value. This model needs "
            f"{hits_needed(plan.model)} to make a better one unlikely. Raise {more}.",
        )


def _meets(plan: SearchPlan, best: float) -> bool:
    target = plan.options.target_value
    return target is None or plan.model.sign * (target - best) <= plan.model.tie(target)
