"""Lines of numbers, read at array speed, each value keeping its line for messages."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from workers.arrays import Array
from workers.formats.source import quoted
from workers.formats.text import Line, Text

ARROW_BYTES = 1 << 18  # below this, Python converts a block sooner than Arrow is imported
BYTES_PER_NUMBER = 24  # the value, twice while blocks are joined, and its share of a line
LARGEST_EXACT = 2**53  # a larger whole number would lose digits as a float
MAX_DIGITS = 18  # of a declared size; more would overflow an index

# Fortran writes 1.5D+03, and drops the letter from an exponent of three digits: 2.5-101.
_REAL = re.compile(r"([-+]?(?:\d+(?:\.\d*)?|\.\d+))(?:[edq]([-+]?\d+))?", re.I | re.A)
_NO_LETTER = re.compile(r"([-+]?\d*\.\d+)([-+]\d{3})", re.A)
_RATIONAL = re.compile(r"([-+]?\d{1,4000})/([-+]?\d{1,4000})", re.A)
_SPECIAL = re.compile(r"[-+]?(?:inf|infinity|nan)", re.I | re.A)
_INNER_COMMA = re.compile(rb"\d,\d")
COMMA_AND_GAP = re.compile(rb'\d,\d+(?:[eEdD][-+]?\d+)?[ \t;"]+[-+\d]|\d[ \t;"]+[-+]?\d+,\d')
_CLEAR_DECIMAL = re.compile(rb"(?<!\d)0,\d|\d{4},\d|\d,(?:\d{1,2}(?!\d)|\d{4}|\d+[eEdD])")
_SEPARATORS = bytes.maketrans(b',;"', b"   ")
_DECIMAL_COMMAS = bytes.maketrans(b',;"', b".  ")
_EXPONENTS = bytes.maketrans(b"dD", b"ee")


def to_number(word: str, fractions: bool = False) -> float | None:
    """The value of one word, or None if it is not a number."""
    word = word.strip().replace("\u2212", "-")
    if match := _REAL.fullmatch(word) or _NO_LETTER.fullmatch(word):
        return float(f"{match[1]}e{match[2] or 0}")
    if _SPECIAL.fullmatch(word):
        return float(word)
    if fractions and (match := _RATIONAL.fullmatch(word)):
        try:
            return int(match[1]) / int(match[2])
        except (ZeroDivisionError, OverflowError):
            return None
    return None


def to_count(word: str) -> int | None:
    """The value of a declared size, or None if it is not a whole number from 0."""
    value = to_number(word)
    if value is None or not 0 <= value < 10.0**100 or not value.is_integer():
        return None
    return min(int(value), 10**MAX_DIGITS)


def counts(text: Text, line: Line, layout: str, words: list[str] | None = None) -> list[int]:
    """The sizes on a header line, one for each word of `layout`."""
    found = [to_count(word) for word in (line.fields if words is None else words)]
    if len(found) != len(layout.split()) or None in found:
        raise text.refusal(
            f"expected `{layout}` as whole numbers, but found {quoted(line.text.strip())}. "
            "Correct that line.",
            line.number,
        )
    return [size for size in found if size is not None]


def first_numeric(text: Text, start: int = 0, comments: str = "#%") -> Line | None:
    """The first line that opens with a number: what stands before it is a title or a header."""
    lines = text.lines(start, comments)
    return next((line for line in lines if to_number(line.fields[0]) is not None), None)


@dataclass(frozen=True)
class Numbers:
    """All values in order; and of each line that has any, its number and how many."""

    text: Text
    values: Array
    lines: Array
    widths: Array

    def __len__(self) -> int:
        return len(self.lines)

    def line_of(self, index: int) -> int:
        """The line on which `values[index]` stands."""
        return int(self.lines[np.searchsorted(np.cumsum(self.widths), index, side="right")])

    def part(self, first: int, last: int) -> "Numbers":
        """The lines from `first` up to `last`, counted as in `lines`."""
        start, end = self.widths[:first].sum(), self.widths[:last].sum()
        chosen = slice(first, last)
        return Numbers(self.text, self.values[start:end], self.lines[chosen], self.widths[chosen])

    def one_by_one(self) -> "Numbers":
        """The same values, as if each stood on its own row."""
        lines = np.repeat(self.lines, self.widths)
        return Numbers(self.text, self.values, lines, np.ones_like(lines))

    def table(self, width: int, layout: str) -> Array:
        """One row a line. `layout` says what a line should hold."""
        if (wrong := self.widths != width).any():
            row = int(wrong.argmax())
            advice = "The file may be cut short." if row == len(self) - 1 else "Correct that line."
            raise self.text.refusal(
                f"has {self.widths[row]} numbers, but should have {width} ({layout}). {advice}",
                int(self.lines[row]),
            )
        return self.values.reshape(-1, width)

    def require_finite(self) -> "Numbers":
        allowed = self.text.source.hints.infinite
        if not (finite := ~np.isnan(self.values) if allowed else np.isfinite(self.values)).all():
            index = int(finite.argmin())
            raise self.text.refusal(
                f"holds {self.values[index]}, but every value must be a finite number. "
                "Replace or remove it.",
                self.line_of(index),
            )
        return self

    def require_count(self, found: int, declared: int, noun: str, header: Line) -> None:
        if found == declared:
            return
        if found < declared:
            fault = f"only {found:,}. It may be cut short: upload it whole, or correct the count."
        else:
            fault = f"{found:,}. Correct the count, or remove what does not belong."
        message = f"declares {declared:,} {noun}, but the file has {fault}"
        raise self.text.refusal(message, header.number)

    def indices(self, column: Array, size: int, base: int, noun: str) -> Array:
        """A column of `table`, which counts from `base`, as indices from 0."""
        with np.errstate(invalid="ignore"):
            whole: Array = column.astype(np.int32 if size < 2**31 - 1 else np.int64)
        wrong = (whole != column) | (whole < base) | (whole >= size + base)
        if wrong.any():
            row = int(wrong.argmax())
            raise self.text.refusal(
                f"{noun} {column[row]:.15g} is not a whole number from {base} to "
                f"{size + base - 1}. Correct it, or the size in the header.",
                int(self.lines[row]),
            )
        whole -= base
        return whole

    def pairs(self, table: Array, size: int, base: int) -> tuple[Array, Array]:
        """The two variables with which each row of `table` opens, as indices from 0."""
        first = self.indices(table[:, 0], size, base, "variable")
        return first, self.indices(table[:, 1], size, base, "variable")


def scan(
    text: Text,
    start: int = 0,
    end: int | None = None,
    *,
    comments: str = "#%",
    one_per_line: bool = False,
    fractions: bool = False,
) -> Numbers:
    """The numbers between two offsets. Spaces, tabs, semicolons or commas may separate them."""
    line = text.line_at(start)
    decimal = text.data.find(b",", start, end) >= 0 and decimal_commas(
        text, text.blocks(start, end, comments), line, one_per_line
    )
    return convert(text, text.blocks(start, end, comments), line, decimal, fractions)


def decimal_commas(text: Text, blocks: Iterable[bytes], line: int, separated: bool) -> bool:
    """Whether commas are decimal marks. `separated` says that they cannot be separators."""
    first: tuple[int, bytes] | None = None
    points = clear = False
    for block in blocks:
        if first is None and (found := _INNER_COMMA.search(block)):
            opening = block.rfind(b"\n", 0, found.start()) + 1
            first = line + block.count(b"\n", 0, opening), block[opening:].split(b"\n", 1)[0]
        line += block.count(b"\n")
        points = points or b"." in block
        separated = separated or COMMA_AND_GAP.search(block) is not None
        # Spreadsheets separate by semicolons exactly where the comma is the decimal mark.
        clear = clear or b";" in block or _CLEAR_DECIMAL.search(block) is not None
    if first is None or not separated:
        return False
    if points or not clear:
        raise text.refusal(
            f"the comma in {quoted(first[1].strip())} could be a decimal mark or could group "
            "thousands. Write numbers with a decimal point and without grouping.",
            first[0],
        )
    return True


def convert(
    text: Text, blocks: Iterable[bytes], line: int, decimal: bool = False, fractions: bool = False
) -> Numbers:
    """Blocks of whole lines, the first being `line`. With `decimal`, commas are decimal marks."""
    values, lines, widths = [np.empty(0)], [np.empty(0, np.int32)], [np.empty(0, np.int32)]
    total = 0
    for written in blocks:
        block = written.translate(_DECIMAL_COMMAS if decimal else _SEPARATORS)
        text.source.reserve(
            len(text.data) + BYTES_PER_NUMBER * (total + len(block) / 2), "reading it"
        )
        characters = np.frombuffer(block, np.uint8)
        inside = np.zeros(len(block) + 2, bool)
        np.greater(characters, ord(" "), out=inside[1:-1])
        edges = np.flatnonzero(inside[1:] != inside[:-1])  # each word's start, then its end
        breaks = np.flatnonzero(characters == ord("\n"))
        words = np.diff(np.searchsorted(edges[::2], breaks), prepend=0, append=len(edges) // 2)
        filled = np.flatnonzero(words)
        if len(edges):
            found = _plain_values(block, edges)
            if found is None:
                found = _plain_values(block.translate(_EXPONENTS), edges)
            if found is None:
                found = _any_values(text, block, edges, line, fractions)
            values.append(found)
            lines.append((filled + line).astype(np.int32))
            widths.append(words[filled].astype(np.int32))
            total += len(found)
        line += len(breaks)
    return Numbers(text, np.concatenate(values), np.concatenate(lines), np.concatenate(widths))


def _plain_values(block: bytes, edges: Array) -> Array | None:
    """The words as numbers, or None if any is not written as C would write it."""
    try:
        if len(block) >= ARROW_BYTES:
            return arrow_values(block, edges).copy()
        words = block.split()
        if b"_" in block or 2 * len(words) != len(edges):
            return None
        return np.array([float(word) for word in words])
    except ValueError:
        return None


def arrow_values(block: bytes, edges: Array, alias: str = "double") -> Array:
    """The words that start and end at `edges`. ValueError unless each is wholly of that type."""
    import pyarrow as pa

    # Words and the gaps between them alternate in one array; the gaps are marked as null.
    length = len(edges) - 1
    buffers = [b"\x55" * (length // 8 + 1), edges.astype(np.int64, copy=False), block]
    words = pa.Array.from_buffers(pa.large_string(), length, [pa.py_buffer(b) for b in buffers])
    values = words.cast(pa.type_for_alias(alias)).buffers()[1]
    return np.frombuffer(values, np.dtype(alias), length)[::2]


def _any_values(text: Text, block: bytes, edges: Array, line: int, fractions: bool) -> Array:
    values = np.empty(len(edges) // 2)
    for index, (start, end) in enumerate(edges.reshape(-1, 2).tolist()):
        word = block[start:end].decode(errors="replace")
        if (value := to_number(word, fractions)) is None:
            raise text.refusal(
                f"{quoted(word)} is not a number. Correct or remove it.",
                line + block.count(b"\n", 0, start),
            )
        values[index] = value
    return values
