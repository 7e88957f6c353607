"""A search follows its schedule, and stops for the reason that it gives."""

import numpy as np
import pytest

from schemas.errors import Refusal
from tests.pns.awkward_search import frustrated_torus, partition
from tests.pns.exact import WARM, codes, density, qubo, request, run, xorsat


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


def test_a_time_limit_at_the_timeout_still_gives_a_result(service):
    problem, _ = partition(np.random.default_rng(0).integers(1, 10**6, 36))
    result = service.run(request(problem, time_limit_seconds=3) | {"timeout_seconds": 3}).result
    assert result["diagnostics"]["stopped_by"] == "time_limit"


def test_a_value_that_few_runs_reach_is_unconfirmed():
    problem, least = partition(np.random.default_rng(0).integers(1, 10**6, 30))
    outcome = run(problem, sweeps=50, chains=640)
    assert outcome.findings.best_value > least
    assert codes(outcome) == ["unconfirmed"]


def test_sweeps_and_a_linear_schedule_from_zero():
    schedule = {"type": "linear", "beta_start": 0, "beta_end": 3}
    found = run(WARM, sweeps=200, schedule=schedule).findings
    assert found.options.schedule.model_dump() == schedule
    assert 200 <= found.steps / (16 * 32) < 210  # the rest is the final descent
    assert found.best_value == pytest.approx(24.875879)


@pytest.mark.parametrize("algorithm", ["auto", "rejection_free"])
def test_cold_runs_stay_in_the_wells_where_they_start(algorithm):
    wells = {"type": "ising", "h": [0.5] * 6, "J": np.triu(-np.ones((6, 6)), 1).tolist()}
    cold = {"sweeps": 1, "schedule": {"beta_start": 50, "beta_end": 50}, "algorithm": algorithm}
    outcome = run(wells, initial_states=[[1] * 6], **cold)
    assert outcome.findings.best_state == [1] * 6
    assert codes(outcome) == ["unconfirmed"]  # runs from one state confirm nothing
    named = {"type": "named", "values": {f"x{i}": -1 for i in range(6)}}
    outcome = run(wells, initial_states=[[1] * 6, named], chains=4, **cold)
    assert outcome.arrays["samples"][:, 0, 0].tolist() == [1, -1, 1, -1]


def test_a_search_never_ends_below_its_initial_state():
    problem, _ = frustrated_torus(np.random.default_rng(0), 30)
    good = run(problem, sweeps=2000).findings
    brief = run(problem, time_limit_seconds=0.001, initial_states=[good.best_state]).findings
    assert brief.best_value <= good.best_value


def test_chains_start_from_initial_states():
    options = {"burn_in": 0, "steps": 8, "chains": 4, "tempering": False, "leaps": False}
    wells = qubo([[60, -121], [0, 60]])
    outcome = run(wells, initial_states=[[0, 1], [1, 0]], **options)
    assert outcome.arrays["samples"][:, -1].tolist() == [[0, 1], [1, 0]] * 2


@pytest.mark.parametrize(
    ("problem", "state", "fault"),
    [
        (qubo(np.eye(2)), [1, -1], "x1 is -1, but must be 0 or 1"),
        (qubo(np.eye(2)), [1, 0, 1], "has 3 entries"),
        (
            {"type": "knapsack", "values": [1, 2], "weights": [2, 2], "capacity": 3},
            [1, 1],
            "breaks",
        ),
        ({"type": "discrete", "log_weights": [0, 1]}, [2], "the states are 0 to 1"),
        (density("-x^2", bounds=[0, 1]), [2], "no probability"),
    ],
)
def test_a_faulty_initial_state_is_named(problem, state, fault):
    with pytest.raises(Refusal, match=fault) as refusal:
        run(problem, goal="optimize", initial_states=[state])
    assert "/options/initial_states/0" in refusal.value.detail
