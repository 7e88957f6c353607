"""Constraints: penalty QUBOs against dwave-samplers with ten times our time, and knapsacks."""

import time
from typing import Any

import numpy as np

from benchmarks.harness import peer_version, run_peer, table
from benchmarks.pns_common import job_seconds, one_thread_service
from tests.pns import penalties
from tests.support.service import Service

PEER_FACTOR = 10
# How each problem is made, its small and its large penalty, and our time limit.
PROBLEMS = {
    "Tour of 15": (penalties.tour, (15,), (50, 1500), 0.25),
    "Tour of 30": (penalties.tour, (30,), (50, 1500), 0.25),
    "Tour of 50": (penalties.tour, (50,), (50, 1500), 0.5),
    "Assignment of 12": (penalties.assignment, (12,), (3000, 100_000), 0.25),
    "Assignment of 20": (penalties.assignment, (20,), (5000, 100_000), 0.25),
    "3 colours, 200 nodes": (penalties.colouring, (200, 3, 5), (1, 20), 0.25),
    "30 of 200": (penalties.portfolio, (200, 30), (0.5, 100), 0.1),
}
KNAPSACKS = [(500, 0.01), (500, 0.5), (2000, 0.1), (10_000, 0.01)]  # items; share of all weights


def peer_bests(Q: Any, offset: float, seconds: float) -> tuple[float, float]:
    """Of tabu search and of annealing, each with so many seconds and its default settings."""
    import dimod
    from dwave.samplers import SimulatedAnnealingSampler, TabuSampler

    bqm = dimod.BQM(Q.toarray(), "BINARY")
    bqm.offset = offset
    tabu = TabuSampler().sample(bqm, timeout=round(1000 * seconds), seed=1)
    end = time.perf_counter() + seconds
    annealed = SimulatedAnnealingSampler().sample(
        bqm, num_reads=10_000, seed=1, interrupt_function=lambda: time.perf_counter() > end
    )
    return float(tabu.first.energy), float(annealed.first.energy)


def optimise(service: Service, problem: dict[str, Any], **options: Any) -> dict[str, Any]:
    body = {"kind": "pns", "problem": problem, "options": {"goal": "optimize", **options}}
    return service.run(body | {"seed": 1}).result


def penalty_rows(service: Service) -> list[list[object]]:
    rows: list[list[object]] = []
    for name, (make, sizes, weights, limit) in PROBLEMS.items():
        choice = make(0, *sizes)
        order = np.random.default_rng(0).permutation(choice.Q.shape[0])
        for weight in weights:
            result = optimise(service, choice.as_penalties(weight, order), time_limit_seconds=limit)
            seconds, ours = job_seconds(result), result["best_value"]
            Q, offset = choice.penalised(weight, order)
            theirs = run_peer("dwave-samplers", peer_bests, Q, offset, PEER_FACTOR * seconds)
            values = [f"{round(value, 6) + 0.0:,.7g}" for value in (ours, *theirs)]
            no_worse = ours <= min(theirs) + 1e-6
            rows.append([name, f"{weight:,}", len(result["structure"]), seconds, *values, no_worse])
    return rows


def knapsack_rows(service: Service) -> list[list[object]]:
    rows: list[list[object]] = []
    for items, share in KNAPSACKS:
        for correlation in ("none", "weak", "strong"):
            problem = penalties.knapsack(0, items, correlation, share)
            result, best = optimise(service, problem), penalties.best_packing(problem)
            short = 100 * (1 - result["best_value"] / best)
            proved = result["diagnostics"]["stopped_by"] == "bound"
            rows.append(
                [items, f"{share:.0%}", correlation, best, short, proved, job_seconds(result)]
            )
    return rows


def main() -> str:
    with one_thread_service() as service:
        optimise(service, penalties.tour(0, 6).as_penalties(200), steps=100)
        penalised, packed = penalty_rows(service), knapsack_rows(service)
    peers = [f"Tabu, {PEER_FACTOR}× as long", f"Annealing, {PEER_FACTOR}× as long"]
    return "\n\n".join(
        [
            "The lowest value of a penalty QUBO with shuffled variables, on one thread. We set "
            "only a time limit; our seconds run from reading to the result. The peers "
            f"are `TabuSampler` and `SimulatedAnnealingSampler` of dwave-samplers "
            f"{peer_version('dwave-samplers')}.",
            table(
                ["Problem", "Penalty", "Groups found", "Seconds", "manywalks", *peers, "No worse"],
                penalised,
            ),
            "Knapsacks of Pisinger's classes with default options, against dynamic programming.",
            table(
                ["Items", "Capacity", "Correlation", "Optimum", "% short", "Proved", "Seconds"],
                packed,
            ),
        ]
    )
