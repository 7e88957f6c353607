"""Polytopes: hit-and-run steps per second, against the paper's own package."""

import contextlib
import io
import time
import warnings

from benchmarks.harness import figure, run_peer, table
from benchmarks.mhar_bodies import BODIES, job, serving, steps_per_second

CASES = [("cube", 100), ("simplex", 100), ("cube", 1000)]
PEER_CHAINS = (16, 64, 256, 1024)
CHAINS = 1024
# For the runs whose threads are compared: long beside the set-up, which one thread does alone.
SECONDS = 2.5


def peer_rate(body: str, n: int) -> tuple[float, int]:
    """The steps per second of `mhar` at its best z, and that z."""
    import torch
    from mhar.polytope_examples import Hypercube, Simplex
    from mhar.walk import walk

    torch.set_num_threads(1)

    def seconds(z: int, steps: int) -> float:
        began = time.perf_counter()
        walk(polytope, start, z, T=1, warm=0, thinning=steps, device="cpu", seed=1, verbosity=0)
        return time.perf_counter() - began

    with warnings.catch_warnings(action="ignore"), contextlib.redirect_stdout(io.StringIO()):
        polytope = (Hypercube if body == "cube" else Simplex)(n, torch.float64, "cpu")
        start = torch.full((n, 1), 0.0 if body == "cube" else 1 / n, dtype=torch.float64)
        if body == "simplex":
            polytope.compute_projection_matrix("cpu")
        rates = {}
        for z in PEER_CHAINS:
            steps = max(4, int(0.5 * 3 / seconds(z, 2)))
            # It takes one step more than `thinning`.
            rates[z] = z * (steps + 1) / min(seconds(z, steps), seconds(z, steps))
    best = max(rates, key=rates.__getitem__)
    return rates[best], best


def main() -> str:
    peers = {case: run_peer("mhar", peer_rate, *case) for case in CASES}
    rows, single = [], {}
    with serving(threads=1) as service:
        for (body, n), (peer, z) in peers.items():
            problem = BODIES[body](n)
            single[body, n] = steps_per_second(service, job(problem, chains=CHAINS), SECONDS)
            ours = [
                single[body, n],
                steps_per_second(service, job(problem, chains=CHAINS, precision="float32")),
                steps_per_second(service, job(problem, chains=64, directions="independent")),
                steps_per_second(service, job(problem, chains=CHAINS) | {"backend": "torch"}),
            ]
            cells = [f"{figure(rate / 1e6)} ({figure(rate / peer)}×)" for rate in ours]
            rows.append([f"{body} {n}", f"{figure(peer / 1e6)} (z = {z})", *cells])
    scaling = []
    with serving(threads=2) as service:
        for (body, n), one in single.items():
            two = steps_per_second(service, job(BODIES[body](n), chains=CHAINS), SECONDS)
            scaling.append([f"{body} {n}", one / 1e6, two / 1e6, two / one])
    header = ["", "`mhar` 1.0.4", "default", "float32", "independent directions", "torch, CPU"]
    return (
        "Millions of steps per second of sampling, one thread each, and the ratio to `mhar` at the "
        f"best of z = {', '.join(map(str, PEER_CHAINS))}. Ours go through the service, with "
        f"{CHAINS:,} chains (64 for independent directions); all are float64 unless marked.\n\n"
        f"{table(header, rows)}\n\n"
        f"{table(['', 'one thread', 'two threads', 'ratio'], scaling)}"
    )
