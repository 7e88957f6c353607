"""Options, automatic choices, verdicts and repeatability."""

import json

import numpy as np
import pytest
from pydantic import ValidationError

from schemas.errors import Refusal
from schemas.mhar import MharRequest
from tests.mhar.bodies import WALKS, box, codes, cube, job, sample, simplex
from tests.support.local import file_id, run
from workers.context import Context
from workers.mhar import chains, tuning, walker
from workers.mhar.sampler import SAMPLER
from workers.sampler import Shard


@pytest.fixture
def small_chunks(monkeypatch):
    monkeypatch.setattr(chains, "CHUNK_BYTES", 20_000)
    monkeypatch.setattr(walker, "REFRESH_UPDATES", {"float64": 300, "float32": 100})


@pytest.mark.usefixtures("small_chunks")
@pytest.mark.parametrize("backend", ["numba", "torch"])
@pytest.mark.parametrize("walk", WALKS)
def test_a_seed_gives_the_same_bytes_also_after_resuming(backend, walk):
    request = job(simplex(5), chains=40, samples=1500, **walk) | {"backend": backend, "shards": 2}
    whole = run(request, threads=2).arrays["samples"]
    assert whole.tobytes() == run(request, threads=2, resume=True).arrays["samples"].tobytes()
    assert len(set(whole[:, -1, 0])) == 40
    assert not np.isin(run(request | {"seed": 2}, threads=2).arrays["samples"], whole).any()


@pytest.mark.parametrize("walk", WALKS)
def test_thinning_and_burn_in_count_steps(walk):
    def draws(**options):
        return sample(simplex(4), chains=1, **walk, **options).arrays["samples"]

    every, some = draws(samples=32, thinning=1, burn_in=0), draws(samples=9, thinning=3, burn_in=5)
    assert some == pytest.approx(every[:, 7::3], abs=1e-6)


