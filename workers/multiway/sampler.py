"""The `multiway` kind in the shape that the driver runs."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from schemas.multiway import MultiwayRequest
from workers.context import Context
from workers.multiway.problem.system import System, read
from workers.multiway.report import summary
from workers.multiway.run import rounds, stages
from workers.multiway.tune.found import Found
from workers.multiway.tune.plan import Plan, make_plan
from workers.multiway.tune.schedule import Refinement, Schedule
from workers.sampler import Draws, Sampler, Shard, Step, Summary

# Overflow is looked for where it matters, and refused with its cause.
_quietly = np.errstate(over="ignore", invalid="ignore", divide="ignore")


class _Verbs(NamedTuple):
    start: Callable[[Any, Shard], Any]
    advance: Callable[[Any, Any, Context], Step[Any]]
    answer: Callable[[Plan, Any, Any, Context], summary.Answer]


# By the type of a plan's work.
_VERBS = {
    Schedule: _Verbs(stages.start, stages.advance, summary.walked),
    Refinement: _Verbs(rounds.start, rounds.advance, summary.refined),
    Found: _Verbs(lambda *_: (), lambda *_: Step((), 1.0, True), summary.found),
}


@_quietly
def prepare(system: System, request: MultiwayRequest, context: Context) -> Plan:
    plan = make_plan(system, request, context)
    if plan.shards < context.shards and plan.method.refines:
        detail = "Each round needs the one before, so the job ran as one shard."
        context.warn("fewer_shards", detail)
    return plan


def start(plan: Plan, shard: Shard, context: Context) -> Any:
    return _VERBS[type(plan.work)].start(plan.work, shard)


@_quietly
def advance(plan: Plan, state: Any, context: Context) -> Step[Any]:
    return _VERBS[type(plan.work)].advance(plan.work, state, context)


@_quietly
def summarize(
    plan: Plan, states: Sequence[Any], draws: Mapping[str, Draws], context: Context
) -> Summary:
    answer = _VERBS[type(plan.work)].answer(plan, plan.work, states, context)
    return summary.present(plan, answer, context)


def _rehearsal(problem: dict[str, Any], **options: Any) -> dict[str, Any]:
    return {"kind": "multiway", "problem": problem, "options": {"walks": 100} | options}


_SYSTEM = {"type": "linear_system", "A": [[2, -1, -1], [-1, 3, 1], [0, -1, 2]]}
_SOURCE = {"type": "fixed_point", "H": [[0.5, 0.2], [0.1, 0.4]], "b": [1, 0]}
_APART = {"type": "fixed_point", "H": [[0.5, 0], [0, 0.4]], "b": [1, 0]}
_RING = {
    "type": "pagerank",
    "graph": np.roll(np.eye(16), 1, axis=1).tolist(),
    "personalization": {"type": "named", "values": {"0": 1}},
    "target": {"type": "top", "count": 2},
}

SAMPLER: Sampler[MultiwayRequest, System, Plan, Any] = Sampler(
    read=read,
    prepare=prepare,
    start=start,
    advance=advance,
    summarize=summarize,
    rehearsals=[
        _rehearsal(_SYSTEM | {"target": {"type": "functional"}}),
        _rehearsal(_SOURCE, tables=False, push=True),
        _rehearsal(_APART, max_length=5),
        # No walk scores, and the variance formula does not apply, so paths are searched for.
        _rehearsal(_APART | {"target": {"type": "components", "indices": [1]}}, max_length=5),
        {"kind": "multiway", "problem": _RING},
    ],
)
