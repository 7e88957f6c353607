"""Large sparse graphs: how close a search comes to the best known cut in 20 seconds."""

from benchmarks.harness import table
from benchmarks.pns_common import LARGE_GRAPHS, one_thread_service, uploaded
from tests.pns.exact import request

SECONDS = 20


def main() -> str:
    rows = []
    with one_thread_service() as service:
        for name, best in LARGE_GRAPHS.items():
            body = request(uploaded(service, name), time_limit_seconds=SECONDS)
            result = service.run(body).result
            facts, short = result["diagnostics"], best - round(result["best_value"])
            sizes = len(result["names"]), facts["eliminated"]
            rows.append([name, *sizes, best, short, 100 * short / best, facts["method"]])
    header = ["Graph", "Nodes", "Removed exactly", "Best known", "Short by", "%", "Found by"]
    return (
        f"One job each through the service, on one thread, with `time_limit_seconds: {SECONDS}` "
        f"and no other option.\n\n{table(header, rows)}"
    )
