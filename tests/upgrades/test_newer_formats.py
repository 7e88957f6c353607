"""What a newer release stored is refused, and left for it to find again."""

import json

import pytest
from redis import Redis

from tests.support import jobs
from tests.support.service import Service, Worker
from workers.broker import keys, lifecycle
from workers.broker.records import MAIN, JobRecord, Task


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    folder = tmp_path_factory.mktemp("newer")
    socket = folder / "data/redis/socket"
    with Service(folder, workers=0) as service, Redis(unix_socket_path=str(socket)) as redis:
        service.redis = redis
        service.places = {"redis_url": f"unix://{socket}", "data_dir": folder / "data"}
        yield service


def newer(text):
    return json.dumps(json.loads(text) | {"format_version": 99, "status": {"a": "new shape"}})


def assert_refused(answer):
    assert (answer.status_code, answer.json()["code"]) == (409, "newer_format")
    assert "version 99" in answer.json()["detail"]


def test_newer_records_and_results_are_refused_and_kept(service, tmp_path):
    file, job = service.upload(b"1,2")["file"], service.submit(jobs.tiny("multiway"))
    stored = {key: newer(service.redis.get(key)) for key in (keys.file(file), keys.job(job["id"]))}
    service.redis.mset(stored)
    for path in (f"/v1/files/{file}", f"/v1/jobs/{job['id']}"):
        assert_refused(service.http.get(path))
        assert_refused(service.http.delete(path))

    with Worker(tmp_path / "worker.log", warm_up=False, **service.places):
        done = service.run(jobs.tiny("multiway"))
    assert service.http.get("/v1/jobs").json()["items"] == [done.job]
    assert {key: service.redis.get(key).decode() for key in stored} == stored

    (folder,) = (service.folder / "data/storage/jobs" / done.job["id"]).glob("result-*")
    for path in (folder / "result.json", folder / "tables.json"):
        path.write_text(newer(path.read_text()))
    for part in ("result", "plots", "arrays/estimate"):
        assert_refused(service.http.get(f"/v1/jobs/{done.job['id']}/{part}"))


def test_restarts_lose_no_attempt_but_do_not_go_on_for_ever():
    job = JobRecord(id="job", owner="", kind="pns", seed=0, timeout_seconds=1, queue="cpu")
    job.tasks = {MAIN: Task(checkpoint="plan", seconds=0.5)}
    for _ in range(lifecycle.MAX_RESTARTS):
        lifecycle.split(job, 2)
        lifecycle.claim(job, "1", "token", 0)
        lifecycle.restart(job)
        assert lifecycle.held(job, "1", "token") is None
        assert (job.status, job.seconds_left(MAIN)) == ("queued", 1)
        assert (job.tasks[MAIN].losses, job.tasks[MAIN].checkpoint) == (0, None)
    lifecycle.restart(job)
    assert "one release" in job.error.detail
