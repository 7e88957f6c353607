"""Streams an uploaded file to storage."""

import hashlib
from contextlib import ExitStack, suppress
from functools import partial

from fastapi import Request
from fastapi.concurrency import run_in_threadpool
from redis import RedisError
from starlette.requests import ClientDisconnect

from app.bodies import GZIP_MAGIC, DamagedGzip, Unzipper, pieces
from schemas.errors import Refusal
from schemas.jobs import StoredFile
from workers.broker import keys
from workers.broker.broker import Broker
from workers.broker.records import new_file_id

_SETTING = "MANYWALKS_MAX_UPLOAD_BYTES"


class _Upload(ExitStack):
    def __init__(self, broker: Broker, owner: str, file_id: str, announced: int) -> None:
        super().__init__()
        self.announced, self.hold = announced, partial(broker.quotas.hold, owner, file_id)
        broker.reserve(key := keys.stored_file(file_id))
        self.file = self.enter_context(self.enter_context(broker.storage.writing(key)).open("wb"))
        self.hash, self.size = hashlib.sha256(), 0
        self.unzipper: Unzipper | None = Unzipper(broker.settings.max_upload_bytes, _SETTING)

    def write(self, piece: bytes) -> None:
        # All that was announced, or uploads side by side could each stop the other half way.
        self.hold(max(self.announced, self.size + len(piece)))
        if self.size == 0 and not piece.startswith(GZIP_MAGIC):
            self.unzipper = None
        try:
            for _ in self.unzipper.expand(piece) if self.unzipper else ():
                pass
        except DamagedGzip:
            self.unzipper = None  # the reader will say what is wrong with it, and where
        self.file.write(piece)
        self.hash.update(piece)
        self.size += len(piece)


async def receive_file(broker: Broker, request: Request, owner: str, name: str) -> StoredFile:
    if request.headers.get("content-type", "").lower().startswith("multipart/"):
        detail = "The body should be the file itself, not a form: use `curl --data-binary @FILE`."
        raise Refusal("invalid_request", detail)
    file_id = new_file_id()
    announced = int(request.headers.get("content-length", 0))
    try:
        with await run_in_threadpool(_Upload, broker, owner, file_id, announced) as upload:
            async for piece in pieces(request, broker.settings.max_upload_bytes, _SETTING):
                await run_in_threadpool(upload.write, piece)
            if upload.size == 0:
                raise Refusal("invalid_request", "The body is empty; it should be the file itself.")
            await run_in_threadpool(upload.close)  # this may be a long transfer to S3
        return await run_in_threadpool(
            broker.files.create, owner, file_id, name, upload.size, upload.hash.hexdigest()
        )
    except (Refusal, OSError, ClientDisconnect):  # after a Redis error the file may exist
        await run_in_threadpool(_abandon, broker, owner, file_id)
        raise


def _abandon(broker: Broker, owner: str, file_id: str) -> None:
    with suppress(RedisError, OSError):  # both lapse by themselves
        broker.quotas.release(broker.redis, owner, file_id)
        broker.discard(keys.stored_file(file_id))
