"""Linear systems: time and memory from a million to ten million entries."""

import re
import tempfile
from pathlib import Path

from benchmarks.harness import Skip, table
from benchmarks.multiway_systems import computing_seconds, scattered, solve, upload
from tests.support.service import Service

# The first two jobs are mostly set-up. In the others the walks grow with the matrix.
JOBS = {
    "One component, defaults": lambda size: ({"type": "components", "indices": [5]}, {}),
    "Functional, 3 ways, 10,000 walks": lambda size: (
        {"type": "functional"},
        {"ways": 3, "walks": 10_000},
    ),
    "Functional, guided tables, n walks": lambda size: (
        {"type": "functional"},
        {"transitions": "guided", "ways": 5, "walks": size},
    ),
    "Whole solution, adjoint, n walks": lambda size: (None, {"method": "adjoint", "walks": size}),
}


def peak_megabytes(service: Service) -> float:
    """The most that any one process of the service has held."""
    statuses = [Path(f"/proc/{child.pid}/status").read_text() for child in service.descendants()]
    return max(int(peak) for text in statuses for peak in re.findall(r"VmHWM:\s*(\d+)", text)) / 1e3


def measure(job, size: int) -> tuple[float, float, float]:
    """The seconds of a job in a new worker, the megabytes that it added, and their peak."""
    target, options = job(size)
    with (
        tempfile.TemporaryDirectory() as folder,
        Service(folder, threads=1, warm_up=False) as service,
    ):
        small = {"type": "fixed_point", "H": upload(service, scattered(1000, 0.9))}
        solve(service, small | {"target": target}, **job(1000)[1])
        solve(service, small, tables=False, walks=1000)
        idle = peak_megabytes(service)
        problem = small | {"H": upload(service, scattered(size, 0.9)), "target": target}
        result = solve(service, problem, **options).result
        peak = peak_megabytes(service)
    return result["timings"]["read_seconds"] + computing_seconds(result), peak - idle, peak


def main() -> str:
    if not Path("/proc/self/status").exists():
        raise Skip("peak memory is read from /proc, which only Linux has")
    rows = []
    for name, job in JOBS.items():
        (short, little, _), (long, much, peak) = measure(job, 10**5), measure(job, 10**6)
        rows.append([name, short, long, long / short, little, much, peak])
    header = ["Job", "10⁶ entries, s", "10⁷, s", "Ratio", "10⁶, MB added", "10⁷, MB added"]
    return (
        "Random matrices with ten entries a row and ρ = 0.9, uploaded as npz, on one thread, "
        "reading included. The smaller matrix fits in a processor's cache, and in memory that "
        "earlier jobs have touched. The larger does not, which adds to the ratio.\n\n"
        + table([*header, "10⁷, peak MB"], rows)
    )
