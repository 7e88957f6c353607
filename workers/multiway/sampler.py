"""The `multiway` kind in the shape that the driver runs."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from schemas.multiway import MultiwayRequest
from workers.context import Context
from workers.multiway import direct, plan, refine, summary, system
from workers.multiway.plan import Plan
from workers.sampler import Draws, Sampler, Shard, Step, Summary

State = direct.Progress | refine.Rounds | tuple[()]

# Overflow is looked for where it matters, and refused with its cause.
_quietly = np.errstate(over="ignore", invalid="ignore", divide="ignore")


@_quietly
def prepare(model: system.System, request: MultiwayRequest, context: Context) -> Plan:
    prepared = plan.prepare(model, request, context)
    if prepared.shards < context.shards and prepared.method in ("sequential", "mcsa"):
        context.warn(
            "fewer_shards", "Each round needs the one before, so the job ran as one shard."
        )
    return prepared


def start(plan: Plan, shard: Shard, context: Context) -> State:
    if isinstance(plan.work, direct.Schedule):
        return direct.begin(plan.work, shard)
    return refine.begin(plan.work) if isinstance(plan.work, refine.Refinement) else ()


@_quietly
def advance(plan: Plan, state: State, context: Context) -> Step[State]:
    if isinstance(plan.work, direct.Schedule) and isinstance(state, direct.Progress):
        fraction = direct.advance(plan.work, state, context)
        return Step(state, fraction, state.done)
    if isinstance(plan.work, refine.Refinement) and isinstance(state, refine.Rounds):
        return Step(state, *refine.advance(plan.work, state, context), phase="refining")
    return Step(state, 1.0, True)


@_quietly
def summarize(
    plan: Plan, states: Sequence[Any], draws: Mapping[str, Draws], context: Context
) -> Summary:
    if isinstance(plan.work, direct.Schedule):
        answer = summary.walked(plan, plan.work, states, context)
    elif isinstance(plan.work, refine.Refinement):
        answer = summary.refined(plan.work, states[0], context)
    else:
        answer = summary.known(plan, plan.work)
    return summary.present(plan, answer)


def _rehearsal(problem: dict[str, Any], **options: Any) -> dict[str, Any]:
    return {"kind": "multiway", "problem": problem, "options": {"walks": 100} | options}


_SYSTEM = {"type": "linear_system", "A": [[2, -1, -1], [-1, 3, 1], [0, -1, 2]]}
_SOURCE = {"type": "fixed_point", "H": [[0.5, 0.2], [0.1, 0.4]], "b": [1, 0]}
_APART = {"type": "fixed_point", "H": [[0.5, 0], [0, 0.4]], "b": [1, 0]}

SAMPLER: Sampler[MultiwayRequest, system.System, Plan, State] = Sampler(
    read=system.read,
    prepare=prepare,
    start=start,
    advance=advance,
    summarize=summarize,
    rehearsals=[
        _rehearsal(_SYSTEM | {"target": {"type": "functional"}}),
        _rehearsal(_SOURCE, tables=False, push=True),
        _rehearsal(_APART, max_length=5),
    ],
)
