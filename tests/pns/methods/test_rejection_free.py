"""The kernels of Algorithm 2 against the plain block routine."""

from numpy.linalg import matrix_power

from tests.pns.exact import LIMIT
from tests.pns.methods import reference as ref
from workers.pns.methods.rejection_free import RejectionFree

BETA = 1.5


def test_one_by_one_with_the_same_numbers():
    found, streams = ref.kernel_and_streams(*ref.set_up(RejectionFree, beta=BETA), 40)
    for start, u in enumerate(streams):
        assert found[start, 0] == ref.rejection_free_block(start, ref.EVERY_BIT, BETA, 40, u)


def test_torch_has_the_law_of_as_many_steps_of_metropolis():
    found = ref.torch_states(*ref.set_up(RejectionFree, beta=BETA), [0], 4)[:, 0]
    step = ref.step_matrix(ref.EVERY_BIT, BETA)
    right, wrong = (matrix_power(step, steps)[0] for steps in (4, 5))
    assert ref.misfit(found, right) < LIMIT < ref.misfit(found, wrong)
