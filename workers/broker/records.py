"""What Redis holds of a job or a file. Times are seconds since 1970, by Redis's clock."""

import secrets
import time
from datetime import UTC, datetime
from typing import Literal

from pydantic import BaseModel, Field

from schemas.errors import Problem
from schemas.jobs import Job, Kind, Progress, QueueName, Status, StoredFile
from workers.broker.versions import Versioned

# A job starts as its `main` task. If its plan has shards, they follow as tasks "0", "1", …, and
# then `merge`.
MAIN, MERGE = "main", "merge"


def new_job_id() -> str:
    """Ids sort by age, which lets an index page through them."""
    return f"job_{time.time_ns() // 1000:014x}{secrets.token_hex(9)}"


def new_file_id() -> str:
    return f"file_{secrets.token_hex(16)}"


def moment(seconds: float | None) -> datetime | None:
    return None if seconds is None else datetime.fromtimestamp(seconds, UTC)


class Task(BaseModel):
    """One RQ job."""

    state: Literal["queued", "running", "done"] = "queued"
    deliveries: int = 0
    """How often it was put back in the queue."""
    starts: int = 0
    losses: int = 0
    """Workers lost since its latest checkpoint."""
    token: str | None = None
    """Names the one attempt that may report."""
    lease_until: float = 0.0
    seconds: float = 0.0
    checkpoint: str | None = None
    phase: str = "queued"
    fraction: float = 0.0


class JobRecord(Versioned):
    id: str
    owner: str
    kind: Kind
    label: str | None = None
    seed: int
    timeout_seconds: float
    queue: QueueName
    any_device: bool = False
    any_backend: bool = False
    files: dict[str, str] = Field(default_factory=dict)
    """The name of each upload that it needs, by id."""
    file_hashes: dict[str, str] = Field(default_factory=dict)
    """By id, to know a repeated request after its uploads are gone."""
    idempotency_key: str | None = None
    request_digest: str = ""
    request_bytes: int = 0
    """0 while no quota has needed it."""
    result_bytes: int = 0
    """Until the job ends, the least that its result will take."""

    status: Status = "queued"
    tasks: dict[str, Task] = Field(default_factory=dict)
    shards: int = 1
    restarts: int = 0
    """How often it began again because its saved work was another release's, or gone."""
    result: str | None = None
    """The storage folder of the published result."""
    converged: bool | None = None
    error: Problem | None = None
    created_at: float = 0.0
    started_at: float | None = None
    finished_at: float | None = None
    expires_at: float | None = None

    @property
    def ended(self) -> bool:
        return self.status not in ("queued", "running")

    @property
    def counted_bytes(self) -> int:
        """What counts against its owner's quota."""
        return self.request_bytes + self.result_bytes if self.request_bytes else 0

    def state_of(self, name: str) -> str:
        """A task that a restart has dropped is done."""
        return self.tasks[name].state if name in self.tasks else "done"

    def shard_tasks(self) -> list[Task]:
        return [task for name, task in self.tasks.items() if name not in (MAIN, MERGE)]

    def seconds_left(self, name: str) -> float:
        """What remains of the timeout for a task. Shards run side by side; waiting is free."""
        spent = self.tasks[name].seconds + (self.tasks[MAIN].seconds if name != MAIN else 0)
        if name == MERGE:
            spent += max(task.seconds for task in self.shard_tasks())
        return self.timeout_seconds - spent

    def progress(self) -> Progress:
        if self.status == "succeeded":
            return Progress(phase="done", fraction=1.0)
        tasks = [self.tasks[MERGE]] if MERGE in self.tasks else self.shard_tasks()
        tasks = tasks or [self.tasks[MAIN]]
        running = [task.phase for task in tasks if task.state == "running"]
        return Progress(
            phase=self.status if self.ended else running[0] if running else "queued",
            fraction=sum(task.fraction for task in tasks) / len(tasks),
        )

    def public(self) -> Job:
        return Job(
            id=self.id,
            kind=self.kind,
            label=self.label,
            status=self.status,
            progress=self.progress(),
            seed=self.seed,
            attempts=max(task.starts for task in self.tasks.values()),
            converged=self.converged,
            error=self.error,
            created_at=datetime.fromtimestamp(self.created_at, UTC),
            started_at=moment(self.started_at),
            finished_at=moment(self.finished_at),
            expires_at=moment(self.expires_at),
        )


class FileRecord(Versioned):
    owner: str
    file: StoredFile


class Table(BaseModel):
    """How a stored array reads as a table."""

    shape: list[int]
    dtype: str
    offset: int
    """Where the elements begin in the npy file."""
    row_axes: list[str]
    """The names of the leading axes, which run over rows. Any others run over columns."""
    names: list[str] | None
    """The names along the last axis."""


class Tables(Versioned):
    items: dict[str, Table]
