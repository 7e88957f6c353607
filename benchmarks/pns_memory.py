"""Memory: a sparse spin glass of 100,000 variables."""

import re
from pathlib import Path

import numpy as np

from benchmarks.harness import Skip, table
from benchmarks.pns_common import job_seconds, one_thread_service
from tests.support.service import Service

SPINS, COUPLINGS = 100_000, 300_000
JOBS = {
    "Optimise for 5 s": {"time_limit_seconds": 5},
    "Sample at β = 0.2, default options": {"beta": 0.2},
    "Rejection-Free at β = 5": {
        "algorithm": "rejection_free",
        "beta": 5,
        "steps": 2_000_000,
        "chains": 4,
        "samples": 64,
    },
}


def peak_megabytes(service: Service) -> float:
    """The most that any one process of the service has held."""
    statuses = (Path(f"/proc/{child.pid}/status").read_text() for child in service.descendants())
    peaks = [int(size) for text in statuses for size in re.findall(r"VmHWM:\s*(\d+)", text)]
    return max(peaks) * 1024 / 1e6


def main() -> str:
    if not Path("/proc/self/status").exists():
        raise Skip("peak memory is read from Linux's /proc")
    random = np.random.default_rng(0)
    row, col = random.integers(SPINS, size=(2, COUPLINGS)).tolist()
    entries = {"row": row, "col": col, "data": random.normal(size=COUPLINGS).tolist()}
    problem = {"type": "ising", "J": {"type": "coo", "shape": [SPINS, SPINS], **entries}}
    rows = []
    for name, options in JOBS.items():
        with one_thread_service() as service:
            body = {"kind": "pns", "problem": problem, "options": options, "seed": 0}
            result = service.run(body).result
            facts = [result["steps"], job_seconds(result), result["converged"]]
            rows.append([name, peak_megabytes(service), *facts])
    return (
        f"{COUPLINGS:,} random normal couplings, each job on a fresh one-thread service. The peak "
        "is that of its largest process, Python and the compiled kernels included.\n\n"
        + table(["Job", "Peak MB", "Steps", "Seconds", "Converged"], rows)
    )
