"""Records of uploaded files."""

from collections.abc import Mapping
from datetime import UTC, datetime
from typing import Any

from redis import Redis

from schemas.jobs import StoredFile
from schemas.settings import Settings
from workers.broker import keys
from workers.broker.connection import now
from workers.broker.quotas import Quotas
from workers.broker.records import FileRecord
from workers.broker.versions import opened


class FileStore:
    def __init__(self, redis: Redis, settings: Settings, quotas: Quotas) -> None:
        self.redis: Any = redis
        self.settings, self.quotas = settings, quotas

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

        def attempt(pipe: Any) -> None:
            self.quotas.require_room(pipe, owner, file_id, size, "This file")
            pipe.multi()
            self._write(pipe, FileRecord(owner=owner, file=file))
            self.quotas.release(pipe, owner, file_id)
            pipe.zadd(keys.FILE_EXPIRY, {file_id: expiry})
            pipe.zrem(keys.TRASH, keys.stored_file(file_id))

        self.redis.transaction(attempt)
        return file

    def get(self, owner: str, file_id: str) -> StoredFile | None:
        record = self._read(self.redis, file_id)
        return record.file if record and record.owner == owner else None

    def review(self, file_id: str, heirs: Mapping[str, str]) -> None:
        """Counts the file against its owner's quota, or gives it to that owner's heir."""

        def attempt(pipe: Any) -> None:
            if record := self._read(pipe, file_id):
                pipe.multi()
                self.quotas.count(pipe, record.owner, file_id, 0)
                record.owner = heirs.get(record.owner, record.owner)
                self._write(pipe, record)

        self.redis.transaction(attempt, keys.file(file_id))

    def delete(self, file_id: str) -> str | None:
        """Forgets the file and leaves its data to the reaper, or returns a job that needs it."""

        def attempt(pipe: Any) -> str | None:
            if users := pipe.zrange(keys.file_users(file_id), 0, 0):
                return str(users[0].decode())
            record = self._read(pipe, file_id)
            pipe.multi()
            if record:
                self.quotas.count(pipe, record.owner, file_id, 0)
            pipe.delete(keys.file(file_id))
            pipe.zrem(keys.FILE_EXPIRY, file_id)
            pipe.zadd(keys.TRASH, {keys.stored_file(file_id): 0})
            return None

        user: str | None = self.redis.transaction(
            attempt, keys.file(file_id), keys.file_users(file_id), value_from_callable=True
        )
        return user

    @staticmethod
    def _read(redis: Any, file_id: str) -> FileRecord | None:
        text = redis.get(keys.file(file_id))
        return opened(FileRecord, text, "This file") if text else None

    def _write(self, pipe: Any, record: FileRecord) -> None:
        pipe.set(keys.file(record.file.id), record.model_dump_json())
        self.quotas.count(pipe, record.owner, record.file.id, record.file.size)
