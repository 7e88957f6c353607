"""Optimising with default options: the best known values of public instances."""

from benchmarks.harness import table
from benchmarks.pns_common import BEST_KNOWN, INSTANCES, job_seconds, one_thread_service, uploaded
from tests.pns.exact import request, xorsat
from tests.support.service import Service

# Its best known cut lies in a narrow valley, and most runs end in a wide one that is 1 short.
DECEPTIVE, SEEDS = "G22.txt", 10


def over_seeds(service: Service) -> str:
    problem, best = uploaded(service, DECEPTIVE), BEST_KNOWN[DECEPTIVE]
    bodies = [request(problem, seed, goal="optimize") for seed in range(SEEDS)]
    results = [service.run(body).result for body in bodies]
    short = [result for result in results if result["best_value"] < best]
    return (
        f"Over {SEEDS} seeds, {SEEDS - len(short)} such jobs reach {best:,} on {DECEPTIVE}, and "
        f"{sum(result['converged'] for result in short)} fall short and say `converged`."
    )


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
        repeated = over_seeds(service)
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
        f"option: it is not told the value to look for.\n\n{table(header, rows)}\n\n{repeated}"
    )
