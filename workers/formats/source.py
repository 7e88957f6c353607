"""An upload's bytes, unpacked within the limits, and the way every reader refuses a file."""

import copy
import gzip
import io
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO, Literal, cast

from isal import igzip, isal_zlib

from schemas.errors import Refusal
from schemas.warnings import WarningCode
from workers.context import Context, LocalFile
from workers.formats import archives

HEAD_BYTES = 1 << 20  # signatures and banners are looked for this far, past any comments
CHUNK_BYTES = 1 << 22
# A gzip file that expands beyond this is only measured, and unzipped again when it is read.
KEPT_BYTES = 1 << 24
# From this size on, the ratio so far is taken to hold for the rest of a gzip file.
PROJECTED_BYTES = 1 << 27
# Numbers as text shrink about tenfold. Only long runs of one byte reach this ratio, and
# counting gigabytes of those takes seconds, so the rate so far is projected instead.
BOMB_RATIO = 100
# A file is in memory twice while it is joined or decoded.
COPIES = 2
QUOTED_LENGTH = 60

# The stubs of isal do not know that its error is an exception.
_GZIP_FAULTS = (EOFError, gzip.BadGzipFile, cast(type[Exception], isal_zlib.error))
_OTHER_CONTAINERS = (
    (b"BZh91AY", "a bzip2 archive. Unpack it, or compress it with gzip"),
    (b"\xfd7zXZ", "an xz archive. Unpack it, or compress it with gzip"),
    (b"\x28\xb5\x2f\xfd", "a Zstandard archive. Unpack it, or compress it with gzip"),
    (b"7z\xbc\xaf", "a 7-Zip archive. Unpack it and upload the file inside"),
    (b"\xd0\xcf\x11\xe0", "an old or encrypted Excel workbook. Save it as xlsx or CSV"),
    (b"\x89HDF", "an HDF5 file. Export the array as npy or Matrix Market"),
    (b"version https://git-lfs", "a Git LFS pointer. Fetch the real file with `git lfs pull`"),
)


@dataclass(frozen=True)
class Hints:
    """What is known of a file beforehand. None leaves it to the reader."""

    header: bool | None = None
    undirected: bool | None = None
    weight: str | Literal[False] | None = None
    infinite: bool = False
    """Whether a value may be ±∞, as a limit may."""


NO_HINTS = Hints()


