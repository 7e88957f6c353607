"""The advice for a series that diverges works when it is followed."""

import re

import networkx as nx
import numpy as np
import pytest

from tests.multiway.systems import deviations, fixed_point, inline, refusal, run, solution


@pytest.mark.parametrize("alpha", [0.2, 50])
@pytest.mark.parametrize("graph", [nx.karate_club_graph(), nx.star_graph(30)])
def test_an_alpha_that_is_too_large_is_refused_with_the_largest_that_works(graph, alpha):
    A = nx.to_numpy_array(graph, weight=None)
    problem = {"type": "katz", "graph": inline(A), "alpha": alpha}
    error = refusal(problem)
    advised = float(re.search(r"sure to work is (\S+)\.$", error.detail)[1])
    assert error.code == "not_convergent"
    assert 0.99 < advised * np.linalg.eigvalsh(A).max() < 1
    result = run(problem | {"alpha": advised}).result
    assert result["converged"]
    assert deviations(result, solution(advised * A.T)).max() < 4.5


def test_a_matrix_without_negative_entries_is_to_be_scaled_down_and_not_solved_otherwise():
    H = 0.6 * (1 - np.eye(3))
    detail = refusal(fixed_point(H)).detail
    factor = float(re.search(r"multiply it by (\S+) or less", detail)[1])
    assert "spsolve" not in detail
    assert 0.99 < 1.2 * factor < 1
    assert deviations(run(fixed_point(factor * H)).result, solution(factor * H)).max() < 4


def test_an_absorbing_row_is_named():
    P = [[0.5, 0.5], [0, 1]]
    detail = refusal(fixed_point(P, [1, 0])).detail
    assert "row 1 (counted from 0)" in detail
    assert "`absorbing`" in detail
    assert "spsolve" not in detail
    assert deviations(run({"type": "absorbing", "transitions": P}).result, [2, 0]).max() < 4
