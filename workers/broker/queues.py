"""The RQ queues, which deliver each task at least once, and to owners in turn."""

from typing import get_args

from redis import Redis
from redis.client import Pipeline
from rq import Queue
from rq.exceptions import DequeueTimeout
from rq.job import Job
from rq.serializers import JSONSerializer

from schemas.jobs import QueueName
from workers.broker import keys
from workers.broker.records import JobRecord

QUEUE_NAMES: tuple[QueueName, ...] = get_args(QueueName)

# Moves to the front of RQ's list the first task of the owner whose last turn is longest ago.
# That list alone says what waits: a line only orders it, and may name tasks that have left.
_NEXT_TURN = """
local queue, turns, line_prefix = KEYS[1], KEYS[2], ARGV[1]
for _, owner in ipairs(redis.call('ZRANGE', turns, 0, -1)) do
    local line = line_prefix .. owner
    local task = redis.call('ZRANGE', line, 0, 0)[1]
    while task do
        if redis.call('LREM', queue, 1, task) == 1 then
            return redis.call('LPUSH', queue, task)
        end
        redis.call('ZREM', line, task)
        task = redis.call('ZRANGE', line, 0, 0)[1]
    end
    redis.call('ZREM', turns, owner)
end
"""


def task_id(job_id: str, name: str) -> str:
    return f"{job_id}-{name}"


def split_task_id(joined: str) -> tuple[str, str]:
    job_id, _, name = joined.partition("-")
    return job_id, name


class TaskQueue:
    """Taking a task moves its id to RQ's intermediate list, where it stays until it is claimed."""

    def __init__(self, name: QueueName, redis: Redis) -> None:
        self.name, self.redis = name, redis
        self.rq = Queue(name, connection=redis, serializer=JSONSerializer)

    def put(self, pipe: Pipeline, record: JobRecord, name: str) -> None:
        task = task_id(record.id, name)
        # The supervisor owns the deadline, and runs the task by its id.
        job = self.rq.create_job("manywalks.task", job_id=task, timeout=-1, description=task)
        self.rq.enqueue_job(job, pipeline=pipe, at_front=record.started_at is not None)
        self.line_up(pipe, record, name)

    def line_up(self, pipe: Pipeline, record: JobRecord, name: str) -> None:
        # Work that has begun goes first, so that its owner's long queue cannot starve it.
        place = record.created_at if record.started_at is None else 0
        pipe.zadd(keys.line(self.name, record.owner), {task_id(record.id, name): place})
        pipe.zadd(keys.turns(self.name), {record.owner: 0}, nx=True)

    def leave_line(self, pipe: Pipeline, owner: str, task: str) -> None:
        pipe.zrem(keys.line(self.name, owner), task)

    def note_turn(self, pipe: Pipeline, owner: str, time: float) -> None:
        pipe.zadd(keys.turns(self.name), {owner: time})

    def take(self, seconds: int) -> str | None:
        line_prefix = keys.line(self.name, "")
        self.redis.eval(_NEXT_TURN, 2, self.rq.key, keys.turns(self.name), line_prefix)
        try:
            # The id is all that we need; `dequeue_any` would also fetch RQ's job.
            _, task = Queue.lmove(self.redis, self.rq.key, seconds)
        except DequeueTimeout:
            return None
        return str(task.decode())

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
