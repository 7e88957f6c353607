"""Text as people save it, brought to one form: UTF-8, `\\n` line ends, no byte-order mark."""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property

from workers.formats.source import Source

HEAD_BYTES = 1 << 20  # signatures and banners are looked for this far, past any comments
BLOCK_BYTES = 1 << 19  # a block's work arrays stay in the processor's cache

# UTF-32 goes first, since its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,200}encoding\s*=\s*["']([\w.-]+)""")
_FIELD = re.compile(r'[^\s,;"]+')
_CELL_ERRORS = r"N/A|DIV/0!|VALUE!|REF!|NUM!|NAME\?|NULL!|SPILL!"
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
    """A source, decoded."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.refusal = source.refusal
        self.warn = source.warn
        self.data = _normal_form(source)

    @cached_property
    def head(self) -> bytes:
        return self.data[:HEAD_BYTES]

    def has(self, pattern: bytes) -> bool:
        """Whether the start of the file matches, in any case; `^` and `$` are those of a line."""
        return re.search(pattern, self.head, re.IGNORECASE | re.MULTILINE) is not None

    def marked_format(self, marks: dict[str, bytes], stated: str | None) -> str | None:
        """The first format whose mark the file bears. Refuses if the user stated another."""
        if stated in marks and self.has(marks[stated]):
            return stated
        marked = next((name for name, mark in marks.items() if self.has(mark)), None)
        if stated and marked:
            raise self.refusal(f"is in the format `{marked}`, not `{stated}`. Leave `format` out.")
        return marked

    def line_at(self, offset: int) -> int:
        return self.data.count(b"\n", 0, offset) + 1

    def lines(self, start: int = 0, comments: str = "") -> Iterator[Line]:
        """The lines from offset `start` that are neither blank nor opened by a comment mark."""
        data, number = self.data, self.line_at(start)
        marks = [_comment(mark) for mark in comments]
        while found := _FILLED.search(data, start):
            number += data.count(b"\n", start, found.start())
            start = max(start, data.rfind(b"\n", start, found.start()) + 1)
            end = data.find(b"\n", found.start()) + 1 or len(data)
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
    # Neither 50% nor a spreadsheet's #N/A is a comment: both must be refused, not skipped.
    return re.compile(rf'{mark}(?<![^\s,;"]{mark})(?!{_CELL_ERRORS}).*'.encode())


def _normal_form(source: Source) -> bytes:
    data = _as_utf8(source)
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    data = data.rstrip(b"\x1a")  # the end-of-file mark of DOS
    if b"\x00" in data:
        raise source.refusal(
            "holds binary data where text is expected. Check the file and its `format`."
        )
    return data


def _as_utf8(source: Source) -> bytes:
    data = source.data
    if wide := _wide_encoding(data):
        try:
            data = data.decode(wide).encode()
        except UnicodeError:
            raise source.refusal(
                f"starts as {wide.upper()} text but is cut short or damaged. Save it as UTF-8."
            ) from None
    if data.isascii() or b"\x00" in data:
        return data
    data = data.replace(codecs.BOM_UTF8, b"")  # joined files have one in the middle too
    try:
        data.decode()
    except UnicodeDecodeError:
        return _from_code_page(source, data).encode(errors="replace")
    return data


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
    encoding = "cp1252"
    # Western accents come one or two at a time, and give a detector too little to go on.
    if re.search(rb"[\x80-\xff]{3}", data[:HEAD_BYTES]):
        from charset_normalizer import from_bytes

        sample = b"\n".join(line for line in data[:HEAD_BYTES].split(b"\n") if not line.isascii())
        best = from_bytes(sample, cp_exclusion=["utf_16", "utf_16_le", "utf_16_be"]).best()
        if best and b"0 ,.-\n".decode(best.encoding, errors="replace") == "0 ,.-\n":
            encoding = best.encoding
    source.warn(
        "encoding_guessed",
        f"is not UTF-8 and was read as {encoding}. Numbers are not affected; "
        "if a name looks wrong, save the file as UTF-8.",
    )
    return data.decode(encoding, errors="replace")
