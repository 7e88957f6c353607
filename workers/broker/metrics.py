"""Counts of what jobs did, kept in Redis so that any API process reports the whole service."""

import math

from redis.client import Pipeline

from workers.broker import keys
from workers.broker.records import JobRecord

BUCKET_SECONDS = (0.01, 0.03, 0.1, 0.3, 1.0, 3.0, 10.0, 30.0, 100.0, 300.0, 1e3, 1e4, math.inf)


def count(pipe: Pipeline, old: JobRecord | None, new: JobRecord) -> None:
    """Adds to the counts whatever happened between two versions of a record."""
    if old is None:
        pipe.hincrby(keys.METRICS, f"submitted:{new.kind}", 1)
        return
    if old.started_at is None and new.started_at is not None:
        _observe(pipe, f"wait:{new.kind}", new.started_at - new.created_at)
    if new.finished_at is not None:
        code = new.error.code if new.error else ""
        pipe.hincrby(keys.METRICS, f"ended:{new.kind}:{new.status}:{code}", 1)
        if new.started_at is not None:
            _observe(pipe, f"run:{new.kind}", new.finished_at - new.started_at)
    kept = old.tasks.keys() & new.tasks.keys()
    if any(new.tasks[name].losses > old.tasks[name].losses for name in kept):
        pipe.hincrby(keys.METRICS, f"lost:{new.kind}", 1)


def _observe(pipe: Pipeline, histogram: str, seconds: float) -> None:
    bucket = next(edge for edge in BUCKET_SECONDS if seconds <= edge)
    pipe.hincrby(keys.METRICS, f"{histogram}:{bucket}", 1)
    pipe.hincrbyfloat(keys.METRICS, f"{histogram}:sum", seconds)
