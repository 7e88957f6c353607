import resource
import signal
import sys

import pytest

from tests.support import jobs
from tests.support.faults import QUICK, part, under_way
from tests.support.service import Service, eventually

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="sets limits on another process")


@pytest.fixture(scope="module")
def fragile(tmp_path_factory):
    with Service(tmp_path_factory.mktemp("fragile"), **QUICK) as service:
        yield service


def stored(service, job):
    folder = service.folder / "data/storage/jobs" / job["id"]
    return sorted(path.name for path in folder.rglob("*") if path.is_file())


@pytest.mark.parametrize(
    ("name", "number"),
    [("worker", signal.SIGKILL), ("worker", signal.SIGTERM), ("compute", signal.SIGKILL)],
    ids=["worker killed", "worker stopped", "compute killed"],
)
def test_an_interrupted_job_resumes_and_gives_the_same_bytes(fragile, undisturbed, name, number):
    request, expected = undisturbed
    job = under_way(fragile, fragile.submit(request), 0.4)
    compute = part(fragile, "compute")
    part(fragile, name).send_signal(number)
    fractions = []

    def ended():
        seen = fragile.job(job)
        if seen["attempts"] == 2 and seen["progress"]["phase"] == "sampling":
            fractions.append(seen["progress"]["fraction"])
        return seen["finished_at"]

    eventually(ended, 120)
    done = fragile.done(job)
    assert done.job["attempts"] == 2
    assert done.download("samples") == expected
    assert min(fractions, default=1) > 0.2, "it began again from the start"
    assert not compute.is_running() or compute.status() == "zombie"
    eventually(lambda: len(stored(fragile, job)) == 5)  # the request and the result, no more


def test_a_job_that_keeps_crashing_fails_alone(fragile):
    job, bystander = fragile.submit(jobs.endless()), fragile.submit(jobs.tiny("mhar"))
    crashed = 0

    def crash_each_attempt():
        nonlocal crashed
        if (seen := fragile.job(job))["attempts"] > crashed:
            crashed = seen["attempts"]
            part(fragile, "compute").send_signal(signal.SIGSEGV)
        return seen["error"]

    error = eventually(crash_each_attempt, 120)
    assert crashed >= 3  # more if a checkpoint came first, which shows progress
    assert error["code"] == "worker_crashed"
    assert "Segmentation fault" in error["detail"]
    jobs.check(fragile.done(bystander))


@pytest.mark.parametrize("how", ["cancel", "timeout"])
def test_code_that_never_returns_is_stopped(fragile, how):
    job = under_way(
        fragile, fragile.submit(jobs.endless(timeout_seconds=3 if how == "timeout" else 600)), -1
    )
    compute = part(fragile, "compute")
    compute.suspend()
    if how == "cancel":
        fragile.http.post(f"/v1/jobs/{job['id']}/cancel")
    assert fragile.ended(job)["status"] == {"cancel": "cancelled", "timeout": "failed"}[how]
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


def test_a_worker_frozen_past_its_lease_cannot_publish(tmp_path, undisturbed):
    request, expected = undisturbed
    with Service(tmp_path, workers=2, **QUICK) as service:
        job = under_way(service, service.submit(request))
        busy = eventually(
            lambda: [
                process
                for process in service.descendants("app.cli.main worker")
                for worker in service.http.get("/v1/workers").json()["items"]
                if worker["state"] == "busy" and worker["name"].endswith(f":{process.pid}")
            ]
        )[0]
        busy.suspend()  # its compute process goes on, and writes a whole result of its own
        done = service.done(job)
        busy.resume()
        folder = tmp_path / "data/storage/jobs" / job["id"]
        eventually(lambda: "busy" not in service.http.get("/v1/workers").text)
        eventually(lambda: len(list(folder.glob("result-*"))) == 1)
        assert done.job["attempts"] == 2
        assert service.done(service.job(job)) == done
        assert done.download("samples") == expected


def test_a_job_that_outgrows_the_memory_setting_is_stopped(tmp_path):
    with Service(tmp_path, max_memory_bytes=50 * 10**6, **QUICK) as service:
        request = jobs.cube(100, samples=5 * 10**6, chains=64, thinning=1, burn_in=10)
        error = service.failure(request)
    assert error["code"] == "out_of_memory"
    assert "MANYWALKS_MAX_MEMORY_BYTES" in error["detail"]
