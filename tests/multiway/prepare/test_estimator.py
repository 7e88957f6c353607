"""Splitting, scaling and pushing."""

import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from schemas.multiway import MultiwayRequest
from tests.multiway.systems import (
    H1,
    codes,
    components,
    deviations,
    estimator_of,
    fixed_point,
    functional,
    linear_system,
    refusal,
    request,
    run,
    scattered,
    solution,
)
from tests.support import local
from workers.context import Context
from workers.multiway.problem.system import read
from workers.multiway.problem.targets import Solution
from workers.multiway.sampler import SAMPLER


@settings(max_examples=25)
@given(st.integers(0, 99), st.integers(1, 3000), st.booleans())
def test_pushing_keeps_the_answer(seed, entries, transposed):
    H, b = scattered(30, 0.7, seed, signed=True), 1e-30 * np.eye(30)[seed % 30]
    estimator = estimator_of(H, b, Solution(30), transposed)
    pushed, _ = estimator.pushed(estimator.columns(), entries)
    answer = pushed.offset + pushed.factor * solution(H, pushed.source)
    assert answer == pytest.approx(solution(H, b), abs=1e-42)
    assert pushed.offset.any()


@pytest.mark.parametrize("method", ["forward", "adjoint", "sequential"])
def test_zero_vectors_give_exactly_zero(method):
    for problem in (fixed_point(H1, [0, 0]), fixed_point(H1, [1, 1], functional([0, 0]))):
        result = run(problem, method=method).result
        assert set(result["estimate"] + result["standard_error"]) == {0}
        assert (result["converged"], result["walks"]) == (True, 0)


@pytest.mark.parametrize("tables", [True, False])
def test_a_diagonal_system_needs_no_transition(tables):
    result = run(linear_system([[4, 0], [0, -2]], [1, 1], components(0, 1)), tables=tables).result
    assert result["estimate"] == [0.25, -0.5]
    assert 0 < min(result["standard_error"]) <= max(result["standard_error"]) < 1e-15
    assert (result["converged"], result["steps"], codes(result)) == (True, 0, [])


@pytest.mark.parametrize("scale", [1e-200, 1e200])
@pytest.mark.parametrize("target", [None, components(0, 1)])
def test_the_scale_of_b_does_not_matter(scale, target):
    result = run(fixed_point(H1, [scale, scale], target)).result
    assert result["converged"]
    assert 0 < deviations(result, scale * solution(H1)).max() < 4


def test_a_solution_beyond_double_precision_is_refused():
    assert refusal(linear_system([[1e-300]], [1e300])).code == "numerical_failure"
    assert refusal(fixed_point([[0.9]], [1e308])).code == "numerical_failure"


def test_a_zero_diagonal_is_refused_with_its_row():
    error = refusal(linear_system([[2, 1, 0], [1, 3, 1], [0, 1, 0]]))
    assert error.code == "zero_diagonal"
    assert "row 2 (counted from 0" in error.detail


@pytest.mark.parametrize("graph", [[[0]], [[0, 0], [0, 0]], [[0, 1], [1, 0]]])
@pytest.mark.parametrize("damping", [0, 0.85])
def test_pagerank_of_the_least_graphs(graph, damping):
    result = run({"type": "pagerank", "graph": graph, "damping": damping}).result
    assert result["converged"]
    assert deviations(result, 1 / len(graph)).max() < 4


@pytest.mark.parametrize("scaling", ["left", "right"])
@pytest.mark.parametrize("method", ["forward", "adjoint"])
def test_a_system_that_was_read_once_serves_many_jobs(method, scaling):
    problem = linear_system([[5, -2, 1], [3, 8, -4], [0, 1, -3]], [1, 2, 3])
    asked = request(problem, method=method, scaling=scaling, walks=100)
    system = read(MultiwayRequest.model_validate_json(json.dumps(asked)), Context())
    shared = replace(SAMPLER, read=lambda request, context: system)
    for _ in range(2):
        assert local.run(asked, sampler=shared).result == local.run(asked).result
    with pytest.raises(ValueError, match="read-only"):
        system.matrix.data[0] = 0
