"""Every walk, on every back end, against exact laws."""

import numpy as np
import pytest
from scipy import stats

from tests.mhar.bodies import ENGINES, WALKS, box, codes, cube, misses, sample, simplex
from workers.context import Context
from workers.mhar import numba_engine
from workers.mhar.course import Course
from workers.mhar.variates import LANES, normals
from workers.mhar.walker import Crowd, Walker
from workers.stats.streams import seed_streams

RUN = {"chains": 128, "samples": 128 * 60}
LIMIT = 4.5


def simplex_misses(draws):
    """Each coordinate is Beta(1, n − 1), and n times the least is too."""
    n = draws.shape[2]
    law = stats.beta(1, n - 1)
    ranks = law.cdf(np.dstack([draws, n * draws.min(axis=2)]))
    return misses(np.dstack([ranks, ranks**2]), np.repeat([1 / 2, 1 / 3], n + 1))


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("walk", WALKS)
@pytest.mark.parametrize("precision", ["float64", "float32"])
def test_the_simplex_is_uniform(engine, walk, precision):
    outcome = sample(simplex(6), engine, precision=precision, **RUN, **walk)
    draws, found = outcome.arrays["samples"], outcome.findings
    assert (found.backend, found.walk, found.converged) == (engine[0], walk["walk"], True)
    assert found.options.precision == precision
    assert simplex_misses(draws).max() < LIMIT
    assert found.diagnostics.uniformity_p > 1e-3
    assert draws.dtype == np.float64 and draws.min() >= 0
    assert np.abs(draws.sum(axis=2) - 1).max() < 1e-13


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("walk", WALKS)
def test_a_gaussian_is_exact_in_the_far_tail_and_without_bounds(engine, walk):
    problem = box((0, None), (10, 11), (-1001, -1000), (None, None), (None, None))
    covariance = np.eye(5)
    covariance[3:, 3:] = [[4, 1.8], [1.8, 1]]
    density = {"type": "gaussian", "mean": [0, 0, 0, 3, -2], "covariance": covariance.tolist()}
    outcome = sample(problem, engine, density=density, **RUN, **walk)
    x = outcome.arrays["samples"]
    u, v = x[:, :, 3] - 3, x[:, :, 4] + 2
    values = np.dstack([x, x[:, :, 0] ** 2, u * u, u * v])
    assert misses(values, [0.797885, 10.098068, -1000.001, 3, -2, 1, 4, 1.8]).max() < LIMIT
    assert outcome.findings.converged and outcome.findings.diagnostics.uniformity_p is None


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("walk", WALKS)
def test_an_exponential_is_exact_however_steep(engine, walk):
    density = {"type": "exponential", "c": [2, 0.5, -1e6, 0]}
    problem = box((0, 1), (0, None), (0, 1), (0, 1))
    outcome = sample(problem, engine, density=density, precision="float32", **RUN, **walk)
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


@pytest.mark.parametrize("engine", ENGINES)
def test_the_procedure_of_the_paper_is_reachable(engine):
    paper = {"walk": "hit_and_run", "directions": "independent", "round": False, "burn_in": 0}
    outcome = sample(simplex(5), engine, chains=1000, thinning=64, samples=5000, **paper)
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


def test_without_rounding_chains_start_at_the_chebyshev_centre():
    triangle = {"type": "polytope", "A_ub": [[3, 4]], "b_ub": [12], "bounds": [0, None]}
    plan = sample(triangle, round=False).plan
    assert plan.body.origin + plan.body.basis @ plan.start == pytest.approx([1, 1])


def test_chains_that_share_directions_are_independent():
    run = {"walk": "hit_and_run", "chains": 64, "samples": 64 * 2000, "thinning": 100}
    draws = sample(cube(4), burn_in=0, **run).arrays["samples"]
    assert draws.mean(axis=0).var() * 64 * 3 == pytest.approx(1, abs=LIMIT * (2 / 8000) ** 0.5)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("walk", WALKS)
def test_long_runs_in_single_precision_stay_inside_slanted_facets(engine, walk):
    A = np.random.default_rng(0).normal(size=(12, 3))
    problem = {"type": "polytope", "A_ub": A.tolist(), "b_ub": [1] * 12}
    steps = 40_000 if engine[0] == "numba" else 600
    run = {"chains": 16, "samples": 16 * steps, "thinning": 1, "burn_in": 50}
    outcome = sample(problem, engine, precision="float32", **run, **walk)
    assert 0.999 < (outcome.arrays["samples"] @ A.T).max() <= 1 + 1e-13
    assert outcome.findings.diagnostics.uniformity_p > 1e-3


@pytest.mark.parametrize("engine", ENGINES)
def test_rounding_in_the_mirrors_does_not_add_up(engine):
    plan = sample(simplex(25), walk="billiard", precision="float32", thinning=1, burn_in=0).plan
    course = Course(plan.body, plan.schedule.moves)
    walker = Walker(course, Context(device=engine[1]), "test", on_torch=engine[0] == "torch")
    crowd = Crowd.at(np.ones((8, 25)), [0, 8], 1, "test")
    walker.sample(crowd, 500, 1, 1, lambda: None)
    drift = crowd.slack - course.body.slack(course.settle(crowd.slack))
    assert np.abs(drift).max() < 5e-5


def test_a_walk_with_wrong_velocities_is_caught(monkeypatch):
    def flattened(count, dimension, streams, dtype):
        return normals(count, dimension, streams, dtype) * np.linspace(0.3, 2, dimension)

    monkeypatch.setattr(numba_engine, "normals", flattened)
    outcome = sample(simplex(6), walk="billiard", **RUN)
    assert simplex_misses(outcome.arrays["samples"]).max() > 2 * LIMIT


def test_a_walk_that_keeps_off_the_facets_fails_the_uniformity_test(monkeypatch):
    load = numba_engine.NumbaEngine.load
    monkeypatch.setattr(
        numba_engine.NumbaEngine, "load", lambda self, slack: load(self, slack * 0.97)
    )
    outcome = sample(simplex(6), walk="hit_and_run", **RUN)
    assert not outcome.findings.converged and "not_uniform" in codes(outcome)


def test_uniformity_p_values_are_uniform():
    run = {"walk": "coordinate", "thinning": 6, "burn_in": 60}
    found = [sample(simplex(4), seed=seed, **run).findings for seed in range(150)]
    assert stats.kstest([one.diagnostics.uniformity_p for one in found], "uniform").pvalue > 1e-3


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_normal_variates_are_normal_and_unrelated(dtype):
    values = normals(20_000, 2 * LANES, seed_streams(1, "test", range(LANES)), dtype)
    assert stats.kstest(values.ravel(), "norm").pvalue > 1e-3
    assert stats.kstest(np.square(values).sum(axis=1), stats.chi2(2 * LANES).cdf).pvalue > 1e-3
    assert np.abs(np.corrcoef(values.T) - np.eye(2 * LANES)).max() < LIMIT / 20_000**0.5
