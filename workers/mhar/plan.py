"""From a problem to everything that its chains need."""

from dataclasses import dataclass, replace

import numpy as np

from schemas.errors import invalid_at
from schemas.mhar import MharOptions, MharRequest
from workers.context import Context
from workers.mhar.body import Body
from workers.mhar.constraints import Constraints, gather
from workers.mhar.course import Course, Moves
from workers.mhar.hull import Hull, find_hull, require_bounded
from workers.mhar.pilot import Pilot
from workers.mhar.problem import Problem
from workers.mhar.programs import chebyshev_centre, too_delicate
from workers.mhar.redundancy import without_distant_rows, without_redundant_rows
from workers.mhar.rounding import round_hull
from workers.mhar.tuning import TIME_SHARE, Schedule, survey_moves, tune
from workers.mhar.volume import Volume, estimate_volume
from workers.sampler import Array

# A start may miss a constraint by this share of its terms and of the polytope's width, as a point
# from another solver does.
START_TOLERANCE = 1e-6
# A start nearer than this to a facet is moved this share of the way to the centre, since walks
# cannot leave a vertex.
START_CLEARANCE = 1e-3
# Seconds of work for dropping redundant rows: the most, and what a draw can repay for each entry.
PRUNING_WORK = 2.0
PRUNING_RETURN = 1e-9


@dataclass(frozen=True)
class Plan:
    body: Body
    schedule: Schedule
    start: Array
    low: Array
    high: Array
    names: list[str]
    read_as: str
    options: MharOptions
    volume: Volume | None
    shards: int


def prepare(problem: Problem, request: MharRequest, context: Context) -> Plan:
    try:
        with np.errstate(over="raise", invalid="raise", divide="raise"):
            system, hull = _examine(problem, request.options, context)
            body = _round(hull, problem, request.options, context)
    except (FloatingPointError, np.linalg.LinAlgError):
        raise too_delicate("find the shape of the polytope") from None
    polytope, options = problem.polytope, request.options
    start = None if problem.start is None else _checked_start(problem, system, body, context)
    if body.dimension:
        if options.precision == "float32" and not options.round:
            context.warn("precision", "float32 is safe only with rounding, so float64 was used.")
        body, schedule = tune(body, options, start, context)
    else:
        context.warn(
            "single_point", "The constraints leave one point, so every draw is that point."
        )
        chains = options.chains or 1
        schedule = Schedule(Moves("hit_and_run"), [0, chains], 0, 1, -(-options.samples // chains))
    _require_room(schedule, body, context)
    return Plan(
        body=body,
        schedule=schedule,
        start=_first_point(body, schedule.moves, start),
        low=polytope.low,
        high=polytope.high,
        names=polytope.names,
        read_as=polytope.read_as,
        options=options,
        volume=_volume(hull, body, problem, options, context) if options.volume else None,
        shards=min(context.shards, len(schedule.edges) - 1),
    )


def _examine(problem: Problem, options: MharOptions, context: Context) -> tuple[Constraints, Hull]:
    polytope = problem.polytope
    context.limits.require_result(
        8 * len(polytope.names) * max(options.samples, options.target_ess or 0), "The draws"
    )
    system = gather(polytope)
    hull = find_hull(system, polytope, context)
    if not len(hull.free):
        return system, hull
    if options.volume:
        advice = "It has no finite volume: bound those variables, or leave `volume` out."
        require_bounded(system, polytope, None, advice)
    elif problem.rates is not None:
        advice = "c·x does not grow that way, so the density has no finite mass: bound or change c."
        require_bounded(system, polytope, problem.rates, advice)
    elif problem.mean is None:
        advice = (
            "No uniform law exists on it: bound those variables (they are free unless `bounds` or "
            "the file says otherwise), or choose a Gaussian density."
        )
        require_bounded(system, polytope, None, advice)
    return system, hull


def _round(hull: Hull, problem: Problem, options: MharOptions, context: Context) -> Body:
    if not len(hull.free):
        return Body(np.empty((0, 0)), hull.origin, hull.basis, hull.free)
    body, weights = round_hull(hull, problem, context)
    body = without_distant_rows(body, weights, context)
    draws = max(options.samples, options.target_ess or 0)
    steps = draws * min(options.thinning or np.inf, 10 * body.dimension**2) / body.dimension
    budget = min(PRUNING_WORK, PRUNING_RETURN * steps * body.A.size)
    return without_redundant_rows(body, budget, context).anchored()


def _checked_start(problem: Problem, system: Constraints, body: Body, context: Context) -> Array:
    assert problem.start is not None
    point, widths = problem.start / system.scale, np.abs(body.basis).sum(axis=1) / system.scale
    excess = system.times(point) - system.rhs
    excess = np.where(system.equal, np.abs(excess), excess)
    room = START_TOLERANCE * system.magnitude(np.abs(point) + widths)
    if (outside := np.flatnonzero(excess > room)).size:
        broken = system.describe(int(outside[0]), problem.polytope)
        raise invalid_at(
            "/options/start",
            f"does not satisfy {broken}; correct it, or leave it out for the centre",
        )
    if not body.dimension:
        return body.origin
    y = body.locate(problem.start[None])[0]
    if (reach := (body.A @ y).max()) > 1 - START_CLEARANCE:
        y *= (1 - START_CLEARANCE) / reach
        context.warn(
            "start_moved",
            "The start lies on the boundary, or where the density is nil, so it was moved "
            f"{1 - (1 - START_CLEARANCE) / reach:.2%} of the way to the centre.",
        )
    return body.origin + body.basis @ y


def _first_point(body: Body, moves: Moves, start: Array | None) -> Array:
    if start is not None and body.dimension:
        return body.locate(start[None])[0]
    if moves.axes is not None and body.gradient is None:
        ball = chebyshev_centre(body.A, np.linalg.norm(Course(body, moves).A, axis=1))
        # In a thin body the ball touches far more than it can resolve, and may sit in a corner.
        return ball * min(1.0, (1 - START_CLEARANCE) / max((body.A @ ball).max(), START_CLEARANCE))
    return np.zeros(body.dimension)


def _require_room(schedule: Schedule, body: Body, context: Context) -> None:
    width, chains = len(body.origin), schedule.chains
    context.limits.require_result(8 * chains * schedule.draws * width, "The draws")
    context.limits.require_memory(
        32 * chains * max(width, len(body.A)), f"The state of {chains:,} chains"
    )


def _volume(
    hull: Hull, body: Body, problem: Problem, options: MharOptions, context: Context
) -> Volume:
    if not body.dimension:
        return Volume(0.0, 0.0)
    if context.backend == "torch":
        context.warn(
            "cpu_fallback", "The volume has no torch kernel, so it ran on the CPU in numba."
        )
    budget = TIME_SHARE * context.limits.timeout_seconds
    plain = body.gradient is None
    if not plain:
        body = _round(hull, replace(problem, mean=None, rates=None), options, context)
    if not plain or not options.round or options.thinning:
        pilot = Pilot(body, budget / 4, context)
        pilot.reshape(survey_moves(body, context))
        body = pilot.body
    return estimate_volume(body, budget, context)
