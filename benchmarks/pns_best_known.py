"""Optimising with default options: the best known values of public instances."""

from benchmarks.harness import table
from benchmarks.pns_common import INSTANCES, instance, job_seconds, one_thread_service
from tests.pns.exact import request, xorsat


def main() -> str:
    paths, rows = {name: instance(name) for name in INSTANCES}, []
    with one_thread_service() as service:
        cases = [
            (name, service.upload(paths[name]) | fields, best)
            for name, (fields, best) in INSTANCES.items()
        ]
        for name, problem, best in [*cases, ("3-XORSAT, 48 spins, planted", xorsat(0), -48)]:
            result = service.run(request(problem, goal="optimize")).result
            found, facts = round(result["best_value"]), result["diagnostics"]
            hits = f"{facts['hits']} of {facts['runs']}"
            rows.append([name, best, found, job_seconds(result), hits, facts["stopped_by"]])
    header = ["Instance", "Best known", "Found", "Seconds", "Runs that found it", "Stopped by"]
    return (
        "One job each through the service, on one thread, with `goal: optimize` and no other "
        f"option: it is not told the value to look for.\n\n{table(header, rows)}"
    )
