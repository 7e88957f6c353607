"""Every walk, on every back end, against exact laws."""

import numpy as np
import pytest
from scipy import stats

from tests.mhar.bodies import (
    BACKENDS,
    LIMIT,
    RUN,
    WALKS,
    box,
    cube,
    misses,
    sample,
    simplex,
    simplex_misses,
)
from workers.context import Context
from workers.mhar.kernels.cpu.variates import normals
from workers.mhar.methods import billiard
from workers.mhar.methods.backends import choose_backend
from workers.mhar.methods.stepper import Chains, Spacing, Stepper
from workers.mhar.methods.table import method_for


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("walk", WALKS)
@pytest.mark.parametrize("precision", ["float64", "float32"])
def test_the_simplex_is_uniform(backend, walk, precision):
    outcome = sample(simplex(6), backend, precision=precision, **RUN, **walk)
    draws, found = outcome.arrays["samples"], outcome.findings
    assert (found.backend, found.walk, found.converged) == (backend[0], walk["walk"], True)
    assert found.options.precision == precision
    assert simplex_misses(draws).max() < LIMIT
    assert found.diagnostics.uniformity_p > 1e-3
    assert draws.dtype == np.float64 and draws.min() >= 0
    assert np.abs(draws.sum(axis=2) - 1).max() < 1e-13


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("walk", WALKS)
def test_a_gaussian_is_exact_in_the_far_tail_and_without_bounds(backend, walk):
    problem = box((0, None), (10, 11), (-1001, -1000), (None, None), (None, None))
    covariance = np.eye(5)
    covariance[3:, 3:] = [[4, 1.8], [1.8, 1]]
    density = {"type": "gaussian", "mean": [0, 0, 0, 3, -2], "covariance": covariance.tolist()}
    outcome = sample(problem, backend, density=density, **RUN, **walk)
    x = outcome.arrays["samples"]
    u, v = x[:, :, 3] - 3, x[:, :, 4] + 2
    values = np.dstack([x, x[:, :, 0] ** 2, u * u, u * v])
    assert misses(values, [0.797885, 10.098068, -1000.001, 3, -2, 1, 4, 1.8]).max() < LIMIT
    assert outcome.findings.converged and outcome.findings.diagnostics.uniformity_p is None


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("walk", WALKS)
def test_an_exponential_is_exact_however_steep(backend, walk):
    density = {"type": "exponential", "c": [2, 0.5, -1e6, 0]}
    problem = box((0, 1), (0, None), (0, 1), (0, 1))
    outcome = sample(problem, backend, density=density, precision="float32", **RUN, **walk)
    x = outcome.arrays["samples"]
    assert misses(np.dstack([x, x[:, :, 1] ** 2]), [0.343482, 2, 1 - 1e-6, 0.5, 8]).max() < LIMIT
    assert outcome.findings.converged


@pytest.mark.parametrize("walk", WALKS)
@pytest.mark.parametrize("rounded", [True, False])
def test_a_gaussian_on_a_plane_is_the_conditional_one(walk, rounded):
    problem = {"type": "polytope", "A_eq": [[1, 1, 1]], "b_eq": [6], "bounds": [-30, 30]}
    density = {"type": "gaussian", "covariance": np.diag([1.0, 2, 3]).tolist()}
    x = sample(problem, density=density, round=rounded, **RUN, **walk).arrays["samples"]
    exact = [1, 2, 3, 1 - 1 / 6, 2 - 4 / 6, 3 - 9 / 6]
    assert misses(np.dstack([x, (x - [1, 2, 3]) ** 2]), exact).max() < LIMIT


@pytest.mark.parametrize("walk", WALKS)
def test_a_large_sparse_body_is_uniform(walk):
    x = sample(cube(80), chains=32, samples=640, **walk).arrays["samples"]
    assert misses(np.dstack([x.mean(axis=2), (x**2).mean(axis=2)]), [0, 1 / 3]).max() < LIMIT


@pytest.mark.parametrize("backend", BACKENDS)
def test_the_procedure_of_the_paper_is_reachable(backend):
    paper = {"walk": "hit_and_run", "directions": "independent", "round": False, "burn_in": 0}
    outcome = sample(simplex(5), backend, chains=1000, thinning=64, samples=5000, **paper)
    assert outcome.findings.steps == 5000 * 64 and outcome.findings.converged
    assert simplex_misses(outcome.arrays["samples"]).max() < LIMIT


def test_without_rounding_directions_are_isotropic_in_the_users_units():
    plane = {"type": "polytope", "A_eq": [[1, 1, 1]], "b_eq": [0]}
    problem = plane | {"bounds": [[-1, 1], [-100, 100], [None, None]]}
    one_step = {"chains": 4000, "samples": 4000, "thinning": 1, "burn_in": 0, "start": [0, 0, 0]}
    paper = {"walk": "hit_and_run", "directions": "independent", "round": False}
    moves = sample(problem, **one_step, **paper).arrays["samples"][:, 0]
    angles = np.arctan2(moves @ [1, -1, 0] / 2**0.5, moves @ [1, 1, -2] / 6**0.5)
    assert stats.kstest(angles % np.pi / np.pi, "uniform").pvalue > 1e-3


def test_chains_that_share_directions_are_independent():
    run = {"walk": "hit_and_run", "chains": 64, "samples": 64 * 2000, "thinning": 100}
    draws = sample(cube(4), burn_in=0, **run).arrays["samples"]
    assert draws.mean(axis=0).var() * 64 * 3 == pytest.approx(1, abs=LIMIT * (2 / 8000) ** 0.5)


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("walk", WALKS)
def test_long_runs_in_single_precision_stay_inside_slanted_facets(backend, walk):
    A = np.random.default_rng(0).normal(size=(12, 3))
    problem = {"type": "polytope", "A_ub": A.tolist(), "b_ub": [1] * 12}
    steps = 40_000 if backend[0] == "numba" else 600
    run = {"chains": 16, "samples": 16 * steps, "thinning": 1, "burn_in": 50}
    outcome = sample(problem, backend, precision="float32", **run, **walk)
    assert 0.999 < (outcome.arrays["samples"] @ A.T).max() <= 1 + 1e-13
    assert outcome.findings.diagnostics.uniformity_p > 1e-3


@pytest.mark.parametrize("backend", BACKENDS)
def test_rounding_in_the_mirrors_does_not_add_up(backend):
    plan = sample(simplex(25), walk="billiard", precision="float32", thinning=1, burn_in=0).plan
    body, context = plan.body, Context(backend=backend[0], device=backend[1])
    stepper = Stepper(choose_backend(method_for(body, plan.schedule.moves), context), seed=1)
    chains = Chains.at(np.ones((8, 25)), [0, 8], 1, "test")
    stepper.sample(chains, Spacing(500, 1), 1, lambda: None)
    drift = chains.slack - body.slack(body.settle(chains.slack))
    assert np.abs(drift).max() < 5e-5


def test_a_walk_with_wrong_velocities_is_caught(monkeypatch):
    def flattened(count, dimension, streams, dtype):
        return normals(count, dimension, streams, dtype) * np.linspace(0.3, 2, dimension)

    monkeypatch.setattr(billiard, "normals", flattened)
    outcome = sample(simplex(6), walk="billiard", **RUN)
    assert simplex_misses(outcome.arrays["samples"]).max() > 2 * LIMIT
