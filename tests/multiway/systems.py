"""Systems with known answers, and the ways in which the tests submit them."""

import numpy as np
import pytest
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import sparse
from scipy.io import mmread
from scipy.sparse.linalg import spsolve

from schemas.errors import Refusal
from tests.support import local
from tests.support.data import data_file
from workers.broker.hardware import find_gpus
from workers.multiway.prepare.splitting import split
from workers.multiway.problem.system import System

H1 = [[0.75, 0.4], [0.2, 0]]
H2 = [[0.85, 0.4], [0.2, 0]]
ABSORBING = [[0.5, 0.3, 0], [0, 0, 0.8], [0, 0, 0]]
SIGNED = [[0.2, -0.5, 0, 0.1], [0.3, 0, -0.4, 0], [0, 0, 0, 0], [-0.6, 0.7, 0, 0]]
SIGNED_B = [1, 0, -2, 0]
SIGNED_WEIGHTS = [0, 1, 0, -3]

ENTRIES = st.sampled_from([0, 0, 0, 1e-6, 0.1, -0.25, 0.3, 0.5, -0.5, 1, 3])
MATRICES = st.integers(1, 6).flatmap(lambda n: arrays(float, (n, n), elements=ENTRIES))

no_gpu = pytest.mark.skipif(not find_gpus()[0], reason="there is no CUDA device")
BACKENDS = [
    pytest.param({"backend": "numba", "device": "cpu"}, id="numba"),
    pytest.param({"backend": "torch", "device": "cpu"}, id="torch"),
    pytest.param({"backend": "torch", "device": "cuda"}, id="cuda", marks=no_gpu),
]


def functional(weights=None):
    return {"type": "functional", "weights": None if weights is None else list(weights)}


def components(*indices):
    return {"type": "components", "indices": list(indices)}


def top(count):
    return {"type": "top", "count": count}


def named(**values):
    return {"type": "named", "values": values}


def inline(matrix):
    if not sparse.issparse(matrix):
        return np.asarray(matrix, float).tolist()
    entries = matrix.tocoo()
    fields = {"row": entries.row, "col": entries.col, "data": entries.data}
    return {"type": "coo", "shape": list(matrix.shape)} | {k: v.tolist() for k, v in fields.items()}


def fixed_point(H, b=None, target=None):
    b = None if b is None else np.asarray(b, float).tolist()
    return {"type": "fixed_point", "H": inline(H), "b": b, "target": target}


def linear_system(A, b=None, target=None):
    b = None if b is None else np.asarray(b, float).tolist()
    return {"type": "linear_system", "A": inline(A), "b": b, "target": target}


def estimator_of(H, b, target, transposed=False):
    system = System("fixed_point", sparse.csr_array(H), np.asarray(b, float), target)
    return split(system, transposed).aimed(target)


def solution(H, b=None):
    H = sparse.csc_array(H if sparse.issparse(H) else np.array(H, float))
    b = np.ones(H.shape[0]) if b is None else np.array(b, float)
    return spsolve(sparse.eye_array(H.shape[0], format="csc") - H, b)


def with_mean_one(H):
    """b = e, and weights that make the functional 1."""
    x = solution(H)
    return fixed_point(H, target=functional([1 / x.sum()] * len(x)))


def request(problem, seed=1, on=None, **options):
    return {"kind": "multiway", "problem": problem, "options": options, "seed": seed} | (on or {})


def run(problem, seed=1, on=None, **options):
    """In this process."""
    return local.run(request(problem, seed, on, **options))


def refusal(problem, on=None, **options):
    with pytest.raises(Refusal) as caught:
        run(problem, on=on, **options)
    return caught.value


def codes(result):
    return [warning["code"] for warning in result["warnings"]]


def deviations(result, truth):
    """Each error in standard errors; 0 where the estimate is exact but for rounding.

    A result that has noticed a fault widens its errors, which must not help a wrong sampler pass.
    """
    errors = result["standard_error"]
    if "hidden_variance" in codes(result):
        errors = np.sqrt(np.array(result["sample_variance"]) / result["walks"])
    gap = np.abs(np.array(result["estimate"]) - truth)
    exact = gap <= 1e-9 * np.abs(truth)
    return np.where(exact, 0, gap / np.maximum(errors, 1e-200 * (1e-100 + gap)))


def radius_of(matrix):
    return np.abs(np.linalg.eigvals(np.abs(matrix))).max()


def scattered(size, radius, seed=0, per_row=5, signed=False):
    """Entries at random places, in rows whose absolute sums vary about `radius`."""
    random = np.random.default_rng(seed)
    values = random.random(size * per_row) * 2 * radius / per_row
    values *= random.choice([-1, 1], len(values)) if signed else 1
    places = np.arange(size).repeat(per_row), random.integers(size, size=len(values))
    return sparse.csr_array((values, places), shape=(size, size))


def ring(size, radius):
    """Each state leads to its two neighbours."""
    forward = sparse.eye_array(size, k=1) + sparse.eye_array(size, k=1 - size)
    return sparse.csr_array(radius / 2 * (forward + forward.T))


def public_matrix(name):
    return sparse.csr_array(mmread(data_file(f"matrices/{name}.mtx")))


def scaled(A, side="left"):
    inverse, rest = sparse.diags_array(1 / A.diagonal()), sparse.diags_array(A.diagonal()) - A
    H = sparse.csr_array(inverse @ rest if side == "left" else rest @ inverse)
    H.eliminate_zeros()
    return H


def trimmed(name, side="left"):
    """Scaled, without the states whose rows are empty."""
    H = scaled(public_matrix(name), side)
    kept = np.flatnonzero(np.diff(H.indptr))
    return sparse.csr_array(H[kept][:, kept])
