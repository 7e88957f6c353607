"""A search follows its schedule, and stops for the reason that it gives."""

import pytest

from tests.pns.exact import WARM, codes, density, run, xorsat


def test_a_schedule_that_stays_hot_is_obeyed():
    hot = {"type": "linear", "beta_start": 1e-3, "beta_end": 1e-3}
    options = {"goal": "optimize", "algorithm": "rejection_free", "steps": 2000}
    assert run(xorsat(0), schedule=hot, **options).findings.mean_value > -32
    assert run(xorsat(0), **options).findings.mean_value < -38


def test_each_way_to_stop():
    def stop(problem, **options):
        outcome = run(problem, **options)
        return outcome.findings.diagnostics.stopped_by, outcome.findings.converged, codes(outcome)

    assert stop(xorsat(0), goal="optimize") == ("bound", True, [])
    assert stop(xorsat(0), goal="optimize", tempering=True) == ("bound", True, [])
    assert stop(xorsat(0), target_value=-40) == ("target", True, [])
    assert stop(xorsat(0), target_value=-50) == ("bound", False, ["target_missed"])
    assert stop(WARM, goal="optimize") == ("bound", True, [])
    assert stop(WARM, target_value=25) == ("bound", False, ["target_missed"])
    plain = {"goal": "optimize", "algorithm": "metropolis"}
    assert stop(WARM, **plain) == ("agreement", True, [])
    assert stop(WARM, target_value=25, **plain) == ("agreement", False, ["target_missed"])
    assert stop(WARM, time_limit_seconds=0.2, **plain) == ("time_limit", True, [])
    brief = {"goal": "optimize", "algorithm": "pns", "chains": 1, "steps": 3}
    assert stop(WARM, **brief) == ("steps", False, ["unconfirmed"])


def test_a_continuous_maximum_among_many():
    bumps = "10*cos(2*pi*(x-1)) + 10*cos(2*pi*y) - (x-1)^2 - y^2"
    found = run(density(bumps, "x y", bounds=[-5, 5]), goal="optimize", steps=50_000).findings
    assert found.best_state == pytest.approx([1, 0], abs=1e-4)
