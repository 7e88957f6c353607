"""The pilot's course: disperse the chains, see whether they agree, and temper them if not."""

import numpy as np

from schemas.pns import PnsOptions
from workers.context import Context
from workers.pns import adaptation, ladders
from workers.pns.chains import CHUNK_SECONDS, bytes_per_chain
from workers.pns.kernels.tiles import LANES
from workers.pns.methods import candidates, cheapest, method_for, step_seconds
from workers.pns.models.binary import BinaryModel
from workers.pns.models.continuous import ContinuousModel
from workers.pns.models.reading import Model
from workers.pns.pilot import BUDGET_SECONDS, DRAWS, GROWTH, Pilot
from workers.pns.runs import LaneRuns, sweep_seconds
from workers.pns.schedules import schedule_for
from workers.stats.streams import generator

SMALL_MODEL, LARGE_MODEL = 64, 2000  # variables; small models can afford more chains
MIN_SPACING = 16
PLAIN_ROUNDS = 3  # chains that still disagree after these are tempered
MIN_BUDGET_SECONDS = 0.2
ANNEALING_SWEEPS, ANNEALING_SECONDS = 256, CHUNK_SECONDS
# A chain held to the steps that the user named should span this many of the pilot's rounds.
ROUNDS_IN_A_CHAIN = 4
CONTINUOUS_PNS_BELOW = 0.03  # jumps per step
MAX_LADDER_BYTES = 2**27


def begin(model: Model, options: PnsOptions, context: Context) -> Pilot:
    """A pilot at dispersed states, which has not run yet."""
    n, methods = len(model.names), candidates(model, options)
    chains = LANES
    if isinstance(model, BinaryModel) and methods[0].engine == "lanes":
        chains *= 4 if n <= SMALL_MODEL else 2 if n <= LARGE_MODEL else 1
    elif n > LARGE_MODEL:
        chains //= 4
    states = model.disperse(generator(context.seed, "pns pilot"), chains)
    return Pilot(model, methods, states[:, None], context, max(n, MIN_SPACING))


def tune(pilot: Pilot, options: PnsOptions, chains: int) -> None:
    """Runs the pilot for a job of about `chains` chains."""
    model, context = pilot.model, pilot.context
    budget = min(BUDGET_SECONDS, context.limits.timeout_seconds / 10)
    if options.steps:
        job = options.steps * step_seconds(model, pilot.method, chains, pilot.acceptance)
        budget = min(budget, max(MIN_BUDGET_SECONDS, job / 4))
    if isinstance(model, BinaryModel):
        _anneal(pilot, model)
    elif isinstance(model, ContinuousModel):
        _tune_offsets(pilot, options, budget / 3)
    else:  # the likeliest state may be a lone peak that no scattered chain would find
        pilot.states[-1] = model.target.log_weights.argmax()
        pilot.note(pilot.states[-1])
    may_temper = options.tempering is not False and options.beta > 0
    may_temper &= options.algorithm != "basic_pns"
    first_spacing = pilot.spacing
    if not (options.tempering and may_temper):
        longest = options.steps / ROUNDS_IN_A_CHAIN if options.steps else np.inf
        if may_temper and not options.steps:
            longest = DRAWS * first_spacing * GROWTH ** (PLAIN_ROUNDS - 1)
            # Local moves take a while to cross a continuous or a long discrete range.
            longest *= 1 if isinstance(model, BinaryModel) else GROWTH**2
        if pilot.settle(budget / 3 if may_temper else budget, longest) or not may_temper:
            return
    n = len(model.names)
    tempered = 32 if n <= SMALL_MODEL else 16 if n <= 4 * SMALL_MODEL else 8
    room = MAX_LADDER_BYTES // (tempered * bytes_per_chain(model, pilot.method))
    if not options.tempering and not _affordable(pilot, options, tempered, chains, budget):
        pilot.settle(budget, options.steps or np.inf)
        return
    most_rungs = int(np.clip(room, ladders.MIN_RUNGS, ladders.MAX_RUNGS))
    ladders.heat(pilot, tempered, most_rungs, (pilot.spent + budget) / 2)
    pilot.spacing = pilot.method.rule.swap_steps
    if pilot.spent + pilot.seconds(DRAWS * pilot.spacing) < 2 * budget:
        pilot.settle(budget, options.steps or np.inf)


def _affordable(
    pilot: Pilot, options: PnsOptions, tempered: int, chains: int, budget: float
) -> bool:
    """Whether the pilot can try a ladder, and the job then still end well before its timeout."""
    model, ones = pilot.model, np.ones(ladders.FIRST_RUNGS)
    methods = [method.on_ladder(ones, ones, len(model.names)) for method in pilot.methods]
    method = cheapest(model, methods, tempered, ones / 3)
    each = step_seconds(model, method, tempered, ones / 3)
    job = (options.steps or 0) * each * chains / tempered
    trial = 2 * DRAWS * method.rule.swap_steps * each
    return trial < budget and job < pilot.context.limits.timeout_seconds / 4


def _anneal(pilot: Pilot, model: BinaryModel) -> None:
    """Starts some chains in annealed states, so that a deep, narrow mode is not overlooked."""
    sweeps = int(min(ANNEALING_SWEEPS, 4 * model.moves, ANNEALING_SECONDS / sweep_seconds(model)))
    cooling = schedule_for(model, None, pilot.context)._replace(length=sweeps, last=sweeps)
    runs = LaneRuns.begin(model, LANES, pilot.context.seed, "pns pilot annealing")
    pilot.spent += runs.go(model, cooling, np.inf, False, pilot.context)[1]
    found = runs.best_states()
    values = pilot.note(found)
    best_first = np.argsort(values if model.sense == "minimize" else -values, kind="stable")
    seeded = pilot.states[3::4, 0]
    seeded[:] = found[best_first[: len(seeded)]]


def _tune_offsets(pilot: Pilot, options: PnsOptions, until: float) -> None:
    methods = pilot.methods
    pilot.methods = [method_for(pilot.model, "metropolis", "single", options)]
    if options.step_size:
        pilot.observe(0, 8 * pilot.spacing)
    else:
        adaptation.adapt(pilot, until)
    # Jumps within one set of offsets often retrace each other, so PNS pays only when they are rare.
    if len(methods) > 1 and pilot.acceptance[0] > CONTINUOUS_PNS_BELOW:
        methods = methods[:1]
    pilot.methods = [cheapest(pilot.model, methods, len(pilot.states), pilot.acceptance)]
