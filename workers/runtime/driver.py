"""Runs one task of a job, and adds to its loop progress, checkpoints, shards and the result."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

from schemas.requests import parse_request
from schemas.results import Backend, Notice, RunFacts, Timings
from workers.broker import keys
from workers.broker.hardware import require_torch
from workers.broker.records import MAIN, MERGE, JobRecord
from workers.broker.storage import Storage
from workers.broker.versions import FORMAT_VERSION
from workers.context import Context, Placement
from workers.kinds import sampler_for
from workers.placement import backend_for, device_reason, place_job
from workers.runtime import codec
from workers.runtime.clock import start_clock
from workers.runtime.loop import steps
from workers.runtime.messages import Report
from workers.runtime.publisher import Publisher
from workers.runtime.spool import HELD_BYTES, Spool
from workers.runtime.uploads import Uploads
from workers.sampler import Shard

PROGRESS_SECONDS = 0.1
# A large state is saved less often, so that saving takes at most this share of the time.
CHECKPOINT_SHARE = 0.05


class Stopped(BaseException):
    """The supervisor asked for it. Not an `Exception`, so that no sampler swallows it."""


@dataclass
class Link:
    """The driver's side of the conversation with the supervisor."""

    report: Callable[[Report], None]
    pause: threading.Event = field(default_factory=threading.Event)
    abort: threading.Event = field(default_factory=threading.Event)


@dataclass
class Checkpoint:
    """All that a task needs to go on in another process."""

    backend: Backend = "numba"
    placement: Placement = field(default_factory=Placement)
    plan_key: str | None = None
    state: Any = None
    done: bool = False
    spool: Spool = field(default_factory=Spool)
    warnings: list[Notice] = field(default_factory=list)
    seconds: dict[str, float] = field(default_factory=dict)


