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
from workers.broker import keys, lifecycle, metrics
from workers.broker.connection import now
from workers.broker.queues import QUEUE_NAMES, TaskQueue, task_id
from workers.broker.quotas import Quotas
from workers.broker.records import MAIN, JobRecord, Task
from workers.broker.storage import Storage
from workers.broker.versions import NewerFormat, opened

log = logging.getLogger(__name__)

_ABSENT = Task(state="done")
# One round trip, where a transaction that watches a key would make two.
_READ_WITH_TIME = "return {redis.call('GET', KEYS[1]), redis.call('TIME')}"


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
        if record.any_backend:
            found.add(keys.spillable(record.queue))
    return found


def mismatch(earlier: JobRecord) -> Refusal:
    return Refusal(
        "idempotency_mismatch",
        f"This Idempotency-Key was used for {earlier.id}, whose request differs. "
        "Send the same body again, or choose a new key.",
    )


class JobStore:
    def __init__(self, redis: Redis, settings: Settings, quotas: Quotas, storage: Storage) -> None:
        self.redis: Any = redis
        self.settings, self.quotas, self.storage = settings, quotas, storage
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
            # An earlier try may have been stored just as its connection broke.
            if record.tasks and (stored := self.get(record.id)):
                return stored
            if earlier := self.with_key(record.idempotency_key):
                if earlier.request_digest != record.request_digest:
                    raise mismatch(earlier)
                return earlier
            for file_id in record.files:
                if not self.redis.exists(keys.file(file_id)):
                    raise Refusal("conflict", f"{file_id} has just been removed; upload it again.")
            self.quotas.require_place(pipe, record.owner)
            self._require_place()
            self.quotas.require_room(
                pipe, record.owner, record.id, record.counted_bytes, "This job"
            )
            record.created_at, record.tasks = now(self.redis), {MAIN: Task()}
            pipe.multi()
            pipe.zrem(keys.TRASH, keys.stored_job(record.id))
            self._write(pipe, None, record)
            return record

        with self._admitting:
            created: JobRecord = self.redis.transaction(attempt, *watched, value_from_callable=True)
        return created

    def with_key(self, idempotency_key: str | None) -> JobRecord | None:
        job_id = self.redis.get(idempotency_key) if idempotency_key else None
        return self.get(job_id.decode()) if job_id else None

    def _require_place(self) -> None:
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
            text, (seconds, microseconds) = pipe.eval(_READ_WITH_TIME, 1, keys.job(job_id))
            if not text:
                return None
            old, new = _record(text), _record(text)
            if old.ended:
                return old, old
            edit(new, time := int(seconds) + int(microseconds) / 1e6)
            if new.status == "running" and new.started_at is None:
                new.started_at = time
            if new.ended:
                new.finished_at, new.expires_at = time, time + self.settings.retention_seconds
                self._weigh_result(pipe, new)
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

    def _weigh_result(self, pipe: Any, record: JobRecord) -> None:
        """A job that ends has its result counted, or fails if its owner has no room for it."""
        if record.result is None:
            record.result_bytes = 0
        elif record.request_bytes:
            with contextlib.suppress(OSError):  # then the estimate stands
                record.result_bytes = self.storage.size(record.result)
            size, what = record.counted_bytes, "With its result, this job"
            try:
                self.quotas.require_room(pipe, record.owner, record.id, size, what)
            except Refusal as refusal:
                lifecycle.withhold(record, refusal.problem())

    def amend(self, job_id: str, edit: Callable[[JobRecord], object]) -> None:
        """Corrects whose a job is, or its size, even if it has ended."""

        def attempt(pipe: Any) -> None:
            if text := pipe.get(keys.job(job_id)):
                edit(new := _record(text))
                pipe.multi()
                self._write_record(pipe, job_id, _record(text), new)

        self.redis.transaction(attempt, keys.job(job_id))

    def delete(self, job_id: str) -> None:
        """Forgets a job that has ended, and leaves its data to the reaper."""

        def attempt(pipe: Any) -> None:
            if text := pipe.get(keys.job(job_id)):
                record = _record(text)
                pipe.multi()
                self._write_record(pipe, job_id, record, None)
                pipe.zrem(keys.JOB_EXPIRY, job_id)
                pipe.zadd(keys.TRASH, {keys.stored_job(job_id): self._quiet_at(record)})

        self.redis.transaction(attempt, keys.job(job_id))

    def _quiet_at(self, record: JobRecord) -> float:
        """When no attempt at an ended job can be writing any more."""
        return (record.finished_at or 0.0) + self.settings.lease_seconds

    def _write_record(
        self, pipe: Pipeline, job_id: str, old: JobRecord | None, new: JobRecord | None
    ) -> None:
        """The record, what it is found by, and what it counts for against a quota."""
        if new is None:
            pipe.delete(keys.job(job_id))
        else:
            pipe.set(keys.job(job_id), new.model_dump_json())
        before, after = _indexes(old), _indexes(new)
        for index in before - after:
            pipe.zrem(index, job_id)
        for index in after - before:
            pipe.zadd(index, {job_id: 0})
        if old and (new is None or new.owner != old.owner):
            self.quotas.count(pipe, old.owner, job_id, 0)
            if old.idempotency_key:
                pipe.delete(old.idempotency_key)
        if new is None:
            return
        arrived = old is None or old.owner != new.owner
        if arrived and new.idempotency_key:
            pipe.set(new.idempotency_key, job_id)
        if new.counted_bytes != (old.counted_bytes if old and not arrived else 0):
            self.quotas.count(pipe, new.owner, job_id, new.counted_bytes)

    def _write(self, pipe: Pipeline, old: JobRecord | None, new: JobRecord) -> None:
        self._write_record(pipe, new.id, old, new)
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
            self.queues[old.queue].leave_line(pipe, old.owner, joined)
            if task.state == "running":
                claimed_at = task.lease_until - self.settings.lease_seconds
                self.queues[old.queue].note_turn(pipe, new.owner, claimed_at)
            else:
                self.queues[old.queue].withdraw(pipe, joined)
        if task.state == "queued":
            self.queues[new.queue].put(pipe, new, name)
        elif task.state == "done":
            self.queues[new.queue].forget(pipe, joined)
