"""Metropolis, Rejection-Free and PNS compared, as in the paper, and what `auto` makes of it."""

from typing import Any

import numpy as np

from benchmarks.harness import figure, table
from benchmarks.pns_common import one_thread_service
from tests.pns import exact
from tests.support.service import Service

ALGORITHMS = ["metropolis", "rejection_free", "pns"]
CHAINS, SEEDS = 32, 5
LENGTHS = [10**4, 10**5, 10**6]  # steps of each chain
DRAWS = 2500  # of each chain, at most
SPEED_CASES = {16: [0.1, 1, 3, 10, 30], 200: [0.1, 1, 3, 10, 30]}  # bits, and values of β
SPEED_SECONDS, SPEED_REPEATS = 0.25, 3


def accuracy(service: Service, sigma: float, steps: int, **options: Any) -> str:
    """The mean distance from the target, and the mean time that it took."""
    Q = exact.random_qubo(0, sigma)
    law, distances, seconds = exact.boltzmann(exact.qubo_values(Q)), [], []
    options |= {"chains": CHAINS, "steps": steps, "burn_in": steps // 10, "tempering": False}
    options["samples"] = CHAINS * min(DRAWS, steps // 20)
    for seed in range(SEEDS if steps < LENGTHS[-1] else 2):
        done = service.run(exact.request(exact.qubo(Q), seed, **options))
        seen = exact.shares(exact.numbered(done.array("samples")), len(law))
        distances.append(exact.distance(seen, law))
        seconds.append(done.result["timings"]["sample_seconds"])
    return f"{np.mean(distances):.4f} in {figure(1e3 * float(np.mean(seconds)), 2)} ms"


def speed(service: Service, bits: int, beta: float, algorithm: str) -> tuple[float, Any]:
    """Million steps per second, at best of a few runs, and the last result."""
    problem, steps, rates = exact.qubo(exact.random_qubo(0, 1, bits)), 20_000, []
    options = {"algorithm": algorithm, "beta": beta, "chains": CHAINS, "tempering": False}
    while len(rates) < SPEED_REPEATS:
        body = exact.request(problem, steps=steps, samples=16 * CHAINS, **options)
        result = service.run(body).result
        seconds = result["timings"]["sample_seconds"]
        if seconds < SPEED_SECONDS / 2:
            steps = int(steps * SPEED_SECONDS / seconds)
        else:
            rates.append(result["steps"] / seconds / 1e6)
    return max(rates), result


def speed_row(service: Service, bits: int, beta: float) -> list[Any]:
    rates = [speed(service, bits, beta, algorithm)[0] for algorithm in ALGORITHMS]
    auto, result = speed(service, bits, beta, "auto")
    acceptance = f"{figure(100 * result['diagnostics']['acceptance_rate'], 2)}%"
    return [f"{bits}, {beta}", acceptance, *rates, auto, result["algorithm"], max(rates) / auto]


def main() -> str:
    with one_thread_service() as service:

        def with_pns(option: str, values: list[int]) -> list[list[Any]]:
            return [
                [value]
                + [
                    accuracy(service, 10, LENGTHS[0], algorithm="pns", sets=sets, **{option: value})
                    for sets in ("systematic", "random")
                ]
                for value in values
            ]

        by_time = [
            [f"{sigma}, {steps:,}"]
            + [accuracy(service, sigma, steps, algorithm=name) for name in ALGORITHMS]
            for sigma, lengths in [(1, LENGTHS[:2]), (10, LENGTHS)]
            for steps in lengths
        ]
        by_size = with_pns("set_size", [2, 4, 8, 14])
        by_length = with_pns("block_steps", [10, 100, 1000, 5000])
        speeds = [speed_row(service, n, beta) for n in SPEED_CASES for beta in SPEED_CASES[n]]
    return "\n\n".join(
        [
            "Through the service, on one thread, without tempering. The models are upper "
            "triangular QUBOs with normal entries of standard deviation σ. Metropolis is our own, "
            f"with its {CHAINS} chains in SIMD lanes.",
            "### Distance against time",
            "The total variation distance between the draws and the target, for 16 bits. The "
            f"number of draws, at most {CHAINS * DRAWS:,}, sets a floor under it.",
            table(["σ, steps of each chain", *ALGORITHMS], by_time),
            "### Set size and block length",
            f"PNS at σ = 10, for {LENGTHS[0]:,} steps of each chain. What is not varied stays at "
            "a set size of 8 and a block length of 100.",
            table(["Set size", "Systematic sets", "Random sets"], by_size),
            table(["Block length", "Systematic sets", "Random sets"], by_length),
            "### The choice of `auto`",
            "Million steps per second at σ = 1. A step of Metropolis and one of Rejection-Free "
            "have the same law; a step of PNS is worth a little less.",
            table(["Bits, β", "Acceptance", *ALGORITHMS, "auto", "Chosen", "Best ÷ auto"], speeds),
        ]
    )
