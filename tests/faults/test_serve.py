import signal
import subprocess

import psutil
from redis import Redis

from tests.support import jobs
from tests.support.faults import PARTS, QUICK, check_ended_once, storm, under_way
from tests.support.service import MANYWALKS, RedisServer, Service, Worker, environment, eventually


def gone(processes):
    return all(not one.is_running() or one.status() == psutil.STATUS_ZOMBIE for one in processes)


def test_stopping_or_killing_everything_loses_nothing(tmp_path, gate, half_done, undisturbed):
    with Service(tmp_path / ("long " * 30), **QUICK) as service:
        file, before = service.upload(b"1,2\n"), service.run(jobs.tiny("pns"))
        samples = before.download("samples")
        job = half_done(service)
        waiting = service.submit(jobs.tiny("multiway"))

        children = service.descendants()
        service.process.send_signal(signal.SIGINT)
        assert service.process.wait(30) == 0
        assert gone(children)
        service.start()
        under_way(service, job)
        latest = service.submit(jobs.tiny("mhar"))
        service.kill()
        gate.release()
        service.start()

        assert service.done(job).download("samples") == undisturbed.samples
        jobs.check(service.done(waiting))
        jobs.check(service.done(latest))
        assert service.done(service.job(before.job)) == before
        assert before.download("samples") == samples
        assert service.http.get(f"/v1/files/{file['file']}").status_code == 200


def test_a_folder_serves_once_and_is_free_when_its_serve_is_killed(tmp_path):
    with Service(tmp_path, **QUICK) as service:
        command = [*MANYWALKS, "serve", "--port", "0", "--data-dir", str(tmp_path / "data")]
        second = subprocess.run(
            command, env=environment(), capture_output=True, text=True, timeout=60
        )
        assert second.returncode == 1
        assert "in use" in second.stderr
        children = service.descendants()
        service.process.kill()
        service.process.wait()
        eventually(lambda: gone(children))
        service.start()
        jobs.check(service.run(jobs.tiny("pns")))


def test_while_redis_is_away_the_api_says_503_and_work_goes_on(
    tmp_path, gate, half_done, undisturbed
):
    with RedisServer(tmp_path) as redis, Service(tmp_path, redis_url=redis.url, **QUICK) as service:
        job = half_done(service)
        redis.kill()
        for answer in (
            service.http.get(f"/v1/jobs/{job['id']}"),
            service.http.post("/v1/jobs", json=undisturbed.request),
            service.http.get("/readyz"),
        ):
            assert (answer.status_code, answer.json()["code"]) == (503, "unavailable")
            assert answer.headers["retry-after"]
        assert service.http.get("/healthz").status_code == 200
        gate.release()
        eventually(lambda: list(tmp_path.glob("data/storage/jobs/*/result-*/result.json")))
        redis.start()
        eventually(service.ready)
        done = service.done(job)
        assert (done.job["attempts"], done.download("samples")) == (1, undisturbed.samples)


def test_a_task_taken_but_never_claimed_is_delivered_again(tmp_path):
    with RedisServer(tmp_path) as redis, Service(tmp_path, redis_url=redis.url, **QUICK) as service:
        blocker = under_way(service, service.submit(jobs.endless()))
        job = service.submit(jobs.tiny("mhar"))
        with Redis.from_url(redis.url) as client:
            assert client.lmove("rq:queue:cpu", "rq:queue:cpu:intermediate")
        service.http.post(f"/v1/jobs/{blocker['id']}/cancel")
        jobs.check(service.done(job))


def test_every_job_ends_once_and_right_through_random_kills(tmp_path):
    with Service(tmp_path, workers=2, max_attempts=10, **QUICK) as service:
        ended, kills = storm(service, 40, seconds_between_kills=1)
        assert set(kills) == set(PARTS)
        check_ended_once(service, ended)


def test_a_worker_on_other_storage_says_so(tmp_path):
    with (
        RedisServer(tmp_path) as redis,
        Service(tmp_path, role="api", redis_url=redis.url) as api,
        Worker(tmp_path / "worker.log", redis_url=redis.url, data_dir=tmp_path / "other", **QUICK),
    ):
        assert "share one MANYWALKS_STORAGE_URL" in api.failure(jobs.tiny("pns"))["detail"]
