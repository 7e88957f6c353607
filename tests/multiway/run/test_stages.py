"""Stopping at a goal, and resuming."""

import numpy as np
import pytest

from tests.multiway.systems import (
    H1,
    SIGNED,
    SIGNED_B,
    components,
    deviations,
    fixed_point,
    request,
    ring,
    run,
    scattered,
    solution,
    with_mean_one,
)
from tests.support import local
from workers.multiway.methods.walks import WalkRunner
from workers.multiway.run import stages
from workers.multiway.sampler import SAMPLER


def half_widths(result):
    return 1.96 * np.array(result["standard_error"])


@pytest.mark.parametrize("option", ["relative_error", "absolute_error"])
def test_it_stops_soon_after_the_error_is_reached(option):
    result = run(with_mean_one(H1), ways=3, **{option: 0.004}).result
    assert result["converged"]
    assert 0.0034 < half_widths(result)[0] <= 0.00403


@pytest.mark.parametrize("shards", [1, 3])
def test_long_trial_walks_count_once_in_the_result(monkeypatch, shards):
    made, walk = [], WalkRunner._walk

    def counted(runner, batch, *rest):
        sums, counts = walk(runner, batch, *rest)
        made.append(0 if counts.cut else len(sums))
        return sums, counts

    monkeypatch.setattr(WalkRunner, "_walk", counted)
    problem = fixed_point(ring(20_000, 0.9998), target=components(7))
    result = local.run(request(problem, on={"shards": shards}, ways=1)).result
    assert (result["converged"], result["walks"]) == (True, sum(made))
    assert deviations(result, 5000) < 4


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
    monkeypatch.setattr(stages, "ADVANCE_SECONDS", 1e-4)
    asked = request(fixed_point(scattered(20, 0.7)), on={"backend": backend}, **options)
    first = local.run(asked)
    again = local.run(asked, resume=True, threads=2 if backend == "numba" else 1)
    assert again.result == first.result
    assert again.arrays["solution"].tobytes() == first.arrays["solution"].tobytes()
    assert local.run(asked | {"seed": 2}).result["estimate"] != first.result["estimate"]


def test_the_rehearsals_run():
    assert [local.run(each).result["walks"] for each in SAMPLER.rehearsals] == [100] * 4 + [4096]
