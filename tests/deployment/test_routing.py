"""The `cpu` and `cuda` queues, and what the service says of its workers."""

import subprocess
from datetime import UTC, datetime

import pytest

from schemas.jobs import WorkerInfo
from schemas.settings import Settings
from tests.support.service import MANYWALKS, RedisServer, Service, Worker, environment, eventually
from workers.broker.broker import Broker

REQUEST = {"kind": "multiway", "problem": {"type": "fixed_point", "H": [[0.5]], "b": [1]}}


@pytest.fixture(scope="module")
def settings(tmp_path_factory):
    folder = tmp_path_factory.mktemp("routing")
    with RedisServer(folder) as redis:
        yield {"redis_url": redis.url, "data_dir": folder / "data"}


@pytest.fixture(scope="module")
def api(settings):
    folder = settings["data_dir"].parent
    with (
        Service(folder, role="api", **settings) as api,
        Worker(folder / "worker.log", device="cpu", threads=1, warm_up=False, **settings),
    ):
        eventually(api.ready)
        yield api


def queues(api):
    listed = api.http.get("/v1/workers").json()["queues"]
    return {queue["name"]: (queue["workers"], queue["waiting"]) for queue in listed}


def test_workers_are_listed_with_their_devices(api):
    [worker] = api.http.get("/v1/workers").json()["items"]
    assert (worker["device"], worker["queue"], worker["threads"]) == ("cpu", "cpu", 1)
    assert queues(api) == {"cpu": (1, 0), "cuda": (0, 0)}


@pytest.mark.parametrize("device", ["auto", "cpu"])
def test_without_a_gpu_a_job_runs_on_the_cpu(api, device):
    result = api.run(REQUEST | {"device": device}).result
    assert (result["device"], result["backend"]) == ("cpu", "numba")


def test_a_job_for_a_device_that_nobody_offers_waits_says_so_and_blocks_no_other(api):
    job = api.submit(REQUEST | {"device": "cuda"})
    api.run(REQUEST)
    job = api.job(job)
    assert job["status"] == "queued"
    assert "waiting for a cuda worker" in job["progress"]["phase"]
    assert queues(api)["cuda"] == (0, 1)
    api.http.post(f"/v1/jobs/{job['id']}/cancel").raise_for_status()
    assert queues(api)["cuda"] == (0, 0)


@pytest.fixture
def gpu(api, settings):
    """Only the announcement of a GPU worker, which takes nothing from its queue."""
    roster = Broker(Settings(**settings)).roster

    def announce(state):
        facts = {"device": "cuda:0", "queue": "cuda", "threads": 1, "state": state}
        roster.announce(WorkerInfo(name="gpu:1", last_seen_at=datetime.now(UTC), **facts))

    announce.leave = lambda: roster.leave("gpu:1")
    yield announce
    announce.leave()


def test_auto_prefers_a_live_gpu_worker_and_falls_back_when_it_goes(api, gpu):
    gpu("idle")
    job = api.submit(REQUEST)
    others = [api.submit(REQUEST | choice) for choice in ({"device": "cpu"}, {"backend": "numba"})]
    assert queues(api)["cuda"] == (1, 1)
    gpu.leave()
    assert [api.done(one).result["device"] for one in (job, *others)] == ["cpu"] * 3


def test_auto_does_not_wait_for_a_busy_gpu_while_a_cpu_worker_idles(api, gpu):
    def ends(job):
        return eventually(lambda: gpu("busy") or api.job(job)["status"] == "succeeded")

    gpu("idle")
    already_waiting = api.submit(REQUEST)
    needs_torch = api.submit(REQUEST | {"backend": "torch"})
    assert queues(api)["cuda"] == (1, 2)
    ends(already_waiting)
    eventually(lambda: '"idle"' in api.http.get("/v1/workers").text)
    newcomer = api.submit(REQUEST)
    assert queues(api)["cuda"] == (1, 1)
    ends(newcomer)
    assert api.http.post(f"/v1/jobs/{needs_torch['id']}/cancel").json()["attempts"] == 0


@pytest.mark.parametrize("command", ["worker", "serve"])
def test_asking_for_cuda_without_a_gpu_fails_at_once(settings, command):
    ended = subprocess.run(
        [*MANYWALKS, command, "--device", "cuda"],
        env=environment(port=0, **settings) | {"CUDA_VISIBLE_DEVICES": ""},
        capture_output=True,
        text=True,
        timeout=60,
    )
    assert ended.returncode == 1
    assert "No CUDA device is available" in ended.stderr
    assert "--device cpu" in ended.stderr
    assert "Traceback" not in ended.stderr


def test_the_health_command_follows_this_hosts_worker(api, settings, tmp_path):
    def health(**given):
        command = [*MANYWALKS, "health"]
        return subprocess.run(command, env=environment(**given), capture_output=True, text=True)

    assert health(**settings).returncode == 0
    with RedisServer(tmp_path) as empty:
        answer = health(redis_url=empty.url, data_dir=tmp_path)
    assert (answer.returncode, "No worker" in answer.stderr) == (1, True)
