"""From a system and its options to the one way in which it will be solved."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from schemas.errors import Refusal
from schemas.multiway import MultiwayOptions, MultiwayRequest
from workers.context import Context
from workers.multiway import costs, direct, refine
from workers.multiway.admission import Radius, admit
from workers.multiway.choice import TRIAL_SECONDS, Chooser
from workers.multiway.estimator import Direction, Estimator, orient, turn
from workers.multiway.goal import Goal
from workers.multiway.sparse import row_sums, visits
from workers.multiway.system import System
from workers.multiway.trial import LIFETIMES, Trial, require_time, try_course
from workers.multiway.variance import bias_bound, walk_variance
from workers.multiway.walker import Course
from workers.sampler import Array

Method = Literal["forward", "adjoint", "sequential", "mcsa"]

# A whole solution is refined in rounds if plain walks would take longer than this, and rounds less.
PLAIN_SOLUTION_SECONDS = 1.5
# The longest wait for the variance formula.
EXACT_VARIANCE_SECONDS = 120.0


@dataclass(frozen=True)
class Plan:
    method: Method
    options: MultiwayOptions
    """With every automatic choice filled in."""
    original: Estimator
    """As given, before any pushing."""
    unknowns: int
    names: list[str] | None
    radius: Radius
    work: direct.Schedule | refine.Refinement | Array
    """An array is the answer itself, where nothing is left to estimate."""
    doubt: Radius | None = None
    """Bounds on the radius that decides the variance, if they do not show it finite."""
    exact_variance: Array | None = None
    bias_bound: Array | None = None

    @property
    def shards(self) -> int:
        return self.work.shards if isinstance(self.work, direct.Schedule) else 1


def prepare(system: System, request: MultiwayRequest, context: Context) -> Plan:
    options, goal = request.options, Goal.of(request.options)
    if options.tables is False and context.backend == "torch":
        context.backend = "numba"
        context.warn(
            "cpu_fallback", "Walks without tables have no torch kernel, so they ran on the CPU."
        )
    directions = _directions(system, options)
    estimator = orient(system, directions[0], options.scaling)
    sums = row_sums(estimator.matrix)
    radius = admit(estimator.matrix, sums, context)
    plan = Plan(
        options.method if options.method != "auto" else directions[0],
        options,
        estimator,
        system.size,
        _listed_names(system),
        radius,
        estimator.offset,
    )
    if options.refines and options.method == "auto":
        plan = replace(plan, method="sequential")
    if estimator.exact:
        return _resolved(plan, None, False)
    if options.max_length is None or options.refines:
        cause = f"ρ(|H|) is at least 1 − {1 - radius.lower:.2g}"
        require_time(LIFETIMES / (1 - radius.lower), 1, goal, cause, context)
    if options.refines:
        return _refining(plan, sums, options.tolerance or refine.DEFAULT_TOLERANCE, context)

    chooser = Chooser(estimator, sums, options, goal, context)
    best = chooser.choose()
    if len(directions) > 1 and not chooser.estimator.exact:
        plan, chooser, best = _either_way(plan, chooser, best, system, context)
    if chooser.estimator.exact:
        return _resolved(replace(plan, work=chooser.estimator.offset), None, chooser.pushed)
    if tolerance := _better_refined(plan, chooser, best):
        return _refining(replace(plan, method="sequential"), sums, tolerance, context)

    context.cache["walker"] = best.walker
    course = best.course
    work = direct.schedule(best, goal, context.shards, context)
    plan = replace(plan, work=work, doubt=chooser.doubt)
    if options.exact_variance:
        plan = replace(plan, exact_variance=_exact_variance(course, chooser.doubt, context))
    if options.max_length is not None:
        plan = replace(plan, bias_bound=bias_bound(course.estimator, options.max_length, context))
    return _resolved(plan, course, chooser.pushed)


def _directions(system: System, options: MultiwayOptions) -> list[Direction]:
    """The directions to consider, the likelier first."""
    if options.method == "forward":
        return ["forward"]
    if options.method != "auto" or options.refines or system.whole:
        return ["adjoint"]
    # PageRank's columns sum to the damping, which suits adjoint walks.
    both: list[Direction] = ["forward", "adjoint"]
    both = both[::-1] if system.form == "pagerank" else both
    choices = options.ways, options.transitions, options.guide, options.scaling, options.tables
    particular = any(choice not in (None, "auto") for choice in choices)
    return both[:1] if particular or options.exact_variance else both


def _either_way(
    plan: Plan, chooser: Chooser, best: Trial, system: System, context: Context
) -> tuple[Plan, Chooser, Trial]:
    setup = costs.TRANSPOSED_ENTRY * visits(plan.original.matrix) + costs.tables(
        plan.original.matrix
    )
    if chooser.work(best) < 4 * (setup + 2 * TRIAL_SECONDS):
        return plan, chooser, best
    estimator = turn(system, plan.original)
    rival = Chooser(estimator, row_sums(estimator.matrix), chooser.options, chooser.goal, context)
    rival.share, rival.ceiling = chooser.share, chooser.work(best) / 2
    try:
        trial = rival.choose()
    except Refusal:  # too slow that way round, which the first way is not
        return plan, chooser, best
    if rival.estimator.exact or rival.work(trial) < chooser.work(best):
        return replace(plan, method=estimator.direction, original=estimator), rival, trial
    return plan, chooser, best


def _better_refined(plan: Plan, chooser: Chooser, best: Trial) -> float | None:
    """A tolerance that meets the goal, if rounds would get a whole solution there sooner."""
    options, relative = plan.options, chooser.goal.relative
    free = options.walks is options.max_length is options.absolute_error is None
    if options.method != "auto" or not (plan.original.whole and free and relative):
        return None
    if options.exact_variance or options.push or chooser.doubt:
        return None
    # The error is at most about a lifetime times the residual.
    tolerance = relative / 10 / (1 + best.length)
    plain = chooser.work(best) / costs.backend_factor(chooser.context)
    rounds = refine.predicted_seconds(best, tolerance)
    return tolerance if plain > max(PLAIN_SOLUTION_SECONDS, rounds) else None


def _refining(plan: Plan, sums: Array, tolerance: float, context: Context) -> Plan:
    options, estimator = plan.options, refine.untargeted(plan.original)
    goal = Goal(None, None, None)
    chooser = Chooser(estimator, sums, options, goal, context)
    rule = safe = chooser.safe_rule()
    if options.ways or options.transitions == "multiway" or options.tables is False:
        rule = chooser.forced_rule()
    tables = options.tables is not False
    safe_course = Course(estimator, safe, tables or not safe.plain)
    trial = try_course(safe_course, goal, context, finite=False, check_paths=False)
    length = options.max_length or int(min(refine.DEFAULT_LENGTH, 2 + trial.length))
    walks = options.walks or refine.default_walks(estimator.size, length)
    course = Course(estimator, rule, tables, length - 1)
    context.cache["walker"] = trial.walker
    work = refine.Refinement(
        plan.original,
        course,
        refine.check_schedule(trial, context),
        plan.method == "mcsa",
        tolerance,
        walks,
        length,
        trial.length,
        options.max_rounds,
        costs.budget(context),
        context.backend == "torch",
    )
    filled = {"tolerance": tolerance, "walks": walks, "max_length": length, "relative_error": None}
    plan = replace(plan, work=work, options=options.model_copy(update=filled))
    return _resolved(plan, course, False)


def _exact_variance(course: Course, doubt: Radius | None, context: Context) -> Array:
    """Before `factor`; NaN where it is infinite or out of reach."""
    unknown = np.full(course.estimator.outputs, np.nan)
    if doubt is not None:
        return unknown
    seconds = min(EXACT_VARIANCE_SECONDS, costs.budget(context) / context.threads) / 2
    context.limits.require_memory(
        64 * course.rule.phases * visits(course.estimator.matrix), "The exact variance"
    )
    found = walk_variance(course.estimator, course.rule, seconds / costs.VISIT, context)
    if found is None:
        context.warn(
            "exact_variance_unavailable",
            "The variance formula would take too long on this system, so `exact_variance` is "
            "null. `sample_variance` estimates the same number.",
        )
        return unknown
    return found[1]


def _listed_names(system: System) -> list[str] | None:
    if system.names is None or system.weights is not None:
        return None
    if system.indices is not None:
        return [system.names[index] for index in system.indices]
    return system.names


def _resolved(plan: Plan, course: Course | None, pushed: bool) -> Plan:
    options, goal = plan.options, Goal.of(plan.options)
    filled: dict[str, object] = {"method": plan.method, "scaling": plan.original.scaling}
    filled |= {"push": pushed, "ways": options.ways or 1}
    filled |= {"transitions": "guided" if options.transitions == "guided" else "multiway"}
    if plan.method in ("forward", "adjoint"):
        filled["relative_error"] = goal.relative
    if course is not None:
        rule = course.rule
        filled |= {"transitions": rule.transitions, "ways": rule.ways, "tables": course.tables}
        filled["guide"] = rule.guide or "auto"
    return replace(plan, options=options.model_copy(update=filled))
