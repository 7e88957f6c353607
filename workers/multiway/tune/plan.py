"""From a system and its options to the one way in which it will be solved."""

from dataclasses import dataclass, replace

import numpy as np

from schemas.errors import Refusal
from schemas.multiway import MultiwayOptions, MultiwayRequest
from workers.arrays import Array
from workers.context import Context
from workers.multiway.kernels import costs
from workers.multiway.kernels.backends import choose_backend
from workers.multiway.kernels.cpu.sparse import visits
from workers.multiway.methods.protocol import Method
from workers.multiway.methods.sequential import DEFAULT_TOLERANCE
from workers.multiway.methods.table import METHODS, candidates
from workers.multiway.methods.walks import LEAST_WALKS, WalkSetup
from workers.multiway.prepare.admission import Radius
from workers.multiway.prepare.divergence import admit
from workers.multiway.prepare.estimator import Estimator, Scaling
from workers.multiway.prepare.solving import seconds_allowed
from workers.multiway.prepare.splitting import Splitting, kept_split
from workers.multiway.prepare.variance import bias_bound, walk_variance
from workers.multiway.problem.shelf import Shelf
from workers.multiway.problem.system import System
from workers.multiway.problem.targets import Components, Target
from workers.multiway.tune.choice import CANDIDATE_SECONDS, Chooser, as_given
from workers.multiway.tune.device import placed
from workers.multiway.tune.direct import Direct
from workers.multiway.tune.evidence import gather, has_range
from workers.multiway.tune.found import Found, Ranking
from workers.multiway.tune.goal import Goal
from workers.multiway.tune.pilot import LIFETIMES, Pilot, require_time
from workers.multiway.tune.query import ask_locally
from workers.multiway.tune.schedule import Refinement, Schedule, refinement, schedule

# Above so many visits, a guide or a tally for every state costs a repeated job more than its walks.
LARGE = 2 * 10**5
# The longest wait for the variance formula.
EXACT_VARIANCE_SECONDS = 120.0


@dataclass(frozen=True)
class Plan:
    method: Method
    options: MultiwayOptions
    """With every automatic choice filled in, if the job walks."""
    target: Target
    unknowns: int
    names: list[str] | None
    read_as: str | None
    radius: Radius
    work: Schedule | Refinement | Found
    original: Estimator | None = None
    """Of a whole solution: as given, before any pushing."""
    ranking: Ranking | None = None
    variance_risk: Radius | None = None
    """Bounds on the radius that decides the variance, if they do not show it finite."""
    exact_variance: Array | None = None
    bias_bound: Array | None = None
    shards: int = 1


def make_plan(system: System, request: MultiwayRequest, context: Context) -> Plan:
    options, goal, free = request.options, Goal.of(request.options), _leaves_all_open(request)
    if free and (reply := ask_locally(system, goal, context)):
        found, ranking, links = reply
        return _outline(system, METHODS["adjoint"], options, links.radius, found, ranking)
    ranking = None
    if system.top:
        ranking, found, radius = _solved_top(system, system.top, goal, context)
        if free and goal.met(found.estimate, found.errors):
            return _outline(system, METHODS["forward"], options, radius, found, ranking)
        system = replace(system, target=Components(ranking.indices))

    method, *rivals = candidates(system, options)
    backend = choose_backend(method.kernels, options.tables, context)
    splitting, shelf, radius = _admitted(system, method.transposed, options.scaling, context)
    estimator, sums = splitting.aimed(system.target), splitting.iteration.sums
    plan = _outline(system, method, options, radius, _nothing_left(estimator), ranking)
    plan = replace(plan, original=estimator if system.target.whole else None)
    chooser = Chooser(method, backend, estimator, sums, options, goal, context, shelf)
    if estimator.exact:
        return _resolved(plan, chooser, None)
    direct = Direct(estimator, shelf, goal, context)
    if free and _slower_than_solving(chooser, radius) and (answer := direct.answer()):
        return replace(plan, work=answer)
    if options.max_length is None or method.refines:
        cause = f"ρ(|H|) is at least 1 − {1 - radius.lower:.2g}"
        require_time(LIFETIMES / (1 - radius.lower), 1, goal, backend, cause, context)
    if method.refines:
        return _refining(plan, chooser)

    best = chooser.choose()
    for rival in rivals:
        if not chooser.estimator.exact:
            chooser, best = _against(rival, chooser, best, system)
    if chooser.estimator.exact:
        return _resolved(replace(plan, work=_nothing_left(chooser.estimator)), chooser, None)
    if chooser.estimator is not estimator:
        direct = Direct(chooser.estimator, Shelf(), goal, context)
    return _walking(plan, chooser, best, direct)


