"""A worker: takes tasks from one queue, and keeps a warm compute process to run them."""

import contextlib
import logging
import os
import signal
import socket
import threading
from datetime import UTC, datetime

from redis import RedisError

from schemas.jobs import WorkerInfo, WorkerState
from schemas.settings import Settings
from workers.broker import keys, lifecycle
from workers.broker.broker import Broker
from workers.broker.hardware import DeviceFailed, resolve_devices, usable_cores, usable_memory
from workers.broker.queues import TaskQueue, split_task_id
from workers.broker.reaper import Reaper
from workers.broker.versions import NewerFormat
from workers.runtime.attempt import RETRY_SECONDS, TICK_SECONDS, Attempt
from workers.runtime.process import ComputeProcess

log = logging.getLogger(__name__)

ANNOUNCE_SECONDS = 0.5
TAKE_SECONDS = 1  # the shortest wait that RQ allows
RESPAWN_SECONDS = 1.0  # keeps a process that cannot start from spinning


class Supervisor:
    def __init__(self, settings: Settings, or_cpu: bool = False) -> None:
        """With `or_cpu` it goes on without a GPU that fails, as it does for the device `auto`."""
        self.or_cpu = or_cpu or settings.device == "auto"
        resolved = {
            "device": resolve_devices(settings.device, or_cpu=or_cpu)[0],
            "threads": settings.threads or usable_cores(),
            "max_memory_bytes": settings.max_memory_bytes or usable_memory(),
        }
        self.settings = settings.model_copy(update=resolved)
        self.broker = Broker(self.settings)
        self.info = WorkerInfo(
            name=f"{socket.gethostname()}:{os.getpid()}",
            device=self.settings.device,
            queue="cpu" if self.settings.device == "cpu" else "cuda",
            threads=self.settings.threads or 1,
            state="starting",
            last_seen_at=datetime.now(UTC),
        )
        self.stop = threading.Event()

    @property
    def queue(self) -> TaskQueue:
        return self.broker.jobs.queues[self.info.queue]

    def run(self) -> None:
        """Until SIGTERM or SIGINT, which hand the running task back with a checkpoint."""
        for number in (signal.SIGTERM, signal.SIGINT):
            # From a thread: the handler may interrupt code that holds the event's lock.
            signal.signal(number, lambda *_: threading.Thread(target=self.stop.set).start())
        Reaper(self.broker).start(self.stop)
        announcer = threading.Thread(target=self._keep_announcing, daemon=True)
        announcer.start()
        try:
            while not self.stop.is_set():
                compute = ComputeProcess(self.settings)
                try:
                    self._use(compute)
                except DeviceFailed as failure:
                    if not self.or_cpu:
                        raise
                    log.warning("going on as a CPU worker", extra={"cause": failure.detail})
                    self.settings.device = self.info.device = self.info.queue = "cpu"
                except EOFError:
                    log.error("compute process lost", extra={"cause": compute.kill()})
                    self._become("starting")
                    self.stop.wait(0 if compute.ready else RESPAWN_SECONDS)
                finally:
                    compute.kill()
        finally:
            self.stop.set()
            announcer.join()
            with contextlib.suppress(RedisError):
                self.broker.roster.leave(self.info.name)

    def _use(self, compute: ComputeProcess) -> None:
        """Serves the queue for as long as this compute process is fit."""
        self._become("starting")
        try:
            self._await_warm_up(compute)
        except EOFError:
            if self.info.device == "cpu":
                raise
            raise DeviceFailed(self.info.device, compute.kill()) from None
        if compute.ready:
            log.info(
                "worker ready", extra={"device": self.info.device, "threads": self.info.threads}
            )
            self._become("idle")
        away = False
        while compute.ready and not self.stop.is_set():
            try:
                self._take(compute)
                away = False
            except RedisError as error:
                if not away:
                    log.warning("Redis is away; waiting", extra={"cause": type(error).__name__})
                away = True
                self.stop.wait(RETRY_SECONDS)

    def _await_warm_up(self, compute: ComputeProcess) -> None:
        told = False
        while not (compute.ready or self.stop.is_set()):
            if (report := compute.receive(TICK_SECONDS)) is None:
                continue
            if report.problem:
                raise DeviceFailed(self.info.device, report.problem.detail)
            compute.ready = report.type == "ready"
            if report.type == "compiling" and not told:
                log.info("compiling kernels, once; jobs wait in the queue meanwhile")
                told = True

    def _take(self, compute: ComputeProcess) -> None:
        task = self.queue.take(TAKE_SECONDS)
        try:
            while compute.receive(0):
                pass
            self._forget_removed(compute)
        except EOFError:
            self._put_back(task)  # a process that died while idle is no fault of this job
            raise
        if self.stop.is_set():
            self._put_back(task)
        elif task is not None:
            self.info.state = "busy"
            try:
                if not Attempt(self.broker, compute, self.stop, *split_task_id(task)).run():
                    self.queue.acknowledge(self.broker.redis, task)
            except NewerFormat as refusal:
                # Unclaimed, the task is delivered again by a reaper of the newer release.
                log.warning(refusal.detail, extra={"task": task})
            finally:
                self.info.state = "idle"

    def _forget_removed(self, compute: ComputeProcess) -> None:
        if compute.kept_files:
            found = self.broker.redis.mget(map(keys.file, compute.kept_files))
            pairs = zip(compute.kept_files, found, strict=True)
            if gone := [file_id for file_id, record in pairs if record is None]:
                compute.forget(gone)

    def _put_back(self, task: str | None) -> None:
        if task is not None:
            job_id, name = split_task_id(task)
            with contextlib.suppress(RedisError, NewerFormat):  # then a reaper does it
                self.broker.jobs.change(job_id, lambda job, _: lifecycle.redeliver(job, name))

    def _become(self, state: WorkerState) -> None:
        self.info.state = state
        self._announce()

    def _announce(self) -> None:
        with contextlib.suppress(RedisError):
            self.broker.roster.announce(self.info)

    def _keep_announcing(self) -> None:
        while not self.stop.wait(ANNOUNCE_SECONDS):
            self._announce()
