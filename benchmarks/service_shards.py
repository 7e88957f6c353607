"""One job across two workers."""

import tempfile
import time
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from benchmarks.harness import table
from tests.deployment.cluster import Cluster

LEAST_SECONDS = 20.0
AIMED_SECONDS = 22.5
PROBE_SECONDS = 1.5
TURNS = 3  # the machine's speed drifts from one long run to the next

Request = dict[str, Any]


def polytope(work: int, walk: str = "hit_and_run") -> Request:
    problem = {"type": "polytope", "A_eq": [[1] * 100], "b_eq": [1], "bounds": [0, None]}
    options = {
        "walk": walk,
        "chains": 512,  # a shard's chains share the cost of each direction, so each needs many
        "samples": 512 * 32,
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


JOBS: dict[str, Callable[[int], Request]] = {
    "mhar: simplex 100, coordinate walk (the default's choice)": partial(
        polytope, walk="coordinate"
    ),
    "mhar: simplex 100, hit-and-run (each shard makes its own directions)": polytope,
    "multiway: one component of 100": linear_system,
    "pns: dense QUBO of 100 bits": qubo,
}


class Run(NamedTuple):
    seconds: float
    busiest_cpu_seconds: float
    result: dict[str, Any]


def _cpu_seconds(cluster: Cluster) -> list[float]:
    computing = [worker.descendants("compute")[0].cpu_times() for worker in cluster.workers]
    return [times.user + times.system for times in computing]


def _timed(cluster: Cluster, request: Request, shards: int) -> Run:
    before, began = _cpu_seconds(cluster), time.perf_counter()
    result = cluster.api.run(request | {"shards": shards, "seed": 1}).result
    seconds = time.perf_counter() - began
    assert result["shards"] == shards
    return Run(seconds, float(np.subtract(_cpu_seconds(cluster), before).max()), result)


def _side_by_side(cluster: Cluster, request: Request) -> float:
    """The seconds for two jobs that share nothing but the machine."""
    began = time.perf_counter()
    for job in [cluster.api.submit(request | {"seed": seed}) for seed in (1, 2)]:
        cluster.api.done(job)
    return time.perf_counter() - began


def _row(cluster: Cluster, name: str, job: Callable[[int], Request]) -> list[object]:
    work = 20
    for _ in range(2):
        _timed(cluster, job(work), 2)  # so that both workers have loaded the kernels
    while (one := _timed(cluster, job(work), 1)).seconds < LEAST_SECONDS:
        spent = one.result["timings"]["sample_seconds"]
        aim = AIMED_SECONDS if spent > PROBE_SECONDS else 1.5 * PROBE_SECONDS
        work = int(work * min(aim / spent, 20))
    return [name, *np.median([_turn(cluster, job, work) for _ in range(TURNS)], axis=0)]


def _turn(cluster: Cluster, job: Callable[[int], Request], work: int) -> list[float]:
    one, two = _timed(cluster, job(work), 1), _timed(cluster, job(work), 2)
    assert abs(two.result["steps"] / one.result["steps"] - 1) < 0.01  # walks have random lengths
    assert one.result["converged"] and two.result["converged"]
    return [
        one.seconds,
        two.seconds,
        two.seconds - two.result["timings"]["sample_seconds"],
        one.seconds / two.seconds,
        one.busiest_cpu_seconds / two.busiest_cpu_seconds,
        one.seconds / _side_by_side(cluster, job(work // 2)),
    ]


def main() -> str:
    with tempfile.TemporaryDirectory() as folder, Cluster(folder, warm_up=False) as cluster:
        rows = [_row(cluster, name, job) for name, job in JOBS.items()]
    header = ["Job", "One shard, s", "Two shards, s", "Of that not sampling, s", "Speed-up"]
    header += ["By CPU time", "By two separate jobs"]
    return (
        "A separate API and two one-thread workers share only `redis-server` and moto's S3 server, "
        "all on one machine. Times run from submission to result, of equally many steps; each "
        "figure is the median of three turns. The speed-up by CPU time is that of the busier "
        "worker. Two separate jobs of half the steps, run at once, show what the machine's two "
        "cores give without any sharding.\n\n" + table(header, rows)
    )