def _leaves_all_open(request: MultiwayRequest) -> bool:
    """Whether it says no more than how accurate to be."""
    errors = {"relative_error": None, "absolute_error": None}
    plain = request.options.model_copy(update=errors).model_dump() == MultiwayOptions().model_dump()
    return plain and request.backend != "torch" and request.shards == 1


def _admitted(
    system: System, transposed: bool, scaling: Scaling, context: Context
) -> tuple[Splitting, Shelf, Radius]:
    splitting, shelf = kept_split(system, transposed, scaling, context)
    radius = shelf.keep("radius", lambda: admit(system, splitting.iteration, context), context)
    return splitting, shelf, radius


def _solved_top(
    system: System, count: int, goal: Goal, context: Context
) -> tuple[Ranking, Found, Radius]:
    """The largest entries of the direct solution."""
    splitting, shelf, radius = _admitted(system, False, "auto", context)

    def rank() -> tuple[Ranking, Found]:
        return Direct(splitting.aimed(system.target), shelf, goal, context).ranking(count)

    place = shelf.under(count, goal, seconds_allowed(context))
    ranking, found = place.keep("ranking", rank, context)
    return ranking, found, radius


def _outline(
    system: System,
    method: Method,
    options: MultiwayOptions,
    radius: Radius,
    work: Found,
    ranking: Ranking | None,
) -> Plan:
    target = Components(ranking.indices) if ranking else system.target
    labels, names = system.names.labels if system.names else None, None
    if target.indices is not None and system.names and (labels or ranking or system.by_name):
        names = [system.names[index] for index in target.indices.tolist()]
    elif labels and target.whole:
        names = list(labels)
    if not method.refines:
        options = options.model_copy(update={"relative_error": Goal.of(options).relative})
    return Plan(
        method=method,
        options=options,
        target=target,
        unknowns=system.size,
        names=names,
        read_as=system.read_as,
        radius=radius,
        work=work,
        ranking=ranking,
    )


def _nothing_left(estimator: Estimator) -> Found:
    return Found("walks", estimator.offset, np.zeros(estimator.outputs))


def _slower_than_solving(chooser: Chooser, radius: Radius) -> bool:
    matrix, patience = chooser.matrix, costs.patience(chooser.matrix)
    if LEAST_WALKS * LIFETIMES / (1 - radius.lower) * costs.STEPS[0][1] > patience:
        return True
    if visits(matrix) > LARGE and (chooser.estimator.transposed or not has_range(chooser)):
        return True
    ceiling, chooser.ceiling = chooser.ceiling, min(chooser.ceiling, patience / 10)
    try:
        return chooser.work(chooser.first()) > patience
    except Refusal:  # the guide or the walks are far too long
        return True
    finally:
        chooser.ceiling = ceiling


