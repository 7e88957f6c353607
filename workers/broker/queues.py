"""The RQ queues, which deliver each task at least once."""

from typing import get_args

from redis import Redis
from redis.client import Pipeline
from rq import Queue
from rq.exceptions import DequeueTimeout
from rq.job import Job
from rq.serializers import JSONSerializer

from schemas.jobs import QueueName

QUEUE_NAMES: tuple[QueueName, ...] = get_args(QueueName)


def task_id(job_id: str, name: str) -> str:
    return f"{job_id}-{name}"


def split_task_id(joined: str) -> tuple[str, str]:
    job_id, _, name = joined.partition("-")
    return job_id, name


class TaskQueue:
    """Taking a task moves its id to RQ's intermediate list, where it stays until it is claimed."""

    def __init__(self, name: QueueName, redis: Redis) -> None:
        self.redis = redis
        self.rq = Queue(name, connection=redis, serializer=JSONSerializer)

    def put(self, pipe: Pipeline, task: str, at_front: bool) -> None:
        # The supervisor owns the deadline, and runs the task by its id.
        job = self.rq.create_job("manywalks.task", job_id=task, timeout=-1, description=task)
        self.rq.enqueue_job(job, pipeline=pipe, at_front=at_front)

    def take(self, seconds: int) -> str | None:
        try:
            taken = Queue.dequeue_any(
                [self.rq], seconds, connection=self.redis, serializer=JSONSerializer
            )
        except DequeueTimeout:
            return None
        return taken[0].id if taken else None

    def acknowledge(self, pipe: Redis, task: str) -> None:
        pipe.lrem(self.rq.intermediate_queue_key, 0, task)

    def withdraw(self, pipe: Pipeline, task: str) -> None:
        pipe.lrem(self.rq.key, 1, task)

    def forget(self, pipe: Pipeline, task: str) -> None:
        pipe.delete(Job.key_for(task))

    def unclaimed(self) -> list[str]:
        return self.rq.intermediate_queue.get_job_ids()

    def __len__(self) -> int:
        return self.rq.count
