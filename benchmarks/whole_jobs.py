"""Whole jobs, from upload to download"""

import io
import tempfile
import time
from typing import Any

import numpy as np
from scipy import io as scipy_io
from scipy import sparse

from benchmarks.harness import table
from tests.support.service import Service

PHASES = ("read", "prepare", "sample", "summarize")
Case = tuple[str, bytes, str, dict[str, Any], str]


def _matrix_market(matrix: Any) -> bytes:
    file = io.BytesIO()
    scipy_io.mmwrite(file, matrix)
    return file.getvalue()


def _cases(scale: int) -> list[Case]:
    """For each kind: its name, a matrix file, the field that takes it, a request and an array."""
    rng = np.random.default_rng(0)
    samples, unknowns, bits = 10_000 * scale, 10_000 * scale, 200 * scale
    polytope = {"type": "polytope", "b_ub": [1] * 150, "bounds": [-1, 1]}
    links = sparse.random_array((unknowns, unknowns), density=10 / unknowns, rng=rng)
    qubo = sparse.random_array((bits, bits), density=5 / bits, rng=rng, data_sampler=rng.normal)
    return [
        (
            f"mhar: 50 variables, 250 rows, {samples:,} samples",
            _matrix_market(rng.normal(size=(150, 50))),
            "A_ub",
            {"kind": "mhar", "problem": polytope, "options": {"samples": samples}},
            "samples",
        ),
        (
            f"multiway: PageRank of {unknowns:,} nodes",
            _matrix_market(links),
            "graph",
            {"kind": "multiway", "problem": {"type": "pagerank"}},
            "solution",
        ),
        (
            f"pns: sampling a sparse QUBO of {bits:,} bits",
            _matrix_market(qubo),
            "Q",
            {"kind": "pns", "problem": {"type": "qubo"}},
            "samples",
        ),
    ]


def _row(service: Service, case: Case) -> list[Any]:
    name, file, field, request, array = case
    began = time.perf_counter()
    problem = request["problem"] | {field: service.upload(file, "matrix.mtx")}
    done = service.run(request | {"problem": problem, "seed": 1})
    finished = time.perf_counter()
    done.download(array)
    ended = time.perf_counter()
    phases = [done.result["timings"][f"{phase}_seconds"] for phase in PHASES]
    rest = finished - began - sum(phases)
    return [name, *phases, rest, ended - finished, ended - began, str(done.result["converged"])]


def main() -> str:
    rows = []
    with tempfile.TemporaryDirectory() as folder, Service(folder, cache_bytes=0) as service:
        for usual, large in zip(_cases(1), _cases(10), strict=True):
            _row(service, usual)  # loads the kernels
            rows += [_row(service, usual), _row(service, large)]
    header = ["Job", *map(str.capitalize, PHASES), "Upload, queue, HTTP", "Download", "All"]
    return (
        "Seconds, with default options on all cores, at a usual size and ten times it. The worker "
        "keeps nothing from one job to the next.\n\n" + table([*header, "Converged"], rows)
    )
