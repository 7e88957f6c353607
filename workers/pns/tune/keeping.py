"""What a worker keeps of a search of a model file, which can take longer to set up than to run."""

from collections.abc import Callable, Hashable
from copy import deepcopy
from dataclasses import replace
from typing import TypeVar

from schemas.pns import PnsRequest
from workers.context import Context
from workers.pns.problem.binary import BinaryModel
from workers.pns.problem.model import Model
from workers.pns.problem.reading import for_the_solver
from workers.pns.tune.device import may_choose_gpu
from workers.pns.tune.plan import Plan

Value = TypeVar("Value", Model, Plan)
Read = Callable[[PnsRequest, Context], Model]
Prepare = Callable[[Model, PnsRequest, Context], Plan]


def keeping_models(read: Read) -> Read:
    def model(request: PnsRequest, context: Context) -> Model:
        rests_on = "model", for_the_solver(request.options), context.limits
        return _kept(rests_on, request, context, lambda: read(request, context))

    return model


def keeping_plans(prepare: Prepare) -> Prepare:
    def plan(model: Model, request: PnsRequest, context: Context) -> Plan:
        if request.options.goal != "optimize" or not isinstance(model, BinaryModel):
            return prepare(model, request, context)
        if may_choose_gpu(request.options, context):  # a kept plan would not tell the runtime
            return prepare(model, request, context)
        setting = context.threads, context.shards, context.backend, context.limits
        rests_on = "plan", request.options.model_dump_json(), *setting
        # One plan serves every seed, so it is made without the job's own.
        return _kept(
            rests_on, request, context, lambda: prepare(model, request, replace(context, seed=0))
        )

    return plan


def _kept(
    rests_on: tuple[Hashable, ...], request: PnsRequest, context: Context, make: Callable[[], Value]
) -> Value:
    """`make()`, or what it gave for the same problem and the same `rests_on`."""
    options, key = request.options, context.key_of(request.problem)
    if key is None or options.goal != "optimize" or options.initial_states:
        return make()
    value = context.keep(key.plus(*rests_on), make)
    # Kept arrays are read-only, and numba would compile every kernel once more for those.
    names = (value.model if isinstance(value, Plan) else value).names
    return deepcopy(value, {id(names): names})