def _against(
    method: Method, chooser: Chooser, best: Pilot, system: System
) -> tuple[Chooser, Pilot]:
    """The better of the choice so far and this method, if trying it is worth the time."""
    cost = costs.TRANSPOSED_ENTRY * visits(chooser.matrix) + costs.tables(chooser.matrix)
    if chooser.work(best) < 4 * (cost + 2 * CANDIDATE_SECONDS):
        return chooser, best
    splitting, shelf = kept_split(system, method.transposed, "auto", chooser.context)
    estimator, sums = splitting.aimed(system.target), splitting.iteration.sums
    rival = replace(chooser, method=method, estimator=estimator, sums=sums, shelf=shelf)
    rival.share, rival.ceiling = chooser.share, chooser.work(best) / 2
    try:
        pilot = rival.choose()
    except Refusal:  # too slow that way round, which the first way is not
        return chooser, best
    if rival.estimator.exact or rival.work(pilot) < chooser.work(best):
        return rival, pilot
    return chooser, best


def _walking(plan: Plan, chooser: Chooser, best: Pilot, direct: Direct) -> Plan:
    """Or the direct solution after all, if these walks would not show their own error."""
    options, goal, context, setup = chooser.options, chooser.goal, chooser.context, best.setup
    bias, cut = None, options.max_length is not None
    if options.max_length is not None:
        bias = bias_bound(setup.estimator, options.max_length, context)
    # The verdict on an infinite variance or an unbounded bias needs no further evidence.
    if chooser.variance_risk is None and not (cut and bias is None):
        evidence = gather(chooser, best, direct, bias)
        insists = goal.fixed or as_given(options) or options.push is False
        if not (evidence.sound or insists) and (answer := direct.answer()):
            return replace(plan, method=chooser.method, work=answer)
        best = replace(best, prediction=evidence.prediction)
    best = placed(best, goal, context)
    context.cache["runner"] = best.runner
    work = schedule(best, goal, context.shards, context)
    risk = chooser.variance_risk
    plan = replace(plan, work=work, shards=work.shards, variance_risk=risk, bias_bound=bias)
    if options.exact_variance:
        plan = replace(plan, exact_variance=_exact_variance(setup, risk, context))
    return _resolved(plan, chooser, setup)


def _refining(plan: Plan, chooser: Chooser) -> Plan:
    tolerance = plan.options.tolerance or DEFAULT_TOLERANCE
    work = refinement(chooser, tolerance)
    filled = {"tolerance": tolerance, "walks": work.walks, "max_length": work.length}
    plan = replace(plan, work=work, options=plan.options.model_copy(update=filled))
    return _resolved(plan, chooser, work.setup)


def _exact_variance(setup: WalkSetup, variance_risk: Radius | None, context: Context) -> Array:
    """Before `factor`; NaN where it is infinite or out of reach."""
    unknown = np.full(setup.estimator.outputs, np.nan)
    if variance_risk is not None:
        return unknown
    seconds = min(EXACT_VARIANCE_SECONDS, costs.budget(context) / context.threads) / 2
    size = 64 * setup.transitions.phases * visits(setup.estimator.matrix)
    context.limits.require_memory(size, "The exact variance")
    found = walk_variance(setup.estimator, setup.transitions, seconds / costs.VISIT, context)
    if found is None:
        context.warn(
            "exact_variance_unavailable",
            "The variance formula would take too long on this system, so `exact_variance` is "
            "null. `sample_variance` estimates the same number.",
        )
        return unknown
    return found[1]


def _resolved(plan: Plan, chooser: Chooser, setup: WalkSetup | None) -> Plan:
    options, method = plan.options, chooser.method
    filled: dict[str, object] = {"method": method.name, "scaling": chooser.estimator.scaling}
    filled |= {"push": chooser.pushed, "ways": options.ways or 1}
    filled |= {"transitions": "guided" if options.transitions == "guided" else "multiway"}
    if setup is not None:
        used = setup.transitions
        filled |= {"transitions": used.kind, "ways": used.ways, "guide": used.guide or "auto"}
        filled["tables"] = setup.tables
    return replace(plan, method=method, options=options.model_copy(update=filled))
