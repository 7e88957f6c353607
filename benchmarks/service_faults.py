"""The service: faults, cancelling and limits"""

import gzip
import resource
import tempfile
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import psutil

from benchmarks.harness import table
from tests.support import jobs
from tests.support.faults import check_ended_once, part, storm, under_way
from tests.support.service import Service, eventually

Request = dict[str, Any]


def _storm(folder: str) -> str:
    with Service(folder, workers=2) as service:
        began = time.monotonic()
        ended, kills = storm(service, 500, seconds_between_kills=3, effort=6)
        seconds = time.monotonic() - began
        check_ended_once(service, ended)
    victims = ", ".join(f"{name} {count}" for name, count in sorted(kills.items()))
    return (
        f"{len(ended)} mixed jobs on two workers with default settings, in {seconds:.0f} s, under "
        f"`kill -9` at random ({victims}). Each ended once with a whole and right result; "
        f"{sum(job['attempts'] > 1 for job in ended)} needed more than one attempt."
    )


def _recovery(service: Service) -> list[list[Any]]:
    service.stop()
    began = time.monotonic()
    service.start()
    rows = [["`serve` is ready, kernels cached", time.monotonic() - began]]
    job = under_way(service, service.submit(jobs.lasting(20)), 0.2)
    part(service, "worker").kill()
    began = time.monotonic()
    eventually(lambda: service.job(job)["attempts"] == 2)
    rows.append(["A job runs again after `kill -9` of its worker", time.monotonic() - began])
    service.http.delete(f"/v1/jobs/{job['id']}")
    return rows


def _cancels(service: Service) -> list[list[Any]]:
    """The job shows as cancelled at once; this times how long its computing goes on."""
    lines = b"".join(b"%d %d 0.01\n" % (n + 1, (7 * n) % 10**5 + 1) for n in range(10**5))
    header = b"%%MatrixMarket matrix coordinate real general\n100000 100000 20000000\n"
    large = service.upload(header + lines * 200)
    rows = np.random.default_rng(0).normal(size=(2000, 400))
    dense = {"type": "polytope", "A_ub": rows.tolist(), "b_ub": [1] * len(rows)}
    many = jobs.cube(100, samples=10**6, chains=64, walk="coordinate", thinning=1, burn_in=100)
    phases: list[tuple[str, Request, Callable[[str], bool]]] = [
        (
            "reading",
            {"kind": "multiway", "problem": {"type": "pagerank", "graph": large}},
            "reading".__eq__,
        ),
        (
            "preparing",
            {"kind": "mhar", "problem": dense},
            lambda now: now not in ("reading", "starting"),
        ),
        ("sampling", jobs.endless(), "sampling".__eq__),
        ("writing", many, "writing".__eq__),
        ("summarizing", many, "summarizing".__eq__),
    ]
    found = []
    for name, request, reached in phases:
        service.run(jobs.tiny("mhar"))
        compute, job = part(service, "compute"), service.submit(request)
        eventually(
            lambda job=job, reached=reached: (
                (seen := service.job(job))["status"] == "running"
                and reached(seen["progress"]["phase"])
            )
        )
        began = time.monotonic()
        assert service.http.post(f"/v1/jobs/{job['id']}/cancel").json()["status"] == "cancelled"
        found.append([f"Computing stops after a cancel while {name}", _quiet_at(compute) - began])
    return found


def _quiet_at(process: Any) -> float:
    """When the process died, or last used the processor."""
    last, used = time.monotonic(), None
    while time.monotonic() - last < 0.5:
        try:
            now = process.cpu_times()[:2]
        except psutil.Error:
            break
        last, used = (time.monotonic() if now != used else last), now
        time.sleep(0.01)
    return last


def _refusals(folder: str) -> list[list[Any]]:
    bomb = gzip.compress(bytes(10**7)) * 250
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))
    xml = f'<?xml version="1.0"?><!DOCTYPE sbml [<!ENTITY e0 "x">{entities}]><sbml>&e12;</sbml>'
    header = b"%%MatrixMarket matrix coordinate real general\n9999999999 9999999999 1\n1 1 1\n"
    shape = {"type": "coo", "shape": [10**10] * 2, "row": [], "col": [], "data": []}
    with Service(folder, max_memory_bytes=10**9) as service:
        for name in ("api", "compute"):
            process = part(service, name)
            process.rlimit(resource.RLIMIT_DATA, (process.memory_info().data + 10**9,) * 2)

        def post(path: str, **body: Any) -> str:
            answer = service.http.post(path, **body)
            error = answer.json() if answer.is_error else service.ended(answer.json())["error"]
            return str(error["code"])

        def job(kind: str, problem: Request) -> str:
            return post("/v1/jobs", json={"kind": kind, "problem": problem})

        inputs: dict[str, Callable[[], str]] = {
            "a body of 65 MB": lambda: post("/v1/jobs", content=b" " * 65_000_000),
            "JSON nested a million deep": lambda: post("/v1/jobs", content=b"[" * 10**6),
            "a gzip file of 2.5 GB unzipped": lambda: post("/v1/files", content=bomb),
            "XML entities of 1 TB": lambda: job("mhar", service.upload(xml.encode(), "a.xml")),
            "a file header of 10¹⁰ rows": lambda: job(
                "multiway", {"type": "linear_system", "A": service.upload(header)}
            ),
            "a sparse shape of 10¹⁰ rows": lambda: job("pns", {"type": "qubo", "Q": shape}),
            "10¹² samples": lambda: post("/v1/jobs", json=jobs.cube(samples=10**12)),
        }
        rows = []
        for name, send in inputs.items():
            began = time.monotonic()
            code = send()
            rows.append([f"`{code}` for {name}, with 1 GB to spare", time.monotonic() - began])
    return rows


def main() -> str:
    with tempfile.TemporaryDirectory() as folder:
        with Service(f"{folder}/calm") as service:
            rows = _recovery(service) + _cancels(service)
        rows += _refusals(f"{folder}/capped")
        return _storm(f"{folder}/storm") + "\n\n" + table(["Until", "Seconds"], rows)
