"""Job records in Redis. Queues, leases and indexes follow each record in the same transaction."""

import contextlib
import logging
import threading
from collections.abc import Callable
from itertools import product
from typing import Any

from redis import Redis
from redis.client import Pipeline

from schemas.errors import Refusal
from schemas.settings import Settings
from workers.broker import keys, metrics
from workers.broker.connection import now
from workers.broker.queues import QUEUE_NAMES, TaskQueue, task_id
from workers.broker.records import MAIN, JobRecord, Task
from workers.broker.versions import NewerFormat, opened

log = logging.getLogger(__name__)

_ABSENT = Task(state="done")


def _record(text: bytes) -> JobRecord:
    return opened(JobRecord, text, "This job")


def _indexes(record: JobRecord | None) -> set[str]:
    """The sorted sets that hold this job's id."""
    if record is None:
        return set()
    filters = product((None, record.status), (None, record.kind), (None, record.label))
    found = {keys.index(record.owner, *one) for one in filters}
    if not record.ended:
        found.add(keys.index(keys.EVERYONE, record.status))
        found.update(map(keys.file_users, record.files))
    if record.any_device and record.status == "queued" and record.started_at is None:
        found.add(keys.movable(record.queue))
    return found


class JobStore:
    def __init__(self, redis: Redis, settings: Settings) -> None:
        self.redis: Any = redis
        self.settings = settings
        self.queues = {name: TaskQueue(name, redis) for name in QUEUE_NAMES}
        self._admitting = threading.Lock()  # makes the queue limit exact within one API process

    def get(self, job_id: str) -> JobRecord | None:
        text = self.redis.get(keys.job(job_id))
        return _record(text) if text else None

    def page(
        self, index: str, before: str | None, limit: int
    ) -> tuple[list[JobRecord], str | None]:
        """The newest jobs of an index that are older than `before`, and the next `before`."""
        found = self.redis.zrevrangebylex(index, f"({before}" if before else "+", "-", 0, limit + 1)
        ids = [one.decode() for one in found[:limit]]
        records = []
        for text in filter(None, self.redis.mget(map(keys.job, ids)) if ids else []):
            with contextlib.suppress(NewerFormat):  # it is refused by its id; the rest are listed
                records.append(_record(text))
        return records, ids[-1] if len(found) > limit else None

    def create(self, record: JobRecord) -> JobRecord:
        """Stores and enqueues the job, or returns the one that has its idempotency key."""
        watched = [keys.file(file_id) for file_id in record.files]
        if record.idempotency_key:
            watched.append(record.idempotency_key)

        def attempt(pipe: Any) -> JobRecord:
            if earlier := self.repeated(record.idempotency_key, record.request_digest):
                return earlier
            for file_id in record.files:
                if not self.redis.exists(keys.file(file_id)):
                    raise Refusal("conflict", f"{file_id} has just been removed; upload it again.")
            self._require_room()
            record.created_at, record.tasks = now(self.redis), {MAIN: Task()}
            pipe.multi()
            if record.idempotency_key:
                pipe.set(record.idempotency_key, record.id)
            pipe.zrem(keys.TRASH, keys.stored_job(record.id))
            self._write(pipe, None, record)
            return record

        with self._admitting:
            created: JobRecord = self.redis.transaction(attempt, *watched, value_from_callable=True)
        return created

    def repeated(self, idempotency_key: str | None, request_digest: str) -> JobRecord | None:
        job_id = self.redis.get(idempotency_key) if idempotency_key else None
        earlier = self.get(job_id.decode()) if job_id else None
        if earlier and earlier.request_digest != request_digest:
            raise Refusal(
                "idempotency_mismatch",
                f"This Idempotency-Key was used for {earlier.id}, whose request differs. "
                "Send the same body again, or choose a new key.",
            )
        return earlier

    def _require_room(self) -> None:
        limit = self.settings.max_queued_jobs
        if self.redis.zcard(keys.index(keys.EVERYONE, "queued")) >= limit:
            raise Refusal(
                "queue_full",
                f"{limit:,} jobs are waiting, which is all that MANYWALKS_MAX_QUEUED_JOBS allows. "
                "Try again when some have run.",
            )

    def change(self, job_id: str, edit: Callable[[JobRecord, float], object]) -> JobRecord | None:
        """Applies `edit(record, now)` atomically, repeating it if another change came between."""

        def attempt(pipe: Any) -> tuple[JobRecord, JobRecord] | None:
            if not (text := pipe.get(keys.job(job_id))):
                return None
            old, new = _record(text), _record(text)
            if old.ended:
                return old, old
            edit(new, time := now(pipe))
            if new.status == "running" and new.started_at is None:
                new.started_at = time
            if new.ended:
                new.finished_at, new.expires_at = time, time + self.settings.retention_seconds
            pipe.multi()
            if new != old:
                self._write(pipe, old, new)
            return old, new

        outcome = self.redis.transaction(attempt, keys.job(job_id), value_from_callable=True)
        if outcome is None:
            return None
        record: JobRecord = outcome[1]
        if record.ended and not outcome[0].ended:
            code = {"code": record.error.code} if record.error else {}
            log.info("job ended", extra={"job": job_id, "status": record.status} | code)
        return record

    def delete(self, record: JobRecord) -> None:
        """Forgets a job that has ended, and leaves its data to the reaper."""
        with self.redis.pipeline() as pipe:
            pipe.delete(keys.job(record.id))
            for index in _indexes(record):
                pipe.zrem(index, record.id)
            pipe.zrem(keys.JOB_EXPIRY, record.id)
            if record.idempotency_key:
                pipe.delete(record.idempotency_key)
            pipe.zadd(keys.TRASH, {keys.stored_job(record.id): self._quiet_at(record)})
            pipe.execute()

    def _quiet_at(self, record: JobRecord) -> float:
        """When no attempt at an ended job can be writing any more."""
        return (record.finished_at or 0.0) + self.settings.lease_seconds

    def _write(self, pipe: Pipeline, old: JobRecord | None, new: JobRecord) -> None:
        pipe.set(keys.job(new.id), new.model_dump_json())
        before, after = _indexes(old), _indexes(new)
        for index in before - after:
            pipe.zrem(index, new.id)
        for index in after - before:
            pipe.zadd(index, {new.id: 0})
        earlier = old or new.model_copy(update={"tasks": {}})
        for name in earlier.tasks | new.tasks:
            self._write_task(pipe, name, earlier, new)
        metrics.count(pipe, old, new)
        if new.expires_at is not None:
            pipe.zadd(keys.JOB_EXPIRY, {new.id: new.expires_at})
            if new.started_at is not None:
                pipe.zadd(keys.TRASH, {keys.stored_work(new.id): self._quiet_at(new)})
            pipe.publish(keys.ENDED, new.id)

    def _write_task(self, pipe: Pipeline, name: str, old: JobRecord, new: JobRecord) -> None:
        was, task = old.tasks.get(name, _ABSENT), new.tasks.get(name, _ABSENT)
        joined = task_id(new.id, name)
        if task.state == "running" and task.lease_until != was.lease_until:
            pipe.zadd(keys.LEASES, {joined: task.lease_until})
        if (was.state, was.deliveries) == (task.state, task.deliveries):
            return
        if was.state == "running":
            pipe.zrem(keys.LEASES, joined)
        elif was.state == "queued":
            self.queues[old.queue].acknowledge(pipe, joined)
            if task.state != "running":
                self.queues[old.queue].withdraw(pipe, joined)
        if task.state == "queued":
            # Work that has begun goes first, so that a long queue cannot starve it.
            self.queues[new.queue].put(pipe, joined, at_front=new.started_at is not None)
        elif task.state == "done":
            self.queues[new.queue].forget(pipe, joined)
