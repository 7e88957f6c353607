"""The automatic choices, and `target_ess`."""

import numpy as np
import pytest

from tests.mhar.bodies import (
    cube,
    job,
    sample,
    simplex,
)
from tests.support.local import run
from workers.context import Context
from workers.mhar.run import state
from workers.mhar.tune import schedule
from workers.stats.diagnostics import diagnose
from workers.stats.draws import ArrayDraws


@pytest.mark.parametrize("problem", [cube(30), simplex(30)], ids=["cube", "simplex"])
@pytest.mark.parametrize("samples", [1000, 20_000])
def test_defaults_give_at_least_half_as_many_effective_samples(problem, samples):
    found = sample(problem, samples=samples).findings
    assert found.converged and found.options.samples == samples
    assert found.diagnostics.min_ess > samples / 2


def test_pilots_round_a_body_that_its_facets_misrepresent(monkeypatch):
    monkeypatch.setattr("workers.mhar.prepare.rounding.REWEIGHTINGS", 0)
    # Three hundred rows, none parallel, crowd the analytic centre into a corner of half a cube.
    rows = [1, 1, 1, 0, 0, 0] + 1e-3 * np.random.default_rng(0).normal(size=(300, 6))
    problem = {"type": "polytope", "A_ub": rows.tolist(), "b_ub": [0] * 300, "bounds": [-1, 1]}
    outcome = sample(problem, samples=4000)
    points = outcome.plan.body.locate(outcome.arrays["samples"].reshape(-1, 6))
    assert np.abs(points.mean(axis=0)).max() < 0.5
    assert np.cov(points.T) == pytest.approx(np.eye(6), abs=0.4)


@pytest.mark.usefixtures("small_chunks")
def test_target_ess_goes_on_if_the_pilot_was_too_hopeful(monkeypatch):
    monkeypatch.setattr(schedule, "checked_margin", lambda target: -0.7)
    request = job(simplex(8), target_ess=1500, walk="hit_and_run", thinning=20)
    outcome = run(request)
    assert outcome.findings.converged and 1500 <= outcome.findings.diagnostics.min_ess < 3000
    assert outcome.arrays["samples"].shape[1] > 2 * outcome.plan.schedule.draws
    assert run(request, resume=True).findings == outcome.findings
    published = diagnose(ArrayDraws(outcome.arrays["samples"]), Context())
    assert outcome.findings.diagnostics.ess == published.ess.tolist()


@pytest.mark.parametrize("problem", [cube(20), simplex(20)], ids=["cube", "simplex"])
def test_a_large_target_ess_is_reached_with_few_draws_to_spare(problem):
    found = sample(problem, target_ess=30_000).findings
    assert found.converged and 30_000 <= found.diagnostics.min_ess < 37_000


@pytest.mark.usefixtures("small_chunks")
def test_a_run_that_outgrows_its_room_gives_out_all_its_draws(monkeypatch):
    monkeypatch.setattr(schedule, "checked_margin", lambda target: -0.7)
    request = job(simplex(8), target_ess=1500, samples=100, walk="hit_and_run", thinning=20)
    whole = run(request)
    planned = whole.plan.schedule
    room = planned.chains * planned.draws
    monkeypatch.setattr(state, "can_hold", lambda draws, *_: draws <= room)
    outcome = run(request)
    draws = outcome.arrays["samples"]
    assert draws == pytest.approx(whole.arrays["samples"][:, : 2 * planned.draws])
    assert not outcome.findings.converged and "target_ess" in outcome.warnings[0].detail


def test_shards_reach_target_ess_or_say_that_they_did_not(monkeypatch):
    request = job(simplex(8), target_ess=5000) | {"shards": 2}
    assert run(request).findings.diagnostics.min_ess >= 5000
    monkeypatch.setattr(schedule, "ESS_MARGIN", -0.7)
    outcome = run(request)
    assert not outcome.findings.converged and "target_ess" in outcome.warnings[0].detail
