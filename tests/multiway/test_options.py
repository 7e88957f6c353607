"""Stopping, automatic choices, warnings and refusals."""

import json

import numpy as np
import pytest
from pydantic import ValidationError
from scipy import sparse

from schemas.errors import Refusal
from schemas.multiway import MultiwayRequest
from tests.multiway.systems import (
    H1,
    H2,
    SIGNED,
    SIGNED_B,
    codes,
    components,
    deviations,
    fixed_point,
    functional,
    linear_system,
    request,
    ring,
    run,
    scattered,
    solution,
    with_mean_one,
)
from tests.support import local
from workers.context import Limits
from workers.multiway import direct
from workers.multiway.sampler import SAMPLER

CANCELLING = fixed_point([[0.3, 0.2], [0.2, 0.3]], [1, -1], functional())


def refusal(problem, on=None, **options):
    with pytest.raises(Refusal) as caught:
        run(problem, on=on, **options)
    return caught.value


def half_widths(result):
    return 1.96 * np.array(result["standard_error"])


@pytest.mark.parametrize("option", ["relative_error", "absolute_error"])
def test_it_stops_soon_after_the_error_is_reached(option):
    result = run(with_mean_one(H1), ways=3, **{option: 0.004}).result
    assert result["converged"]
    assert 0.0034 < half_widths(result)[0] <= 0.00403


def test_every_component_meets_the_error():
    result = run(
        fixed_point(SIGNED, SIGNED_B, components(0, 1, 2, 3, 0)), relative_error=0.03
    ).result
    assert result["indices"] == [0, 1, 2, 3, 0]
    assert (half_widths(result) <= 0.03 * np.abs(result["estimate"])).all()


def test_a_whole_solution_meets_the_error_in_norm():
    H = scattered(1200, 0.7)
    outcome = run(fixed_point(H), relative_error=0.1)
    x, errors = outcome.arrays["solution"], outcome.arrays["standard_error"]
    assert outcome.result["estimate"] == []
    assert 0.08 < 1.96 * np.linalg.norm(errors) / np.linalg.norm(x) <= 0.1
    assert np.std((x - solution(H)) / errors) == pytest.approx(1, abs=0.1)


def test_an_answer_of_zero_ends_with_advice():
    result = run(CANCELLING, on={"timeout_seconds": 0.2}).result
    assert (result["converged"], codes(result)) == (False, ["near_zero"])
    assert deviations(result, 0) < 4
    assert run(CANCELLING, absolute_error=0.05).result["converged"]


