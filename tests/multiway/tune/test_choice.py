"""Automatic choices, and jobs that would take too long."""

import numpy as np
import pytest
from scipy import sparse

from tests.multiway.systems import (
    H2,
    codes,
    components,
    deviations,
    fixed_point,
    functional,
    linear_system,
    refusal,
    ring,
    run,
    scattered,
    solution,
)


def test_a_source_that_walks_never_find_is_pushed_or_flagged():
    line, b = sparse.eye_array(200, k=1, format="csr") / 2, np.eye(200)[199]
    problem = fixed_point(line, b, components(0))
    pushed = run(problem).result
    assert pushed["converged"]
    assert deviations(pushed, 0.5**199) < 4
    assert pushed["estimate"][0] == pytest.approx(0.5**199, rel=0.02, abs=0)
    lost = run(problem, method="forward", push=False, ways=1, walks=1000).result
    assert (lost["converged"], codes(lost)) == (False, ["never_scored"])


def test_a_short_job_on_a_large_matrix_builds_no_tables_and_a_long_one_does():
    H = scattered(30_000, 0.45)
    assert np.abs(H).sum(axis=1).max() < 1
    problem = fixed_point(H, target=components(5))
    short, long = run(problem).result, run(problem, ways=1, walks=10**6).result
    assert (short["options"]["tables"], long["options"]["tables"]) == (False, True)
    assert deviations(short, long["estimate"]) < 4


def test_many_components_are_estimated_together():
    H = scattered(300, 0.8)
    assert run(fixed_point(H, target=components(4))).result["method"] == "forward"
    # Forward walks from each component find the one large entry of b only now and then.
    b = np.full(300, 1e-3) + np.eye(300)[0]
    A, wanted = (sparse.eye_array(300) - H) * np.arange(1, 301), np.unique(H.T[[0]].tocoo().col)
    result = run(linear_system(A, b, components(*wanted.tolist())), push=False).result
    assert result["method"] == "adjoint"
    assert deviations(result, (solution(H, b) / np.arange(1, 301))[wanted]).max() < 4


def test_a_whole_solution_that_walks_are_slow_at_is_solved_without_them():
    H = scattered(1000, 0.7)
    result = run(fixed_point(H), relative_error=0.002).result
    assert (result["approach"], result["converged"], result["walks"]) == ("direct", True, 0)
    assert result["estimate"] == pytest.approx(solution(H), rel=1e-8)


def with_a_trap():
    H = ring(5000, 0.9).tolil()
    H[10], H[11] = 0, 0
    H[10, 11] = H[11, 10] = 1 - 1e-8
    H[10, 9] = H[11, 12] = 0.5e-8
    return H.tocsr()


# The second matrix hides its radius from the row sums.
@pytest.mark.parametrize(
    "H", [ring(4, 1 - 1e-8), sparse.block_diag([ring(4, 1 - 1e-8), [[0.1]]]), with_a_trap()]
)
def test_walks_too_long_for_the_timeout_are_refused_with_advice_that_works(H):
    problem = fixed_point(H, target=functional())
    error = refusal(problem, method="forward")
    assert error.code == "limit_exceeded"
    assert "too long for the timeout" in error.detail
    assert "Leave out any options" in error.detail
    result = run(problem).result
    assert result["converged"]
    assert result["estimate"][0] == pytest.approx(solution(H).sum(), rel=1e-6)


@pytest.mark.parametrize("options", [{}, {"tolerance": 1e-6}, {"push": True}, {"walks": 500}])
def test_the_resolved_options_can_be_submitted_again(options):
    problem = linear_system(np.eye(2) - H2, target=components(0))
    first = run(problem, **options).result
    assert "auto" not in (first["options"]["method"], first["options"]["transitions"])
    assert run(problem, **first["options"]).result["options"] == first["options"]


def test_pushing_for_many_tallies_ends_long_before_rounding():
    H, b = scattered(400, 0.85, seed=3), np.eye(400)[7]
    result = run(fixed_point(H, b, components(*range(10))), method="adjoint").result
    assert result["options"]["push"]
    assert (deviations(result, solution(H, b)[:10]) < 4.5).all()
    assert (np.divide(result["standard_error"], result["estimate"]) > 1e-12).any()
