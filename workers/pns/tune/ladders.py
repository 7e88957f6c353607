"""The temperatures for parallel tempering, placed so that all swaps fail equally often.

The sum of the failure rates along a fine ladder measures its length, whatever the rungs, and about
two rungs for each unit of it carry states fastest.
"""

from math import ceil

import numpy as np

from workers.arrays import Array
from workers.pns.kernels.bundles import SWAP_TRIES, SWAPS, Ladder
from workers.pns.methods.tempering import on_ladder
from workers.pns.tune.pilot import Pilot
from workers.pns.tune.protocol import Tuner

FIRST_RUNGS, MIN_RUNGS, MAX_RUNGS = 16, 4, 128
RUNGS_PER_FAILURE = 2.5
ROUNDS = 4
TURNS = 64  # of swapping, to measure the failure rates
OFFSET_ACCEPTANCE = 0.25
FAILURE_FLOOR = 1e-3  # keeps the length rising where no swap failed


def heat(pilot: Pilot, tuner: Tuner, chains: int, most_rungs: int, until: float) -> None:
    """Puts `chains` of the pilot on a ladder, and improves it while `spent` is below `until`."""
    beta = float(pilot.method.ladder.betas[0])
    rungs = min(FIRST_RUNGS, most_rungs)
    # Every state of the plain run lives on, on some rung, so that no mode it found is lost.
    starts = np.arange(chains)[:, None] + chains * np.arange(rungs)
    pilot.states = pilot.states[starts % len(pilot.states), 0]
    betas = tuner.first_betas(pilot.model, beta, rungs)
    _place(pilot, Ladder(betas, tuner.widest(betas)))
    for _ in range(ROUNDS):
        steps = TURNS * pilot.method.scheme.swap_steps
        if pilot.spent + pilot.seconds(1.5 * steps) > until:
            break
        pilot.observe(0, steps // 2)
        _respace(pilot, tuner, pilot.observe(0, steps)[1], most_rungs)


def _respace(pilot: Pilot, tuner: Tuner, tally: Array, most_rungs: int) -> None:
    old, reaches = pilot.method.ladder
    failures = 1 - tally[SWAPS, :-1] / tally[SWAP_TRIES, :-1] + FAILURE_FLOOR
    length = np.append(0, failures.cumsum())
    rungs = tuner.round_rungs(max(MIN_RUNGS, ceil(RUNGS_PER_FAILURE * length[-1]) + 1))
    even = np.linspace(0, length[-1], min(rungs, most_rungs))
    places = np.interp(even, length, np.arange(len(old)))
    # Geometric between rungs, but for the stretch that ends at β = 0.
    shift = 0.0 if old[-1] else old[-2] / 2
    betas = np.exp(np.interp(even, length, np.log(old + shift))) - shift
    betas[0], betas[-1] = old[0], old[-1]
    reaches = reaches * np.sqrt(np.clip(pilot.acceptance / OFFSET_ACCEPTANCE, 0.01, 4))
    reaches = np.clip(np.interp(even, length, reaches), 1.0, tuner.widest(betas))
    pilot.states = pilot.states[:, places.round().astype(int)]
    _place(pilot, Ladder(betas, reaches))


def _place(pilot: Pilot, ladder: Ladder) -> None:
    pilot.methods = [on_ladder(method, ladder, pilot.model) for method in pilot.methods]
    pilot.acceptance = np.full(len(ladder.betas), max(0.3, pilot.acceptance.mean()))
