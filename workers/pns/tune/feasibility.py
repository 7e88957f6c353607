"""What soft rows need before a job runs: feasible states, penalties, and moves that connect."""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from schemas.errors import Refusal
from schemas.pns import PnsOptions
from workers.arrays import Array
from workers.context import Context
from workers.pns.kernels.bundles import Span
from workers.pns.methods import roaming
from workers.pns.methods.metropolis import Metropolis, PartialMetropolis
from workers.pns.prepare.integer_programs import any_state, best_state, conflict
from workers.pns.problem.binary import FREE
from workers.pns.problem.constrained import ConstrainedModel
from workers.pns.problem.rows import Rows, contradiction, joined, listed
from workers.pns.problem.targets import NONE
from workers.pns.tune.choice import candidates
from workers.pns.tune.pilot import GROWTH
from workers.stats.streams import generator

FIRST_PENALTY = 2.0  # on ln π at β = 0, for breaking a row by a typical coefficient
SEARCH_SHARE = 1 / 3  # of its time that a search spends in feasible states
# A sampler takes the first of these shares at which its moves connect.
SAMPLING_SHARES = (1 / 3, 1 / 20, 1 / 150)
SMALL_MODEL, MANY_STARTS, FEW_STARTS = 300, 24, 4
FIRST_PERIODS, FINDING_SECONDS = 64, 2.0
SOLVER_SECONDS = 10.0  # on the clock; the solver's limit on nodes nearly always comes first
LEANINGS = 2
CHECKED_DRAWS, CHECKING_SECONDS = 64, 1.0
# A chain that never changes a bit differs from the others by 0.5 or more in some mean.
MOST_DISAGREEMENT = 0.4


def made_feasible(
    model: ConstrainedModel, options: PnsOptions, context: Context
) -> ConstrainedModel:
    seconds = min(SOLVER_SECONDS, context.limits.timeout_seconds / 20)
    seconds = min(seconds, (options.time_limit_seconds or np.inf) / 2)
    if soft := model.layout.soft:
        typical = soft.sums(np.abs(soft.A.data)) / soft.sizes
        gain = roaming.typical_gain(model, context)
        model = model.with_penalties(FIRST_PENALTY / typical, gain / typical).roaming(SEARCH_SHARE)
    if options.goal == "sample":
        return _for_sampling(model, options, seconds, context) if soft else model
    if options.algorithm == "auto":
        model = _solved(model, seconds)
    if soft and model.known is None:
        found = _feasible_states(model, FEW_STARTS, seconds, context)
        model = replace(model, known=found if len(found) else None)
    return model


def _solved(model: ConstrainedModel, seconds: float) -> ConstrainedModel:
    """A linear value makes it an integer program, whose solution the search need only improve."""
    bits, free = model.plain.target, model.pinned == FREE
    if len(bits.couplings) or len(bits.terms) or not bits.base[free].any():
        return model
    answer = best_state(model.rows, bits.base * free, seconds)
    if answer.state is None:
        return model
    known = _pinned(model, answer.state[None])
    bound = float(model.values(known)[0]) if answer.proved else model.best_possible
    return replace(model, known=known, best_possible=bound)


def _pinned(model: ConstrainedModel, states: Array) -> Array:
    return np.where(model.pinned == FREE, states, model.pinned)


def _feasible_states(
    model: ConstrainedModel, count: int, seconds: float, context: Context
) -> Array:
    """From ever longer independent runs, or from the solver if the first of those all fail."""
    starts = model.disperse(generator(context.seed, "pns feasible"), count)
    budget = min(FINDING_SECONDS, seconds / 2)
    given = starts[:0] if model.starts is None else model.starts[:count]
    steps, found, asked = FIRST_PERIODS * model.target.period, given, False
    while True:
        states = roaming.roam(model, starts, (0.0, 0.0), steps, context).best
        found = np.concatenate([found, states[model.allows(states)]])
        if not len(found) and not asked:
            answer, asked = any_state(model.rows, seconds), True
            if answer.state is not None:
                found = _pinned(model, answer.state[None])
            elif answer.proved:
                labels = conflict(model.rows, seconds) or [f"the {len(model.rows):,} rows"]
                raise contradiction(f"{listed(labels)} cannot be met")
        steps *= GROWTH
        if 2 * len(found) >= count or count * steps * roaming.step_seconds(model) > budget:
            return found


