"""The sparse preparation and its flights, against exact laws."""

import numpy as np
import pytest

from schemas.errors import Refusal
from tests.mhar.bodies import (
    BACKENDS,
    LIMIT,
    birkhoff,
    box,
    codes,
    job,
    misses,
    sample,
    simplex,
    simplex_misses,
)
from tests.support.local import run
from workers.context import Limits
from workers.mhar.kernels.cpu.variates import normals
from workers.mhar.methods import sparse_billiard
from workers.mhar.prepare.sparse import centre, rounding
from workers.mhar.prepare.sparse.body import SparseBody

pytestmark = pytest.mark.usefixtures("sparse_path")

RUN = {"chains": 64, "samples": 64 * 40, "thinning": 4, "burn_in": 40}


@pytest.mark.parametrize("backend", BACKENDS)
def test_the_simplex_is_uniform(backend):
    outcome = sample(simplex(6), backend, **RUN)
    draws, found = outcome.arrays["samples"], outcome.findings
    assert isinstance(outcome.plan.body, SparseBody)
    assert (found.backend, found.walk, found.converged) == (backend[0], "billiard", True)
    assert simplex_misses(draws).max() < LIMIT and found.diagnostics.uniformity_p > 1e-3
    assert draws.dtype == np.float64 and draws.min() >= 0
    assert np.abs(draws.sum(axis=2) - 1).max() < 1e-14


def test_a_walk_with_wrong_velocities_is_caught(monkeypatch):
    def flattened(count, dimension, streams, dtype):
        return normals(count, dimension, streams, dtype) * np.linspace(0.3, 2, dimension)

    monkeypatch.setattr(sparse_billiard, "normals", flattened)
    assert simplex_misses(sample(simplex(6), **RUN).arrays["samples"]).max() > 2 * LIMIT


def test_walls_that_flights_ignore_still_hold(monkeypatch):
    monkeypatch.setattr(rounding, "FAR_WALL", 0.0)
    outcome = sample(simplex(4), **RUN | {"thinning": 40, "burn_in": 200})
    assert outcome.plan.body.projector.near == 1
    assert simplex_misses(outcome.arrays["samples"]).max() < LIMIT


def test_doubly_stochastic_matrices_have_their_exact_means():
    found = sample(birkhoff(12), target_ess=600).findings
    assert (found.dimension, found.converged) == (121, True)
    errors = (np.array(found.mean) - 1 / 12) / found.standard_error
    assert np.abs(errors).max() < LIMIT and 0.75 < errors.std() < 1.25


def test_inequalities_among_free_variables_give_order_statistics():
    """0 ≤ x0 ≤ … ≤ x4 ≤ 1, where xₖ is Beta(k + 1, 5 − k)."""
    rows = (np.eye(6, 5, -1) - np.eye(6, 5)).tolist()
    x = sample({"type": "polytope", "A_ub": rows, "b_ub": [0] * 5 + [1]}, **RUN).arrays["samples"]
    k = np.arange(1, 6)
    assert misses(np.dstack([x, x**2]), np.append(k / 6, k * (k + 1) / 42)).max() < LIMIT


@pytest.mark.parametrize("backend", BACKENDS)
def test_a_gaussian_is_exact_in_the_far_tail_and_without_bounds(backend):
    problem = box((0, None), (10, 11), (-1001, -1000), (None, None), (None, None))
    covariance = np.eye(5)
    covariance[3:, 3:] = [[4, 1.8], [1.8, 1]]
    density = {"type": "gaussian", "mean": [0, 0, 0, 3, -2], "covariance": covariance.tolist()}
    x = sample(problem, backend, density=density, **RUN).arrays["samples"]
    u, v = x[:, :, 3] - 3, x[:, :, 4] + 2
    values = np.dstack([x, x[:, :, 0] ** 2, u * u, u * v])
    assert misses(values, [0.797885, 10.098068, -1000.001, 3, -2, 1, 4, 1.8]).max() < LIMIT


def test_an_exponential_is_exact_however_steep():
    density = {"type": "exponential", "c": [2, 0.5, -1e6, 0]}
    outcome = sample(box((0, 1), (0, None), (0, 1), (0, 1)), density=density, chains=32)
    x = outcome.arrays["samples"]
    assert misses(np.dstack([x, x[:, :, 1] ** 2]), [0.343482, 2, 1 - 1e-6, 0.5, 8]).max() < LIMIT
    assert outcome.findings.converged


def test_slopes_that_the_equalities_cancel_do_not_hold_flights_back():
    """On the simplex, adding 10⁶ to every rate changes nothing."""
    outcome = sample(simplex(6), density={"type": "exponential", "c": [1e6] * 6}, **RUN)
    assert outcome.findings.converged and simplex_misses(outcome.arrays["samples"]).max() < LIMIT


def test_a_measurement_far_narrower_than_the_body():
    """Given x0 = 0.4, the others fill a simplex of 0.6."""
    seen = [{"terms": {"x0": 1}, "mean": 0.4, "sd": 1e-7}]
    outcome = sample(simplex(5), density={"type": "measurements", "measurements": seen}, **RUN)
    x = outcome.arrays["samples"]
    z = (x[:, :, :1] - 0.4) / 1e-7
    assert misses(np.dstack([z, z**2]), [0, 1]).max() < LIMIT
    assert outcome.findings.converged and simplex_misses(x[:, :, 1:] / 0.6).max() < LIMIT


@pytest.mark.usefixtures("small_chunks")
@pytest.mark.parametrize("backend", ["numba", "torch"])
def test_a_seed_gives_the_same_bytes_also_after_resuming(backend):
    request = job(birkhoff(5), chains=10, samples=60, thinning=2, burn_in=3)
    request |= {"backend": backend, "shards": 2}
    whole = run(request, threads=2).arrays["samples"]
    assert whole.tobytes() == run(request, threads=2, resume=True).arrays["samples"].tobytes()
    assert len(set(whole[:, -1, 0])) == 10


def test_chains_leave_a_start_at_a_vertex():
    outcome = sample(simplex(8), start=[1] + [0] * 7, chains=32)
    assert codes(outcome) == ["start_moved"]
    assert simplex_misses(outcome.arrays["samples"]).max() < LIMIT


def test_a_body_without_a_sparse_centre_is_prepared_as_a_dense_one(monkeypatch):
    monkeypatch.setattr(centre, "NEWTON_STEPS", 0)
    outcome = sample(simplex(4))
    assert outcome.findings.converged and not isinstance(outcome.plan.body, SparseBody)


def test_mirrors_that_do_not_fit_are_refused_with_their_size():
    with pytest.raises(Refusal, match="6,000 facets in dimension 5,999 needs at least 144,000,000"):
        run(job(simplex(6000)), limits=Limits(memory_bytes=10**8))
