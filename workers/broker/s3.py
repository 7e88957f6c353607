"""Storage in an S3 bucket. Credentials and region come from the usual `AWS_*` variables."""

import errno
import logging
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from pathlib import Path
from typing import Any, cast

from obstore.exceptions import BaseError
from obstore.store import S3Store

log = logging.getLogger(__name__)

PART_BYTES = 16 * 2**20  # S3 allows 10,000 parts, so objects of up to 160 GB
PARTS_AT_ONCE = 4


@contextmanager
def _as_os_error() -> Iterator[None]:
    try:
        yield
    except FileNotFoundError as error:
        if "NoSuchBucket" in str(error):
            raise OSError(errno.EIO, "the bucket of MANYWALKS_STORAGE_URL does not exist") from None
        raise FileNotFoundError(errno.ENOENT, "a stored object is missing") from None
    except BaseError as error:
        log.warning("S3 request failed", extra={"cause": str(error).splitlines()[0]})
        raise OSError(errno.EIO, "the S3 request failed; the service's log says why") from error


class S3Storage:
    def __init__(self, url: str, endpoint: str | None, patience: float) -> None:
        backoff = {"init_backoff": timedelta(seconds=0.1), "max_backoff": timedelta(seconds=2)}
        with _as_os_error():
            self.store = S3Store.from_url(
                url,
                config={"endpoint": endpoint} if endpoint else {},
                client_options={"allow_http": True, "timeout": timedelta(minutes=5)},
                retry_config={
                    "max_retries": 1000,
                    "retry_timeout": timedelta(seconds=patience),
                    "backoff": cast(Any, backoff | {"base": 2}),
                },
            )

    @contextmanager
    def writing(self, key: str) -> Iterator[Path]:
        with tempfile.NamedTemporaryFile(prefix="manywalks-") as file:
            yield Path(file.name)
            with _as_os_error():
                self.store.put(
                    key, Path(file.name), chunk_size=PART_BYTES, max_concurrency=PARTS_AT_ONCE
                )

    @contextmanager
    def reading(self, key: str) -> Iterator[Path]:
        with tempfile.NamedTemporaryFile(prefix="manywalks-") as file:
            file.writelines(self._parts(key))
            file.flush()
            yield Path(file.name)

    def _parts(self, key: str) -> Iterator[bytes]:
        """A small object takes one request, and a large one a request for each part."""
        with _as_os_error():
            whole = self.store.get(key)
            if (size := whole.meta["size"]) <= PART_BYTES:
                yield bytes(whole.bytes())
                return
        del whole  # closes its connection
        for start in range(0, size, PART_BYTES):
            yield self.get(key, start, PART_BYTES)

    def put(self, key: str, contents: bytes) -> None:
        with _as_os_error():
            self.store.put(key, contents)

    def get(self, key: str, start: int = 0, length: int | None = None) -> bytes:
        with _as_os_error():
            if length is None:
                return bytes(self.store.get(key).bytes())[start:]
            return bytes(self.store.get_range(key, start=start, length=length)) if length else b""

    def size(self, key: str) -> int:
        with _as_os_error():
            if key.endswith("/"):
                batches = self.store.list(key.rstrip("/"))
                return sum(entry["size"] for batch in batches for entry in batch)
            return self.store.head(key)["size"]

    def remove(self, key: str) -> None:
        with _as_os_error(), suppress(FileNotFoundError):
            if not key.endswith("/"):
                self.store.delete(key)
                return
            for batch in self.store.list(key.rstrip("/")):
                self.store.delete([entry["path"] for entry in batch])
