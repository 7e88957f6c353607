"""Leaps give modes their exact weights, with every algorithm and on every back end."""

from dataclasses import replace

import numpy as np
import pytest

from tests.pns.exact import BACKENDS, LIMIT, codes, density, mean_misfit, run
from workers.pns.prepare import modes

# Three quarters lie in a narrow, tilted mode, and the rest in a wide, round one.
UNEQUAL = density(
    "logaddexp(-(x^2 + y^2) / 2, log(3e5) - ((x - 500) / 0.01)^2 / 2 - ((y - x) / 0.001)^2 / 2)",
    "x y",
)
SIZES = {"chains": 128, "steps": 500, "samples": 1280, "tempering": False}


def assert_exact(outcome):
    x = outcome.arrays["samples"][:, :, 0]
    far = x > 250
    assert mean_misfit(far, 0.75) < LIMIT < mean_misfit(far, 0.6)
    assert mean_misfit(np.where(far, (x - 500) / 0.01, x) ** 2, 1) < LIMIT


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("algorithm", ["metropolis", "pns", "partial_metropolis"])
def test_unequal_modes(backend, algorithm):
    outcome = run(UNEQUAL, backend, algorithm=algorithm, **SIZES)
    found = outcome.findings
    assert found.converged and found.backend == backend.replace("cuda", "torch")
    assert (
        found.diagnostics.modes == 2 and found.options.leaps and found.diagnostics.leap_rate > 0.2
    )
    assert_exact(outcome)


@pytest.mark.parametrize("backend", BACKENDS)
def test_a_poor_survey_does_not_bend_the_law(backend, monkeypatch):
    def spoilt(survey, random, measure=modes._modes):
        found = measure(survey, random)
        shapes = found.ellipsoids.shapes * np.resize([2, 0.6], len(found.shares))[:, None, None]
        ellipsoids = replace(found.ellipsoids, shapes=shapes)
        return replace(found, ellipsoids=ellipsoids, shares=found.shares[::-1])

    monkeypatch.setattr(modes, "_modes", spoilt)
    assert_exact(run(UNEQUAL, backend, **SIZES))


def test_with_tempering():
    assert_exact(run(UNEQUAL, **SIZES | {"tempering": True}))


def test_the_jump_chain_holds_the_leaps():
    arrays = run(UNEQUAL, chains=1, steps=500, samples=500, keep_jumps=True).arrays
    spelled = np.repeat(arrays["jumps"], arrays["multiplicities"], axis=0)
    assert np.array_equal(spelled[1:], arrays["samples"][0, :-1])


def test_one_plain_mode_needs_none():
    found = run(density("-x^2 - (y - x)^2", "x y"), samples=500).findings
    assert (found.diagnostics.modes, found.options.leaps) == (1, False)


def test_a_mode_that_was_found_and_not_visited_fails_the_run():
    outcome = run(UNEQUAL, chains=1, steps=15_000, samples=1000, leaps=False, tempering=False)
    assert codes(outcome) == ["lost_mode"] and "x = " in outcome.warnings[0].detail


def test_a_mode_too_rare_to_draw_fails_the_run_if_it_moves_the_mean():
    for distance, expected in [(1e9, ["lost_mode"]), (50, [])]:
        problem = density(f"logaddexp(-x^2, -18 - (x - {distance})^2)")
        assert codes(run(problem, samples=500)) == expected


def test_a_discrete_bottleneck():
    proposal = [[0, 0.5, 0], [0.5, 0, 1e-14], [0, 1e-14, 0]]
    problem = {"type": "discrete", "log_weights": [0, 0, np.log(2)], "proposal": proposal}
    states = run(problem, algorithm="metropolis", samples=1000).arrays["samples"][:, :, 0]
    assert mean_misfit(states == 2, 0.5) < LIMIT and (states == 2).any(axis=1).all()


def test_a_discrete_chain_that_mixes_in_only_one_half_fails_the_run():
    proposal = np.diag([0.5, 1e-14, 0.5], 1)
    problem = {"type": "discrete", "log_weights": [0] * 4}
    problem["proposal"] = (proposal + proposal.T).tolist()
    assert codes(run(problem, chains=1, steps=10_000, samples=1000)) == ["lost_mode"]