class Driver:
    """One attempt at one task. `worker` is a context with this worker's threads and limits."""

    def __init__(
        self,
        job: JobRecord,
        task: str,
        storage: Storage,
        worker: Context,
        link: Link,
        checkpoint_seconds: float,
    ) -> None:
        self.job, self.task, self.storage, self.link = job, task, storage, link
        self.checkpoint_seconds = checkpoint_seconds
        self.sampler = sampler_for(job.kind)
        self.token = job.tasks[task].token or ""
        self.work = f"{keys.stored_work(job.id)}{self.token}/"
        self.context = replace(
            worker,
            seed=job.seed,
            shards=job.shards,
            limits=replace(worker.limits, timeout_seconds=job.timeout_seconds),
            progress=self._progress,
            clock=start_clock(job.timeout_seconds - job.seconds_left(task)),
            warnings=[],
            cache={},
        )
        self.point = Checkpoint()
        self.plan: Any = None
        self._saves = 0
        self._sampling = False
        self._last_progress = ("", 0.0)

    def run(self) -> Report:
        try:
            return self._run_task()
        finally:
            # It and the context refer to each other, which would keep tensors on the device.
            self.context.cache.clear()

    def _run_task(self) -> Report:
        if key := self.job.tasks[self.task].checkpoint or self.job.tasks[MAIN].checkpoint:
            self._restore(key)
        else:
            self._prepare()
        if self.task == MERGE:
            shards = self.job.shard_tasks()
            return self._publish([self._load(task.checkpoint) for task in shards])
        if self.task != MAIN:
            self._sample(Shard(int(self.task), self.plan.shards))
            return Report(type="shard_done", key=self._save())
        if self.plan.shards > 1:
            return Report(type="split", key=self._save(), shards=self.plan.shards)
        self._sample(Shard())
        return self._publish([self.point])

    def _progress(self, phase: str, fraction: float) -> None:
        # While sampling, a pause waits for the end of the step, where a checkpoint is possible.
        if self.link.abort.is_set() or (self.link.pause.is_set() and not self._sampling):
            raise Stopped
        last_phase, last_time = self._last_progress
        if phase != last_phase or time.monotonic() - last_time > PROGRESS_SECONDS:
            self._last_progress = phase, time.monotonic()
            fraction = min(float(fraction), 1.0) if fraction > 0 else 0.0
            self.link.report(Report(type="progress", phase=phase, fraction=fraction))

    @contextmanager
    def _timed(self, name: str) -> Iterator[None]:
        began = time.perf_counter()
        yield
        self.point.seconds[name] = self.point.seconds.get(name, 0) + time.perf_counter() - began

    def _place(self, backend: Backend, placement: Placement) -> None:
        self.point.backend = self.context.backend = backend
        self.point.placement = self.context.placement = placement
        if backend == "torch":
            require_torch()
        elif not placement.open:
            self.context.device = "cpu"

    def _prepare(self) -> None:
        self._progress("reading", 0.0)
        with self._timed("read"), ExitStack() as stack:
            request = parse_request(self.storage.get(keys.stored_request(self.job.id)))
            placement = place_job(request.backend, self.context)
            self._place(backend_for(request.backend, placement), placement)
            self.context.shards = request.shards
            self.context.files = Uploads(self.job.files, self.storage, stack)
            model = self.sampler.read(request, self.context)
        self._progress("preparing", 0.0)
        with self._timed("prepare"):
            self.plan = self.sampler.prepare(model, request, self.context)
        self._place(backend_for(request.backend, placement), replace(placement, open=False))

    def _sample(self, shard: Shard) -> None:
        point, context = self.point, self.context
        self._sampling = True
        due = time.monotonic() + self.checkpoint_seconds
        if point.state is None:
            self._progress("sampling", 0.0)
            with self._timed("sample"):
                point.state = self.sampler.start(self.plan, shard, context)
        remaining = steps(self.sampler, self.plan, point.state, context)
        while not point.done:
            with self._timed("sample"):
                step = next(remaining)
                point.state, point.done = step.state, step.done
                point.spool.add(step)
                context.limits.require_result(point.spool.total_bytes, "The result")
                self._progress(step.phase, step.fraction)
                pausing = self.link.pause.is_set()
                saving = pausing or (time.monotonic() >= due and not point.done)
                if saving or (point.spool.held_bytes > HELD_BYTES and not point.done):
                    point.spool.spill(self.storage, self.work)
            if saving:
                began = time.monotonic()
                with self._timed("sample"):
                    self.link.report(Report(type="checkpoint", key=self._save()))
                cost = time.monotonic() - began if self._saves > 1 else 0.0
                due = time.monotonic() + max(self.checkpoint_seconds, cost / CHECKPOINT_SHARE)
            if pausing:
                raise Stopped
        self._sampling = False

    def _publish(self, shards: list[Checkpoint]) -> Report:
        context, seconds = self.context, self.point.seconds
        seconds["sample"] = max(shard.seconds["sample"] for shard in shards)
        for notice in [notice for shard in shards for notice in shard.warnings]:
            if notice not in context.warnings:
                context.warnings.append(notice)
        streamed = sum(shard.spool.total_bytes for shard in shards)
        context.limits.require_result(streamed, "The result")
        folder = keys.stored_result(self.job.id, self.token)
        with Publisher(self.storage, folder) as publisher:
            with self._timed("sample"):
                spools = [shard.spool for shard in shards]
                draws = publisher.merge(spools, lambda part: self._progress("writing", part))
            self._progress("summarizing", 0.0)
            with self._timed("summarize"):
                states = [shard.state for shard in shards]
                summary = self.sampler.summarize(self.plan, states, draws, context)
                added = sum(array.nbytes for array in summary.arrays.values())
                context.limits.require_result(streamed + added, "The result")
                arrays = publisher.add(summary)
            facts = RunFacts(
                format_version=FORMAT_VERSION,
                seed=self.job.seed,
                device=context.device if summary.findings.backend == "torch" else "cpu",
                device_reason=device_reason(context, summary.findings.backend),
                shards=len(shards),
                warnings=context.warnings,
                arrays=arrays,
                timings=Timings(**{f"{name}_seconds": spent for name, spent in seconds.items()}),
            )
            publisher.finish(summary, facts)
        return Report(type="succeeded", key=folder, converged=summary.findings.converged)

    def _save(self) -> str:
        if self.point.plan_key is None:
            self.point.plan_key = self._store("plan", self.plan)
        self.point.spool.spill(self.storage, self.work)
        self.point.warnings = self.context.warnings
        self._saves += 1
        return self._store(f"checkpoint-{self._saves}", self.point)

    def _restore(self, key: str) -> None:
        """Raises `codec.Outdated` if another release saved it."""
        self.point = self._load(key)
        self._place(self.point.backend, self.point.placement)
        self.context.warnings = list(self.point.warnings)
        self.plan = self._load(self.point.plan_key)

    def _store(self, name: str, value: Any) -> str:
        with self.storage.writing(self.work + name) as path, path.open("wb") as file:
            codec.dump(value, file)
        return self.work + name

    def _load(self, key: str | None) -> Any:
        assert key is not None
        with self.storage.reading(key) as path, path.open("rb") as file:
            return codec.load(file)
