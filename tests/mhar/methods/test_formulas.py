"""Densities given by measurements or by a formula, against their exact moments."""

import numpy as np
import pytest
from scipy import stats

from schemas.errors import Refusal
from tests.mhar.awkward import bell, dirichlet, formula
from tests.mhar.bodies import LIMIT, box, codes, job, misses, sample, simplex
from tests.support.local import run
from workers.mhar.prepare.sparse.body import SparseBody

RUN = {"chains": 32, "samples": 32 * 50}


def moment_misses(draws, mean, variance):
    return misses(np.dstack([draws, (draws - mean) ** 2]), np.append(mean, variance))


def dirichlet_misses(outcome, alphas):
    law = stats.dirichlet(alphas)
    return moment_misses(outcome.arrays["samples"], law.mean(), law.var())


@pytest.mark.parametrize(
    ("walk", "alphas"),
    [
        ("hit_and_run", [0.3, 0.5, 1, 4]),
        ("billiard", [2, 3, 1, 40, 5]),
        ("auto", [6] * 25 + [1] * 10 + [20] * 10),
    ],
)
def test_a_dirichlet_prior(walk, alphas):
    outcome = sample(simplex(len(alphas)), density=dirichlet(alphas), walk=walk, **RUN)
    assert outcome.findings.converged and dirichlet_misses(outcome, alphas).max() < LIMIT
    assert dirichlet_misses(outcome, np.multiply(alphas, 2)).max() > LIMIT


def test_a_dirichlet_prior_on_a_sparse_body(sparse_path):
    alphas = [2, 3, 1, 1, 1, 1, 40, 5]
    outcome = sample(simplex(8), density=dirichlet(alphas), **RUN)
    assert isinstance(outcome.plan.body, SparseBody) and outcome.findings.converged
    assert dirichlet_misses(outcome, alphas).max() < LIMIT


@pytest.mark.parametrize("kind", ["measurements", "expression"])
def test_a_measured_sum_leaves_the_other_directions_flat(kind):
    """The first two variables, which have no bounds of their own, are tied to the last."""
    names = ["EX_glc(e)", "10FTHF", "free"]
    problem = box((None, None), (None, None), (0, 1)) | {"names": names}
    problem["constraints"] = [{"terms": {"10FTHF": 1, "free": -1}, "low": 0, "high": 0}]
    row = {"terms": {"EX_glc(e)": 1, "10FTHF": 2}, "mean": 5, "sd": 0.01}
    density = {"type": "measurements", "measurements": [row]}
    if kind == "expression":
        problem["set_bounds"] = {"EX_glc(e)": [-1e6, 1e6]}
        density = formula(["-((`EX_glc(e)` + 2*'10FTHF' - 5)/0.01)^2/2"])
    draws = sample(problem, density=density, **RUN).arrays["samples"] @ [[1, 0], [2, 0], [0, 1]]
    assert moment_misses(draws, [5, 0.5], [1e-4, 1 / 12]).max() < LIMIT


def test_a_ray_that_no_measurement_sees_is_refused():
    row = {"terms": {"0": 1, "1": -1}, "mean": 0, "sd": 1}
    with pytest.raises(Refusal, match="No measurement changes that way"):
        sample(box((0, None), (0, None)), density={"type": "measurements", "measurements": [row]})


def test_tails_far_beyond_the_gaussian_that_shaped_the_body_are_kept():
    problem, law = box(*[(-1, 1)] * 42), stats.t(3, scale=1e-3)
    outcome = sample(problem, density=formula(["-2*log1p((x0/0.001)^2/3)"]), **RUN)
    ranks = law.cdf(outcome.arrays["samples"][:, :, :1])
    assert moment_misses(ranks, 0.5, 1 / 12).max() < LIMIT


def test_a_spike_on_a_slab_gets_its_weight():
    spike, slab = bell([0] * 5, 1e-3), bell([0] * 5, 1)
    density = formula([f"logaddexp(log(0.3) + {spike}, log(0.7) + {slab})"])
    outcome = sample(box(*[(-9, 9)] * 5), density=density, **RUN)
    on_spike = np.abs(outcome.arrays["samples"]).max(axis=2, keepdims=True) < 0.01
    assert outcome.findings.converged and misses(on_spike, 0.3).max() < LIMIT


def test_a_mode_that_flights_cannot_reach_is_named(sparse_path):
    outcome = sample(box((-4, 4), (0, 1)), density=formula(["-10*(x0^2 - 9)^2"]), samples=200)
    assert not outcome.findings.converged
    assert any("has 2 modes" in notice.detail for notice in outcome.warnings)


def test_mass_beyond_double_precision_is_told():
    outcome = sample(simplex(2), density=dirichlet([0.03, 2]))
    assert any("too steep in x0" in notice.detail for notice in outcome.warnings)
    assert not outcome.findings.converged


def test_a_formula_survives_checkpoints_and_shards_and_torch_says_where_it_ran():
    density = formula(["-10*(x0^2 - 9)^2"])
    request = job(box((-4, 4)), density=density, volume=True) | {"shards": 2, "backend": "torch"}
    whole, resumed = run(request), run(request, resume=True)
    assert (whole.arrays["samples"] == resumed.arrays["samples"]).all()
    assert set(codes(whole)) == {"cpu_fallback"}
    assert whole.findings.volume.volume == pytest.approx(8, rel=0.05)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("-Pgi^2", "character 2 .* there is no variable 'Pgi'; did you mean 'PGI'"),
        ("-EX_glc(e)^2", r"write a name such as `EX_glc\(e\)` in backticks"),
        ("log(-PGI)", "is not a finite number at any of"),
    ],
)
def test_a_faulty_formula_is_refused(text, words):
    with pytest.raises(Refusal, match=words):
        sample(box((0, 1), (0, 1)) | {"names": ["PGI", "EX_glc(e)"]}, density=formula([text]))
