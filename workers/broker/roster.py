"""The live workers, as they announce themselves."""

from datetime import UTC, datetime
from typing import Any

from redis import Redis

from schemas.jobs import WorkerInfo
from schemas.settings import Settings
from workers.broker import keys
from workers.broker.connection import now


class Roster:
    def __init__(self, redis: Redis, settings: Settings) -> None:
        self.redis: Any = redis
        self.settings = settings

    def announce(self, worker: WorkerInfo) -> None:
        worker.last_seen_at = datetime.fromtimestamp(now(self.redis), UTC)
        self.redis.hset(keys.WORKERS, worker.name, worker.model_dump_json())

    def leave(self, name: str) -> None:
        self.redis.hdel(keys.WORKERS, name)

    def clear(self) -> None:
        self.redis.delete(keys.WORKERS)

    def live(self) -> list[WorkerInfo]:
        """Also drops those that have been silent for a lease."""
        (seconds, _), texts = self.redis.pipeline().time().hvals(keys.WORKERS).execute()
        found = []
        for worker in map(WorkerInfo.model_validate_json, texts):
            if seconds - worker.last_seen_at.timestamp() < self.settings.lease_seconds:
                found.append(worker)
            else:
                self.leave(worker.name)
        return sorted(found, key=lambda worker: worker.name)
