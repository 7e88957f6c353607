"""An upload's bytes, unzipped within the limits, and the way every reader refuses a file."""

import gzip
import zlib
from collections.abc import Iterator
from pathlib import PurePosixPath

from schemas.errors import Refusal
from schemas.warnings import WarningCode
from workers.context import Context, LocalFile

CHUNK_BYTES = 1 << 22
# Until a gzip file is known to fit the limits, no more of it than this is held in memory.
UNCHECKED_BYTES = 1 << 27
# Numbers as text shrink about tenfold. Only long runs of one byte reach this ratio, and
# counting gigabytes of those takes seconds, so the rate so far is projected instead.
BOMB_RATIO = 100
# A file is in memory twice while it is joined or decoded.
COPIES = 2
QUOTED_LENGTH = 60

_OTHER_CONTAINERS = (
    (0, b"BZh91AY", "a bzip2 archive. Unpack it, or compress it with gzip"),
    (0, b"\xfd7zXZ", "an xz archive. Unpack it, or compress it with gzip"),
    (0, b"\x28\xb5\x2f\xfd", "a Zstandard archive. Unpack it, or compress it with gzip"),
    (0, b"7z\xbc\xaf", "a 7-Zip archive. Unpack it and upload the file inside"),
    (257, b"ustar\x00", "a tar archive. Unpack it and upload the file inside"),
    (257, b"ustar  \x00", "a tar archive. Unpack it and upload the file inside"),
    (0, b"\xd0\xcf\x11\xe0", "an Excel workbook. Save the sheet as CSV"),
    (0, b"\x89HDF", "an HDF5 file. Export the array as npy or Matrix Market"),
    (0, b"PAR1\x15", "a Parquet file. Export the table as CSV or npy"),
    (0, b"version https://git-lfs", "a Git LFS pointer. Fetch the real file with `git lfs pull`"),
)


class Source:
    """A file being read: `data` is its content, without any gzip wrapping."""

    def __init__(self, file: LocalFile, context: Context) -> None:
        self.name = file.name or "The file"
        self.context = context
        self.data = self._load(file)
        if not self.data:
            raise self.refusal("is empty. Upload the file's content as the request body.")
        for offset, signature, advice in _OTHER_CONTAINERS:
            if self.data.startswith(signature, offset):
                raise self.refusal(f"is {advice}.")

    @property
    def suffix(self) -> str:
        """The name's extension in lower case, without the dot or a final `.gz`."""
        name = self.name.strip().lower().removesuffix(".gz")
        return PurePosixPath(name).suffix.removeprefix(".")

    def place(self, line: int | None = None) -> str:
        return self.name if line is None else f"{self.name}, line {line}"

    def refusal(self, message: str, line: int | None = None) -> Refusal:
        return Refusal("unreadable_file", f"{self.place(line)}: {message}")

    def warn(self, code: WarningCode, message: str, line: int | None = None) -> None:
        self.context.warn(code, f"{self.place(line)}: {message}")

    def reserve(self, size: float, what: str) -> None:
        """Refuses the file unless `size` bytes for `what` fit the worker's memory."""
        self.context.limits.require_memory(size, f"{self.name}: {what}")

    def admit_unzipped(self, size: float) -> None:
        self.context.limits.require_upload(size, f"{self.name}, once unzipped,")
        self.reserve(COPIES * size, "reading it")

    def _load(self, file: LocalFile) -> bytes:
        size = file.path.stat().st_size
        with file.path.open("rb") as stream:
            zipped = stream.read(2) == b"\x1f\x8b"
        if not zipped:
            self.context.limits.require_upload(size, self.name)
            self.reserve(COPIES * size, "reading it")
            return file.path.read_bytes()
        try:
            return self._unzip(file, size)
        except (EOFError, zlib.error, gzip.BadGzipFile) as error:
            raise self.refusal(
                f"its gzip data is cut short or damaged ({error}). Upload it again."
            ) from None

    def _unzip(self, file: LocalFile, size: int) -> bytes:
        kept: list[bytes] = []
        total = 0
        for chunk, consumed in _chunks(file):
            total += len(chunk)
            self.admit_unzipped(total)
            if total <= UNCHECKED_BYTES:
                kept.append(chunk)
            elif total > BOMB_RATIO * consumed:
                self.admit_unzipped(total * size / consumed)
        if total > UNCHECKED_BYTES:
            kept.clear()
            kept.extend(chunk for chunk, _ in _chunks(file))
        return b"".join(kept)


def _chunks(file: LocalFile) -> Iterator[tuple[bytes, int]]:
    """Each piece of unzipped data, with the number of zipped bytes read so far."""
    with file.path.open("rb") as raw, gzip.GzipFile(fileobj=raw) as stream:
        while chunk := stream.read(CHUNK_BYTES):
            yield chunk, raw.tell()


def quoted(value: object) -> str:
    """A piece of a user's file, short enough for a message."""
    text = value.decode(errors="replace") if isinstance(value, bytes) else str(value)
    return repr(text if len(text) <= QUOTED_LENGTH else text[:QUOTED_LENGTH] + "…")
