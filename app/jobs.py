"""Jobs as their owner sees them."""

import time
from collections.abc import AsyncIterator

from fastapi.concurrency import run_in_threadpool
from redis import RedisError

from app.waiting import Endings, until_set
from schemas.errors import Refusal
from schemas.jobs import Job
from workers.broker.broker import Broker
from workers.broker.records import JobRecord

RECHECK_SECONDS = 5.0  # in case the subscription has silently died
EVENT_SECONDS = 0.25
KEEP_ALIVE_SECONDS = 15.0  # proxies close a stream that is silent for long


def find(broker: Broker, owner: str, job_id: str) -> JobRecord:
    record = broker.jobs.get(job_id)
    if record is None or record.owner != owner:
        raise Refusal("not_found", "There is no such job. It may have expired or been deleted.")
    return record


def shown(broker: Broker, records: list[JobRecord]) -> list[Job]:
    """The jobs, each waiting one with what it waits for."""
    jobs = [record.public() for record in records]
    waiting = [pair for pair in zip(records, jobs, strict=True) if pair[0].status == "queued"]
    workers = broker.roster.live() if waiting else []
    for record, job in waiting:
        states = {worker.state for worker in workers if worker.queue == record.queue}
        if not states:
            job.progress.phase = f"waiting for a {record.queue} worker: none is running"
        elif states == {"starting"}:
            job.progress.phase = f"waiting for a {record.queue} worker to load its kernels"
    return jobs


def view(broker: Broker, owner: str, job_id: str) -> Job:
    return shown(broker, [find(broker, owner, job_id)])[0]


async def wait(
    broker: Broker, endings: Endings, owner: str, job_id: str, seconds: float, new: bool = False
) -> Job:
    """A `new` job that is missing at the first look was lost in a failover, and not deleted."""
    deadline = time.monotonic() + seconds
    try:
        with endings.watch(job_id) as event:
            while (left := deadline - time.monotonic()) > 0 and not endings.stop.is_set():
                if (record := await run_in_threadpool(find, broker, owner, job_id)).ended:
                    return record.public()
                new = False
                await until_set(event, min(left, RECHECK_SECONDS))
        return await run_in_threadpool(view, broker, owner, job_id)
    except Refusal as refusal:
        if new and refusal.code == "not_found":
            detail = "Redis has a new primary, which this job did not reach. Send it again."
            raise Refusal("unavailable", detail) from None
        raise


async def events(broker: Broker, endings: Endings, owner: str, job_id: str) -> AsyncIterator[str]:
    last, sent = None, time.monotonic()
    with endings.watch(job_id) as event:
        while not endings.stop.is_set():
            try:
                job = await run_in_threadpool(view, broker, owner, job_id)
            except (Refusal, RedisError):
                return  # the client reconnects, and is told why
            if job != last:
                name = "end" if job.finished_at else "progress"
                yield f"event: {name}\ndata: {job.model_dump_json()}\n\n"
                last, sent = job, time.monotonic()
            elif time.monotonic() - sent > KEEP_ALIVE_SECONDS:
                yield ": still here\n\n"
                sent = time.monotonic()
            if job.finished_at:
                return
            await until_set(event, EVENT_SECONDS)
