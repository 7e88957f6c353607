"""Polytopes: genome-scale metabolic models."""

import contextlib
import time
from pathlib import Path

import numpy as np
import psutil

from benchmarks.harness import peer_file, table
from benchmarks.mhar_bodies import job, public_file, serving, simplex
from benchmarks.mhar_ess import least_ess
from tests.support.service import Service
from workers.context import Context, LocalFile
from workers.formats.polytopes import read_polytope

TARGET_ESS = 1000
MAT_FILES = {
    "Recon1": "Recon1.0model.mat",
    "yeast-GEM": "yeast-GEM.mat",
    "Recon3D": "Recon3D_301.mat",
}
# Seconds of one core for an effective sample, from the result files of Kook, Lee, Shen and Vempala.
CRHMC_SECONDS = {"Recon1": 0.72, "Recon3D": 31.1}
THREADS = 2


def model_file(name: str) -> Path:
    if name == "iJO1366":
        return peer_file("cobra", "cobra/data/iJO1366.xml.gz")
    return public_file(MAT_FILES[name], "metabolic")


def resident_bytes(processes: list[psutil.Process]) -> int:
    total = 0
    for process in processes:
        with contextlib.suppress(psutil.Error):
            total += process.memory_info().rss
    return total


def worst_imbalance(path: Path, draws: np.ndarray) -> float:
    """Over all draws and equalities, as a share of that row's terms at that draw."""
    model = read_polytope(LocalFile(path.name, path), None, Context())
    equal = model.row_low == model.row_high
    rows, sides, worst = model.A[equal], model.row_high[equal, None], 0.0
    for chain in draws:
        terms = np.maximum(abs(rows) @ np.abs(chain.T) + np.abs(sides), np.finfo(float).tiny)
        worst = max(worst, float((np.abs(rows @ chain.T - sides) / terms).max()))
    return worst


def measure(service: Service, name: str) -> dict[str, object]:
    path = model_file(name)
    processes = [psutil.Process(service.process.pid), *service.descendants()]
    began, peak = time.perf_counter(), 0
    running = service.submit(job(service.upload(path), target_ess=TARGET_ESS))
    while not (running := service.job(running, wait=0.1))["finished_at"]:
        peak = max(peak, resident_bytes(processes))
    seconds, done = time.perf_counter() - began, service.done(running)
    result, draws = done.result, done.array("samples")
    # Some fluxes are below 1e-9, and would be taken for constants.
    moving = np.ptp(draws, axis=(0, 1)) > 0
    used, ess = result["options"], least_ess(draws[:, :, moving] / draws.std(axis=(0, 1))[moving])
    return {
        "Reactions": f"{len(result['names']):,}",
        "Dimension": f"{result['dimension']:,}",
        "Walk, chains, thinning": f"{used['walk']}, {used['chains']}, {used['thinning']}",
        "Converged": result["converged"],
        "Least bulk ESS": round(result["diagnostics"]["min_ess"]),
        "The same by ArviZ": round(ess),
        "Largest R-hat": f"{result['diagnostics']['max_rhat']:.3f}",
        "Largest mass imbalance, of its row's terms": f"{worst_imbalance(path, draws):.0e}",
        **{f"`{phase}`": value for phase, value in result["timings"].items()},
        "Seconds from upload to result": seconds,
        "Peak memory of the whole service, MB": peak // 10**6,
        "Core seconds of sampling for an effective sample": (
            THREADS * result["timings"]["sample_seconds"] / ess
        ),
        "The same for CRHMC, as published": CRHMC_SECONDS.get(name, ""),
    }


def main(models: tuple[str, ...] = ("iJO1366", *MAT_FILES)) -> str:
    with serving(threads=THREADS) as service:
        # A worker loads its kernels once, which is no part of any job. It must not keep a model.
        service.run(job(simplex(700), samples=16, thinning=1, burn_in=0))
        columns = [measure(service, name) for name in models]
    rows = [[label, *(column[label] for column in columns)] for label in columns[0]]
    return (
        f"Each with `target_ess: {TARGET_ESS}` and otherwise default options, on {THREADS} threads "
        "of a warm worker. iJO1366 is the SBML file that `cobra` ships, and the others are `.mat` "
        "files. CRHMC's figures (Kook, Lee, Shen and Vempala, 2022) were measured on its authors' "
        f"machine, not on this one.\n\n{table(['', *models], rows)}"
    )
