"""zip and tar archives: which of their files is meant, and its bytes."""

import io
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import PurePosixPath
from typing import IO

ZIP_MAGIC = b"PK\x03\x04"
WORKBOOK = "xl/workbook.xml"  # the member that makes a zip archive an Excel workbook
MAX_MEMBERS = 1000
ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError)
# zipfile bounds the output of these two methods, and of no other.
BOUNDED_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)

_NOT_DATA = re.compile(
    r"(^|/)(__MACOSX/|\.[^/.][^/]*$|(readme|licen[sc]e|thumbs\.db)[^/]*$)", re.IGNORECASE
)


class BadArchive(Exception):
    """What is wrong with an archive, in words for its user."""


@dataclass(frozen=True)
class Member:
    path: PurePosixPath
    size: int
    read: Callable[[], bytes]


def is_archive(head: bytes) -> bool:
    return head.startswith(ZIP_MAGIC) or head.startswith((b"ustar\x00", b"ustar  \x00"), 257)


@contextmanager
def members(stream: IO[bytes], head: bytes) -> Iterator[list[Member] | None]:
    """The files that hold data, or None if the archive is a format of its own."""
    try:
        if head.startswith(ZIP_MAGIC):
            with zipfile.ZipFile(stream) as zipped:
                yield _zip_members(zipped)
        else:
            with tarfile.open(fileobj=stream, mode="r:") as taped:
                yield _tar_members(taped)
    except (tarfile.TarError, *ZIP_FAULTS) as error:
        raise BadArchive(
            f"is not a whole npz, xlsx, zip or tar archive ({str(error)[:80]}). "
            "Save and upload it again."
        ) from None


def choose(found: list[Member]) -> tuple[Member, Member | None]:
    """The one file, and its right-hand side if it has one.

    SuiteSparse packs NAME.mtx with NAME_b.mtx, NAME_coord.mtx and the like.
    """
    if not found:
        raise BadArchive("is an archive without a file of data. Upload the file itself.")
    main = min(found, key=lambda member: len(member.path.name))
    others = {member.path.name: member for member in found if member is not main}
    belong = all(name.startswith(f"{main.path.stem}_") for name in others)
    if others and not (belong and main.path.suffix in (".mtx", ".rb")):
        listed = ", ".join(repr(str(member.path)[-60:]) for member in found[:4])
        raise BadArchive(
            f"holds {len(found)} files ({listed}), and which is meant is unclear. "
            "Upload that one alone."
        )
    return main, others.get(f"{main.path.stem}_b.mtx")


def unzipped(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    """A member that lies about its size expands no further than it declares."""
    if member.compress_type not in BOUNDED_METHODS or member.flag_bits & 1:
        raise BadArchive("is encrypted or oddly compressed. Upload the file inside.")
    with archive.open(member) as stream:
        return stream.read(member.file_size)


def _zip_members(archive: zipfile.ZipFile) -> list[Member] | None:
    names = archive.namelist()
    if WORKBOOK in names or all(name.endswith(".npy") for name in names):
        return None
    if "mimetype" in names or "xl/workbook.bin" in names:
        raise BadArchive("is a spreadsheet of a kind that is not read. Save it as xlsx or CSV.")

    return [
        Member(PurePosixPath(info.filename), info.file_size, partial(unzipped, archive, info))
        for info in archive.infolist()
        if not info.is_dir() and not _NOT_DATA.search(info.filename)
    ]


def _tar_members(archive: tarfile.TarFile) -> list[Member]:
    def read(info: tarfile.TarInfo) -> bytes:
        return (archive.extractfile(info) or io.BytesIO()).read()

    listed = list(islice(archive, MAX_MEMBERS + 1))
    if len(listed) > MAX_MEMBERS:
        raise BadArchive(f"holds more than {MAX_MEMBERS} files. Upload the one that is meant.")
    return [
        Member(PurePosixPath(info.name), info.size, partial(read, info))
        for info in listed
        if info.isfile() and not _NOT_DATA.search(info.name)
    ]
