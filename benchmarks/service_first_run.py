"""The service: the first run of each example, five minutes after a first start"""

import json
import tempfile
import time
from datetime import datetime
from pathlib import Path
from typing import Any

from benchmarks.harness import ROOT, figure, table
from tests.support.service import MANYWALKS, Service, eventually

WAIT_SECONDS = 300
PATIENCE_SECONDS = 900
LOADED = "all kernels are loaded"


def _seconds(service: Service, request: dict[str, Any]) -> float:
    began = time.perf_counter()
    service.run(request)
    return time.perf_counter() - began


def _row(service: Service, example: Path) -> list[Any]:
    request = {"seed": 1} | json.loads(example.read_bytes())  # so both runs do the same work
    first, second = _seconds(service, request), _seconds(service, request)
    return [example.name, first, second, first - second]


def _logged_at(service: Service, event: str) -> float:
    def lines() -> list[str]:
        return [line for line in service.output().split("\n")[:-1] if event in line]

    line = eventually(lines, PATIENCE_SECONDS, every=1)[0]
    return datetime.fromisoformat(json.loads(line)["time"]).timestamp()


def measure(folder: str, command: list[str], wait_seconds: float) -> str:
    began = time.time()
    with Service(folder, command=command) as service:
        ready = time.time() - began
        time.sleep(max(0.0, wait_seconds - ready))
        rows = [_row(service, example) for example in sorted(ROOT.glob("examples/*.json"))]
        loaded = _logged_at(service, LOADED) - began
    return (
        "`manywalks serve` with default settings and an empty kernel cache took jobs after "
        f"{ready:.0f} s. It had compiled and loaded the other kernels, in the background, after "
        f"{loaded:.0f} s. Its first job came after {wait_seconds:.0f} s. Each request in "
        "`examples/` ran twice with one seed, and is timed from request to result. No first run "
        f"was more than {figure(max(row[3] for row in rows))} s slower than its second.\n\n"
        + table(["Example", "First run, s", "Second run, s", "Difference, s"], rows)
    )


def main() -> str:
    with tempfile.TemporaryDirectory() as folder:
        command = ["env", f"NUMBA_CACHE_DIR={folder}/kernels", *MANYWALKS]
        return measure(folder, command, WAIT_SECONDS)
