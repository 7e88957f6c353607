"""Every change that a job's record can undergo. `JobStore.change` makes each one atomic."""

from schemas.errors import Problem, Refusal
from schemas.jobs import Status
from workers.broker.records import MAIN, MERGE, JobRecord, Task

MAX_RESTARTS = 20  # workers of two releases could hand a sharded job to and fro for ever


def held(record: JobRecord, name: str, token: str) -> Task | None:
    """The task, if the attempt with this token still holds its lease."""
    running = not record.ended and record.state_of(name) == "running"
    return record.tasks[name] if running and record.tasks[name].token == token else None


def claim(record: JobRecord, name: str, token: str, lease_until: float) -> None:
    if record.state_of(name) == "queued":
        task = record.tasks[name]
        task.state, task.token, task.lease_until = "running", token, lease_until
        task.starts += 1
        task.phase = "resuming" if task.checkpoint else "starting"
        record.status = "running"


def end(record: JobRecord, status: Status, error: Problem | None = None) -> None:
    if not record.ended:
        record.status, record.error = status, error
        for task in record.tasks.values():
            task.state = "done"


def succeed(record: JobRecord, result: str, converged: bool) -> None:
    record.result, record.converged = result, converged
    end(record, "succeeded")


def withhold(record: JobRecord, error: Problem) -> None:
    """Turns a success into a failure, before it is written."""
    record.status, record.error = "failed", error
    record.result, record.converged, record.result_bytes = None, None, 0


def split(record: JobRecord, shards: int) -> None:
    record.tasks[MAIN].state, record.shards = "done", shards
    record.tasks |= {str(index): Task() for index in range(shards)}


def finish_shard(record: JobRecord, name: str) -> None:
    record.tasks[name].state, record.tasks[name].fraction = "done", 1.0
    if all(task.state == "done" for task in record.shard_tasks()):
        record.tasks[MERGE] = Task(fraction=1.0)


def hand_back(record: JobRecord, name: str) -> None:
    """Queues the task again, to go on from its checkpoint."""
    task = record.tasks[name]
    task.state, task.token = "queued", None
    task.deliveries += 1
    if all(other.state != "running" for other in record.tasks.values()):
        record.status = "queued"


def restart(record: JobRecord) -> None:
    """Drops the plan, the checkpoints and the shards, to begin again with all of its time."""
    main = record.tasks[MAIN]
    record.tasks = {MAIN: Task(deliveries=main.deliveries + 1, starts=main.starts)}
    record.status, record.shards = "queued", 1
    record.restarts += 1
    if record.restarts > MAX_RESTARTS:
        detail = (
            f"The job began again {MAX_RESTARTS} times, since its workers run different releases "
            "and cannot read each other's checkpoints. Give them all one release."
        )
        end(record, "failed", Refusal("unavailable", detail).problem())


def redeliver(record: JobRecord, name: str) -> None:
    """For a task that was taken from its queue but never claimed."""
    if record.state_of(name) == "queued":
        record.tasks[name].deliveries += 1


def lose(record: JobRecord, name: str, max_attempts: int, cause: str) -> None:
    task = record.tasks[name]
    task.losses += 1
    if task.losses < max_attempts:
        hand_back(record, name)
        return
    detail = (
        f"The job lost its worker {task.losses} times without getting further "
        f"(MANYWALKS_MAX_ATTEMPTS); the last time, in the phase {task.phase!r}, {cause}. "
        "If memory ran out, make the job smaller; else the worker's log may say more."
    )
    end(record, "failed", Refusal("worker_crashed", detail).problem())
