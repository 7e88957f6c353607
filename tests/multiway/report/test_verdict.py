"""Results that must be flagged, and those that must not."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

from tests.multiway.systems import (
    H1,
    H2,
    MATRICES,
    codes,
    components,
    deviations,
    fixed_point,
    functional,
    radius_of,
    refusal,
    ring,
    run,
    solution,
    with_mean_one,
)

CANCELLING = fixed_point([[0.3, 0.2], [0.2, 0.3]], [1, -1], functional())


@settings(max_examples=40)
@given(MATRICES, st.sampled_from(["forward", "adjoint"]))
def test_any_small_convergent_system_is_solved_or_flagged(dense, method):
    H = dense * min(1, 0.8 / (radius_of(dense) + 1e-3))
    b = np.arange(len(H)) - 1.5
    result = run(fixed_point(H, b), method=method, walks=3000).result
    x = solution(H, b)
    close = np.abs(result["estimate"] - x) <= 1e-4 * np.abs(x).max()
    assert codes(result) or (close | (deviations(result, x) < 5)).all()


def test_an_answer_of_zero_ends_with_advice():
    result = run(CANCELLING, on={"timeout_seconds": 0.2}).result
    assert (result["converged"], codes(result)) == (False, ["near_zero"])
    assert deviations(result, 0) < 4
    assert run(CANCELLING, absolute_error=0.05).result["converged"]


def test_an_error_out_of_reach_is_reported_with_its_cost():
    for result in (
        run(with_mean_one(H1), on={"timeout_seconds": 0.1}, ways=3, relative_error=1e-7).result,
        run(with_mean_one(H1), ways=3, relative_error=1e-4, walks=5000).result,
    ):
        assert (result["converged"], codes(result)) == (False, ["error_not_reached"])
        assert deviations(result, 1) < 4
    assert result["walks"] == 5000


def test_a_forced_way_with_infinite_variance_is_flagged():
    for options in ({"walks": 1000}, {"walks": 1000, "max_length": 200}, {"relative_error": 0.2}):
        result = run(with_mean_one(H2), ways=1, exact_variance=True, **options).result
        assert not result["converged"]
        assert result["exact_variance"] == [None]
        assert "infinite_variance" in codes(result)
    assert "1.08" in result["warnings"][0]["detail"]
    assert refusal(with_mean_one(H2), tables=False).code == "not_convergent"


def test_a_handful_of_walks_is_flagged():
    assert codes(run(with_mean_one(H1), walks=5).result) == ["few_walks"]


def test_a_score_that_roulette_keeps_walks_from_is_not_passed_over():
    # Every walk scores 1 at once, and the few that outlast 40 halvings would score as much again.
    line, b = sparse.eye_array(41, k=1, format="csr") / 2, np.eye(41)[0] + 2**40 * np.eye(41)[40]
    result = run(fixed_point(line, b, components(0)), ways=1, walks=1000).result
    assert (result["estimate"], result["converged"]) == ([1], False)
    assert result["standard_error"] == pytest.approx([1])
    assert deviations(run(fixed_point(line, b, components(0))).result, 2) < 4


@pytest.mark.parametrize("size", [40, 40_000])
def test_a_component_that_no_path_joins_to_the_source_is_exactly_zero(size):
    H = sparse.block_diag([ring(size, 0.9)] * 2, format="csr")
    result = run(fixed_point(H, np.eye(1, 2 * size)[0], components(size + 3))).result
    assert (result["estimate"], result["converged"], codes(result)) == ([0], True, [])


def test_components_that_no_walk_visited_are_named():
    result = run(fixed_point(ring(500, 0.5), np.eye(500)[0]), push=False, walks=1000).result
    assert codes(result) == ["unvisited_components"]
