"""Polytopes with known answers, and the checks that the tests share."""

from dataclasses import dataclass
from math import lgamma

import numpy as np
import pytest
import torch
from scipy import stats

from tests.support.local import run

NO_GPU = pytest.mark.skipif(not torch.cuda.is_available(), reason="there is no CUDA GPU")
BACKENDS = [
    pytest.param(("numba", "cpu"), id="numba"),
    pytest.param(("torch", "cpu"), id="torch"),
    pytest.param(("torch", "cuda:0"), id="cuda", marks=NO_GPU),
]
WALKS = [
    pytest.param({"walk": walk, "directions": directions}, id=f"{walk}-{directions}")
    for walk in ("hit_and_run", "coordinate")
    for directions in ("shared", "independent")
] + [pytest.param({"walk": "billiard"}, id="billiard")]
RUN = {"chains": 128, "samples": 128 * 60}
# In standard errors.
LIMIT = 4.5


def box(*bounds):
    return {"type": "polytope", "bounds": [list(pair) for pair in bounds]}


def cube(n):
    return box(*[(-1, 1)] * n)


def simplex(n):
    return {"type": "polytope", "A_eq": [[1] * n], "b_eq": [1], "bounds": [0, None]}


def birkhoff(n):
    """Matrices with no negative entry, whose rows and columns add up to 1."""
    sums = np.vstack([np.kron(np.eye(n), np.ones(n)), np.kron(np.ones(n), np.eye(n))])
    return {"type": "polytope", "A_eq": sums.tolist(), "b_eq": [1] * 2 * n, "bounds": [0, None]}


def gaussian(covariance):
    return {"density": {"type": "gaussian", "covariance": covariance}}


def job(problem, seed=1, **options):
    return {"kind": "mhar", "problem": problem, "seed": seed, "options": options}


def sample(problem, backend=("numba", "cpu"), seed=1, **options):
    name, device = backend
    return run(job(problem, seed, **options) | {"backend": name}, device=device)


def codes(outcome):
    return [warning.code for warning in outcome.warnings]


def misses(values, exact):
    """How far the means of (chains, draws, k) are from `exact`, in errors from the chains alone."""
    means = values.mean(axis=1)
    assert len(means) >= 16
    return np.abs(means.mean(axis=0) - exact) / (means.std(axis=0, ddof=1) / len(means) ** 0.5)


def simplex_misses(draws):
    """Each coordinate is Beta(1, n − 1), and n times the least is too."""
    n = draws.shape[2]
    law = stats.beta(1, n - 1)
    ranks = law.cdf(np.dstack([draws, n * draws.min(axis=2)]))
    return misses(np.dstack([ranks, ranks**2]), np.repeat([1 / 2, 1 / 3], n + 1))


@dataclass
class Planted:
    """A simplex or a box in disguise."""

    problem: dict
    dimension: int
    mean: np.ndarray
    sd: np.ndarray
    log_volume: float


def planted(seed, dimension, hidden, decades, offset):
    """Rotated into `hidden` more dimensions, shifted, cluttered with rows, and given odd units."""
    random = np.random.default_rng(seed)
    k, n = dimension, dimension + hidden
    if random.random() < 0.5:
        A, b = np.vstack([-np.eye(k), np.ones(k)]), np.append(np.zeros(k), 1.0)
        mean, log_volume = np.full(k, 1 / (k + 1)), -lgamma(k + 1)
        covariance = (np.eye(k) * (k + 1) - 1) / ((k + 1) ** 2 * (k + 2))
    else:
        A, b = np.vstack([-np.eye(k), np.eye(k)]), np.append(np.zeros(k), np.ones(k))
        mean, log_volume, covariance = np.full(k, 0.5), 0.0, np.eye(k) / 12
    mixes = random.random((3, len(A))) * (random.random((3, len(A))) < 0.5)
    A = np.vstack([A, A[:2], mixes @ A, np.zeros(k)])
    b = np.concatenate([b, b[:2], mixes @ b + [0, 0.1, 1e6], [random.integers(2)]])
    A = np.hstack([A, random.normal(size=(len(A), hidden)) * (random.random() < 0.5)])

    flat, stated = np.eye(n)[k:], random.integers(hidden + 1)
    equalities = np.vstack(
        [flat[:stated], random.normal(size=(min(stated, 2), stated)) @ flat[:stated]]
    )
    pairs = random.integers(stated, hidden + 1)
    # The last directions are closed by a cycle of rows, no two of which are parallel.
    cycle = -random.uniform(0.5, 2, hidden - pairs) @ flat[pairs:]
    closing = np.vstack([flat[stated:], -flat[stated:pairs], cycle])
    A, b = np.vstack([A, closing]), np.append(b, np.zeros(len(closing)))

    rotated = random.random() < 0.7
    turn = (
        np.linalg.qr(random.normal(size=(n, n)))[0] if rotated else np.eye(n)[random.permutation(n)]
    )
    shift, units = offset * random.normal(size=n), 10.0 ** random.uniform(-decades, decades, n)

    def disguised(rows, sides):
        rows, order = rows @ turn.T, random.permutation(len(rows))
        weights = 10.0 ** random.uniform(-decades, decades, len(rows))
        rows, sides = rows * weights[:, None] / units, (sides + rows @ shift) * weights
        return rows[order].tolist(), sides[order].tolist()

    problem = {"type": "polytope"}
    problem["A_ub"], problem["b_ub"] = disguised(A, b)
    problem["A_eq"], problem["b_eq"] = disguised(equalities, np.zeros(len(equalities)))
    if random.random() < 0.5:
        reach = k * 10.0 ** random.uniform(0, 6, n)
        problem["bounds"] = (np.array([shift - reach, shift + reach]) * units).T.tolist()
    span = units[:, None] * turn[:, :k]
    sorted_span = span[np.argsort(-np.abs(span).max(axis=1))]
    return Planted(
        problem,
        dimension,
        mean=units * shift + span @ mean,
        sd=np.sqrt(np.einsum("ij,jk,ik->i", span, covariance, span)),
        log_volume=log_volume + np.log(np.abs(np.linalg.qr(sorted_span)[1].diagonal())).sum(),
    )


def worst_violation(problem, draws):
    """The largest excess of any row over its side, as a share of that row's terms."""
    points, worst = draws.reshape(-1, draws.shape[-1]), 0.0
    sizes = np.abs(points).max(axis=0)
    for left, right in (("A_ub", "b_ub"), ("A_eq", "b_eq")):
        if problem.get(left):
            A, b = np.array(problem[left]), np.array(problem[right])
            excess = points @ A.T - b
            excess = np.abs(excess) if left == "A_eq" else excess
            worst = max(worst, (excess / (np.abs(A) @ sizes + np.abs(b) + 1e-300)).max())
    return worst
