"""The temperatures for parallel tempering, placed so that all swaps fail equally often.

The sum of the failure rates along a fine ladder measures its length, whatever the rungs, and about
two rungs for each unit of it carry states fastest.
"""

from math import ceil

import numpy as np

from workers.pns.kernels.tiles import LANES
from workers.pns.kernels.walker import SWAP_TRIES, SWAPS
from workers.pns.models.binary import BinaryModel
from workers.pns.models.continuous import ContinuousModel
from workers.pns.models.discrete import DiscreteModel
from workers.pns.pilot import Pilot
from workers.sampler import Array

FIRST_RUNGS, MIN_RUNGS, MAX_RUNGS = 16, 4, 128
RUNGS_PER_FAILURE = 2.5
ROUNDS = 4
TURNS = 64  # of swapping, to measure the failure rates
# At β = 0 an unbounded density has no integral, so its ladder stops at this share of β.
HOTTEST_SHARE = 1e-4
OFFSET_ACCEPTANCE = 0.25
FAILURE_FLOOR = 1e-3  # keeps the length rising where no swap failed


def heat(pilot: Pilot, chains: int, most_rungs: int, until: float) -> None:
    """Puts `chains` of the pilot on a ladder, and improves it while `spent` is below `until`."""
    beta, model = float(pilot.method.betas[0]), pilot.model
    rungs = min(FIRST_RUNGS, most_rungs)
    # Every state of the plain run lives on, on some rung, so that no mode it found is lost.
    starts = np.arange(chains)[:, None] + chains * np.arange(rungs)
    pilot.states = pilot.states[starts % len(pilot.states), 0]
    if isinstance(model, ContinuousModel):
        betas = beta * np.geomspace(1, HOTTEST_SHARE, rungs)
    else:
        gain = np.ptp(model.target.log_weights) if isinstance(model, DiscreteModel) else 0.0
        gain = model.largest_gain if isinstance(model, BinaryModel) else gain
        betas = np.append(np.geomspace(beta, min(beta / 2, 0.5 / (gain or 1.0)), rungs - 1), 0.0)
    _place(pilot, betas, _widest(pilot, betas))
    for _ in range(ROUNDS):
        steps = TURNS * pilot.method.rule.swap_steps
        if pilot.spent + pilot.seconds(1.5 * steps) > until:
            break
        pilot.observe(0, steps // 2)
        _respace(pilot, pilot.observe(0, steps)[1], most_rungs)


def _respace(pilot: Pilot, tally: Array, most_rungs: int) -> None:
    old, reaches = pilot.method.betas, pilot.method.reaches
    failures = 1 - tally[SWAPS, :-1] / tally[SWAP_TRIES, :-1] + FAILURE_FLOOR
    length = np.append(0, failures.cumsum())
    rungs = max(MIN_RUNGS, ceil(RUNGS_PER_FAILURE * length[-1]) + 1)
    if isinstance(pilot.model, BinaryModel):  # lanes that would stand idle are free rungs
        rungs = LANES // (LANES // rungs) if rungs <= LANES else LANES * round(rungs / LANES)
    even = np.linspace(0, length[-1], min(rungs, most_rungs))
    places = np.interp(even, length, np.arange(len(old)))
    # Geometric between rungs, but for the stretch that ends at β = 0.
    shift = 0.0 if old[-1] else old[-2] / 2
    betas = np.exp(np.interp(even, length, np.log(old + shift))) - shift
    betas[0], betas[-1] = old[0], old[-1]
    reaches = reaches * np.sqrt(np.clip(pilot.acceptance / OFFSET_ACCEPTANCE, 0.01, 4))
    reaches = np.clip(np.interp(even, length, reaches), 1.0, _widest(pilot, betas))
    pilot.states = pilot.states[:, places.round().astype(int)]
    _place(pilot, betas, reaches)


def _widest(pilot: Pilot, betas: Array) -> Array:
    """The factor by which heat widens a normal density."""
    if isinstance(pilot.model, ContinuousModel):
        return np.sqrt(betas[0] / betas)
    return np.ones(len(betas))


def _place(pilot: Pilot, betas: Array, reaches: Array) -> None:
    variables = len(pilot.model.names)
    pilot.methods = [method.on_ladder(betas, reaches, variables) for method in pilot.methods]
    pilot.acceptance = np.full(len(betas), max(0.3, pilot.acceptance.mean()))
