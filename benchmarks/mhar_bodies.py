"""The polytopes and the service that the polytope benchmarks share."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from benchmarks.harness import Skip
from tests.support.service import Service


def cube(n: int) -> dict[str, Any]:
    return {"type": "polytope", "bounds": [[-1, 1]] * n}


def simplex(n: int) -> dict[str, Any]:
    return {"type": "polytope", "A_eq": [[1] * n], "b_eq": [1], "bounds": [0, None]}


BODIES = {"cube": cube, "simplex": simplex}


def public_file(name: str, kind: str = "polytopes") -> Path:
    if not (folder := os.environ.get("MANYWALKS_TEST_DATA")):
        raise Skip("MANYWALKS_TEST_DATA does not name the folder of public instances")
    return Path(folder, kind, name)


@contextmanager
def serving(**settings: Any) -> Iterator[Service]:
    with tempfile.TemporaryDirectory() as folder, Service(folder, **settings) as service:
        yield service


def job(problem: dict[str, Any], seed: int = 1, **options: Any) -> dict[str, Any]:
    return {"kind": "mhar", "problem": problem, "seed": seed, "options": options}


def steps_per_second(service: Service, request: dict[str, Any], seconds: float = 1.0) -> float:
    """Hit-and-run steps of all chains per second of sampling: the better of two timed runs."""

    def rate(steps: int) -> float:
        chains = request["options"]["chains"]
        fixed = {"walk": "hit_and_run", "burn_in": 0, "thinning": steps, "samples": chains}
        result = service.run(request | {"options": request["options"] | fixed}).result
        return result["steps"] / result["timings"]["sample_seconds"]

    rate(64)
    steps = max(64, int(seconds * rate(512) / request["options"]["chains"]))
    return max(rate(steps), rate(steps))