@pytest.mark.parametrize("threads", [1, 2, 3])
@pytest.mark.parametrize(("shards", "count"), [(1, 1), (1, 17), (3, 2), (3, 50), (4, None)])
def test_chains_split_over_any_shards_and_threads(threads, shards, count):
    outcome = run(job(cube(3), chains=count, samples=1001) | {"shards": shards}, threads=threads)
    used = outcome.findings.options
    assert outcome.plan.shards == min(shards, used.chains) and used.chains == (count or used.chains)
    assert outcome.arrays["samples"].shape == (used.chains, -(-1001 // used.chains), 3)
    assert outcome.findings.steps == used.chains * used.burn_in + used.samples * used.thinning
    assert outcome.findings.converged


@pytest.mark.parametrize("problem", [cube(30), simplex(30)], ids=["cube", "simplex"])
@pytest.mark.parametrize("samples", [1000, 20_000])
def test_defaults_give_at_least_half_as_many_effective_samples(problem, samples):
    found = sample(problem, samples=samples).findings
    assert found.converged and found.options.samples == samples
    assert found.diagnostics.min_ess > samples / 2


def test_pilots_round_a_body_that_its_facets_misrepresent(monkeypatch):
    monkeypatch.setattr("workers.mhar.rounding.REWEIGHTINGS", 0)
    # Three hundred rows, none parallel, crowd the analytic centre into a corner of half a cube.
    rows = [1, 1, 1, 0, 0, 0] + 1e-3 * np.random.default_rng(0).normal(size=(300, 6))
    problem = {"type": "polytope", "A_ub": rows.tolist(), "b_ub": [0] * 300, "bounds": [-1, 1]}
    outcome = sample(problem, samples=4000)
    points = outcome.plan.body.locate(outcome.arrays["samples"].reshape(-1, 6))
    assert np.abs(points.mean(axis=0)).max() < 0.5
    assert np.cov(points.T) == pytest.approx(np.eye(6), abs=0.4)


@pytest.mark.usefixtures("small_chunks")
def test_target_ess_goes_on_if_the_pilot_was_too_hopeful(monkeypatch):
    monkeypatch.setattr(tuning, "ESS_MARGIN", 0.3)
    request = job(simplex(8), target_ess=1500, walk="hit_and_run", thinning=20)
    outcome = run(request)
    assert outcome.findings.converged and 1500 <= outcome.findings.diagnostics.min_ess < 3000
    assert outcome.arrays["samples"].shape[1] > 2 * outcome.plan.schedule.draws
    assert run(request, resume=True).findings == outcome.findings


def test_shards_reach_target_ess_or_say_that_they_did_not(monkeypatch):
    request = job(simplex(8), target_ess=5000) | {"shards": 2}
    assert run(request).findings.diagnostics.min_ess >= 5000
    monkeypatch.setattr(tuning, "ESS_MARGIN", 0.3)
    outcome = run(request)
    assert not outcome.findings.converged and "target_ess" in outcome.warnings[0].detail


@pytest.mark.parametrize(
    "options",
    [
        {"samples": 2000, "chains": 4},
        {"samples": 20_000, "chains": 2000},
        {"samples": 3000, "chains": 1000},
        {"samples": 300, "chains": 1},
    ],
)
def test_a_run_too_short_to_mix_says_so(options):
    outcome = sample(simplex(40), walk="hit_and_run", thinning=1, burn_in=0, **options)
    assert not outcome.findings.converged
    assert set(codes(outcome)) & {"low_ess", "not_converged", "too_few_draws"}


def test_a_thin_body_without_rounding_says_what_to_do():
    outcome = sample(box((0, 1e-9), (0, 1)), round=False, walk="hit_and_run", precision="float32")
    assert not outcome.findings.converged and "Leave `round` on" in outcome.warnings[1].detail
    assert (codes(outcome)[0], outcome.findings.options.precision) == ("precision", "float64")


@pytest.mark.parametrize("options", [{"samples": 1}, {"samples": 50}, {"chains": 1000}])
def test_few_draws_rest_on_the_pilot(options):
    outcome = sample(simplex(5), **options)
    assert outcome.findings.converged and codes(outcome) == ["few_draws"]


def test_chains_begin_at_the_start():
    first = {"chains": 1, "samples": 1, "thinning": 1, "burn_in": 0, "round": False}
    outcome = sample(cube(3), start=[0.1, 0.2, 0.3], walk="coordinate", **first)
    assert outcome.arrays["samples"][0, 0, 1:] == pytest.approx([0.2, 0.3])


@pytest.mark.parametrize("walk", WALKS)
def test_a_start_at_a_vertex_is_left_behind(walk):
    outcome = sample(simplex(12), start=[1] + [0] * 11, chains=200, samples=200, **walk)
    assert "start_moved" in codes(outcome)
    assert outcome.findings.mean[0] == pytest.approx(1 / 12, abs=5 * 0.077 / 200**0.5)


def gaussian(covariance):
    return {"density": {"type": "gaussian", "covariance": covariance}}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"start": [0, 1.01]}, "/options/start: does not satisfy x1 ≤ 1"),
        (gaussian([[1, 0.5], [0.4, 1]]), "should be symmetric, but has 0.5 at (0, 1)"),
        (gaussian([[1, 2], [2, 1]]), "covariance: is not positive definite"),
        (gaussian([[1, 0], [0, 0]]), "has 0 at (1, 1)"),
    ],
)
def test_values_that_only_a_worker_can_check_are_refused_by_place(options, message):
    with pytest.raises(Refusal) as raised:
        sample(cube(2), **options)
    assert raised.value.code == "invalid_request" and message in raised.value.detail


