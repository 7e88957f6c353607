"""Where the chains begin."""

import pytest

from tests.mhar.bodies import (
    WALKS,
    codes,
    cube,
    sample,
    simplex,
)


def test_chains_begin_at_the_start():
    first = {"chains": 1, "samples": 1, "thinning": 1, "burn_in": 0, "round": False}
    outcome = sample(cube(3), start=[0.1, 0.2, 0.3], walk="coordinate", **first)
    assert outcome.arrays["samples"][0, 0, 1:] == pytest.approx([0.2, 0.3])


@pytest.mark.parametrize("walk", WALKS)
def test_a_start_at_a_vertex_is_left_behind(walk):
    outcome = sample(simplex(12), start=[1] + [0] * 11, chains=200, samples=200, **walk)
    assert "start_moved" in codes(outcome)
    assert outcome.findings.mean[0] == pytest.approx(1 / 12, abs=5 * 0.077 / 200**0.5)


def test_without_rounding_chains_start_at_the_chebyshev_centre():
    triangle = {"type": "polytope", "A_ub": [[3, 4]], "b_ub": [12], "bounds": [0, None]}
    plan = sample(triangle, round=False).plan
    assert plan.body.origin + plan.body.basis @ plan.start == pytest.approx([1, 1])
