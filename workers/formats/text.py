"""Text as people save it, brought to one form: UTF-8, `\\n` line ends, no byte-order mark."""

import codecs
import io
import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, cached_property
from typing import IO

from schemas.errors import Refusal
from workers.formats.source import HEAD_BYTES, Source

OPENING_LINES = 1000  # so many lines of data show how the rest is laid out
DECODED_COPIES = 6  # text beyond ASCII is held as sent, as a string and as UTF-8
BYTES_PER_CHARACTER = 30  # of text that is split into Python objects
BLOCK_BYTES = 1 << 19  # a block's work arrays stay in the processor's cache

# UTF-32 goes first, since its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# In none of these can a digit, a comma or a line end be part of another character.
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp932", "gbk", "cp949", "cp950"]
_STRAY = re.compile(r"[\udc80-\udcff]")
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,200}encoding\s*=\s*["']([\w.-]+)""")
_FIELD = re.compile(r'[^\s,;"]+')
CELL_ERRORS = r"N/A|DIV/0!|VALUE!|REF!|NUM!|NAME\?|NULL!|SPILL!"
_FILLED = re.compile(rb'[^\s,;"]')


@dataclass(frozen=True)
class Line:
    """A line that holds more than separators. `start` and `end` are offsets into the data."""

    number: int
    text: str
    start: int
    end: int

    @cached_property
    def fields(self) -> list[str]:
        """The words of a header line, however a spreadsheet separated or quoted them."""
        return _FIELD.findall(self.text)


