"""Where requests, uploads, checkpoints and results live: a folder, or S3.

Nothing is read until a record in Redis names it, and no key is written twice. So a write need not
be atomic: one that is cut short is never seen.
"""

import errno
import shutil
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Protocol
from urllib.parse import unquote, urlsplit

from schemas.errors import Refusal
from schemas.settings import Settings


class Storage(Protocol):
    """A missing key raises `FileNotFoundError`; any other failure, another `OSError`."""

    def writing(self, key: str) -> AbstractContextManager[Path]:
        """A local path to write to. What is there at a clean exit is stored under `key`."""

    def reading(self, key: str) -> AbstractContextManager[Path]:
        """A local path that holds the contents for the while."""

    def put(self, key: str, contents: bytes) -> None: ...

    def get(self, key: str, start: int = 0, length: int | None = None) -> bytes: ...

    def size(self, key: str) -> int:
        """Of a key, or with a final slash of all below it."""

    def remove(self, key: str) -> None:
        """Removes a key, or with a final slash all below it. Absence is no error."""


class FolderStorage:
    def __init__(self, root: Path) -> None:
        self.root = root

    @contextmanager
    def writing(self, key: str) -> Iterator[Path]:
        path = self.root / key
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield path
        except BaseException:
            path.unlink(missing_ok=True)
            raise

    @contextmanager
    def reading(self, key: str) -> Iterator[Path]:
        yield (self.root / key).resolve(strict=True)

    def put(self, key: str, contents: bytes) -> None:
        with self.writing(key) as path:
            path.write_bytes(contents)

    def get(self, key: str, start: int = 0, length: int | None = None) -> bytes:
        with (self.root / key).open("rb") as file:
            file.seek(start)
            return file.read(length)

    def size(self, key: str) -> int:
        if key.endswith("/"):
            below = (self.root / key).rglob("*")
            return sum(path.stat().st_size for path in below if path.is_file())
        return (self.root / key).stat().st_size

    def remove(self, key: str) -> None:
        if key.endswith("/"):
            shutil.rmtree(self.root / key, ignore_errors=True)
        else:
            (self.root / key).unlink(missing_ok=True)


def open_storage(settings: Settings, patience: float = 1.0) -> Storage:
    """A failed request to S3 is repeated for `patience` seconds."""
    url = settings.storage_url or str(settings.data_dir / "storage")
    scheme = urlsplit(url).scheme
    if scheme == "s3":
        try:
            from workers.broker.s3 import S3Storage
        except ModuleNotFoundError:
            detail = 'S3 storage needs the extra `s3`: pip install ".[s3]" in the project folder.'
            raise Refusal("unavailable", detail) from None
        return S3Storage(url, settings.s3_endpoint, patience)
    if scheme not in ("", "file"):
        detail = f"MANYWALKS_STORAGE_URL should be a folder, file://… or s3://…, not {scheme}://…"
        raise Refusal("unavailable", detail)
    root = Path(unquote(urlsplit(url).path) if scheme else url).expanduser()
    if root.is_file():
        raise Refusal("unavailable", f"The storage {root} is a file; it should be a folder.")
    return FolderStorage(root)


def storage_refusal(error: OSError) -> Refusal:
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return Refusal(
            "storage_full",
            f"The storage is full ({error.strerror}), and nothing partial was kept. "
            "Delete old jobs or files, or give the service more room, then send it again.",
        )
    if isinstance(error, FileNotFoundError):
        return Refusal(
            "unavailable",
            "Data of this job is not in the storage. Either it was removed from there, or the API "
            "and the workers do not share one MANYWALKS_STORAGE_URL. Mend that, and send it again.",
        )
    cause = error.strerror or type(error).__name__
    return Refusal("unavailable", f"The storage cannot be used ({cause}). Try again later.")
