"""The 95% interval covers the truth 92% to 98% of the time, over 400 seeds."""

import numpy as np
import pytest

from tests.multiway.systems import (
    ABSORBING,
    H2,
    SIGNED,
    SIGNED_B,
    SIGNED_WEIGHTS,
    components,
    deviations,
    fixed_point,
    functional,
    linear_system,
    run,
    scattered,
    solution,
    with_mean_one,
)
from workers.multiway.tune.goal import Reading

SEEDS = range(400)
DOMINANT = np.array([[5.0, -2, 1], [30, 80, -40], [0.1, 0.1, -0.3]])
MIXED = scattered(12, 0.8)
# The problem, its answer, and the options that reach the estimator to be tested.
SYSTEMS = {
    "H2": (with_mean_one(H2), 1.0, {}),
    "empty rows": (fixed_point(ABSORBING, [1, 2, 3], components(0)), 4.64, {"ways": 3}),
    "signed": (
        fixed_point(SIGNED, SIGNED_B, functional(SIGNED_WEIGHTS)),
        solution(SIGNED, SIGNED_B) @ SIGNED_WEIGHTS,
        {"absolute_error": 0.2},
    ),
    "badly scaled": (
        linear_system(DOMINANT, [1, 2, 3], components(2)),
        np.linalg.solve(DOMINANT, [1, 2, 3])[2],
        {"tables": False},
    ),
    "adjoint": (
        fixed_point(MIXED, target=components(3)),
        solution(MIXED)[3],
        {"method": "adjoint", "relative_error": 0.04},
    ),
}


def coverage(results, truth):
    return np.mean([deviations(result, truth) <= 1.96 for result in results])


def with_fixed_walks(name, seeds=SEEDS):
    problem, truth, options = SYSTEMS[name]
    options = {key: value for key, value in options.items() if not key.endswith("_error")}
    return coverage([run(problem, seed, walks=2000, **options).result for seed in seeds], truth)


@pytest.mark.parametrize("name", SYSTEMS)
def test_with_automatic_stopping(name):
    problem, truth, options = SYSTEMS[name]
    results = [run(problem, seed, **options).result for seed in SEEDS]
    assert all(result["converged"] for result in results)
    assert 0.92 <= coverage(results, truth) <= 0.98


@pytest.mark.parametrize("name", SYSTEMS)
def test_with_a_fixed_number_of_walks(name):
    assert 0.92 <= with_fixed_walks(name) <= 0.98


def test_error_bars_that_are_a_quarter_too_short_are_noticed(monkeypatch):
    right = Reading.deviation.fget
    monkeypatch.setattr(Reading, "deviation", property(lambda self: 0.75 * right(self)))
    assert with_fixed_walks("signed") < 0.92


def test_after_pushing_a_point_source():
    H, b = scattered(400, 0.85, seed=3), np.eye(400)[7]
    problem, truth = fixed_point(H, b, components(11)), solution(H, b)[11]
    results = [
        run(problem, seed, method="forward", relative_error=0.03).result for seed in range(60)
    ]
    assert all(result["options"]["push"] for result in results)
    spread = np.sqrt(np.mean([deviations(result, truth) ** 2 for result in results]))
    assert 0.75 < spread < 1.25


def test_with_the_few_walks_that_long_ones_need():
    H, b = np.roll(0.999 * np.eye(50), 1, axis=1), np.linspace(0, 1, 50)
    results = [run(fixed_point(H, b, components(0)), seed, ways=1).result for seed in SEEDS]
    assert np.median([result["walks"] for result in results]) < 400
    assert 0.92 <= coverage(results, solution(H, b)[0]) <= 0.98