@pytest.mark.parametrize(
    ("problem", "options", "path"),
    [
        ({"A_ub": [[1, 1]]}, {}, ["b_ub"]),
        ({"A_ub": [[1, 1]], "b_ub": [1, 2]}, {}, ["b_ub"]),
        ({"A_ub": [[1, 1]], "b_ub": [1], "A_eq": [[1]], "b_eq": [1]}, {}, ["A_eq"]),
        ({"bounds": [[0, 1]], "names": ["a", "b"]}, {}, ["names"]),
        ({"bounds": [0, 1]}, {}, ["problem"]),
        ({"A_ub": [[]], "b_ub": [1]}, {}, ["A_ub"]),
        ({"bounds": [[0, 1]]}, {"start": [0, 0]}, ["options", "start"]),
        ({"bounds": [[0, 1]]}, gaussian([[1, 0]]), ["covariance"]),
    ],
)
def test_mismatched_shapes_are_refused_at_submission(problem, options, path):
    with pytest.raises(ValidationError) as raised:
        MharRequest.model_validate_json(json.dumps(job({"type": "polytope"} | problem, **options)))
    assert raised.value.errors()[0]["ctx"]["path"] == path


def test_matrices_come_from_files_and_are_checked_against_each_other(tmp_path):
    (tmp_path / "A.csv").write_text("flour,sugar\n1,1\n")
    (tmp_path / "B.csv").write_text("sugar,flour\n1,-1\n")
    np.save(tmp_path / "b.npy", [3.0])
    files = {file_id(k): tmp_path / name for k, name in enumerate(["A.csv", "B.csv", "b.npy"])}
    A, B, b = ({"type": "file", "file": name} for name in files)
    problem = {"type": "polytope", "A_ub": A, "b_ub": b, "bounds": [0, None]}
    found = run(job(problem), files).findings
    assert found.names == ["flour", "sugar"] and found.mean == pytest.approx([1, 1], abs=0.12)
    for change, message in [
        ({"b_ub": [1, 2]}, "/problem/b_ub: has 2 entries, but A_ub has 1 rows"),
        ({"names": ["a"]}, "/problem/names: is for 1 variables, but /problem/A_ub is for 2"),
        ({"A_eq": B, "b_eq": [0]}, "has the column 'flour' where|has the column 'sugar' where"),
    ]:
        with pytest.raises(Refusal, match=message):
            run(job(problem | change), files)


def test_draws_leave_in_bounded_chunks_and_the_state_does_not_grow():
    request = MharRequest.model_validate_json(json.dumps(job(cube(50), samples=10**7)))
    context = Context()
    plan = SAMPLER.prepare(SAMPLER.read(request, context), request, context)
    state = SAMPLER.start(plan, Shard(), context)
    steps = [SAMPLER.advance(plan, state, context) for _ in range(3)]
    assert all(0 < step.draws["samples"].nbytes <= 32 * 2**20 for step in steps)
    assert 0 < steps[0].fraction < steps[2].fraction < 0.01 and not state.watched


def test_preparation_reports_progress_and_can_be_stopped_in_every_phase():
    request = MharRequest.model_validate_json(json.dumps(job(simplex(10), volume=True)))
    for last in ("preparing", "tuning", "volume"):

        def progress(phase, fraction, last=last):
            assert 0 <= fraction <= 1
            if phase == last:
                raise InterruptedError

        context = Context(progress=progress)
        with pytest.raises(InterruptedError):
            SAMPLER.prepare(SAMPLER.read(request, context), request, context)


def test_charts_pass_over_variables_that_repeat_another():
    problem = {"type": "polytope", "A_eq": [[1, 2, 0]], "b_eq": [0], "bounds": [-1, 1]}
    charts = sample(problem).plots
    assert [chart.group for chart in charts] == [
        *["Marginals"] * 2,
        "Pairs",
        *["Traces"] * 2,
        "Mixing",
    ]
    assert "x2" in (charts[0].title, charts[1].title)


def test_stated_errors_of_volumes_cover_the_truth():
    found = [sample(simplex(6), seed=seed, volume=True).findings.volume for seed in range(30)]
    exact = np.log(6**0.5 / 120)
    scores = np.array([(one.log_volume - exact) / one.standard_error for one in found])
    assert abs(scores.mean()) < 4 / 30**0.5 and 0.6 < scores.std() < 1.5


def test_the_volume_is_the_polytopes_whatever_the_density():
    found = sample(box((0, 2), (10, 13)), volume=True, **gaussian(None)).findings
    assert found.volume.volume == pytest.approx(6, rel=0.03) and found.mean[1] < 10.2
