"""The supervision of one task: its lease, its deadline, its memory and its outcome."""

import contextlib
import logging
import secrets
import threading
import time
from collections.abc import Callable

from redis import RedisError

from schemas.errors import Refusal
from workers.broker import keys, lifecycle
from workers.broker.broker import Broker
from workers.broker.records import JobRecord, Task
from workers.broker.versions import NewerFormat
from workers.runtime.messages import Order, Report
from workers.runtime.process import ComputeProcess

log = logging.getLogger(__name__)

TICK_SECONDS = 0.2  # between looks at the record, where a cancel shows
ABORT_SECONDS = 0.4  # for a sampler to stop by itself, which spares a restart of the process
PAUSE_SECONDS = 5.0  # for a last checkpoint; container runtimes kill 10 s after SIGTERM
RETRY_SECONDS = 0.25


class Attempt:
    def __init__(
        self, broker: Broker, compute: ComputeProcess, stop: threading.Event, job_id: str, name: str
    ) -> None:
        self.broker, self.compute, self.stop = broker, compute, stop
        self.settings = broker.settings
        self.job_id, self.name, self.token = job_id, name, secrets.token_hex(8)
        self.task = Task()
        """Our own view, which each renewal writes to the record."""
        self.compiling = False
        self.stale_checkpoints: list[str] = []

    def run(self) -> bool:
        """Claims the task and sees it through. Returns false if it was not there to claim."""
        record = self._change(
            lambda job, now: lifecycle.claim(
                job, self.name, self.token, now + self.settings.lease_seconds
            )
        )
        if record is None or not (task := lifecycle.held(record, self.name, self.token)):
            return False
        self.task = task.model_copy()
        self.compute.send(Order(type="run", job=record, task=self.name))
        log.info("task started", extra={"job": self.job_id, "task": self.name, "try": task.starts})
        try:
            outcome = self._watch(record)
        except NewerFormat:
            self._abort()
            raise
        except EOFError:
            self._lose(self._kill())
        else:
            self._conclude(outcome)
        return True

    def _watch(self, record: JobRecord) -> Report:
        budget = record.seconds_left(self.name) + self.task.seconds
        # The kernels that the process has loaded do not count, but the files that it keeps do.
        kept = self.compute.kept_bytes
        ceiling = self.compute.memory() - kept + (self.settings.max_memory_bytes or 0)
        counted = ticked = time.monotonic()
        paused_at: float | None = None
        while True:
            report = self.compute.receive(max(0.0, ticked + TICK_SECONDS - time.monotonic()))
            clock = time.monotonic()
            self.task.seconds += 0.0 if self.compiling else clock - counted
            counted = clock
            if report is not None and report.final:
                return report
            if report is not None:
                self._note(report)
            if clock - ticked < TICK_SECONDS:
                continue
            if self.compute.memory() > ceiling:
                self._kill()
                # The next process has an empty cache, and may have room.
                return Report(type="stopped") if kept else self._out_of_memory()
            if self.task.seconds > budget:
                self._fail_at_once(self._timeout(record))
                return self._abort()
            if not self._renew():
                return self._abort()
            ticked = time.monotonic()
            if self.stop.is_set() and paused_at is None:
                paused_at = clock
                self.compute.send(Order(type="pause"))
            elif paused_at is not None and clock - paused_at > PAUSE_SECONDS:
                return self._abort()

    def _note(self, report: Report) -> None:
        if report.type == "progress":
            self.task.phase, self.task.fraction = report.phase, report.fraction
        elif report.type == "checkpoint":
            self.stale_checkpoints += [self.task.checkpoint] if self.task.checkpoint else []
            self.task.checkpoint = report.key
        else:
            self.compiling = report.type == "compiling"

    def _share(self, record: JobRecord, now: float) -> bool:
        """Writes our view into the record, if the task is still ours."""
        if not (task := lifecycle.held(record, self.name, self.token)):
            return False
        if task.checkpoint != self.task.checkpoint:
            task.checkpoint, task.losses = self.task.checkpoint, 0
        task.phase = "compiling" if self.compiling else self.task.phase
        task.fraction, task.seconds = self.task.fraction, self.task.seconds
        task.lease_until = now + self.settings.lease_seconds
        return True

    def _renew(self) -> bool:
        """False once the job was cancelled, deleted or given to another worker."""
        try:
            record = self.broker.jobs.change(self.job_id, self._share)
        except RedisError:
            return True  # work goes on while Redis is away
        if record is None or not lifecycle.held(record, self.name, self.token):
            return False
        while self.stale_checkpoints:
            # Aside, since slow storage must not cost us the lease.
            stale = self.stale_checkpoints.pop()
            threading.Thread(target=self._remove, args=(stale,), daemon=True).start()
        return True

    def _abort(self) -> Report:
        self.compute.send(Order(type="abort"))
        deadline = time.monotonic() + ABORT_SECONDS
        with contextlib.suppress(EOFError):
            while (left := deadline - time.monotonic()) > 0:
                if (report := self.compute.receive(left)) and report.final:
                    return Report(type="stopped")
        self._kill()
        return Report(type="stopped")

    def _kill(self) -> str:
        self.compute.ready = False
        return self.compute.kill()

    def _timeout(self, record: JobRecord) -> Refusal:
        return Refusal(
            "timeout",
            f"The job ran for its {record.timeout_seconds:g} s and was {self.task.fraction:.0%} "
            f"through the phase {self.task.phase!r}. Raise timeout_seconds, or ask for less.",
        )

    def _out_of_memory(self) -> Report:
        detail = (
            f"In the phase {self.task.phase!r} the job took more than the "
            f"{self.settings.max_memory_bytes:,} bytes that MANYWALKS_MAX_MEMORY_BYTES allows. "
            "Make the job smaller, or raise that setting."
        )
        return Report(type="failed", problem=Refusal("out_of_memory", detail).problem())

    def _fail_at_once(self, refusal: Refusal) -> None:
        def fail(record: JobRecord, now: float) -> None:
            if self._share(record, now):
                lifecycle.end(record, "failed", refusal.problem())

        self._change(fail)

    def _lose(self, cause: str) -> None:
        log.error("compute process lost", extra={"job": self.job_id, "cause": cause})
        self._remove(keys.stored_result(self.job_id, self.token))

        def lose(record: JobRecord, now: float) -> None:
            if self._share(record, now):
                lifecycle.lose(record, self.name, self.settings.max_attempts, cause)

        self._change(lose)

    def _conclude(self, outcome: Report) -> None:
        result = keys.stored_result(self.job_id, self.token)
        if partial := outcome.type in ("split", "shard_done"):
            self.task.checkpoint = outcome.key
        if outcome.problem and outcome.problem.code == "storage_full":
            # First, since Redis may be on the same disk and unable to record anything.
            self._remove(result)
            self._remove(f"{keys.stored_work(self.job_id)}{self.token}/")

        def conclude(record: JobRecord, now: float) -> None:
            if not self._share(record, now):
                return
            match outcome.type:
                case "succeeded":
                    lifecycle.succeed(record, outcome.key, outcome.converged)
                case "failed":
                    lifecycle.end(record, "failed", outcome.problem)
                case "split":
                    lifecycle.split(record, outcome.shards)
                case "shard_done":
                    lifecycle.finish_shard(record, self.name)
                case "outdated":
                    log.info("job begins again without its checkpoint", extra={"job": self.job_id})
                    lifecycle.restart(record)
                case _:
                    lifecycle.hand_back(record, self.name)

        record = self._change(conclude)
        if record is None:
            self._remove(keys.stored_job(self.job_id))
            return
        if record.result != result and not partial:
            self._remove(result)
        if record.ended and self.task.checkpoint:
            self._remove(keys.stored_work(self.job_id))
        if outcome.problem and outcome.problem.code in ("out_of_memory", "internal_error"):
            self._kill()  # its heap or its CUDA context may be spoilt for the next job

    def _change(self, edit: Callable[[JobRecord, float], object]) -> JobRecord | None:
        """Waits for Redis without limit, unless the worker is stopping."""
        while True:
            try:
                return self.broker.jobs.change(self.job_id, edit)
            except RedisError:
                if self.stop.wait(RETRY_SECONDS):
                    raise

    def _remove(self, key: str) -> None:
        with contextlib.suppress(OSError):  # whatever is left goes with the job
            self.broker.storage.remove(key)
