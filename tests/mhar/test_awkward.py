"""A quick part of the `verdicts` benchmark."""

from tests.mhar.awkward import FAMILIES, cases
from tests.support.awkward import assert_trustworthy


def test_no_awkward_polytope_is_wrong_while_converged():
    assert_trustworthy(cases(2 * len(FAMILIES), seed=1))
