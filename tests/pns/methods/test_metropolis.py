"""The kernels of Algorithms 1, 4 and 11 against the plain step."""

import numpy as np
import pytest
from numpy.linalg import matrix_power

from tests.pns.exact import LIMIT
from tests.pns.methods import reference as ref
from workers.pns.methods.metropolis import (
    AlternatingMetropolis,
    LaneMetropolis,
    Metropolis,
    PartialMetropolis,
)
from workers.pns.problem.targets import WIDTH

BETA = 0.7


@pytest.mark.parametrize("method_type", [Metropolis, PartialMetropolis, AlternatingMetropolis])
def test_one_by_one_with_the_same_numbers(method_type):
    model, method = ref.set_up(method_type, beta=BETA, set_size=2, block_steps=3)
    found, streams = ref.kernel_and_streams(model, method, 20)
    for start, u in enumerate(streams):
        x = start
        for step in range(20):
            bits = ref.systematic_set(step // 3, 2) if method.partial else ref.EVERY_BIT
            x = ref.metropolis_step(x, bits, BETA, u)
        assert found[start, 0] == x


def test_lanes_with_the_same_numbers():
    model, method = ref.set_up(LaneMetropolis, beta=BETA)
    states = np.arange(WIDTH)
    chains = ref.chains_at(model, method, states[:, None])
    shared = ref.uniforms(chains.streams[0])
    own = ref.xoshiro(chains.lane_streams[0].copy(), 7, 9, 11)
    for _ in range(20):
        choice, tests = next(shared), next(own) / 2**32
        states = [
            ref.metropolis_step(x, ref.EVERY_BIT, BETA, iter([choice, test]))
            for x, test in zip(states, tests, strict=True)
        ]
    assert ref.states_after(model, method, chains, 20)[:, 0].tolist() == states


def test_torch_in_law():
    found = ref.torch_states(*ref.set_up(Metropolis, beta=BETA), [0], 4)[:, 0]
    step = ref.step_matrix(ref.EVERY_BIT, BETA)
    right, wrong = (matrix_power(step, steps)[0] for steps in (4, 5))
    assert ref.misfit(found, right) < LIMIT < ref.misfit(found, wrong)