def test_an_error_out_of_reach_is_reported_with_its_cost():
    for result in (
        run(with_mean_one(H1), on={"timeout_seconds": 0.1}, relative_error=1e-7).result,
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


@pytest.mark.parametrize("method", ["forward", "adjoint", "sequential"])
def test_zero_vectors_give_exactly_zero(method):
    for problem in (fixed_point(H1, [0, 0]), fixed_point(H1, [1, 1], functional([0, 0]))):
        result = run(problem, method=method).result
        assert set(result["estimate"] + result["standard_error"]) == {0}
        assert (result["converged"], result["walks"]) == (True, 0)


@pytest.mark.parametrize("tables", [True, False])
def test_a_diagonal_system_needs_no_transition(tables):
    result = run(linear_system([[4, 0], [0, -2]], [1, 1], components(0, 1)), tables=tables).result
    assert (result["estimate"], result["standard_error"]) == ([0.25, -0.5], [0, 0])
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


def test_a_source_that_walks_never_find_is_pushed_or_flagged():
    chain, b = sparse.eye_array(200, k=1, format="csr") / 2, np.eye(200)[199]
    problem = fixed_point(chain, b, components(0))
    pushed = run(problem).result
    assert pushed["converged"]
    assert deviations(pushed, 0.5**199) < 4
    assert pushed["estimate"][0] == pytest.approx(0.5**199, rel=0.02, abs=0)
    lost = run(problem, method="forward", push=False, ways=1, walks=1000).result
    assert (lost["converged"], codes(lost)) == (False, ["never_scored"])


def test_a_score_that_roulette_keeps_walks_from_is_not_passed_over():
    # Every walk scores 1 at once, and the few that outlast 40 halvings would score as much again.
    chain, b = sparse.eye_array(41, k=1, format="csr") / 2, np.eye(41)[0] + 2**40 * np.eye(41)[40]
    result = run(fixed_point(chain, b, components(0)), ways=1, walks=1000).result
    assert (result["estimate"], result["converged"]) == ([1], False)
    assert result["standard_error"] == pytest.approx([1])
    assert deviations(run(fixed_point(chain, b, components(0))).result, 2) < 4


@pytest.mark.parametrize("size", [40, 40_000])
def test_a_component_that_no_path_joins_to_the_source_is_exactly_zero(size):
    H = sparse.block_diag([ring(size, 0.9)] * 2, format="csr")
    result = run(fixed_point(H, np.eye(1, 2 * size)[0], components(size + 3))).result
    assert (result["estimate"], result["converged"], codes(result)) == ([0], True, [])


def test_components_that_no_walk_visited_are_named():
    result = run(fixed_point(ring(500, 0.5), np.eye(500)[0]), push=False, walks=1000).result
    assert codes(result) == ["unvisited_components"]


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
    result = run(linear_system(A, b, components(*wanted.tolist()))).result
    assert result["method"] == "adjoint"
    assert deviations(result, (solution(H, b) / np.arange(1, 301))[wanted]).max() < 4


def test_a_whole_solution_that_plain_walks_are_slow_at_is_refined_in_rounds():
    H = scattered(1000, 0.7)
    result = run(fixed_point(H), relative_error=0.002).result
    assert (result["method"], result["converged"]) == ("sequential", True)
    assert result["estimate"] == pytest.approx(solution(H), rel=0.002)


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


def test_walks_too_long_for_the_timeout_are_refused():
    # The second matrix hides its radius from the row sums.
    for H in (ring(4, 1 - 1e-8), sparse.block_diag([ring(4, 1 - 1e-8), [[0.1]]])):
        error = refusal(fixed_point(H, target=components(0)))
        assert error.code == "limit_exceeded"
        assert "too long for the timeout" in error.detail
        assert "direct solver" in error.detail


def test_a_small_trap_in_a_large_matrix_is_refused():
    H = ring(5000, 0.9).tolil()
    H[10], H[11] = 0, 0
    H[10, 11] = H[11, 10] = 1 - 1e-8
    H[10, 9] = H[11, 12] = 0.5e-8
    assert refusal(fixed_point(H.tocsr(), target=functional())).code == "limit_exceeded"


def test_a_zero_diagonal_is_refused_with_its_row():
    error = refusal(linear_system([[2, 1, 0], [1, 3, 1], [0, 1, 0]]))
    assert error.code == "zero_diagonal"
    assert "row 2 (counted from 0" in error.detail


def test_tables_that_do_not_fit_are_refused_before_they_are_built():
    asked = request(fixed_point(scattered(1000, 0.5)), ways=50_000)
    with pytest.raises(Refusal, match="guided transitions keep only one"):
        local.run(asked, limits=Limits(memory_bytes=10**8))


def test_a_negative_link_is_refused():
    error = refusal({"type": "pagerank", "graph": [[0, 1], [-1, 0]]})
    assert "from node 1 to node 0" in error.detail


@pytest.mark.parametrize("graph", [[[0]], [[0, 0], [0, 0]], [[0, 1], [1, 0]]])
@pytest.mark.parametrize("damping", [0, 0.85])
def test_pagerank_of_the_least_graphs(graph, damping):
    result = run({"type": "pagerank", "graph": graph, "damping": damping}).result
    assert result["converged"]
    assert deviations(result, 1 / len(graph)).max() < 4


def test_torch_hands_walks_without_tables_to_the_cpu():
    result = run(fixed_point([[0.5]]), on={"backend": "torch"}, tables=False).result
    assert (result["backend"], codes(result)) == ("numba", ["cpu_fallback"])


@pytest.mark.parametrize("backend", ["numba", "torch"])
@pytest.mark.parametrize(
    "options",
    [
        {"method": "forward", "relative_error": 0.05},
        {"method": "adjoint", "ways": 2, "relative_error": 0.1},
        {"method": "mcsa", "walks": 3000, "tolerance": 1e-3},
    ],
    ids=lambda options: options["method"],
)
def test_a_seed_gives_the_same_bytes_after_any_resume(monkeypatch, backend, options):
    monkeypatch.setattr(direct, "ADVANCE_SECONDS", 1e-4)
    asked = request(fixed_point(scattered(20, 0.7)), on={"backend": backend}, **options)
    first = local.run(asked)
    again = local.run(asked, resume=True, threads=2 if backend == "numba" else 1)
    assert again.result == first.result
    assert again.arrays["solution"].tobytes() == first.arrays["solution"].tobytes()
    assert local.run(asked | {"seed": 2}).result["estimate"] != first.result["estimate"]


@pytest.mark.parametrize("options", [{}, {"tolerance": 1e-6}, {"push": True}, {"walks": 500}])
def test_the_resolved_options_can_be_submitted_again(options):
    problem = linear_system(np.eye(2) - H2, target=components(0))
    first = run(problem, **options).result
    assert "auto" not in (first["options"]["method"], first["options"]["transitions"])
    assert run(problem, **first["options"]).result["options"] == first["options"]


def test_charts_end_at_the_result():
    outcome = run(with_mean_one(H1), ways=2)
    curve = outcome.plots[0].series[0]
    assert len(curve.x) > 4
    assert (curve.x[-1], curve.y[-1]) == (outcome.result["walks"], outcome.result["estimate"][0])
    assert curve.high[-1] - curve.low[-1] < (curve.high[0] - curve.low[0]) / 3
    outcome = run(fixed_point(H1), method="mcsa")
    assert outcome.plots[0].series[0].y[-1] == outcome.result["residual"]


def test_the_rehearsals_run():
    assert [local.run(each).result["walks"] for each in SAMPLER.rehearsals] == [100, 100, 100]


@pytest.mark.parametrize(
    ("problem", "options", "place"),
    [
        (fixed_point([[1, 2]]), {}, ["H"]),
        (fixed_point(H1, [1, 2, 3]), {}, ["b"]),
        (fixed_point(H1, target=components(0, 2)), {}, ["target", "indices", 1]),
        (fixed_point(H1, target=functional([1])), {}, ["target", "weights"]),
        ({"type": "pagerank", "graph": H1, "personalization": [1, -1]}, {}, ["personalization", 1]),
        (fixed_point(H1), {"scaling": "left"}, ["options", "scaling"]),
        (fixed_point(H1), {"method": "forward", "tolerance": 0.1}, ["tolerance"]),
        (fixed_point(H1), {"method": "mcsa", "relative_error": 0.1}, ["relative_error"]),
        (fixed_point(H1), {"ways": 2, "tables": False}, ["tables"]),
        (fixed_point(H1), {"ways": 2, "guide": "scores"}, ["guide"]),
    ],
)
def test_what_shows_without_computing_is_refused_with_its_place(problem, options, place):
    with pytest.raises(ValidationError) as caught:
        MultiwayRequest.model_validate_json(json.dumps(request(problem, **options)))
    assert [error["ctx"]["path"] for error in caught.value.errors()] == [place]
