"""With `backend: auto`, a GPU worker uses its GPU only for jobs that it would finish sooner."""

import json

import numpy as np
import pytest

from schemas.requests import parse_request
from tests.mhar.bodies import simplex
from tests.multiway.systems import fixed_point, ring
from tests.pns.exact import LIMIT, RING, boltzmann, qubo, qubo_values, random_qubo
from tests.support import jobs, local
from tests.support.gpu import FAST, SLOW, gpu_worker, planned
from workers.context import Context, Speed
from workers.kinds import sampler_for
from workers.runtime import calibration
from workers.runtime.loop import run_in_memory

WALKING = {
    "walk": "hit_and_run",
    "directions": "independent",
    "thinning": 10_000,
    "burn_in": 100_000,
}
SEARCHING = {"goal": "optimize", "algorithm": "rejection_free", "chains": 20_000}
LARGE = {
    "polytope": ("mhar", simplex(100), WALKING | {"samples": 10**6}),
    "walks": ("multiway", fixed_point(ring(9, 0.99), range(9)), {"walks": 10**7, "push": False}),
    "density": ("pns", RING, {"samples": 10**7}),
    "search": ("pns", qubo(random_qubo(0, 1, 100)), SEARCHING),
}


def large(name, **more):
    kind, problem, options = LARGE[name]
    return {"kind": kind, "problem": problem, "options": options | more}


def backend_of(plan):
    if hasattr(plan, "schedule"):
        return "torch" if plan.schedule.on_torch else "numba"
    return plan.work.setup.backend.name if hasattr(plan, "work") else plan.method.backend


@pytest.mark.parametrize("kind", ["mhar", "multiway", "pns"])
def test_a_small_job_is_the_same_as_on_a_cpu_worker(monkeypatch, kind):
    monkeypatch.setattr("workers.devices.free_bytes", lambda context: 10**10)
    request = jobs.tiny(kind) | {"seed": 1}
    assert local.run(request, device="cuda:0").result == local.run(request).result


@pytest.mark.parametrize("name", LARGE)
@pytest.mark.parametrize(("speed", "backend"), [(FAST, "torch"), (SLOW, "numba")])
def test_a_large_job_goes_by_the_speed_of_the_gpu(name, speed, backend):
    plan, context = planned(large(name), gpu_worker(speed))
    assert backend_of(plan) == backend and context.placement.on_gpu == (backend == "torch")
    assert "s on the GPU and" in context.placement.reason and not context.warnings


@pytest.mark.parametrize("name", LARGE)
def test_enough_cores_beat_the_gpu(name):
    assert backend_of(planned(large(name), gpu_worker(threads=2048))[0]) == "numba"


def on_the_gpu(monkeypatch, kind, problem, **options):
    monkeypatch.setattr("workers.placement.MARGIN", 0)
    body = {"kind": kind, "problem": problem, "options": options}
    request = parse_request(json.dumps(body).encode())
    job = run_in_memory(sampler_for(kind), request, gpu_worker())
    assert job.summary.findings.backend == "torch" and not job.context.warnings
    return job.summary.findings


@pytest.mark.parametrize(
    "options", [{"method": "adjoint", "walks": 5000, "push": False}, {"method": "sequential"}]
)
def test_walks_that_are_moved_to_the_gpu_solve_their_system(monkeypatch, options):
    H, b = ring(9, 0.5), np.arange(9.0)
    found = on_the_gpu(monkeypatch, "multiway", fixed_point(H, b), **options)
    gaps = np.abs(found.estimate - np.linalg.solve(np.eye(9) - H, b))
    assert (gaps < LIMIT * np.array(found.standard_error) + 1e-12).all()


def test_chains_that_are_moved_to_the_gpu_sample_their_model(monkeypatch):
    Q = random_qubo(0, 0.5, 6)
    found = on_the_gpu(monkeypatch, "pns", qubo(Q), samples=4000)
    values = qubo_values(Q)
    assert abs(found.mean_value - boltzmann(values) @ values) < LIMIT * found.standard_error


def test_the_gpu_gets_more_chains_unless_the_request_names_them():
    def chains(worker, **more):
        return planned(large("polytope", **more), worker)[0].schedule.chains

    assert chains(gpu_worker()) > 8 * chains(Context())
    assert chains(gpu_worker(), chains=5000) == 5000


def test_a_large_job_without_a_torch_kernel_stays_on_the_cores_without_a_warning():
    plan, context = planned(large("search", algorithm="metropolis"), gpu_worker())
    assert backend_of(plan) == "numba" and not context.warnings


def test_measured_speeds_come_in_coarse_steps(monkeypatch):
    one, other = (Speed(2.5e-6 * noise, 4e11 * noise, 7e12 * noise) for noise in (0.9, 1.1))
    assert calibration.coarse(one) == calibration.coarse(other) == Speed(2**-18, 2**38, 2**42)
    monkeypatch.setattr(calibration, "NUMBERS", 2**12)
    monkeypatch.setattr(calibration, "MATRIX_ROWS", 16)
    speed = calibration.calibrate(Context())
    assert not (np.log2([speed.launch, speed.bandwidth, speed.flops]) % 1).any()
