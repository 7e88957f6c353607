"""No system on which a sample variance misleads gets a wrong answer that is called converged."""

from tests.multiway.awkward import FAMILIES, cases
from tests.support.awkward import assert_trustworthy


def test_awkward_systems_are_solved_and_none_is_wrong():
    assert_trustworthy(cases(3 * len(FAMILIES), seed=0))
