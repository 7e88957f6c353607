"""From a problem to everything that its chains need."""

from dataclasses import dataclass

import numpy as np

from schemas.mhar import MharOptions, MharRequest
from workers.arrays import Array
from workers.context import Context
from workers.mhar.methods.protocol import Moves
from workers.mhar.methods.stepper import Spacing
from workers.mhar.methods.table import method_for
from workers.mhar.prepare.equalities import Equalities
from workers.mhar.prepare.linear_programmes import too_delicate
from workers.mhar.prepare.shape import Shape, find_shape, rounded
from workers.mhar.problem.body import AnyBody, Body
from workers.mhar.problem.densities import FormulaDensity, Uniform
from workers.mhar.problem.edits import Study
from workers.mhar.problem.reading import Problem
from workers.mhar.tune.choice import likely_best
from workers.mhar.tune.formula import under_formula
from workers.mhar.tune.pilot import Pilot
from workers.mhar.tune.schedule import TIME_SHARE, Schedule, tune
from workers.mhar.tune.start import checked_start, first_point
from workers.mhar.tune.volume import Volume, estimate_volume


@dataclass(frozen=True)
class Plan:
    body: AnyBody
    schedule: Schedule
    start: Array
    low: Array
    high: Array
    equalities: Equalities
    names: list[str]
    read_as: str
    options: MharOptions
    volume: Volume | None
    shards: int
    study: Study


def prepare(problem: Problem, request: MharRequest, context: Context) -> Plan:
    polytope, options = problem.polytope, request.options
    draws = max(options.samples, options.target_ess or 0)
    context.limits.require_result(8 * len(polytope.names) * draws, "The draws")
    try:
        with np.errstate(over="raise", invalid="raise", divide="raise"):
            shape = find_shape(problem, options, context)
            body = rounded(shape, problem.density, options, context)
    except (FloatingPointError, np.linalg.LinAlgError):
        raise too_delicate("find the shape of the polytope") from None
    if isinstance(problem.density, FormulaDensity):
        body = under_formula(body, shape, problem.density.formula, polytope, options, context)
    start = checked_start(problem, shape.face.system, body, context)
    if body.dimension:
        if options.precision == "float32" and not options.round:
            context.warn("precision", "float32 is safe only with rounding, so float64 was used.")
        body, schedule = tune(body, options, start, context)
        point = first_point(method_for(body, schedule.moves), start)
    else:
        context.warn(
            "single_point", "The constraints leave one point, so every draw is that point."
        )
        chains, point = options.chains or 1, np.empty(0)
        length, on_torch = -(-options.samples // chains), context.backend == "torch"
        schedule = Schedule(
            Moves("hit_and_run"), [0, chains], Spacing(0, 1), length, on_torch=on_torch
        )
    _require_room(schedule, body, context)
    return Plan(
        body=body,
        schedule=schedule,
        start=point,
        low=polytope.low,
        high=polytope.high,
        equalities=Equalities.of(shape.face, polytope, body),
        names=polytope.names,
        read_as=polytope.read_as,
        options=options,
        study=problem.study,
        volume=_volume(shape, body, options, context) if options.volume else None,
        shards=min(context.shards, len(schedule.edges) - 1),
    )


def _require_room(schedule: Schedule, body: AnyBody, context: Context) -> None:
    width, chains = len(body.origin), schedule.chains
    context.limits.require_result(8 * chains * schedule.draws * width, "The draws")
    context.limits.require_memory(
        32 * chains * max(width, body.facets), f"The state of {chains:,} chains"
    )


def _volume(shape: Shape, body: AnyBody, options: MharOptions, context: Context) -> Volume:
    if not body.dimension:
        return Volume(0.0, 0.0)
    if context.backend == "torch":
        context.warn(
            "cpu_fallback", "The volume has no torch kernel, so it ran on the CPU in numba."
        )
    budget = TIME_SHARE * context.limits.timeout_seconds
    plain = body.uniform and body.tilt is None
    if not plain:
        body = rounded(shape, Uniform(), options, context)
    if not plain or not options.round or options.thinning:
        pilot = Pilot(body, budget / 4, context)
        pilot.reshape(likely_best(body, context))
        body = pilot.body
    assert isinstance(body, Body)
    return estimate_volume(body, budget, context)
