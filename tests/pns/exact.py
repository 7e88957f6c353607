"""Models with known answers, and the test of draws against a known law."""

import numpy as np
import pytest

from tests.support import local

LIMIT = 5.0  # standard errors

RING = {
    "type": "continuous",
    "log_density": "-(x^2 + y^2 - 9)^2 / (2 * 0.1^2)",
    "variables": ["x", "y"],
}


def _has_cuda():
    import torch

    return torch.cuda.is_available()


BACKENDS = [
    "numba",
    "torch",
    pytest.param("cuda", marks=pytest.mark.skipif(not _has_cuda(), reason="no CUDA device")),
]


def request(problem, seed=0, **options):
    return {"kind": "pns", "problem": problem, "options": options, "seed": seed}


def run(problem, backend="numba", seed=0, **options):
    body = request(problem, seed, **options) | {"backend": backend.replace("cuda", "torch")}
    return local.run(body, device="cuda:0" if backend == "cuda" else "cpu")


def codes(outcome):
    return [warning.code for warning in outcome.warnings]


def qubo(Q):
    return {"type": "qubo", "Q": np.asarray(Q, float).tolist(), "sense": "maximize"}


def density(expression, variables="x", **more):
    return {"type": "continuous", "log_density": expression, "variables": variables.split(), **more}


def random_qubo(seed, sigma, n=16):
    return np.triu(np.random.RandomState(seed).normal(0, sigma, (n, n)))


WARM = qubo(random_qubo(0, 1))
TWO_WELLS = qubo([[-60, 121], [0, -60]])


def xorsat(seed, n=48):
    """A planted instance with every spin in three clauses of three. Its least value is −n."""
    random = np.random.default_rng(seed)
    planted = random.choice([-1, 1], n)
    while True:
        clauses = np.array([random.permutation(n) for _ in range(3)]).T
        if all(len(set(clause)) == 3 for clause in clauses):
            break
    terms = [{"variables": c.tolist(), "coefficient": -float(planted[c].prod())} for c in clauses]
    return {"type": "polynomial", "vartype": "spin", "terms": terms}


def all_bits(n):
    return (np.arange(2**n)[:, None] >> np.arange(n)) & 1


def numbered(samples):
    """Each state of bits or spins as its row in `all_bits`."""
    return (samples > 0) @ (1 << np.arange(samples.shape[-1]))


def qubo_values(Q):
    x = all_bits(len(Q))
    return ((x @ Q) * x).sum(axis=1)


def boltzmann(f, beta=1.0):
    f = np.asarray(f, float)
    weights = np.exp(beta * np.where(np.isfinite(f), f - f.max(), 0)) * np.isfinite(f)
    return weights / weights.sum()


def shares(states, size, weights=None):
    counts = np.bincount(np.ravel(states), weights, size)
    return counts / counts.sum()


def distance(p, q):
    return np.abs(np.asarray(p) - q).sum() / 2


def misfit(states, law):
    """The largest error of a state's share of (chains, draws), in standard errors.

    The error comes from the spread between chains, and is at least that of independent draws.
    """
    by_chain = np.array([shares(chain, len(law)) for chain in states])
    spread = by_chain.var(axis=0, ddof=1) / len(states)
    independent = (law * (1 - law) + 1 / states.size) / states.size
    return (np.abs(by_chain.mean(axis=0) - law) / np.sqrt(np.maximum(spread, independent))).max()


def mean_misfit(numbers, mean):
    by_chain = numbers.mean(axis=1)
    return abs(by_chain.mean() - mean) / (by_chain.std(ddof=1) / np.sqrt(len(by_chain)))
