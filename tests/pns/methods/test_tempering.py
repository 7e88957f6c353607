"""The kernels' swaps against the plain rule."""

import numpy as np
from numpy.linalg import matrix_power

from tests.pns.exact import LIMIT
from tests.pns.methods import reference as ref
from workers.pns.kernels.bundles import Ladder
from workers.pns.methods.metropolis import LaneMetropolis, Metropolis
from workers.pns.methods.tempering import on_ladder
from workers.pns.problem.targets import WIDTH

COLD, HOT = 1.5, 0.2


def swap_chance(cold, hot):
    return np.minimum(1, np.exp((COLD - HOT) * (ref.F[hot] - ref.F[cold])))


def tempered(method_type):
    """Two rungs, which may swap after every second step: odd rounds are those of odd pairs."""
    model, method = ref.set_up(method_type)
    method = on_ladder(method, Ladder(np.array([COLD, HOT]), np.ones(2)), model)
    return model, type(method)(method.name, method.scheme._replace(swap_steps=1), method.ladder)


def test_one_by_one_with_the_same_numbers():
    found, streams = ref.kernel_and_streams(*tempered(Metropolis), 20)
    for start, u in enumerate(streams):
        cold = hot = start
        for step in range(1, 21):
            cold = ref.metropolis_step(cold, ref.EVERY_BIT, COLD, u)
            hot = ref.metropolis_step(hot, ref.EVERY_BIT, HOT, u)
            chance = swap_chance(cold, hot)
            if step % 2 == 0 and (chance == 1 or next(u) < chance):
                cold, hot = hot, cold
        assert found[start].tolist() == [cold, hot]


def test_torch_in_law():
    found = ref.torch_states(*tempered(Metropolis), [0, 0], 2)[:, 0]
    cold, hot = (matrix_power(ref.step_matrix(ref.EVERY_BIT, beta), 2) for beta in (COLD, HOT))
    pairs = np.outer(cold[0], hot[0])
    swapped = pairs * swap_chance(*np.indices(pairs.shape))
    law = (pairs - swapped + swapped.T).sum(axis=1)
    assert ref.misfit(found, law) < LIMIT < ref.misfit(found, cold[0])


def test_lanes_with_the_same_numbers():
    model, method = tempered(LaneMetropolis)
    states = np.arange(WIDTH)
    chains = ref.chains_at(model, method, states.reshape(-1, 2))
    shared = ref.uniforms(chains.streams[0])
    own = ref.xoshiro(chains.lane_streams[0].copy(), 7, 9, 11)
    lanes = np.arange(WIDTH).reshape(-1, 2)  # of each chain's cold and hot replica
    for step in range(1, 21):
        choice, tests = next(shared), next(own) / 2**32
        for pair in lanes:
            for lane, beta in zip(pair, (COLD, HOT), strict=True):
                u = iter([choice, tests[lane]])
                states[lane] = ref.metropolis_step(states[lane], ref.EVERY_BIT, beta, u)
            chance = swap_chance(*states[pair])
            if step % 2 == 0 and (chance == 1 or next(shared) < chance):
                pair[:] = pair[::-1].copy()
    assert np.array_equal(ref.states_after(model, method, chains, 20), states[lanes])
