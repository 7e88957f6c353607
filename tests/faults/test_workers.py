import resource
import signal
import sys

import pytest

from tests.faults.gate import SEED
from tests.support import jobs
from tests.support.faults import QUICK, part
from tests.support.service import PATIENCE_SECONDS, Service, eventually

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="sets limits on another process")


@pytest.fixture(scope="module")
def fragile(tmp_path_factory, module_gate):
    with Service(tmp_path_factory.mktemp("fragile"), **QUICK) as service:
        yield service


def stored(service, job):
    folder = service.folder / "data/storage/jobs" / job["id"]
    return sorted(path.name for path in folder.rglob("*") if path.is_file())


def await_next_checkpoint(service, job):
    """Until the record names a checkpoint saved after now: only then are older ones removed."""
    folder = service.folder / "data/storage/jobs" / job["id"]
    older = eventually(lambda: list(folder.rglob("checkpoint-*")))
    eventually(lambda: not any(path.exists() for path in older))


@pytest.mark.parametrize(
    ("name", "number"),
    [("worker", signal.SIGKILL), ("worker", signal.SIGTERM), ("compute", signal.SIGKILL)],
    ids=["worker killed", "worker stopped", "compute killed"],
)
def test_an_interrupted_job_resumes_and_gives_the_same_bytes(
    fragile, gate, half_done, undisturbed, name, number
):
    job = half_done(fragile)
    await_next_checkpoint(fragile, job)
    compute = part(fragile, "compute")
    part(fragile, name).send_signal(number)
    eventually(lambda: fragile.job(job)["attempts"] == 2, PATIENCE_SECONDS)
    assert not compute.is_running() or compute.status() == "zombie"
    gate.release()
    done = fragile.done(job)
    assert done.job["attempts"] == 2
    assert done.download("samples") == undisturbed.samples
    assert gate.steps() == undisturbed.steps, "it did not go on from its checkpoint"
    eventually(lambda: len(stored(fragile, job)) == 5)  # the request and the result, no more


def test_a_job_that_keeps_crashing_fails_alone(fragile, gate):
    gate.crash_at_each_step()
    job, bystander = fragile.submit(jobs.tiny("mhar", SEED)), fragile.submit(jobs.tiny("mhar"))
    job = fragile.ended(job)
    assert (job["attempts"], job["error"]["code"]) == (3, "worker_crashed")
    assert "Segmentation fault" in job["error"]["detail"]
    jobs.check(fragile.done(bystander))


@pytest.mark.parametrize("how", ["cancel", "timeout"])
def test_code_that_never_returns_is_stopped(fragile, how):
    fragile.run(jobs.tiny("mhar"))
    compute = part(fragile, "compute")
    compute.suspend()
    if how == "cancel":
        job = fragile.submit(jobs.endless())
        eventually(lambda: fragile.job(job)["status"] == "running")
        fragile.http.post(f"/v1/jobs/{job['id']}/cancel")
        assert fragile.ended(job)["status"] == "cancelled"
    else:
        assert fragile.failure(jobs.endless(timeout_seconds=0.5))["code"] == "timeout"
    jobs.check(fragile.run(jobs.tiny("mhar")))
    assert not compute.is_running()


@linux_only
def test_a_full_disk_fails_clearly_and_leaves_no_partial_result(fragile):
    fragile.run(jobs.tiny("mhar"))
    compute = part(fragile, "compute")
    compute.rlimit(resource.RLIMIT_FSIZE, (5 * 10**6, resource.RLIM_INFINITY))
    job = fragile.ended(fragile.submit(jobs.lasting(0.01)))
    compute.rlimit(resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
    assert job["error"]["code"] == "storage_full"
    assert fragile.http.get(f"/v1/jobs/{job['id']}/arrays/samples").status_code == 409
    assert stored(fragile, job) == ["request.json"]
    jobs.check(fragile.run(jobs.tiny("mhar")))


@linux_only
def test_running_out_of_memory_fails_that_job_alone(fragile):
    fragile.run(jobs.tiny("mhar"))
    compute = part(fragile, "compute")
    compute.rlimit(resource.RLIMIT_AS, (compute.memory_info().vms + 20 * 10**6,) * 2)
    matrix = {"type": "coo", "shape": [3 * 10**7] * 2, "row": [0], "col": [1], "data": [0.5]}
    problem = {"type": "pagerank", "graph": matrix}
    assert fragile.failure({"kind": "multiway", "problem": problem})["code"] == "out_of_memory"
    jobs.check(fragile.run(jobs.tiny("mhar")))


def test_a_worker_frozen_past_its_lease_cannot_publish(tmp_path, gate, half_done, undisturbed):
    with Service(tmp_path, workers=2, **QUICK) as service:
        job = half_done(service)
        busy = eventually(
            lambda: [
                process
                for process in service.descendants("app.cli.main worker")
                for worker in service.http.get("/v1/workers").json()["items"]
                if worker["state"] == "busy" and worker["name"].endswith(f":{process.pid}")
            ]
        )[0]
        busy.suspend()  # its compute process goes on, and writes a whole result of its own
        gate.release()
        done = service.done(job)
        folder = tmp_path / "data/storage/jobs" / job["id"]
        eventually(lambda: len(list(folder.glob("result-*/result.json"))) == 2)
        busy.resume()
        eventually(lambda: "busy" not in service.http.get("/v1/workers").text)
        eventually(lambda: len(list(folder.glob("result-*"))) == 1)
        assert done.job["attempts"] == 2
        assert service.done(service.job(job)) == done
        assert done.download("samples") == undisturbed.samples


def test_a_job_that_outgrows_the_memory_setting_is_stopped(tmp_path):
    with Service(tmp_path, max_memory_bytes=50 * 10**6, **QUICK) as service:
        request = jobs.cube(100, samples=5 * 10**6, chains=64, thinning=1, burn_in=10)
        error = service.failure(request)
    assert error["code"] == "out_of_memory"
    assert "MANYWALKS_MAX_MEMORY_BYTES" in error["detail"]
