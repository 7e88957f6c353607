"""Short annealing runs on a constrained model, to learn its scales and to find feasible states."""

import numpy as np

from schemas.pns import PnsOptions
from workers.arrays import Array
from workers.context import Context
from workers.pns.kernels.bundles import Best, Cooling
from workers.pns.kernels.cpu.annealing import anneal
from workers.pns.kernels.cpu.groups import CLOCK, ledger_of
from workers.pns.methods.annealing import Annealing, ChainRuns
from workers.pns.methods.chains import CHUNK_SECONDS, space_for
from workers.pns.problem.constrained import ConstrainedModel
from workers.stats.streams import generator

# A run starts at HOT / (the median gain), and ends at COLD / (a small loss at a local optimum).
HOT, COLD, LOSS_QUANTILE = 1.5, 5.0, 0.02
# Where a soft row binds, moves that offset each other differ by much less than either is worth.
SOFT_COOLING = 10.0
FEW_PLACES = 6  # a 1 with more places to go to in its group settles only at a lower temperature
NEGLIGIBLE = 1e-6  # of the median gain
MOST_PROBES, FEWEST_PROBES, PROBED_NUMBERS = 2048, 128, 2**19
DESCENTS, DESCENT_SWEEPS = 4, 16
ANNEALING_SWEEPS, ANNEALING_SECONDS = 256, 0.25
TRIAL_CHAINS, TRIAL_SWEEPS, SHORTEST_TRIAL, FIRST_TRIAL_STEPS = 4, 4, 512, 32
# On the penalties that a search begins with.
LEAST_FACTOR, FIRST_FACTOR, LARGEST_FACTOR, FACTOR_STEP = 0.01, 4.0, 1e6, 1.4

_SEARCH = PnsOptions(goal="optimize")


def step_seconds(model: ConstrainedModel) -> float:
    return Annealing.of(model, _SEARCH).iteration_seconds(model)


def roam(
    model: ConstrainedModel, states: Array, betas: tuple[float, float], steps: int, context: Context
) -> ChainRuns:
    """Runs of so many steps from `states`, which cool from the first of `betas` to the second."""
    method = Annealing.of(model, _SEARCH)
    runs = method.begin_at(model, states, context.seed, f"pns roaming {betas} {steps}")
    stride = max(1, int(CHUNK_SECONDS / len(states) / method.iteration_seconds(model)))
    for made in range(0, steps, stride):
        context.progress("tuning", 0.0)
        cooling = Cooling(*betas, True, steps, made, min(steps, made + stride))
        method.cool(model, runs, cooling, np.inf, context)
    return runs


def annealed(model: ConstrainedModel, count: int, context: Context) -> Array:
    """The best feasible state of each of `count` short runs, or its start if it met none."""
    steps = min(
        ANNEALING_SWEEPS * len(model.names), ANNEALING_SECONDS / count / step_seconds(model)
    )
    starts = model.disperse(generator(context.seed, "pns roaming"), count)
    return roam(model, starts, annealing_range(model, context), int(steps), context).best


def typical_gain(model: ConstrainedModel, context: Context) -> float:
    """The median size of what a move changes at a scattered state; 0 if none changes anything."""
    starts = model.disperse(generator(context.seed, "pns probes"), FEWEST_PROBES)
    sizes = np.abs(_gains(model, starts, context))
    sizes = sizes[sizes > model.rounding]
    return float(np.median(sizes)) if len(sizes) else 0.0


def annealing_range(model: ConstrainedModel, context: Context) -> tuple[float, float]:
    typical = typical_gain(model, context) or model.plain.largest_gain or 1.0
    n, frozen = len(model.names), 1 / (NEGLIGIBLE * typical)
    starts = model.disperse(generator(context.seed, "pns schedule"), DESCENTS)
    optima = roam(model, starts, (frozen, frozen), DESCENT_SWEEPS * n, context).chains.states[:, 0]
    probes = np.clip(PROBED_NUMBERS // n, FEWEST_PROBES, MOST_PROBES)
    losses = -_gains(model, np.repeat(optima, probes // DESCENTS, axis=0), context)
    losses = losses[losses > max(model.rounding, NEGLIGIBLE * typical)]
    small = min(typical, float(np.quantile(losses, LOSS_QUANTILE))) if len(losses) else typical
    places = np.mean([len(group.members) - group.ones for group in model.layout.groups] or [1])
    colder = max(float(np.sqrt(places / FEW_PLACES)), SOFT_COOLING if model.layout.soft else 1.0)
    return HOT / typical, COLD / small * colder


def _gains(model: ConstrainedModel, states: Array, context: Context) -> Array:
    """Of one random move from each state, whatever it does to the soft rows."""
    blind = model.with_penalties(0.0, 0.0).roaming(1.0)
    moved = roam(blind, states, (0.0, 0.0), 1, context).chains.states[:, 0]
    gains = model.sign * (model.values(moved) - model.values(states))
    if len(model.rows):
        return gains
    # In a penalty model, the moves that flip the fewest variables only measure the penalty.
    flipped = (moved != states).sum(axis=1)
    return gains[flipped == flipped.max()]


def least_penalties(
    model: ConstrainedModel, beta: float, share: float, context: Context
) -> tuple[Array, float]:
    """The lowest at which a sampler at β makes that share of its steps in feasible states.

    Lower penalties mix better, but lengthen the excursions. Also returns the share that it saw.
    """
    usual = model.target.soft.limits[:, 2] + beta * model.target.soft.limits[:, 3]
    starts = model.disperse(generator(context.seed, "pns penalties"), TRIAL_CHAINS)
    runs = Annealing.of(model, _SEARCH).begin_at(model, starts, context.seed, "pns penalties")

    def share_at(factor: float) -> float:
        context.progress("tuning", 0.0)
        trial = model.with_penalties(factor * usual, 0.0).roaming(0.0)
        return _feasible_share(trial, runs, beta, share)

    factor = FIRST_FACTOR
    while (seen := share_at(factor)) < share and factor < LARGEST_FACTOR:
        factor *= FIRST_FACTOR
    least = LEAST_FACTOR * (model.target.soft.limits[:, 2] / usual).min()
    while factor > least and (lower := share_at(factor / FACTOR_STEP)) >= share:
        factor, seen = factor / FACTOR_STEP, lower
    return factor * usual, seen


def _feasible_share(model: ConstrainedModel, runs: ChainRuns, beta: float, least: float) -> float:
    """Of the steps of a trial, which doubles in length and ends once it cannot reach `least`."""
    scheme, target = Annealing.of(model, _SEARCH).scheme, model.target
    space = space_for(model, scheme, 1)
    length = max(SHORTEST_TRIAL, TRIAL_SWEEPS * len(model.names))
    made, work, steps = 0, 0.0, FIRST_TRIAL_STEPS
    while made < TRIAL_CHAINS * length and work * least <= TRIAL_CHAINS * length:
        for chain in range(TRIAL_CHAINS):
            part = slice(chain, chain + 1)
            best = Best(runs.best[part], runs.best_f[part], np.inf)
            cooling = Cooling(beta, beta, False, steps, 0, steps)
            made += anneal(target, scheme, cooling, runs.chains.batch(part), space, best)
            work += ledger_of(target, space.field[0]).gauges[CLOCK]
        steps = made // TRIAL_CHAINS
    return made / work
