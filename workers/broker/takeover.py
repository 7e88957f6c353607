"""Brings what Redis holds in line with the settings, once, as an API process starts.

Each step may be repeated, or run by several processes at once.
"""

import contextlib
import logging
import threading
from collections.abc import Iterator, Mapping, Set
from functools import partial

from redis import RedisError

from schemas.errors import Refusal
from workers.broker import keys
from workers.broker.broker import Broker
from workers.broker.records import JobRecord
from workers.broker.versions import NewerFormat

log = logging.getLogger(__name__)

PAGE = 500
RETRY_SECONDS = 0.5
PATIENCE_SECONDS = 5.0


class Takeover:
    """`heirs` gives, for the owner that a key was on its own, the user that it now belongs to."""

    def __init__(self, broker: Broker, owners: Set[str], heirs: Mapping[str, str]) -> None:
        self.broker, self.owners, self.heirs = broker, owners, heirs
        self.done = False
        self._running = threading.Lock()

    def start(self, stop: threading.Event) -> None:
        """Returns after the first try, or when that takes long. The tries go on meanwhile."""
        tried = threading.Event()

        def insist() -> None:
            while not (self.done or stop.is_set()):
                with contextlib.suppress(RedisError, OSError, Refusal):
                    self.finish()
                tried.set()
                stop.wait(RETRY_SECONDS)

        threading.Thread(target=insist, daemon=True).start()
        tried.wait(PATIENCE_SECONDS)

    def finish(self) -> None:
        if not self._running.acquire(timeout=PATIENCE_SECONDS):
            raise Refusal("unavailable", "The service is still reading its records. Try again.")
        try:
            if not self.done:
                self._hand_over_jobs()
                self._review_files()
                self._line_up()
                if self.broker.quotas.most_bytes is not None:
                    for owner in self.owners:
                        self._count_jobs(owner)
                self.done = True
        finally:
            self._running.release()

    def _jobs(self, index: str) -> Iterator[JobRecord]:
        records, before = self.broker.jobs.page(index, None, PAGE)
        yield from records
        while before:
            records, before = self.broker.jobs.page(index, before, PAGE)
            yield from records

    def _hand_over_jobs(self) -> None:
        def give(heir: str, record: JobRecord) -> None:
            if record.idempotency_key and record.owner != heir:
                moved = keys.moved_idempotency(record.idempotency_key, heir)
                # Two keys of one user may have used the same one. The job that has it keeps it.
                record.idempotency_key = None if self.broker.redis.exists(moved) else moved
            record.owner = heir

        for former, heir in self.heirs.items():
            count = 0
            for record in self._jobs(keys.index(former, None)):
                self.broker.jobs.amend(record.id, partial(give, heir))
                count += 1
            if count:
                log.info("a key's jobs went to its user", extra={"owner": heir, "jobs": count})

    def _review_files(self) -> None:
        files, quotas = self.broker.files, self.broker.quotas
        if not self.heirs and quotas.most_bytes is None:
            return
        counted = {item for owner in self.owners for item in quotas.counted(owner)}
        for member, _ in self.broker.redis.zscan_iter(keys.FILE_EXPIRY, count=PAGE):
            with contextlib.suppress(NewerFormat):
                if (file_id := member.decode()) not in counted:
                    files.review(file_id, self.heirs)

    def _line_up(self) -> None:
        """An earlier release queued its tasks without noting whose they are."""
        with self.broker.redis.pipeline(transaction=False) as pipe:
            for status in ("queued", "running"):
                for record in self._jobs(keys.index(keys.EVERYONE, status)):
                    for name in record.tasks:
                        if record.state_of(name) == "queued":
                            self.broker.jobs.queues[record.queue].line_up(pipe, record, name)
            pipe.execute()

    def _count_jobs(self, owner: str) -> None:
        """Those from before the quota. Also forgets what an earlier release has since removed."""
        broker = self.broker

        def measure(record: JobRecord) -> None:
            with contextlib.suppress(FileNotFoundError):
                record.request_bytes = broker.storage.size(keys.stored_request(record.id))
            if record.result:
                record.result_bytes = broker.storage.size(record.result)

        counted = broker.quotas.counted(owner)
        listed = {one.decode() for one in broker.redis.zrange(keys.index(owner, None), 0, -1)}
        for job_id in listed - counted:
            with contextlib.suppress(NewerFormat):
                broker.jobs.amend(job_id, measure)
        for item in counted - listed:
            if not broker.redis.exists(keys.job(item), keys.file(item)):
                broker.quotas.count(broker.redis, owner, item, 0)
