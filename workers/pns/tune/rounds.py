"""The pilot's rounds: disperse the chains, see whether they agree, and temper them if not."""

import numpy as np

from schemas.pns import PnsOptions
from workers.context import Context
from workers.pns.kernels.bundles import Ladder
from workers.pns.methods.tempering import on_ladder
from workers.pns.problem.model import Model
from workers.pns.problem.targets import WIDTH
from workers.pns.tune import ladders
from workers.pns.tune.choice import candidates, cheapest
from workers.pns.tune.pilot import BUDGET_SECONDS, DRAWS, GROWTH, Pilot
from workers.pns.tune.table import TUNERS
from workers.stats.streams import generator

SMALL_MODEL, LARGE_MODEL = 64, 2000  # variables; small models can afford more chains
MIN_SPACING = 16
PLAIN_ROUNDS = 3  # chains that still disagree after these are tempered
MIN_BUDGET_SECONDS = 0.2
# A chain held to the steps that the user named should span this many of the pilot's rounds.
ROUNDS_IN_A_CHAIN = 4
MAX_LADDER_BYTES = 2**27


def new_pilot(model: Model, options: PnsOptions, context: Context) -> Pilot:
    """A pilot at dispersed states, which has not run yet."""
    n, methods = len(model.names), candidates(model, options)
    chains = WIDTH
    if methods[0].in_lanes:
        chains *= 4 if n <= SMALL_MODEL else 2 if n <= LARGE_MODEL else 1
    elif n > LARGE_MODEL:
        chains //= 4
    states = model.disperse(generator(context.seed, "pns pilot"), chains)
    return Pilot(model, methods, states[:, None], context, max(n, MIN_SPACING))


def run_pilot(pilot: Pilot, options: PnsOptions, chains: int) -> None:
    """Runs the pilot for a job of about `chains` chains."""
    model, context, tuner = pilot.model, pilot.context, TUNERS[type(pilot.model)]
    budget = min(BUDGET_SECONDS, context.limits.timeout_seconds / 10)
    if options.steps:
        job = options.steps * pilot.method.step_seconds(model, chains, pilot.acceptance)
        budget = min(budget, max(MIN_BUDGET_SECONDS, job / 4))
    tuner.explore(pilot, options, budget)
    may_temper = options.tempering is not False and options.beta > 0
    may_temper &= not pilot.method.basic
    if not (options.tempering and may_temper):
        longest = options.steps / ROUNDS_IN_A_CHAIN if options.steps else np.inf
        if may_temper and not options.steps:
            longest = DRAWS * pilot.spacing * GROWTH ** (PLAIN_ROUNDS - 1) * tuner.patience
        agreed = _settle(pilot, options, budget / 3 if may_temper else budget, longest)
        if agreed or not may_temper:
            return
    n = len(model.names)
    tempered = 32 if n <= SMALL_MODEL else 16 if n <= 4 * SMALL_MODEL else 8
    room = MAX_LADDER_BYTES // (tempered * pilot.method.bytes_per_chain(model))
    if not options.tempering and not _affordable(pilot, options, tempered, chains, budget):
        pilot.settle(budget, options.steps or np.inf)
        return
    most_rungs = int(np.clip(room, ladders.MIN_RUNGS, ladders.MAX_RUNGS))
    ladders.heat(pilot, tuner, tempered, most_rungs, (pilot.spent + budget) / 2)
    pilot.spacing = pilot.method.scheme.swap_steps
    if pilot.spent + pilot.seconds(DRAWS * pilot.spacing) < 2 * budget:
        _settle(pilot, options, budget, options.steps or np.inf)


def _settle(pilot: Pilot, options: PnsOptions, until: float, longest: float) -> bool:
    """Rounds until the chains agree; and again, if the tuner learns better moves from them."""
    spacing, spent = pilot.spacing, pilot.spent
    agreed = pilot.settle(until, longest)
    if not TUNERS[type(pilot.model)].revise(pilot, options, agreed):
        return agreed
    pilot.spacing = spacing
    return pilot.settle(until + (pilot.spent - spent) / 2, longest)


def _affordable(
    pilot: Pilot, options: PnsOptions, tempered: int, chains: int, budget: float
) -> bool:
    """Whether the pilot can try a ladder, and the job then still end well before its timeout."""
    model, ones = pilot.model, np.ones(ladders.FIRST_RUNGS)
    methods = [on_ladder(method, Ladder(ones, ones), model) for method in pilot.methods]
    method = cheapest(model, methods, tempered, ones / 3)
    each = method.step_seconds(model, tempered, ones / 3)
    job = (options.steps or 0) * each * chains / tempered
    one_round = 2 * DRAWS * method.scheme.swap_steps * each
    return one_round < budget and job < pilot.context.limits.timeout_seconds / 4
