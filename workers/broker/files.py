"""Records of uploaded files."""

from datetime import UTC, datetime
from typing import Any

from redis import Redis

from schemas.jobs import StoredFile
from schemas.settings import Settings
from workers.broker import keys
from workers.broker.connection import now
from workers.broker.records import FileRecord
from workers.broker.versions import opened


class FileStore:
    def __init__(self, redis: Redis, settings: Settings) -> None:
        self.redis: Any = redis
        self.settings = settings

    def create(self, owner: str, file_id: str, name: str, size: int, sha256: str) -> StoredFile:
        time = now(self.redis)
        expiry = time + self.settings.retention_seconds
        file = StoredFile(
            id=file_id,
            name=name,
            size=size,
            sha256=sha256,
            created_at=datetime.fromtimestamp(time, UTC),
            expires_at=datetime.fromtimestamp(expiry, UTC),
        )
        with self.redis.pipeline() as pipe:
            pipe.set(keys.file(file_id), FileRecord(owner=owner, file=file).model_dump_json())
            pipe.zadd(keys.FILE_EXPIRY, {file_id: expiry})
            pipe.zrem(keys.TRASH, keys.stored_file(file_id))
            pipe.execute()
        return file

    def get(self, owner: str, file_id: str) -> StoredFile | None:
        text = self.redis.get(keys.file(file_id))
        record = opened(FileRecord, text, "This file") if text else None
        return record.file if record and record.owner == owner else None

    def delete(self, file_id: str) -> str | None:
        """Forgets the file and leaves its data to the reaper, or returns a job that needs it."""

        def attempt(pipe: Any) -> str | None:
            if users := pipe.zrange(keys.file_users(file_id), 0, 0):
                return str(users[0].decode())
            pipe.multi()
            pipe.delete(keys.file(file_id))
            pipe.zrem(keys.FILE_EXPIRY, file_id)
            pipe.zadd(keys.TRASH, {keys.stored_file(file_id): 0})
            return None

        user: str | None = self.redis.transaction(
            attempt, keys.file_users(file_id), value_from_callable=True
        )
        return user
