"""Rounds that diverge, or cannot reach their tolerance."""

import pytest

from tests.multiway.systems import codes, fixed_point, run, scattered, solution


def test_refinement_recovers_when_the_residual_grows():
    H = scattered(300, 0.9)
    result = run(fixed_point(H), method="sequential", walks=10, max_length=30).result
    assert (result["converged"], codes(result)) == (True, ["residual_grew"])
    assert result["estimate"] == pytest.approx(solution(H), rel=1e-6)


@pytest.mark.parametrize(
    ("options", "cause"), [({"tolerance": 1e-30}, "rounding"), ({"max_rounds": 2}, "max_rounds")]
)
def test_a_tolerance_out_of_reach_is_reported(options, cause):
    result = run(fixed_point(scattered(50, 0.8)), method="sequential", **options).result
    assert not result["converged"]
    assert cause in result["warnings"][-1]["detail"]
