"""Optimising with default options: the best known values of public instances."""

from benchmarks.harness import table
from benchmarks.pns_common import INSTANCES, job_seconds, one_thread_service, uploaded
from tests.pns.exact import request, xorsat


def main() -> str:
    rows = []
    with one_thread_service() as service:
        cases = [(name, uploaded(service, name), best) for name, (_, best) in INSTANCES.items()]
        for name, problem, best in [*cases, ("3-XORSAT, 48 spins, planted", xorsat(0), -48)]:
            result = service.run(request(problem, goal="optimize")).result
            found, facts = round(result["best_value"]), result["diagnostics"]
            hits = f"{facts['hits']} of {facts['runs']}"
            verdict = facts["stopped_by"], result["converged"]
            rows.append([name, best, found, job_seconds(result), hits, *verdict])
    header = [
        "Instance",
        "Best known",
        "Found",
        "Seconds",
        "Runs that found it",
        "Stopped by",
        "Converged",
    ]
    return (
        "One job each through the service, on one thread, with `goal: optimize` and no other "
        f"option: it is not told the value to look for.\n\n{table(header, rows)}"
    )
