"""The `pns` kind as the driver sees it: sampling or searching, by the request's goal."""

from collections.abc import Mapping, Sequence
from typing import Any

from schemas.pns import PnsOptions, PnsRequest
from workers.context import Context
from workers.pns.models.binary import BinaryModel
from workers.pns.models.continuous import ContinuousModel, located
from workers.pns.models.reading import Model, read
from workers.pns.planning import SamplePlan, plan_sampling
from workers.pns.sampling import advance_sampling, start_sampling
from workers.pns.search import SearchPlan, advance_search, plan_search, start_search
from workers.pns.summary import summarize_sampling, summarize_search
from workers.pns.tensors.choice import fall_back
from workers.sampler import Draws, Sampler, Shard, Step, Summary

Plan = SamplePlan | SearchPlan


def prepare(model: Model, request: PnsRequest, context: Context) -> Plan:
    options = request.options
    beta = options.beta if options.goal == "sample" else None
    if isinstance(model, BinaryModel):
        model = model.with_lanes(beta)
    elif isinstance(model, ContinuousModel):
        model = located(model, beta, context)
    plan: Plan
    if options.goal == "sample":
        plan = plan_sampling(model, options, context)
    else:
        fall_back("optimising", context)
        plan = plan_search(model, options, context)
    _warn_of_unused(plan, options, context)
    return plan


def start(plan: Plan, shard: Shard, context: Context) -> Any:
    if isinstance(plan, SamplePlan):
        return start_sampling(plan, shard, context)
    return start_search(plan, shard, context)


def advance(plan: Plan, state: Any, context: Context) -> Step[Any]:
    if isinstance(plan, SamplePlan):
        return advance_sampling(plan, state, context)
    return advance_search(plan, state, context)


def summarize(
    plan: Plan, states: Sequence[Any], draws: Mapping[str, Draws], context: Context
) -> Summary:
    if isinstance(plan, SamplePlan):
        return summarize_sampling(plan, states, draws, context)
    return summarize_search(plan, states, draws, context)


def _warn_of_unused(plan: Plan, options: PnsOptions, context: Context) -> None:
    method, searching = plan.method, isinstance(plan, SearchPlan)
    unused = {
        "beta": searching and options.beta != 1,
        "burn_in": searching and options.burn_in,
        "burn_in_jumps": searching and options.burn_in_jumps,
        "tempering": searching and options.tempering and method.engine != "lanes",
        "step_size": options.step_size and not isinstance(plan.model, ContinuousModel),
        "set_size": options.set_size and not method.rule.partial,
        "sets": options.sets and not method.rule.partial,
        "block_steps": options.block_steps and (searching or not method.rule.partial),
    }
    if names := [name for name, is_unused in unused.items() if is_unused]:
        context.warn(
            "unused_option",
            f'With the goal "{options.goal}" and the algorithm "{method.algorithm}" on this '
            f"model, these options have no effect: {', '.join(names)}.",
        )


def _rehearsal(problem: dict[str, Any], **options: Any) -> dict[str, Any]:
    return {"kind": "pns", "problem": problem, "options": {"samples": 64, **options}, "seed": 0}


_WHOLE = {"type": "qubo", "Q": [[1, -2], [0, 1]]}
_REAL = {"type": "qubo", "Q": [[0.5**0.5, -2], [0, 1]]}
_WIDE = {"type": "qubo", "Q": [[1e-6 * 0.5**0.5, -2e4], [0, 3e4]]}
_DISCRETE = {"type": "discrete", "log_weights": [0, 1, 2]}
_CONTINUOUS = {"type": "continuous", "log_density": "-x^2", "variables": ["x"]}

SAMPLER = Sampler(
    read=read,
    prepare=prepare,
    start=start,
    advance=advance,
    summarize=summarize,
    rehearsals=[
        _rehearsal(_WHOLE, algorithm="metropolis"),
        _rehearsal(_REAL, algorithm="metropolis"),
        _rehearsal(_WHOLE, algorithm="pns"),
        _rehearsal(_WIDE, algorithm="metropolis"),
        _rehearsal(_WHOLE, goal="optimize", algorithm="pns", steps=10),
        _rehearsal(_CONTINUOUS),
        _rehearsal(_DISCRETE),
        _rehearsal(_CONTINUOUS, goal="optimize", steps=10),
        _rehearsal(_DISCRETE, goal="optimize", steps=10),
    ],
)
