"""Requeues the work of lost workers, and removes what has expired.

Every API and worker process runs one. Each repair is a transaction that checks its own premise,
so reapers need no lock, and one that dies midway leaves nothing behind.
"""

import contextlib
import logging
import threading
from collections.abc import Callable
from functools import partial
from itertools import permutations

from redis import RedisError

from schemas.jobs import QueueName
from workers.broker import keys, lifecycle
from workers.broker.broker import Broker
from workers.broker.connection import now
from workers.broker.queues import QUEUE_NAMES, split_task_id
from workers.broker.records import MAIN, JobRecord
from workers.broker.routing import loads
from workers.broker.versions import NewerFormat

log = logging.getLogger(__name__)

SWEEP_SECONDS = 1.0
BATCH = 500  # of each chore per sweep, so that none holds up the others
CLAIM_SECONDS = 3.0  # a worker claims a task within milliseconds of taking it
FILE_GRACE_SECONDS = 60.0

# The job of a newer release is left as it is, for a reaper of that release.
_unless_newer = contextlib.suppress(NewerFormat)


class Reaper:
    def __init__(self, broker: Broker) -> None:
        self.broker = broker
        self._first_seen: dict[tuple[QueueName, str], float] = {}
        self._primary, self._swept_at, self._steady_since = "", 0.0, 0.0

    def start(self, stop: threading.Event) -> None:
        # Apart, so that slow storage never delays a requeue.
        for sweep in (self.requeue, self.expire):
            threading.Thread(target=self._repeat, args=(sweep, stop), daemon=True).start()

    @staticmethod
    def _repeat(sweep: Callable[[], None], stop: threading.Event) -> None:
        while not stop.wait(SWEEP_SECONDS):
            try:
                sweep()
            except (RedisError, OSError) as error:
                log.debug("sweep put off", extra={"cause": type(error).__name__})
            except Exception:
                log.exception("sweep failed")

    def _due(self, key: str, time: float) -> list[str]:
        return [one.decode() for one in self.broker.redis.zrangebyscore(key, 0, time, 0, BATCH)]

    def requeue(self) -> None:
        time = now(self.broker.redis)
        # While Redis was away nobody could renew, so the living get one lease to do it.
        if self._steady_seconds(time) > self.broker.settings.lease_seconds:
            self._requeue_lapsed(time)
        self._requeue_unclaimed(time)
        self._move_to_workers()

    def _steady_seconds(self, time: float) -> float:
        """How long one primary has answered us. A restart or a promotion changes its id."""
        primary = str(self.broker.redis.info("replication").get("master_replid"))
        longest_gap = SWEEP_SECONDS + self.broker.settings.lease_seconds / 2
        if primary != self._primary or time - self._swept_at > longest_gap:
            self._steady_since = time
        self._primary, self._swept_at = primary, time
        return time - self._steady_since

    def _requeue_lapsed(self, time: float) -> None:
        settings = self.broker.settings

        def lapse(name: str, record: JobRecord, time: float) -> None:
            if record.state_of(name) == "running" and record.tasks[name].lease_until <= time:
                log.warning("lease lapsed", extra={"job": record.id, "task": name})
                lifecycle.lose(record, name, settings.max_attempts, "its worker fell silent")

        for job_id, name in map(split_task_id, self._due(keys.LEASES, time)):
            with _unless_newer:
                self.broker.jobs.change(job_id, partial(lapse, name))

    def _requeue_unclaimed(self, time: float) -> None:
        """Tasks whose worker died between taking and claiming them."""

        def redeliver(name: str, record: JobRecord, time: float) -> None:
            lifecycle.redeliver(record, name)

        jobs = self.broker.jobs
        self._first_seen = {
            (queue, task): self._first_seen.get((queue, task), time)
            for queue in QUEUE_NAMES
            for task in jobs.queues[queue].unclaimed()
        }
        for (queue, task), since in self._first_seen.items():
            if time - since > CLAIM_SECONDS:
                job_id, name = split_task_id(task)
                with _unless_newer:
                    record = jobs.change(job_id, partial(redeliver, name))
                    if record is None or record.state_of(name) != "queued":
                        jobs.queues[queue].acknowledge(self.broker.redis, task)

    def _move_to_workers(self) -> None:
        """Jobs with `device: auto` leave a queue that has no workers, or only busy ones."""

        def move(queue: QueueName, record: JobRecord, time: float) -> None:
            if record.started_at is None and record.queue != queue:
                record.queue = queue
                lifecycle.redeliver(record, MAIN)

        load = loads(self.broker)
        for here, there in permutations(QUEUE_NAMES):
            if load[there].workers and not load[here].workers:
                moving = self._due(keys.movable(here), 0)
            elif load[there].spare and not load[here].idle:
                # Half, so that short jobs keep both sides busy until the next sweep.
                waiting = self._due(keys.spillable(here), 0)
                moving = waiting[: max(load[there].spare, len(waiting) // 2)]
            else:
                continue
            for job_id in moving:
                with _unless_newer:
                    self.broker.jobs.change(job_id, partial(move, there))

    def expire(self) -> None:
        broker, time = self.broker, now(self.broker.redis)
        for job_id in self._due(keys.JOB_EXPIRY, time):
            with _unless_newer:
                broker.jobs.delete(job_id)
                broker.storage.remove(keys.stored_job(job_id))
        grace = min(FILE_GRACE_SECONDS, broker.settings.retention_seconds)
        for file_id in self._due(keys.FILE_EXPIRY, time):
            with _unless_newer:
                if broker.files.delete(file_id):
                    broker.redis.zadd(keys.FILE_EXPIRY, {file_id: time + grace}, xx=True)
        for key in self._due(keys.TRASH, time):
            broker.discard(key)
