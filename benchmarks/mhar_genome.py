"""Polytopes: the genome-scale model iJO1366."""

import contextlib
import time

import numpy as np
import psutil

from benchmarks.harness import peer_file, table
from benchmarks.mhar_bodies import job, serving
from benchmarks.mhar_ess import least_ess
from tests.support.service import Service
from workers.context import Context, LocalFile
from workers.formats.polytopes import read_polytope

TARGET_ESS = 1000


def resident_bytes(service: Service) -> int:
    total = 0
    for process in [psutil.Process(service.process.pid), *service.descendants()]:
        with contextlib.suppress(psutil.Error):
            total += process.memory_info().rss
    return total


def main() -> str:
    path = peer_file("cobra", "cobra/data/iJO1366.xml.gz")
    with serving(threads=2) as service:
        began, peak = time.perf_counter(), 0
        running = service.submit(job(service.upload(path), target_ess=TARGET_ESS))
        while not (running := service.job(running))["finished_at"]:
            peak = max(peak, resident_bytes(service))
            time.sleep(0.1)
        seconds, done = time.perf_counter() - began, service.done(running)
        result, draws = done.result, done.array("samples")
    model = read_polytope(LocalFile(path.name, path), None, Context())
    fluxes, used = draws.reshape(-1, draws.shape[2]), result["options"]
    rows = [
        [
            "Reactions, dimension, facets kept",
            f"{len(model.names):,}, {result['dimension']}, {result['facets']:,}",
        ],
        ["Walk, chains, thinning", f"{used['walk']}, {used['chains']}, {used['thinning']}"],
        ["Converged", result["converged"]],
        ["Least bulk ESS, by ArviZ", round(least_ess(draws))],
        ["Largest R-hat", f"{result['diagnostics']['max_rhat']:.3f}"],
        ["Largest mass imbalance", f"{np.abs(model.A @ fluxes.T).max():.0e}"],
        *([f"`{phase}`", value] for phase, value in result["timings"].items()),
        ["Seconds from upload to result", seconds],
        ["Peak memory of the whole service, MB", peak // 10**6],
    ]
    return (
        f"The SBML file that `cobra` ships, with `target_ess: {TARGET_ESS}` and otherwise default "
        f"options, on two threads.\n\n{table(['', 'iJO1366'], rows)}"
    )
