"""The least that FastAPI and RQ can do: enqueue a job that does nothing, and wait for its value."""

import os

from fastapi import FastAPI
from redis import Redis
from rq import Queue
from rq.job import Job

app = FastAPI()


def nothing() -> int:
    return 0


def _queue() -> Queue:
    if not hasattr(app.state, "queue"):
        app.state.queue = Queue("bare", connection=Redis.from_url(os.environ["RQ_REDIS_URL"]))
    queue: Queue = app.state.queue
    return queue


@app.post("/jobs")
def submit() -> str:
    return _queue().enqueue(nothing).id


@app.get("/jobs/{id}")
def result(id: str) -> int:
    latest = Job.fetch(id, connection=_queue().connection).latest_result(timeout=10)
    assert latest is not None
    return int(latest.return_value or 0)
