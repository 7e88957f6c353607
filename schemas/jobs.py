"""Jobs, files and workers as the API shows them."""

from datetime import datetime
from typing import Literal

from schemas.base import Output
from schemas.errors import Problem

Kind = Literal["mhar", "multiway", "pns"]
Status = Literal["queued", "running", "succeeded", "failed", "cancelled"]
QueueName = Literal["cpu", "cuda"]
WorkerState = Literal["starting", "idle", "busy"]


class Progress(Output):
    """How far a job has come."""

    phase: str
    """What the job is doing, or what it waits for."""
    fraction: float
    """The part of this phase that is done, from 0 to 1."""


class Job(Output):
    """A submitted request and what has become of it."""

    id: str
    """The job's name in every route."""
    kind: Kind
    """The sampler that runs it."""
    label: str | None
    """The label of the request."""
    status: Status
    """`queued`, `running`, then one of the three ends. An end never changes."""
    progress: Progress
    """How far it has come."""
    seed: int
    """The seed that was given or drawn."""
    attempts: int
    """How often it was started: more than once if a worker was lost or stopped."""
    converged: bool | None
    """Once it has succeeded, whether its result can be trusted."""
    error: Problem | None
    """Why it failed."""
    created_at: datetime
    """When it was accepted."""
    started_at: datetime | None
    """When a worker first took it."""
    finished_at: datetime | None
    """When it ended."""
    expires_at: datetime | None
    """When it and its data will be removed. Set once it has ended."""


class JobPage(Output):
    """Jobs, newest first."""

    items: list[Job]
    """The jobs on this page."""
    next_cursor: str | None
    """Pass it as `cursor` for the next page. Null on the last."""


class StoredFile(Output):
    """An uploaded file."""

    id: str
    """What a request gives as `file`."""
    name: str
    """The name it was uploaded under."""
    size: int
    """Its bytes, as sent."""
    sha256: str
    """The hash of those bytes."""
    created_at: datetime
    """When it was uploaded."""
    expires_at: datetime
    """When it will be removed, unless a job still needs it."""


class WorkerInfo(Output):
    """A live worker."""

    name: str
    """Its host and process."""
    device: str
    """`cpu` or `cuda:N`."""
    queue: QueueName
    """The queue that it serves."""
    threads: int
    """The threads that its kernels use."""
    state: WorkerState
    """`starting` while it loads or compiles its kernels."""
    last_seen_at: datetime
    """Its latest sign of life."""


class QueueInfo(Output):
    """A queue."""

    name: QueueName
    """The device that it stands for."""
    waiting: int
    """Jobs and shards that wait in it."""
    workers: int
    """Live workers that serve it."""


class Workers(Output):
    """The workers and their queues."""

    items: list[WorkerInfo]
    """The live workers."""
    queues: list[QueueInfo]
    """Both queues."""


class Health(Output):
    """The answer of a passed check."""

    status: Literal["ok"]
    """Always `ok`: a failed check is a 503 problem."""
