"""The verdict of a search: how often `converged` is said of a value below the best known."""

from collections import Counter
from itertools import product
from typing import Any

from benchmarks.harness import table
from benchmarks.pns_common import BEST_KNOWN, LARGE_GRAPHS, one_thread_service, uploaded
from tests.pns.exact import request

NAMES = [
    *("bqp250_1.qubo", "bqp1000_1.qubo", "QPLIB_3506.qplib", "G1.txt", "G11.txt", "G22.txt"),
    *LARGE_GRAPHS,
]
# Too little for most of these instances, since a search that succeeds cannot be wrong.
EFFORTS: list[dict[str, Any]] = [
    {"sweeps": 100},
    {"sweeps": 1000},
    {"time_limit_seconds": 0.1},
    {"time_limit_seconds": 0.4},
    {"time_limit_seconds": 1.6},
]
SEEDS = 4
COLUMNS = {
    "best": "Reached the best known",
    "right": "and converged",
    "short": "Fell short",
    "wrong": "**and converged**",
    "two hits": "and had two hits or more",
}


def judged(result: dict[str, Any], best: int) -> Counter[str]:
    converged = result["converged"]
    if round(result["best_value"]) == best:
        return Counter(best=1, right=converged)
    return Counter({"short": 1, "wrong": converged, "two hits": result["diagnostics"]["hits"] > 1})


def main() -> str:
    counts = {name: Counter[str]() for name in NAMES}
    with one_thread_service() as service:
        for name in NAMES:
            problem = uploaded(service, name)
            for effort, seed in product(EFFORTS, range(SEEDS)):
                result = service.run(request(problem, seed, **effort)).result
                counts[name] += judged(result, BEST_KNOWN[name])
    counts["All"] = sum(counts.values(), Counter[str]())
    rows = [[name, *(int(count[key]) for key in COLUMNS)] for name, count in counts.items()]
    return (
        f"{len(EFFORTS) * SEEDS} searches of each instance, one thread, from 100 sweeps to 1.6 s. "
        "The last column counts the errors of a rule that trusts any value found twice.\n\n"
        + table(["Instance", *COLUMNS.values()], rows)
    )