class Text:
    """A source, decoded; or `data` in its place, whose cells `separator` is known to divide."""

    def __init__(
        self, source: Source, data: bytes | None = None, separator: str | None = None
    ) -> None:
        self.source, self.separator = source, separator
        self.refusal = source.refusal
        self.warn = source.warn
        self.data = _normal_form(source, source.data if data is None else data)
        self.partial = False
        """Whether `data` is only the opening of the source."""
        self._head = self.data[:HEAD_BYTES]

    @classmethod
    def opening(cls, source: Source) -> "Text":
        """The first lines of a long file of plain UTF-8, or all of any other."""
        head = source.head[: source.head.rfind(b"\n") + 1]
        lines = len(re.findall(rb"\n[ \t]*[^#%\s,;]", head[-HEAD_BYTES // 8 :]))
        if source.size <= HEAD_BYTES or lines < OPENING_LINES or not _is_plain(head):
            return cls(source)
        text = cls(source, head)
        text.partial = True
        return text

    def whole(self) -> "Text":
        return Text(self.source) if self.partial else self

    @contextmanager
    def open_at(self, line: Line) -> Iterator[IO[bytes]]:
        """The rest of the file from that line on. It is decoded only if the text is whole."""
        with self.source.stream() if self.partial else io.BytesIO(self.data) as stream:
            for _ in range(line.number - 1):
                stream.readline()
            yield stream

    def find(self, pattern: bytes) -> re.Match[bytes] | None:
        """A match in the start of the file, in any case; `^` and `$` are those of a line."""
        return re.search(pattern, self._head, re.IGNORECASE | re.MULTILINE)

    def marked_format(self, marks: dict[str, bytes], stated: str | None) -> str | None:
        """The first format whose mark the file bears. Refuses if the user stated another."""
        if stated in marks and self.find(marks[stated]):
            return stated
        marked = next((name for name, mark in marks.items() if self.find(mark)), None)
        if stated and marked:
            raise self.refusal(f"is in the format `{marked}`, not `{stated}`. Leave `format` out.")
        return marked

    def line_at(self, offset: int) -> int:
        return self.data.count(b"\n", 0, offset) + 1

    def cut_short(self, message: str) -> Refusal:
        """The refusal of a file that ends too soon, at its last line."""
        advice = "It may be cut short: upload it whole."
        return self.refusal(f"{message}. {advice}", self.line_at(len(self.data) - 1))

    def lines(self, start: int = 0, comments: str = "") -> Iterator[Line]:
        """The lines from offset `start` that are neither blank nor opened by a comment mark."""
        data, number = self.data, self.line_at(start)
        marks = [_comment(mark) for mark in comments]
        while found := _FILLED.search(data, start):
            number += data.count(b"\n", start, found.start())
            start = max(start, data.rfind(b"\n", start, found.start()) + 1)
            end = data.find(b"\n", found.start()) + 1 or len(data)
            if end - start > BLOCK_BYTES:
                self.source.reserve(BYTES_PER_CHARACTER * (end - start), f"its line {number}")
            if not any(mark.match(data, at) for mark in marks for at in (start, found.start())):
                line = Line(number, data[start:end].decode().rstrip("\n"), start, end)
                if line.fields:
                    yield line
            start, number = end, number + 1

    def blocks(self, start: int, end: int | None = None, comments: str = "") -> Iterator[bytes]:
        """The data between two offsets in pieces of whole lines, with comments blanked out."""
        end = len(self.data) if end is None else end
        while start < end:
            stop = self.data.find(b"\n", min(start + BLOCK_BYTES, end), end) + 1 or end
            block = self.data[start:stop]
            for mark in comments:
                if mark.encode() in block:
                    block = _comment(mark).sub(b"", block)
            yield block
            start = stop


@cache
def _comment(mark: str) -> re.Pattern[bytes]:
    """A letter opens a comment at the start of a line, any other mark at the start of a word."""
    if mark.isalpha():
        return re.compile(rf'(?m)^[ \t"]*{mark}.*'.encode())
    mark = re.escape(mark)
    # None of 50%, 50 % and a spreadsheet's #N/A is a comment: they must be refused, not skipped.
    no_value = rf"(?!{CELL_ERRORS})(?!(?<=\d %)[^A-Za-z\n]*(?:\n|\Z))"
    return re.compile(rf'{mark}(?<![^\s,;"]{mark}){no_value}.*'.encode())


def _is_plain(data: bytes) -> bool:
    """Whether it is UTF-8, and has the same lines before and after it is brought to one form."""
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return b"\x00" not in data and data.count(b"\r") == data.count(b"\r\n")


def _normal_form(source: Source, data: bytes) -> bytes:
    data = _as_utf8(source, data)
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    data = data.rstrip(b"\x1a")  # the end-of-file mark of DOS
    if data.startswith(b"```"):  # copied from Markdown with its fence
        data = b"\n" + data.partition(b"\n")[2].rstrip().removesuffix(b"```")
    if b"\x00" in data:
        raise source.refusal(
            "holds binary data where text is expected. Check the file and its `format`."
        )
    return data


def _as_utf8(source: Source, data: bytes) -> bytes:
    if wide := _wide_encoding(data):
        try:
            data = data.decode(wide).encode()
        except UnicodeError:
            raise source.refusal(
                f"starts as {wide.upper()} text but is cut short or damaged. Save it as UTF-8."
            ) from None
    if data.isascii() or b"\x00" in data:
        return data
    source.reserve(DECODED_COPIES * len(data), "decoding it")
    data = data.replace(codecs.BOM_UTF8, b"")  # joined files have one in the middle too
    try:
        decoded = data.decode()
    except UnicodeDecodeError:
        decoded = _from_code_page(source, data)
    # macOS writes an accent apart from its letter, which would make two names of one.
    return unicodedata.normalize("NFC", decoded).encode(errors="replace")


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero in every other byte of mostly ASCII text.
    even, odd = data[0:400:2], data[1:400:2]
    for zeros, others, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 and 0 not in others:
            return encoding
    return None


def _from_code_page(source: Source, data: bytes) -> str:
    """Digits are the same in every code page, so a wrong guess can only misspell a name."""
    if declared := _DECLARED.match(data):
        try:
            return data.decode(declared.group(1).decode())
        except (LookupError, UnicodeError):
            pass
    as_utf8 = data.decode(errors="surrogateescape")
    head = as_utf8[:HEAD_BYTES]
    if len(re.findall(r"[^\x00-\x7f]", head)) > 2 * len(_STRAY.findall(head)):
        encoding = "UTF-8 with stray cp1252 bytes"
        decoded = _STRAY.sub(
            lambda stray: stray[0].encode(errors="surrogateescape").decode("cp1252", "replace"),
            as_utf8,
        )
    else:
        encoding = _code_page(data[:HEAD_BYTES])
        decoded = data.decode(encoding, errors="replace")
    source.warn(
        "encoding_guessed",
        f"is not valid UTF-8 and was read as {encoding}. Numbers are not affected; "
        "if a name looks wrong, save the file as UTF-8.",
    )
    return decoded


def _code_page(data: bytes) -> str:
    # Western accents come one or two at a time, and give a detector too little to go on.
    words = re.findall(rb"[\x80-\xff]{3}[\x40-\xff]*", data)
    if not words:
        return _CODE_PAGES[0]
    from charset_normalizer import from_bytes

    best = from_bytes(b" ".join(words), cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else _CODE_PAGES[0]
