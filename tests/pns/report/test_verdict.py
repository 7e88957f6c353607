"""A run that cannot be trusted says so."""

import pytest

from tests.pns.exact import TWO_WELLS, WARM, codes, run


@pytest.mark.parametrize("sizes", [{"samples": 500}, {"chains": 1, "steps": 10**6}, {"steps": 200}])
def test_a_trapped_run_says_so(sizes):
    outcome = run(TWO_WELLS, tempering=False, **sizes)
    assert not outcome.findings.converged and codes(outcome) == ["not_mixed"]


def test_loose_spins_that_flip_in_step_are_no_sign_of_a_trap():
    free = {"type": "ising", "h": [0] * 2000}
    assert run(free, chains=64, samples=1024, steps=100_000).findings.converged
    assert not run(free, chains=64, samples=1024, steps=100).findings.converged


def test_too_few_draws_are_not_called_converged_without_a_pilot():
    assert codes(run(WARM, samples=1, steps=1000)) == ["too_few_draws"]
    assert codes(run(WARM, samples=40, steps=4000)) == ["low_ess"]


def test_an_option_without_effect_is_pointed_out():
    outcome = run(WARM, goal="optimize", beta=3, steps=1000)
    assert codes(outcome) == ["unused_option"] and "beta" in outcome.warnings[0].detail
