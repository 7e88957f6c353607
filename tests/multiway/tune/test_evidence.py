"""What walks cannot see is found by other evidence."""

import numpy as np
import pytest
from scipy import sparse

from tests.multiway.systems import codes, components, fixed_point, ring, run, scattered, solution
from tests.support.awkward import errors_off
from workers.multiway.tune import direct, goal

SLOW_STATE = fixed_point([[0.5, 1e-5], [0, 0.9999]], target=components(0)), 2.2
RARE_PAYOFF = (
    fixed_point([[0.5, 0.3, 1e-6], [0.3, 0.5, 0], [0, 0, 0.1]], [1, 1, 1e7], components(0)),
    715 / 18,
)


def with_an_outlier(size=4000):
    """Every walk that misses the one large entry of b scores about 5, and the answer is 6."""
    H = scattered(size, 1.0)
    H = sparse.csr_array(sparse.diags_array(0.8 / H.sum(axis=1)) @ H)
    reach = term = np.eye(1, size)[0]
    for _ in range(150):
        term = term @ H
        reach = reach + term
    b, far = np.ones(size), np.where(reach > 0, reach, np.inf).argmin()
    b[far] += 1 / reach[far]
    return fixed_point(H, b, components(0)), 6.0


def off(result, exact):
    return errors_off(result["estimate"], exact, result["standard_error"])


@pytest.mark.parametrize("method", ["auto", "forward", "adjoint"])
@pytest.mark.parametrize(
    "case", [SLOW_STATE, RARE_PAYOFF, with_an_outlier()], ids=["slow state", "payoff", "outlier"]
)
def test_what_walks_seldom_meet_is_solved(case, method):
    problem, exact = case
    result = run(problem, method=method, relative_error=0.05).result
    assert result["converged"]
    assert off(result, exact) < 4


@pytest.mark.parametrize("options", [{"walks": 1000}, {"walks": 1000, "ways": 1}])
def test_walks_that_were_insisted_on_are_flagged_and_their_error_is_widened(options):
    problem, exact = with_an_outlier()
    result = run(problem, **options).result
    assert (result["converged"], codes(result)) == (False, ["hidden_variance"])
    assert off(result, exact) < 2


def test_without_the_evidence_those_walks_would_pass(monkeypatch):
    monkeypatch.setattr(goal.Prediction, "doubt", lambda self, moments, errors: 0 * errors)
    problem, exact = with_an_outlier()
    result = run(problem, walks=1000, ways=1).result
    assert result["converged"]
    assert off(result, exact) > 20


def test_rounds_know_of_the_error_in_a_state_that_their_residual_hides():
    H = sparse.block_diag([ring(300, 0.5), [[0.999]]], format="csr")
    b = np.append(np.ones(300), 1e-7)
    result = run(fixed_point(H, b, components(300)), tolerance=1e-4).result
    assert result["converged"]
    assert off(result, 1e-4) < 2


def test_a_tame_large_system_is_not_solved(monkeypatch):
    monkeypatch.setattr(direct, "solve_with_bounds", lambda *_: pytest.fail("it was solved"))
    result = run(fixed_point(ring(5000, 0.9), target=components(7))).result
    assert (result["approach"], result["converged"]) == ("walks", True)
    assert off(result, 10) < 4


def test_walks_that_nothing_vouches_for_are_flagged(monkeypatch):
    monkeypatch.setattr(direct, "solve_with_bounds", lambda *_: None)
    H = [[0, 1], [0.5, 0]]  # a row that sums to 1 leaves no limit on a walk's worth
    result = run(fixed_point(H, target=components(0))).result
    assert (result["converged"], codes(result)) == (False, ["unchecked"])
    assert off(result, solution(H)[0]) < 4