def _for_sampling(
    model: ConstrainedModel, options: PnsOptions, seconds: float, context: Context
) -> ConstrainedModel:
    count = MANY_STARTS if len(model.names) <= SMALL_MODEL else FEW_STARTS
    found = _feasible_states(model, count, seconds, context)
    if not len(found):
        raise Refusal(
            "infeasible",
            "No state that satisfies the constraints was found, but it is not proved that there "
            "is none. Relax a constraint, or give a feasible state in `initial_states`.",
        )
    good = roaming.annealed(replace(model, feasible=found), count // 4, context)
    starts, doubt = np.concatenate([good[:1], found, good[1:]]), None
    connected = _can_always_retreat(model)
    if not connected:
        starts, doubt = _with_outliers(model, starts, seconds, context)
    model = replace(model, feasible=starts)
    for share in SAMPLING_SHARES:
        hot, seen = roaming.least_penalties(model, 0.0, share, context)
        sampled = replace(model.with_penalties(hot, 0.0).roaming(0.0), feasible_share=seen)
        if connected or _connects(sampled, options, context):
            break
    else:
        doubt = "Even at β = 0, chains from different feasible states did not meet."
    if options.beta > 0:
        cold, seen_cold = roaming.least_penalties(model, options.beta, share, context)
        sampled = sampled.with_penalties(hot, (cold - hot) / options.beta)
        seen = min(seen, seen_cold)
    return replace(sampled, feasible_share=seen, doubt=doubt)


def _can_always_retreat(model: ConstrainedModel) -> bool:
    """Whether each variable of a soft row is free to flip, and has a value that harms no row."""
    soft = model.layout.soft
    (least, most), variables, rises = soft.reach(), soft.A.indices, soft.A.data > 0
    capped, floored = (soft.high < most)[soft.owners], (soft.low > least)[soft.owners]
    one_harms, zero_harms = np.where(rises, capped, floored), np.where(rises, floored, capped)
    torn = np.intersect1d(variables[one_harms], variables[zero_harms])
    return not len(torn) and bool((model.target.menu.places[variables, 0] == NONE).all())


def _with_outliers(
    model: ConstrainedModel, starts: Array, seconds: float, context: Context
) -> tuple[Array, str | None]:
    """Puts first some states that the solver finds, since roaming misses what the moves miss."""
    n, random = len(model.names), generator(context.seed, "pns outliers")
    answers = [any_state(model.rows, seconds / 4, random.normal(size=n)) for _ in range(LEANINGS)]
    alike = (model.pinned == FREE) & (starts == starts[0]).all(axis=0)
    away, doubt = alike * (1.0 - 2 * starts[0]), None
    if alike.any():
        least = np.array([away @ starts[0] + 1])
        elsewhere = Rows(csr_array(away[None]), least, np.array([np.inf]), ["elsewhere"])
        answers.append(any_state(joined([model.rows, elsewhere]), seconds, away))
        if answers[-1].state is None and not answers[-1].proved:
            name = model.names[alike.argmax()]
            doubt = f"All feasible states found agree on {name}, which is not proved to be forced."
    outliers = [_pinned(model, one.state[None]) for one in answers if one.state is not None]
    return np.concatenate([*outliers, starts]), doubt


def _connects(model: ConstrainedModel, options: PnsOptions, context: Context) -> bool:
    """Whether chains from all starts come to agree at β = 0, where only constraints part them."""
    assert model.feasible is not None
    bound = np.unique(model.layout.soft.A.indices)
    if (model.feasible[:, bound] == model.feasible[0, bound]).all():
        return True
    kind = PartialMetropolis if candidates(model, options)[0].partial else Metropolis
    method = kind.of(model, options.model_copy(update={"beta": 0.0}))
    chains = method.chains_at(model, model.feasible[:, None], context.seed, "pns connection")
    spacing = len(model.names)
    while True:
        ones = np.zeros((len(model.feasible), len(bound)))
        for _ in range(CHECKED_DRAWS):
            context.progress("tuning", 0.0)
            span = Span(chains.clock, chains.clock + spacing, chains.clock + spacing, spacing)
            ones += method.advance(model, chains, span, context).draws[:, 0, bound]
        moved = (ones % CHECKED_DRAWS != 0).any(axis=1).all()
        if moved and np.abs(ones - ones.mean(axis=0)).max() < MOST_DISAGREEMENT * CHECKED_DRAWS:
            return True
        spacing *= GROWTH
        each = method.step_seconds(model, len(model.feasible), chains.acceptance)
        if CHECKED_DRAWS * spacing * each > CHECKING_SECONDS:
            return False
