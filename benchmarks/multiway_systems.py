"""The systems that the multiway benchmarks solve, and how they reach the service."""

import io
import os
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.io import mmread

from benchmarks.harness import Skip


def jpwh_991() -> sparse.csr_array:
    folder = os.environ.get("MANYWALKS_TEST_DATA")
    if not folder:
        raise Skip("MANYWALKS_TEST_DATA does not name the folder that holds matrices/jpwh_991.mtx")
    return sparse.csr_array(mmread(Path(folder, "matrices", "jpwh_991.mtx")))


def jacobi(matrix: sparse.csr_array, side: str = "left") -> sparse.csr_array:
    """I − D⁻¹·A or I − A·D⁻¹."""
    inverse = sparse.diags_array(1 / matrix.diagonal())
    rest = sparse.diags_array(matrix.diagonal()) - matrix
    iteration = sparse.csr_array(inverse @ rest if side == "left" else rest @ inverse)
    iteration.eliminate_zeros()
    return iteration


def grid(side: int, radius: float) -> sparse.csr_array:
    """The five-point operator on side × side points, shifted so that ρ(|H|) is about `radius`."""
    line = sparse.diags_array([np.ones(side - 1)] * 2, offsets=[-1, 1])
    return sparse.csr_array(4 / radius * sparse.eye_array(side**2) - sparse.kronsum(line, line))


def scattered(size: int, radius: float, even: bool = True) -> sparse.csr_array:
    """H with ten positive entries a row at random places.

    If `even`, every row sums to `radius`; otherwise the sums vary about it, and many exceed 1.
    """
    random = np.random.default_rng(size)
    values = random.random((size, 10))
    values *= radius / (values.sum(axis=1, keepdims=True) if even else 5)
    columns = random.integers(0, size, 10 * size, dtype=np.int32)
    starts = np.arange(0, 10 * size + 1, 10, dtype=np.int32)
    matrix = sparse.csr_array((values.ravel(), columns, starts), shape=(size, size))
    matrix.sum_duplicates()
    return matrix


def upload(service, value) -> dict:
    file = io.BytesIO()
    if sparse.issparse(value):
        sparse.save_npz(file, value, compressed=False)
        return service.upload(file.getvalue(), "matrix.npz")
    np.save(file, value)
    return service.upload(file.getvalue(), "vector.npy")


def solve(service, problem: dict, seed: int = 1, backend: str = "numba", **options):
    request = {"kind": "multiway", "problem": problem, "options": options}
    return service.run(request | {"seed": seed, "backend": backend})


def computing_seconds(result: dict) -> float:
    """Everything but reading: admission, set-up, pilots, walks and the summary."""
    return sum(spent for phase, spent in result["timings"].items() if phase != "read_seconds")
