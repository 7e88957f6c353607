"""What a job costs Redis."""

import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from redis import Redis

from benchmarks.harness import figure, table
from tests.support.service import RedisServer, Service, Worker, eventually
from workers.sampler import Array

JOBS = 1000
WATCH_SECONDS = 5
TINY = {"kind": "multiway", "problem": {"type": "fixed_point", "H": [[0.5]], "b": [1]}}
CUBE = {"type": "polytope", "bounds": [[0, 1]] * 20}
ENDLESS = {"kind": "mhar", "problem": CUBE, "options": {"thinning": 10**9}}


def _counters(redis: Redis) -> Array:
    """Seconds, then Redis's CPU seconds, commands, bytes on the network and bytes of memory."""
    info = redis.info()
    return np.array(
        [
            time.perf_counter(),
            info["used_cpu_user"] + info["used_cpu_sys"],
            info["total_commands_processed"],
            info["total_net_input_bytes"] + info["total_net_output_bytes"],
            info["used_memory"] - info["mem_clients_normal"],
        ]
    )


def _spent(redis: Redis, action: Callable[[], object]) -> Array:
    before = _counters(redis)
    action()
    return _counters(redis) - before


def _per_second(redis: Redis) -> Array:
    spent = _spent(redis, lambda: time.sleep(WATCH_SECONDS))
    return spent / spent[0] * [1, 1, 1, 1, 0]


def _per_call(redis: Redis, background: Array, call: Callable[[], object]) -> Array:
    spent = _spent(redis, lambda: [call() for _ in range(JOBS)])
    return (spent - spent[0] * background) / JOBS


def main() -> str:
    with tempfile.TemporaryDirectory() as folder, RedisServer(folder) as server:
        redis = Redis.from_url(server.url)
        redis.config_set("appendfsync", "everysec")
        version = redis.info()["redis_version"]
        shared = {"redis_url": server.url, "data_dir": Path(folder, "data")}
        with Service(folder, role="api", **shared) as api:
            api_alone = _per_second(redis)
            with Worker(
                Path(folder, "worker.log"), threads=1, device="cpu", warm_up=False, **shared
            ):
                done = [api.run(TINY) for _ in range(20)][-1]
                idle = _per_second(redis)
                job = _per_call(redis, idle, lambda: api.run(TINY))
                poll = _per_call(redis, idle, lambda: api.job(done.job))
                endless = api.submit(ENDLESS)
                eventually(lambda: api.job(endless)["status"] == "running")
                busy = _per_second(redis) - api_alone
                api.http.post(f"/v1/jobs/{endless['id']}/cancel").raise_for_status()
            queued = _per_call(redis, api_alone, lambda: api.submit(TINY))

    def row(name: str, cost: Array, holds_memory: bool = False) -> list[object]:
        _, cpu, commands, traffic, memory = cost.tolist()
        return [name, 1e3 * cpu, commands, traffic / 1e3, memory / 1e3 if holds_memory else None]

    rows = [
        row("A job, from submission to result", job, holds_memory=True),
        row("A job that is only queued", queued, holds_memory=True),
        row("Asking for a job's status", poll),
        row("An idle worker, each second", idle - api_alone),
        row("A busy worker, each second", busy),
    ]
    return (
        f"Redis {version} on loopback with `appendfsync everysec`, by its own counters, over "
        f"{JOBS:,} jobs or requests sent one at a time, less what the idle service costs.\n\n"
        + table(["", "Redis CPU, ms", "Commands", "Network, kB", "Memory kept, kB"], rows)
        + f"\n\nAt these costs one core of Redis is full at {figure(1 / job[1], 2)} jobs a second "
        f"or {figure(1 / busy[1], 2)} busy workers, and 1 GB holds the records of "
        f"{figure(1e9 / job[4], 2)} jobs. These are extrapolations, not loads that were run."
    )
