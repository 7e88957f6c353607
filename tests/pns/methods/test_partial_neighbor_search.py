"""The kernels of Algorithms 3, 5 and 6 against the plain block routine."""

import pytest
from numpy.linalg import matrix_power

from tests.pns.exact import LIMIT
from tests.pns.methods import reference as ref
from workers.pns.methods.metropolis import PartialMetropolis
from workers.pns.methods.partial_neighbor_search import (
    AlternatingRejectionFree,
    BasicPartialNeighborSearch,
    PartialNeighborSearch,
)

BETA = 1.5
SETS = {"beta": BETA, "set_size": 2, "block_steps": 3}


@pytest.mark.parametrize("method_type", [PartialNeighborSearch, AlternatingRejectionFree])
@pytest.mark.parametrize("sets", ["systematic", "random"])
def test_one_by_one_with_the_same_numbers(method_type, sets):
    found, streams = ref.kernel_and_streams(*ref.set_up(method_type, sets=sets, **SETS), 30)
    for start, u in enumerate(streams):
        x, drawn = start, ref.random_sets(2, u)
        for block in range(10):
            bits = next(drawn) if sets == "random" else ref.systematic_set(block, 2)
            x = ref.rejection_free_block(x, bits, BETA, 3, u)
        assert found[start, 0] == x


def test_basic_pns_draws_a_set_after_every_jump():
    found, streams = ref.kernel_and_streams(*ref.set_up(BasicPartialNeighborSearch, **SETS), 30)
    for start, u in enumerate(streams):
        x, left = start, 30
        for bits in ref.random_sets(2, u):
            left -= ref.holding_time(x, bits, BETA, u)
            if left < 0:
                break
            x = ref.jump(x, bits, BETA, u)
        assert found[start, 0] == x


@pytest.mark.parametrize("method_type", [PartialNeighborSearch, PartialMetropolis])
def test_torch_in_law(method_type):
    found = ref.torch_states(*ref.set_up(method_type, **SETS), [0], 9)[:, 0]
    a, b, c = (matrix_power(ref.step_matrix(ref.systematic_set(i, 2), BETA), 3) for i in range(3))
    assert ref.misfit(found, (a @ b @ c)[0]) < LIMIT < ref.misfit(found, (c @ b @ a)[0])
