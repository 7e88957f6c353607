"""The `pns` kind as the driver sees it: sampling or searching, by the request's goal."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from schemas.pns import Goal, PnsOptions, PnsRequest
from workers.context import Context
from workers.pns.prepare.binary import narrowed
from workers.pns.prepare.continuous import located
from workers.pns.problem.binary import BinaryModel
from workers.pns.problem.constrained import ConstrainedModel
from workers.pns.problem.continuous import ContinuousModel
from workers.pns.problem.model import Model
from workers.pns.problem.reading import read
from workers.pns.problem.starts import read_starts
from workers.pns.report.sampling_summary import summarize_sampling
from workers.pns.report.search_summary import summarize_search
from workers.pns.report.unused import warn_of_unused
from workers.pns.run.sampling import advance_sampling, start_sampling
from workers.pns.run.search import advance_search, start_search
from workers.pns.tune.feasibility import made_feasible
from workers.pns.tune.keeping import keeping_models, keeping_plans
from workers.pns.tune.penalty_models import with_groups
from workers.pns.tune.plan import Plan
from workers.pns.tune.sampling import plan_sampling
from workers.pns.tune.search import plan_search
from workers.sampler import Draws, Sampler, Shard, Step, Summary


class Stages(NamedTuple):
    plan: Callable[[Model, PnsOptions, Context], Plan]
    start: Callable[..., Any]
    advance: Callable[..., Step[Any]]
    summarize: Callable[..., Summary]


GOALS: dict[Goal, Stages] = {
    "sample": Stages(plan_sampling, start_sampling, advance_sampling, summarize_sampling),
    "optimize": Stages(plan_search, start_search, advance_search, summarize_search),
}
PREPARATIONS: dict[type[Model], list[Callable[..., Model]]] = {
    BinaryModel: [narrowed, with_groups],
    ConstrainedModel: [made_feasible],
    ContinuousModel: [located],
}


def read_with_starts(request: PnsRequest, context: Context) -> Model:
    model, given = read(request, context), request.options.initial_states
    return replace(model, starts=read_starts(model, given, context)) if given else model


def prepare(model: Model, request: PnsRequest, context: Context) -> Plan:
    for preparation in PREPARATIONS.get(type(model), []):
        model = preparation(model, request.options, context)
    plan = GOALS[request.options.goal].plan(model, request.options, context)
    warn_of_unused(plan, context)
    return plan


def start(plan: Plan, shard: Shard, context: Context) -> Any:
    return GOALS[plan.options.goal].start(plan, shard, context)


def advance(plan: Plan, state: Any, context: Context) -> Step[Any]:
    return GOALS[plan.options.goal].advance(plan, state, context)


def summarize(
    plan: Plan, states: Sequence[Any], draws: Mapping[str, Draws], context: Context
) -> Summary:
    return GOALS[plan.options.goal].summarize(plan, states, draws, context)


def _rehearsal(problem: dict[str, Any], **options: Any) -> dict[str, Any]:
    return {"kind": "pns", "problem": problem, "options": {"samples": 64, **options}, "seed": 0}


_WHOLE = {"type": "qubo", "Q": [[1, -2], [0, 1]]}
_REAL = {"type": "qubo", "Q": [[0.5**0.5, -2], [0, 1]]}
_WIDE = {"type": "qubo", "Q": [[1e-6 * 0.5**0.5, -2e4], [0, 3e4]]}
_SPARSE = {
    "type": "maxcut",
    "graph": [[int((i - j) % 36 in (1, 2)) for j in range(36)] for i in range(36)],
}
_ONE_HOT = _WHOLE | {"one_hot": [["0", "1"]]}
_TWO_OF_EIGHT = {"type": "qubo", "Q": [[1 - 4 * (i == j) for j in range(8)] for i in range(8)]}
_DISCRETE = {"type": "discrete", "log_weights": [0, 1, 2]}
_CONTINUOUS = {"type": "continuous", "log_density": "-x^2", "variables": ["x"]}
_TWO_WELLS = _CONTINUOUS | {"log_density": "-(x^2 - 4)^2 - y^2", "variables": ["x", "y"]}

SAMPLER = Sampler(
    read=keeping_models(read_with_starts),
    prepare=keeping_plans(prepare),
    start=start,
    advance=advance,
    summarize=summarize,
    rehearsals=[
        _rehearsal(_WHOLE, algorithm="metropolis"),
        _rehearsal(_REAL, algorithm="metropolis"),
        _rehearsal(_WHOLE, algorithm="pns"),
        _rehearsal(_WHOLE, goal="optimize"),
        _rehearsal(_SPARSE, time_limit_seconds=0.01),
        _rehearsal(_WIDE, algorithm="metropolis"),
        _rehearsal(_WHOLE, goal="optimize", algorithm="pns", steps=10),
        _rehearsal(_ONE_HOT),
        _rehearsal(_TWO_OF_EIGHT, goal="optimize", sweeps=2),
        _rehearsal(_CONTINUOUS),
        _rehearsal(_TWO_WELLS),
        _rehearsal(_DISCRETE),
        _rehearsal(_CONTINUOUS, goal="optimize", steps=10),
        _rehearsal(_DISCRETE, goal="optimize", steps=10),
    ],
)
