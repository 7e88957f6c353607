"""What a run promises beyond its law: repeatability, verdicts, records and ways to stop."""

import numpy as np
import pytest

from schemas.pns import PnsOptions
from tests.pns.exact import (
    LIMIT,
    RING,
    codes,
    density,
    numbered,
    qubo,
    qubo_values,
    random_qubo,
    request,
    run,
    xorsat,
)
from tests.support import local
from workers.pns import chains, search
from workers.pns.sampler import SAMPLER

WARM = qubo(random_qubo(0, 1))
TWO_WELLS = qubo([[-60, 121], [0, -60]])
SMALL = {"steps": 3000, "samples": 256, "chains": 8}


@pytest.mark.parametrize(
    "body",
    [
        request(WARM, algorithm="metropolis", tempering=True, **SMALL),
        request(WARM, algorithm="pns", sets="random", keep_jumps=True, **SMALL),
        request(RING, algorithm="pns", **SMALL),
        request(WARM, algorithm="pns", tempering=False, **SMALL) | {"backend": "torch"},
        request(xorsat(0), goal="optimize", steps=50_000, chains=40),
        request(xorsat(0), goal="optimize", algorithm="pns", steps=5000),
    ],
    ids=["lanes", "jumps", "ring", "torch", "annealing", "climbing"],
)
def test_a_resumed_run_gives_the_same_bytes(body, monkeypatch):
    seconds = 0.02 if "backend" in body else 2e-4
    monkeypatch.setattr(chains, "CHUNK_SECONDS", seconds)
    monkeypatch.setattr(search, "CHUNK_SECONDS", seconds)
    body = body | {"shards": 2}
    plain, resumed = local.run(body, threads=2), local.run(body, threads=2, resume=True)
    assert plain.result == resumed.result
    for name, array in plain.arrays.items():
        assert array.tobytes() == resumed.arrays[name].tobytes()
    other = local.run(body | {"seed": 1}, threads=2)
    assert other.arrays["samples"].tobytes() != plain.arrays["samples"].tobytes()


@pytest.mark.parametrize("backend", ["numba", "torch"])
def test_shards_have_streams_of_their_own(backend):
    outcome = local.run(request(WARM, chains=96, samples=3072) | {"shards": 3, "backend": backend})
    found = outcome.findings
    assert len({chain.tobytes() for chain in outcome.arrays["samples"]}) == 96
    assert abs(found.mean_value - 22.699178) < LIMIT * found.standard_error


def test_the_standard_error_is_the_spread_between_seeds():
    runs = [run(WARM, seed=seed, samples=1000, steps=300).findings for seed in range(60)]
    z = [(found.mean_value - 22.699178) / found.standard_error for found in runs]
    assert 0.75 < np.sqrt(np.mean(np.square(z))) < 1.3


@pytest.mark.parametrize("sizes", [{"samples": 500}, {"chains": 1, "steps": 10**6}, {"steps": 200}])
def test_a_trapped_run_says_so(sizes):
    outcome = run(TWO_WELLS, tempering=False, **sizes)
    assert not outcome.findings.converged and codes(outcome) == ["not_mixed"]


def test_tempering_is_switched_on_only_when_chains_disagree():
    trapped, free = run(TWO_WELLS).findings, run(WARM).findings
    assert trapped.options.tempering and trapped.converged and not free.options.tempering
    assert abs(trapped.mean[0] - 1 / (1 + np.exp(-1))) < LIMIT * trapped.mean_standard_error[0]
    assert trapped.diagnostics.betas[0] == 1 and min(trapped.diagnostics.swap_rates) > 0.2


def test_loose_spins_that_flip_in_step_are_no_sign_of_a_trap():
    free = {"type": "ising", "h": [0] * 2000}
    assert run(free, chains=64, samples=1024, steps=100_000).findings.converged
    assert not run(free, chains=64, samples=1024, steps=100).findings.converged


def test_too_few_draws_are_not_called_converged():
    assert codes(run(WARM, samples=1)) == ["too_few_draws"]
    assert codes(run(WARM, samples=40)) == ["low_ess"]


def test_auto_stops_rejecting_when_it_is_cold():
    assert run(WARM, beta=0.3).findings.algorithm == "metropolis"
    assert run(WARM, beta=30, tempering=False).findings.algorithm == "rejection_free"


@pytest.mark.parametrize("algorithm", ["metropolis", "rejection_free", "pns"])
@pytest.mark.parametrize("tempering", [False, True])
def test_the_jump_chain_spells_out_every_step(algorithm, tempering, monkeypatch):
    monkeypatch.setattr(chains, "CHUNK_SECONDS", 2e-5)
    sizes = {"chains": 3, "steps": 500, "samples": 1500}
    arrays = run(WARM, algorithm=algorithm, tempering=tempering, keep_jumps=True, **sizes).arrays
    for chain, draws in enumerate(numbered(arrays["samples"])):
        rows = arrays["jump_chains"] == chain
        spelled = np.repeat(numbered(arrays["jumps"][rows]), arrays["multiplicities"][rows])
        assert np.array_equal(spelled[1:], draws[:-1])  # a draw is the state after its step


def test_optimisation_pns_as_burn_in_starts_from_likely_states():
    sizes = {"chains": 500, "steps": 1, "burn_in": 0}
    assert run(WARM, **sizes).findings.mean_value < 10
    assert run(WARM, burn_in_jumps=50, **sizes).findings.mean_value > 19


def test_resolved_options_can_be_submitted_again():
    for problem, options in [(WARM, {"algorithm": "pns"}), (xorsat(0), {"goal": "optimize"})]:
        resolved = run(problem, **options).result["options"]
        assert PnsOptions.model_validate(resolved).steps
        again = run(problem, **resolved)
        assert "unused_option" not in codes(again) and again.result["options"] == resolved


@pytest.mark.parametrize("scale", [1e-300, 1e-6, 1e6, 1e100])
@pytest.mark.parametrize("algorithm", ["metropolis", "pns"])
def test_schedules_follow_the_scale(scale, algorithm):
    Q = random_qubo(3, 1)
    found = run(qubo(Q * scale), goal="optimize", algorithm=algorithm, steps=2000).findings
    assert found.best_value == pytest.approx(qubo_values(Q).max() * scale, rel=1e-12, abs=0)
    assert found.diagnostics.hits > found.diagnostics.runs / 2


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
    assert stop(WARM, goal="optimize") == ("agreement", True, [])
    assert stop(WARM, target_value=25) == ("agreement", False, ["target_missed"])
    assert stop(WARM, time_limit_seconds=0.2) == ("time_limit", True, [])
    brief = {"goal": "optimize", "algorithm": "pns", "chains": 1, "steps": 3}
    assert stop(WARM, **brief) == ("steps", False, ["unconfirmed"])


def test_a_continuous_maximum_among_many():
    bumps = "10*cos(2*pi*(x-1)) + 10*cos(2*pi*y) - (x-1)^2 - y^2"
    found = run(density(bumps, "x y", bounds=[-5, 5]), goal="optimize", steps=50_000).findings
    assert found.best_state == pytest.approx([1, 0], abs=1e-4)


def test_an_option_without_effect_is_pointed_out():
    outcome = run(WARM, goal="optimize", beta=3, steps=1000)
    assert codes(outcome) == ["unused_option"] and "beta" in outcome.warnings[0].detail


@pytest.mark.parametrize("body", SAMPLER.rehearsals)
def test_every_kind_of_run_has_its_plots(body):
    plots = local.run(body).plots
    assert {"histogram", "line", "bars"} <= {plot.type for plot in plots}
    assert all(series.y for plot in plots for series in plot.series)
