"""Large sparse graphs: how close a search comes to the best known cut in 20 seconds."""

from benchmarks.harness import table
from benchmarks.pns_common import BEST_KNOWN, data_folder, one_thread_service, uploaded
from tests.pns.exact import request

SECONDS = 20


def main() -> str:
    names, rows = {path.name for path in data_folder().glob("gset/G*")}, []
    unknown = sorted(names - BEST_KNOWN.keys())
    note = f" No best cut is listed for {', '.join(unknown)}, left out here." if unknown else ""
    with one_thread_service() as service:
        for name in sorted(names & BEST_KNOWN.keys()):
            best = BEST_KNOWN[name]
            body = request(uploaded(service, name), time_limit_seconds=SECONDS)
            result = service.run(body).result
            facts, short = result["diagnostics"], best - round(result["best_value"])
            sizes = len(result["names"]), facts["eliminated"]
            rows.append([name, *sizes, best, short, 100 * short / best, facts["method"]])
    header = ["Graph", "Nodes", "Removed exactly", "Best known", "Short by", "%", "Found by"]
    return (
        "One job for each graph in the folder `gset`, through the service, on one thread, with "
        f"`time_limit_seconds: {SECONDS}` and no other option.{note}\n\n{table(header, rows)}"
    )