class Source:
    """A file being read, without any gzip, zip or tar wrapping."""

    size: int
    head: bytes
    """Its first bytes."""
    _content: Path | bytes
    _zipped: bool
    """Whether `_content` is still gzipped."""

    def __init__(self, file: LocalFile, context: Context, hints: Hints = NO_HINTS) -> None:
        self.name = self._inner_name = file.name or "The file"
        self.context, self.hints = context, hints
        self.notes: list[str] = []
        """How the file was understood, for `read_as`."""
        self.right_hand_side: Source | None = None
        """The file that an archive holds for that, beside its matrix."""
        self._hold(file.path)
        context.limits.require_upload(self.size, self.name)
        self._gunzip()
        self._unpack()
        if not self.size:
            raise self.refusal("is empty. Upload the file's content as the request body.")
        for signature, advice in _OTHER_CONTAINERS:
            if self.head.startswith(signature):
                raise self.refusal(f"is {advice}.")

    @property
    def data(self) -> bytes:
        """All of it in memory. A reader that can do without uses `head` and `stream`."""
        if self._zipped:
            self._hold(b"".join(chunk for chunk, _ in self._chunks()))
        if isinstance(self._content, Path):
            self.reserve(COPIES * self.size, "reading it")
            self._content = self._content.read_bytes()
        return self._content

    def open(self) -> IO[bytes]:
        """For reading in any order."""
        return io.BytesIO(self.data) if self._zipped else self._open_content()

    @contextmanager
    def stream(self) -> Iterator[IO[bytes]]:
        """For reading once from front to back, which never takes all of it into memory."""
        with self._open_content() as raw:
            yield igzip.open(raw) if self._zipped else raw

    @property
    def suffix(self) -> str:
        """The name's extension in lower case, without the dot or a final `.gz`."""
        name = self._inner_name.strip().lower().removesuffix(".gz")
        return PurePosixPath(name).suffix.removeprefix(".")

    def place(self, line: int | None = None) -> str:
        return self.name if line is None else f"{self.name}, line {line}"

    def refusal(self, message: str, line: int | None = None) -> Refusal:
        return Refusal("unreadable_file", f"{self.place(line)}: {message}")

    def warn(self, code: WarningCode, message: str, line: int | None = None) -> None:
        self.context.warn(code, f"{self.place(line)}: {message}")

    def note(self, remark: str) -> None:
        if remark not in self.notes:
            self.notes.append(remark)

    def guess(self, choice: str, advice: str, line: int | None = None) -> None:
        """Tells of a choice that the file left open, and how to overrule it."""
        self.note(f"guessed: {choice}")
        self.warn("layout_guessed", f"{choice}. {advice}", line)

    def reserve(self, size: float, what: str) -> None:
        """Refuses the file unless `size` bytes for `what` fit the worker's memory."""
        self.context.limits.require_memory(size, f"{self.name}: {what}")

    def admit_unzipped(self, size: float) -> None:
        self.context.limits.require_upload(size, f"{self.name}, once unzipped,")
        self.reserve(COPIES * size, "reading it")

    def _open_content(self) -> IO[bytes]:
        content = self._content
        return content.open("rb") if isinstance(content, Path) else io.BytesIO(content)

    def _hold(self, content: Path | bytes) -> None:
        self._content, self._zipped = content, False
        self.size = content.stat().st_size if isinstance(content, Path) else len(content)
        with self.open() as stream:
            self.head = stream.read(HEAD_BYTES)

    def _unpack(self) -> None:
        if not archives.is_archive(self.head):
            return
        try:
            with self.open() as stream, archives.members(stream, self.head) as found:
                if found is None:
                    return
                main, side = archives.choose(found)
                self.admit_unzipped(main.size + (side.size if side else 0))
                if side:
                    companion = copy.copy(self)
                    companion._become(side)
                    self.right_hand_side = companion
                self._become(main)
        except archives.BadArchive as error:
            raise self.refusal(str(error)) from None

    def _become(self, member: archives.Member) -> None:
        self._hold(member.read())
        # tarfile keeps the bytes of a name that is not UTF-8 in a form that JSON cannot hold.
        self._inner_name = member.path.name[-QUOTED_LENGTH:].encode(errors="replace").decode()
        self.name += f" ({self._inner_name})"
        self._gunzip()

    def _gunzip(self) -> None:
        if not self.head.startswith(b"\x1f\x8b"):
            return
        kept: list[bytes] = []
        total = 0
        for chunk, consumed in self._chunks():
            total += len(chunk)
            self.admit_unzipped(total)
            if total <= KEPT_BYTES or not kept:
                kept.append(chunk)
            if total > max(PROJECTED_BYTES, BOMB_RATIO * consumed):
                self.admit_unzipped(total * self.size / consumed)
        if total <= KEPT_BYTES:
            self._hold(b"".join(kept))
        else:
            self._zipped, self.size, self.head = True, total, kept[0][:HEAD_BYTES]

    def _chunks(self) -> Iterator[tuple[bytes, int]]:
        """Each piece of unzipped data, with the number of zipped bytes read so far."""
        try:
            with self._open_content() as raw, igzip.open(raw) as stream:
                while chunk := stream.read(CHUNK_BYTES):
                    yield chunk, raw.tell()
        except _GZIP_FAULTS as error:
            raise self.refusal(
                f"its gzip data is cut short or damaged ({error}). Upload it again."
            ) from None


def quoted(value: object) -> str:
    """A piece of a user's file, short enough for a message."""
    text = value.decode(errors="replace") if isinstance(value, bytes) else str(value)
    return repr(text if len(text) <= QUOTED_LENGTH else text[:QUOTED_LENGTH] + "…")
