"""One job across two workers."""

import tempfile
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from benchmarks.harness import table
from tests.deployment.cluster import Cluster

LEAST_SECONDS = 20.0
AIMED_SECONDS = 23.0
PROBE_SECONDS = 1.5

Request = dict[str, Any]


def polytope(work: int) -> Request:
    problem = {"type": "polytope", "A_eq": [[1] * 100], "b_eq": [1], "bounds": [0, None]}
    options = {
        "walk": "hit_and_run",
        "chains": 256,
        "samples": 256 * 40,
        "thinning": work,
        "burn_in": 4 * work,
    }
    return {"kind": "mhar", "problem": problem, "options": options}


def linear_system(work: int) -> Request:
    H = np.random.default_rng(0).uniform(0, 1, (100, 100))
    H *= np.linspace(0.9, 0.99, 100)[:, None] / H.sum(axis=1, keepdims=True)
    problem = {
        "type": "fixed_point",
        "H": H.tolist(),
        "b": np.cos(np.arange(100)).tolist(),
        "target": {"type": "components", "indices": [0]},
    }
    return {"kind": "multiway", "problem": problem, "options": {"ways": 2, "walks": 5000 * work}}


def qubo(work: int) -> Request:
    problem = {"type": "qubo", "Q": np.random.default_rng(0).normal(0, 0.1, (100, 100)).tolist()}
    options = {
        "algorithm": "metropolis",
        "tempering": False,
        "chains": 256,
        "samples": 256 * 40,
        "steps": 1000 * work,
    }
    return {"kind": "pns", "problem": problem, "options": options}


JOBS = {
    "mhar: simplex 100": polytope,
    "multiway: one component of 100": linear_system,
    "pns: dense QUBO of 100 bits": qubo,
}


def _timed(cluster: Cluster, request: Request, shards: int) -> tuple[float, dict[str, Any]]:
    began = time.perf_counter()
    result = cluster.api.run(request | {"shards": shards, "seed": 1}).result
    assert result["shards"] == shards
    return time.perf_counter() - began, result


def _row(cluster: Cluster, name: str, job: Callable[[int], Request]) -> list[object]:
    work = 20
    for _ in range(2):
        _timed(cluster, job(work), 2)  # so that both workers have loaded the kernels
    while True:
        alone, one = _timed(cluster, job(work), 1)
        if alone >= LEAST_SECONDS:
            break
        spent = one["timings"]["sample_seconds"]
        aim = AIMED_SECONDS if spent > PROBE_SECONDS else 1.5 * PROBE_SECONDS
        work = int(work * min(aim / spent, 20))
    together, two = _timed(cluster, job(work), 2)
    converged = one["converged"] and two["converged"]
    return [name, alone, together, alone / together, two["steps"] / one["steps"], converged]


def main() -> str:
    with tempfile.TemporaryDirectory() as folder, Cluster(folder) as cluster:
        rows = [_row(cluster, name, job) for name, job in JOBS.items()]
    header = ["Job", "One shard, s", "Two shards, s", "Speed-up", "Steps, two ÷ one", "Converged"]
    return (
        "A separate API and two one-thread workers share only `redis-server` and moto's S3 server, "
        "all on one machine. Times run from submission to result, one run each.\n\n"
        + table(header, rows)
    )
