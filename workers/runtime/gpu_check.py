"""`manywalks check-gpu`: runs each case with numba and with torch, and compares the answers."""

import json
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from schemas.multiway import MultiwayFindings
from schemas.requests import parse_request
from workers.arrays import Array
from workers.context import Context
from workers.devices import device_name
from workers.kinds import sampler_for
from workers.replay import release_device
from workers.runtime.calibration import calibrate
from workers.runtime.gpu_cases import Case, Request, cases
from workers.runtime.loop import Finished, run_in_memory
from workers.sampler import Step

# A GPU shows its speed only on many chains.
CPU_SIZE, GPU_SIZE = 1, 64
# Standard errors. Among some hundreds of numbers, chance seldom makes a gap of 4.
LIMIT = 5.0
COMPARED_VARIABLES = 4
_ROW = "{:<38}{:>14}{:>14}{:>8}  {}"


class Trial(NamedTuple):
    means: Array
    errors: Array
    rate: float
    """Steps in a second."""


class Comparison(NamedTuple):
    numba_rate: float
    torch_rate: float
    gap: float
    """The largest between two answers, in standard errors."""

    @property
    def agrees(self) -> bool:
        return self.gap < LIMIT


def check_device(device: str, threads: int, say: Callable[[str], None]) -> bool:
    """Whether every kernel ran there, and agreed with numba."""
    worker = Context(threads=threads, device=device)
    speed = calibrate(worker)
    say(
        f"{device_name(device)}: {1e6 * speed.launch:.1f} microseconds a launch, "
        f"{speed.bandwidth / 1e9:,.0f} GB/s, {speed.flops / 1e9:,.0f} GFLOP/s in float64"
    )
    say(f"Thousands of steps a second, numba on {threads} threads. Gaps are in standard errors.\n")
    say(_ROW.format("", "numba", "torch", "gap", "").rstrip())
    worker.placement.speed = None if device == "cpu" else speed
    chosen, failures = cases(CPU_SIZE if device == "cpu" else GPU_SIZE), 0
    for case in chosen:
        try:
            found = compare(case, worker)
        except Exception as error:  # the other kernels may still work
            first_line = str(error).strip().partition("\n")[0]
            cells, verdict = ["", "", ""], f"FAILED: {type(error).__name__}: {first_line}"
        else:
            rates = [f"{rate / 1e3:,.1f}" for rate in (found.numba_rate, found.torch_rate)]
            cells, verdict = [*rates, f"{found.gap:.1f}"], "ok" if found.agrees else "WRONG"
        failures += verdict != "ok"
        say(_ROW.format(case.name, *cells, verdict))
    say(f"\n{len(chosen) - failures} of {len(chosen)} cases agree.")
    return not failures


def compare(case: Case, worker: Context) -> Comparison:
    _trial(case.request, "numba", worker)  # loads or compiles its kernels
    numba, torch = (_trial(case.request, backend, worker) for backend in ("numba", "torch"))
    gaps, errors = np.abs(numba.means - torch.means), np.hypot(numba.errors, torch.errors)
    rounding = 1e-12 * np.abs(numba.means) + np.finfo(float).tiny
    return Comparison(numba.rate, torch.rate, float((gaps / (errors + rounding)).max()))


def _trial(request: Request, backend: str, worker: Context) -> Trial:
    sampler, seconds = sampler_for(request["kind"]), []

    def timed(*arguments: Any) -> Step[Any]:
        began = time.perf_counter()
        step = sampler.advance(*arguments)
        seconds.append(time.perf_counter() - began)
        return step

    parsed = parse_request(json.dumps(request | {"backend": backend}).encode())
    job = run_in_memory(replace(sampler, advance=timed), parsed, worker)
    job.context.cache.clear()
    release_device(worker.device)
    findings = job.summary.findings
    if findings.backend != backend:
        raise RuntimeError(f"the job ran in {findings.backend}")
    return Trial(*_answers(job), findings.steps / sum(seconds))


def _answers(job: Finished) -> tuple[Array, Array]:
    """Estimates and their standard errors. Those of draws come from the spread between chains."""
    findings = job.summary.findings
    if isinstance(findings, MultiwayFindings):
        return np.array(findings.estimate), np.array(findings.standard_error)
    draws = job.arrays["samples"][:, :, :COMPARED_VARIABLES].astype(np.float64)
    columns = [draws, draws**2]
    if "values" in job.arrays:
        columns.append(job.arrays["values"][:, :, None])
    by_chain = np.concatenate(columns, axis=2).mean(axis=1)
    return by_chain.mean(axis=0), by_chain.std(axis=0, ddof=1) / np.sqrt(len(by_chain))
