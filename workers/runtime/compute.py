"""The compute process: it keeps the kernels warm and runs one task at a time for its supervisor."""

import contextlib
import gc
import logging
import os
import queue
import socket
import sys
import threading
from dataclasses import asdict, replace
from pathlib import Path
from typing import get_args

from schemas.errors import Refusal
from schemas.jobs import Kind
from schemas.settings import Settings
from workers.broker import keys
from workers.broker.logs import configure_logs
from workers.broker.processes import die_with_parent
from workers.broker.records import JobRecord
from workers.broker.storage import Storage, open_storage, storage_refusal
from workers.cache import Cache
from workers.context import Context, Limits
from workers.devices import is_out_of_memory
from workers.kinds import sampler_for
from workers.replay import release_device
from workers.runtime.calibration import calibrate
from workers.runtime.clock import COMPILING
from workers.runtime.codec import Outdated
from workers.runtime.driver import Driver, Link, Stopped
from workers.runtime.messages import Channel, Order, Report
from workers.runtime.rehearsal import Backlog, rehearse

log = logging.getLogger("workers.runtime.compute")

STORAGE_PATIENCE_SECONDS = 120.0  # an outage of S3 shorter than this fails no job
IDLE_SECONDS = 5.0  # without a job, after which the rarer kernels are loaded

Tasks = queue.SimpleQueue[tuple[Order, Link]]


def _listen(channel: Channel, tasks: Tasks) -> None:
    link = Link(channel.send)
    try:
        while True:
            order = Order.model_validate_json(channel.receive(None) or b"")
            if order.type == "run":
                tasks.put((order, link := Link(channel.send)))
            elif order.type == "forget":
                tasks.put((order, link))
            else:
                (link.pause if order.type == "pause" else link.abort).set()
    finally:
        os._exit(0)


def _refusal(error: Exception) -> Refusal:
    if isinstance(error, Refusal):
        return error
    if is_out_of_memory(error):
        detail = "The worker ran out of memory. Make the job smaller, or use a larger worker."
        return Refusal("out_of_memory", detail)
    if isinstance(error, OSError):
        return storage_refusal(error)
    detail = (
        f"The job met a fault in manywalks ({type(error).__name__}). "
        "The worker's log has the details under this job's id."
    )
    return Refusal("internal_error", detail)


def _contents(job: JobRecord) -> dict[str, str]:
    """The owner is part of each hash, or a quick answer would tell what others uploaded."""
    return {
        file_id: keys.digest(f"{job.owner}/{sha256}/{job.files[file_id]}")
        for file_id, sha256 in job.file_hashes.items()
    }


def _run(order: Order, link: Link, storage: Storage, worker: Context, settings: Settings) -> Report:
    assert order.job is not None
    worker = replace(worker, contents=_contents(order.job))
    try:
        return Driver(
            order.job, order.task, storage, worker, link, settings.checkpoint_seconds
        ).run()
    except Stopped:
        return Report(type="stopped")
    except Outdated:
        return Report(type="outdated")
    except Exception as error:
        saved = any(task.checkpoint for task in order.job.tasks.values())
        if saved and isinstance(error, FileNotFoundError):
            # After a failover, the record may name a checkpoint that had since been replaced.
            return Report(type="outdated")
        if not isinstance(error, Refusal):
            log.exception("task failed", extra={"job": order.job.id, "task": order.task})
        return Report(type="failed", problem=_refusal(error).problem())
    finally:
        release_device(worker.device)


def _warm_up(worker: Context) -> None:
    """Loads the commonest numba kernels, which a GPU worker needs for most jobs too."""
    for kind in get_args(Kind):
        try:
            rehearse(kind, {**sampler_for(kind).rehearsals[0], "backend": "numba"}, worker)
        except Exception:
            log.exception("warm-up failed", extra={"kind": kind})  # the other kinds can still run


def _device_fault(worker: Context) -> Refusal | None:
    """Runs a tiny job of each kind on the GPU, and notes the GPU's speed in `worker`."""
    try:
        for kind in get_args(Kind):
            rehearse(kind, {**sampler_for(kind).rehearsals[0], "backend": "torch"}, worker)
        worker.placement.speed = speed = calibrate(worker)
        release_device(worker.device)
    except Exception as error:
        log.exception("warm-up failed", extra={"device": worker.device})
        first_line = str(error).strip().partition("\n")[0].rstrip(".")
        return Refusal("unavailable", f"{type(error).__name__}: {first_line}")
    log.info("GPU measured", extra={"device": worker.device, **asdict(speed)})
    return None


def _cache_bytes(asked: int | None, memory: int) -> int:
    return memory // 4 if asked is None else min(asked, memory // 2)


def _next(tasks: Tasks, backlog: Backlog | None) -> tuple[Order, Link]:
    while backlog:
        with contextlib.suppress(queue.Empty):
            return tasks.get(timeout=IDLE_SECONDS)
        backlog.load()
    return tasks.get()


def main() -> None:
    die_with_parent()
    with contextlib.suppress(OSError):
        Path("/proc/self/oom_score_adj").write_text("1000")  # if memory runs out, kill this one
    settings = Settings()
    configure_logs("compute", settings.log_level)
    channel = Channel(socket.socket(fileno=int(sys.argv[1])))
    tasks: Tasks = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(channel, tasks), daemon=True).start()
    assert settings.threads and settings.max_memory_bytes, "the supervisor resolves these"
    limits = Limits(settings.max_memory_bytes, settings.max_upload_bytes, settings.max_result_bytes)
    kept = Cache(_cache_bytes(settings.cache_bytes, limits.memory_bytes))
    worker = Context(threads=settings.threads, device=settings.device, limits=limits, kept=kept)
    storage = open_storage(settings, STORAGE_PATIENCE_SECONDS)
    COMPILING.announce = lambda began: channel.send(
        Report(type="compiling" if began else "compiled")
    )
    if settings.warm_up and worker.device != "cpu" and (fault := _device_fault(worker)):
        channel.send(Report(type="failed", problem=fault.problem()))
        return
    if settings.warm_up:
        _warm_up(worker)
    gc.freeze()  # numba leaves a million objects, which each full collection would visit
    channel.send(Report(type="ready"))
    backlog = Backlog(lambda: not tasks.empty(), worker.threads) if settings.warm_up else None
    while True:
        order, link = _next(tasks, backlog)
        if order.type == "forget":
            kept.forget(order.gone)
            report = Report(type="forgot")
        else:
            report = _run(order, link, storage, worker, settings)
        report.kept_files, report.kept_bytes = sorted(kept.files()), kept.size
        channel.send(report)


if __name__ == "__main__":
    with contextlib.suppress(BrokenPipeError):  # the supervisor is gone
        main()
