import asyncio
import shutil
import signal
import threading

import pytest
from redis import Redis

from app.jobs import wait
from app.waiting import Endings
from schemas.errors import Refusal
from schemas.settings import Settings
from tests.support import jobs
from tests.support.faults import QUICK, check_ended_once, insist, part
from tests.support.service import RedisServer, Service, eventually
from tests.support.team import Sentinels, through_failover
from workers.broker import keys, lifecycle
from workers.broker.broker import Broker
from workers.broker.reaper import Reaper
from workers.broker.records import MAIN, JobRecord, new_job_id

FAST_SYNC = ["--repl-diskless-sync-delay", 0]


def test_jobs_end_once_through_a_sentinel_failover(tmp_path):
    with (
        Sentinels(tmp_path, count=1) as sentinels,
        Service(tmp_path, redis_url=sentinels.url, **QUICK) as service,
    ):
        accepted, ended = through_failover(service, sentinels, 20, sentinels.primary.kill)
        check_ended_once(service, ended)
        assert {job["id"] for job in accepted[10:]} <= {job["id"] for job in ended}


def test_an_address_that_moves_to_the_new_primary_is_followed(tmp_path, tmp_path_factory):
    """A link to a socket stands for the name or the proxy that leads to the primary."""
    sockets = tmp_path_factory.mktemp("s")
    (sockets / "now").symlink_to("old")
    with (
        RedisServer(tmp_path / "old", "--unixsocket", sockets / "old", *FAST_SYNC) as old,
        RedisServer(tmp_path / "new", "--unixsocket", sockets / "new", *FAST_SYNC) as new,
        Redis.from_url(old.url) as demoted,
        Redis.from_url(new.url) as promoted,
        Service(tmp_path, redis_url=f"unix://{sockets}/now", **QUICK) as service,
    ):
        before = service.run(jobs.tiny("multiway"))
        promoted.replicaof("127.0.0.1", old.port)
        new.await_output("sync: Finished with success")
        promoted.replicaof("NO", "ONE")
        demoted.replicaof("127.0.0.1", new.port)
        post = {"json": jobs.tiny("multiway"), "headers": {"Idempotency-Key": "k"}}
        assert service.http.post("/v1/jobs", **post).status_code == 503

        (sockets / "next").symlink_to("new")
        (sockets / "next").replace(sockets / "now")
        job = insist(lambda: service.http.post("/v1/jobs", **post)).json()
        check_ended_once(service, [before.job, service.ended(job)])
        assert "child died" not in service.output()


def test_a_promoted_replica_gives_workers_a_lease_to_come_back(tmp_path):
    with (
        RedisServer(tmp_path / "old", "--requirepass", "so-that-nothing-is-copied") as old,
        RedisServer(tmp_path / "new") as new,
    ):
        broker = Broker(Settings(redis_url=new.url, data_dir=tmp_path, lease_seconds=1))
        reaper = Reaper(broker)

        def job_with_a_lapsed_lease():
            fields = {"owner": "", "kind": "pns", "seed": 0, "timeout_seconds": 1, "queue": "cpu"}
            job_id = broker.jobs.create(JobRecord(id=new_job_id(), **fields)).id
            broker.jobs.change(job_id, lambda job, now: lifecycle.claim(job, MAIN, "token", now))
            return job_id

        def requeued(job_id):
            reaper.requeue()
            return broker.jobs.get(job_id).status == "queued"

        first = job_with_a_lapsed_lease()
        eventually(lambda: requeued(first))
        assert requeued(job_with_a_lapsed_lease())
        second = job_with_a_lapsed_lease()
        broker.redis.replicaof("127.0.0.1", old.port)
        broker.redis.replicaof("NO", "ONE")
        assert not requeued(second)
        eventually(lambda: requeued(second))
        broker.redis.close()


@pytest.mark.parametrize("seconds", [0, 5])
def test_a_submission_that_the_new_primary_lacks_is_to_be_sent_again(tmp_path, seconds):
    async def code(broker, new):
        endings = Endings(broker, threading.Event())
        with pytest.raises(Refusal) as caught:
            await wait(broker, endings, "", new_job_id(), seconds, new)
        endings.stop.set()
        return caught.value.code

    with RedisServer(tmp_path) as redis:
        broker = Broker(Settings(redis_url=redis.url, data_dir=tmp_path))
        codes = [asyncio.run(code(broker, new)) for new in (True, False)]
    assert codes == ["unavailable", "not_found"]


def test_a_job_whose_checkpoint_is_gone_begins_again(tmp_path, gate, half_done, undisturbed):
    with (
        RedisServer(tmp_path) as redis,
        Redis.from_url(redis.url) as client,
        Service(tmp_path, redis_url=redis.url, **QUICK) as service,
    ):
        job = half_done(service)
        eventually(lambda: b"/checkpoint-" in client.get(keys.job(job["id"])))
        (compute := part(service, "compute")).send_signal(signal.SIGSTOP)
        shutil.rmtree(tmp_path / "data/storage" / keys.stored_work(job["id"]))
        gate.release()
        compute.kill()
        assert service.done(job).download("samples") == undisturbed.samples


@pytest.mark.parametrize(
    "rest",
    ["127.0.0.1:1", "/walks", "127.0.0.1:x/walks", "127.0.0.1:1/walks/x", "127.0.0.1:1/w?a=1"],
)
def test_a_bad_sentinel_url_is_refused_without_its_password(rest):
    with pytest.raises(Refusal, match="HOST:PORT/NAME") as caught:
        Broker(Settings(redis_url=f"redis+sentinel://:secret@{rest}"))
    assert "secret" not in caught.value.detail
