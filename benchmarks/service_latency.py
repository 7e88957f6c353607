"""The service: cost of a job, and answering under load"""

import json
import os
import socket
import statistics
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import httpx
import numpy as np

from benchmarks.harness import table
from schemas.settings import Settings
from tests.support import jobs
from tests.support.faults import part
from tests.support.service import Process, RedisServer, Service, free_port
from workers.broker import keys, lifecycle
from workers.broker.broker import Broker
from workers.broker.records import JobRecord, new_job_id

KINDS = ("mhar", "multiway", "pns")
ROUNDS = 200


def _milliseconds(call: Callable[[], object]) -> float:
    began = time.perf_counter()
    call()
    return 1e3 * (time.perf_counter() - began)


def _tiny_jobs(service: Service, redis: RedisServer) -> str:
    port, tools = free_port(), Path(sys.executable).parent
    env = os.environ | {"RQ_REDIS_URL": redis.url}
    api = [tools / "uvicorn", "benchmarks.bare_service:app", "--port", str(port), "--no-access-log"]
    worker = [tools / "rq", "worker", "bare", "--worker-class", "rq.SimpleWorker", "--quiet"]
    with (
        Process(api, service.folder / "bare.log", env) as bare,
        Process(worker, service.folder / "rq.log", env) as stock,
        httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=30) as http,
    ):
        bare.await_output("running on")
        calls: dict[str, Callable[[], object]] = {
            "bare FastAPI + RQ no-op": lambda: http.get(
                f"/jobs/{http.post('/jobs').json()}"
            ).raise_for_status()
        }
        calls |= {kind: partial(service.run, jobs.tiny(kind)) for kind in KINDS}
        rounds = [[_milliseconds(call) for call in calls.values()] for _ in range(ROUNDS)]
        stock.kill()  # its subscription can hold up a gentle exit for a minute
    medians = np.median(rounds, axis=0)
    rows = [[name, ms, ms / medians[0]] for name, ms in zip(calls, medians, strict=True)]
    return (
        f"From submission to result, two requests each; medians of {ROUNDS} turns on one Redis. "
        "The bare job runs on RQ's `SimpleWorker`, its fastest.\n\n"
        + table(["Job", "ms", "× bare"], rows)
    )


def _poll_while(service: Service, job: dict[str, str], busy: Callable[[], object]) -> list[float]:
    with ThreadPoolExecutor(1) as pool:
        work, times = pool.submit(busy), []
        while not work.done():
            times.append(_milliseconds(lambda: service.job(job)))
            time.sleep(0.002)
        work.result()
    return times


def _polling(service: Service) -> str:
    job = service.submit(jobs.tiny("pns") | {"device": "cuda"})  # it waits: no worker has a GPU
    matrix = np.random.default_rng(0).normal(size=(1700, 1700)).tolist()
    body = json.dumps({"kind": "pns", "device": "cuda", "problem": {"type": "qubo", "Q": matrix}})
    content = body.encode()

    def submit_large() -> None:
        for _ in range(3):
            httpx.post(f"{service.url}/v1/jobs", content=content, timeout=60).raise_for_status()

    def wait_in_a_crowd() -> None:
        request = f"GET /v1/jobs/{job['id']} HTTP/1.1\r\nHost: localhost\r\nPrefer: wait=6\r\n\r\n"
        with ExitStack() as stack:
            address = ("127.0.0.1", service.http.base_url.port)
            crowd = [stack.enter_context(socket.create_connection(address)) for _ in range(200)]
            for client in crowd:
                client.sendall(request.encode())
            assert all(client.recv(12) == b"HTTP/1.1 200" for client in crowd)

    loads = {
        "nothing else": lambda: time.sleep(2),
        f"three submissions of {len(content) / 1e6:.0f} MB": submit_large,
        "200 clients waiting": wait_in_a_crowd,
    }
    rows = []
    for name, load in loads.items():
        times = _poll_while(service, job, load)
        rows.append([name, len(times), *np.percentile(times, [50, 99, 100]).tolist()])
    return "Polling one job.\n\n" + table(
        ["Meanwhile", "Polls", "Median ms", "99th percentile ms", "Worst ms"], rows
    )


def _listing(service: Service, redis: RedisServer) -> str:
    broker = Broker(Settings(redis_url=redis.url, data_dir=service.folder))
    template = {"owner": "open", "kind": "pns", "seed": 0, "timeout_seconds": 1, "queue": "cuda"}
    rare = broker.jobs.create(JobRecord(id=new_job_id(), label="rare", **template))
    broker.jobs.change(rare.id, lambda job, _: lifecycle.end(job, "cancelled"))
    rows = []
    for total in (1000, 100_000):
        while missing := total - broker.redis.zcard(keys.index("open", None)):
            # Records and indexes are all that a listing reads, and go in much faster without tasks.
            with broker.redis.pipeline(transaction=False) as pipe:
                for _ in range(min(missing, 1000)):
                    record = rare.model_copy(update={"id": new_job_id(), "label": None})
                    broker.jobs._write_record(pipe, record.id, None, record)
                pipe.execute()
        queries = ("", "?status=cancelled&kind=pns&label=rare")
        gets = [partial(service.http.get, f"/v1/jobs{query}") for query in queries]
        rows.append(
            [total, *(statistics.median(_milliseconds(g) for _ in range(200)) for g in gets)]
        )
    return "Listing; medians of 200.\n\n" + table(
        ["Jobs stored", "Newest 50, ms", "One old job by three filters, ms"], rows
    )


def _downloads(service: Service) -> str:
    options = {"chains": 64, "walk": "coordinate", "thinning": 1, "burn_in": 100}
    job = service.run(jobs.cube(100, samples=2_500_000, **options)).job
    api, rows = part(service, "api"), []
    small = service.run(jobs.tiny("mhar"))
    unloaded = api.memory_info().rss
    small.download("samples", format="parquet")
    loading = (api.memory_info().rss - unloaded) / 1e6
    for form in ("npy", "parquet", "csv"):
        before, peak, size, done = api.memory_info().rss, [0], 0, threading.Event()

        def watch(peak: list[int] = peak, done: threading.Event = done) -> None:
            while not done.wait(0.01):
                peak[0] = max(peak[0], api.memory_info().rss)

        threading.Thread(target=watch).start()
        began = time.perf_counter()
        path = f"/v1/jobs/{job['id']}/arrays/samples?format={form}"
        with service.http.stream("GET", path) as answer:
            size = sum(map(len, answer.iter_raw()))
        done.set()
        rows.append([form, size / 1e9, time.perf_counter() - began, (peak[0] - before) / 1e6])
    service.http.delete(f"/v1/jobs/{job['id']}")
    return (
        "Downloading a 2 GB array, in this order. The table leaves out the "
        f"{loading:.0f} MB that the API takes once, to load Arrow and NumPy.\n\n"
        + table(["Format", "GB sent", "Seconds", "Growth of the API's memory, MB"], rows)
    )


def main() -> str:
    with (
        tempfile.TemporaryDirectory() as folder,
        RedisServer(folder) as redis,
        Service(folder, redis_url=redis.url) as service,
    ):
        parts = [_tiny_jobs(service, redis), _polling(service), _downloads(service)]
        return "\n\n".join([*parts, _listing(service, redis)])
