"""Harwell-Boeing and Rutherford-Boeing: compressed columns in fixed-width Fortran fields."""

import math
import re
from dataclasses import dataclass

import numpy as np

from schemas.errors import Refusal
from workers.arrays import Array
from workers.formats.contents import MatrixContents
from workers.formats.numbers import Numbers, convert, counts, to_count
from workers.formats.source import quoted
from workers.formats.sparse import COMPLEX_ADVICE, canonical, mirrored, reserve_matrix
from workers.formats.text import Line, Text

TYPE_LINE = rb"^[ \t]*[RCPIQ][SUHZR][AE](?:[ \t]+\d+){3,4}[ \t]*\n\s*\("

_SIGNS = {"U": 0, "R": 0, "S": 1, "H": 1, "Z": -1}
_DESCRIPTOR = re.compile(
    r"\((?:([-+]?\d{1,2})P,?)?(\d{0,4})\(?(?:([-+]?\d{1,2})P,?)?"
    r"(I|ES|E|D|F|G)([1-9]\d{0,2})(?:\.(\d{1,3})(?:E\d)?)?\)?\)"
)
_EXPONENT = re.compile(rb"[\d.][eEdD]|\.\d*[-+]\d{3}(?![\d.])")


@dataclass(frozen=True)
class Layout:
    """A Fortran format such as (1P,4D20.12)."""

    per_line: int
    width: int
    decimals: int
    scale: int


class Cards:
    """The lines after the header, taken section by section."""

    def __init__(self, text: Text, start: int) -> None:
        self.text = text
        self.first_line = text.line_at(start)
        text.source.reserve(4 * len(text.data) + 60 * text.data.count(b"\n"), "reading it")
        self.lines = text.data[start:].split(b"\n")
        self.filled = np.flatnonzero([bool(line.strip()) for line in self.lines])
        self.taken = 0

    def take(self, count: int, layout: Layout, noun: str) -> Numbers:
        if not count:
            return convert(self.text, [], self.first_line)
        needed = math.ceil(count / layout.per_line)
        chosen = self.filled[self.taken : self.taken + needed]
        self.taken += len(chosen)
        if len(chosen) * layout.per_line < count:
            raise self.text.cut_short(f"ends before the {count:,} {noun} that its header declares")
        lines, line = self.lines[chosen[0] : chosen[-1] + 1], self.first_line + int(chosen[0])
        # Many writers ignore their own widths, so blanks are trusted wherever the count fits.
        try:
            numbers = convert(self.text, _joined(lines), line)
        except Refusal:
            numbers = None
        if numbers is None or len(numbers.values) != count:
            lines = [_fields(card, layout) for card in lines]
            numbers = convert(self.text, _joined(lines), line)
        if len(numbers.values) != count:
            raise self.text.refusal(
                f"the section that ends here has {len(numbers.values):,} {noun}, but the header "
                f"declares {count:,}. Correct the header's sizes or formats, or upload it whole.",
                line + len(lines) - 1,
            )
        self._require_plain(b"\n".join(lines), numbers.require_finite(), layout, line)
        return numbers

    def _require_plain(self, section: bytes, numbers: Numbers, layout: Layout, line: int) -> None:
        """Fortran rescales a value that lacks a point or an exponent; other readers do not."""
        nonzero = np.count_nonzero(numbers.values)
        if (layout.decimals and section.count(b".") < nonzero) or (
            layout.scale and len(_EXPONENT.findall(section)) < nonzero
        ):
            raise self.text.refusal(
                "from here on, some values lack a decimal point or an exponent, and the header's "
                "format would rescale them. Write each in full, as in 4.0E+00.",
                line,
            )


def read(text: Text) -> MatrixContents:
    found = text.find(TYPE_LINE)
    if not found:
        raise text.refusal(
            "has no Harwell-Boeing header: its third line should give the type and sizes, as in "
            "`RUA 5 5 12 0`, and its fourth the formats. Check the file and its `format`."
        )
    lines = text.lines(found.start())
    sizes, formats, following = next(lines), next(lines, None), next(lines, None)
    kind = sizes.fields[0].upper()
    if kind[0] == "C":
        raise text.refusal(COMPLEX_ADVICE, sizes.number)
    if kind[2] == "E" or kind[0] == "Q":
        raise text.refusal(
            f"type {kind} holds finite elements or lacks its values. Save the assembled matrix.",
            sizes.number,
        )
    rows, columns, entries = counts(text, sizes, "rows columns entries", sizes.fields[1:4])
    sign = _SIGNS[kind[1]]
    if sign and rows != columns:
        raise text.refusal(
            f"a {rows} × {columns} matrix cannot be of type {kind}. Correct the size or the type.",
            sizes.number,
        )
    reserve_matrix(text.source, rows, columns, entries * (2 if sign else 1))
    if formats is None or following is None:
        raise text.refusal("ends within its header. Upload it whole.", sizes.number)
    sides = following if following.fields[0][0].isalpha() else None
    layouts = _layouts(text, formats, 2 if kind[0] == "P" else 3)

    cards = Cards(text, (sides or formats).end)
    row, column = _places(cards, layouts, rows, columns, entries)
    value = np.ones(entries) if kind[0] == "P" else cards.take(entries, layouts[2], "values").values
    matrix = canonical(row, column, value, (rows, columns))
    right_hand_side = _right_hand_side(cards, sides, layouts, rows) if sides else None
    if not sides and cards.taken < len(cards.filled):
        raise text.refusal(
            "goes on after the last value that its header declares. Correct the header, or "
            "keep one matrix to a file.",
            cards.first_line + int(cards.filled[cards.taken]),
        )
    return MatrixContents(mirrored(text.source, matrix, sign) if sign else matrix, right_hand_side)


def _layouts(text: Text, line: Line, needed: int) -> list[Layout]:
    written = "".join(line.text.upper().split())
    layouts, position = [], 0
    while match := _DESCRIPTOR.match(written, position):
        scale, repeat, inner_scale, letter, width, decimals = match.groups()
        real = letter != "I"
        layouts.append(
            Layout(
                per_line=int(repeat or 1) or 1,
                width=int(width),
                decimals=int(decimals or 0) if real else 0,
                scale=int(scale or inner_scale or 0) if real else 0,
            )
        )
        position = match.end()
    if len(layouts) < needed:
        raise text.refusal(
            f"expected {needed} Fortran formats such as (16I5) or (4E20.12), but found "
            f"{quoted(line.text.strip())}. Correct them.",
            line.number,
        )
    return layouts


def _places(
    cards: Cards, layouts: list[Layout], rows: int, columns: int, entries: int
) -> tuple[Array, Array]:
    """The row and the column of each entry."""
    pointers = cards.take(columns + 1, layouts[0], "column pointers")
    starts = pointers.values
    wrong = (np.diff(starts, prepend=1) < 0) | (starts != np.rint(starts))
    wrong[0] |= starts[0] != 1
    wrong[-1] |= starts[-1] != entries + 1
    if wrong.any():
        raise cards.text.refusal(
            f"column pointers must rise from 1 to {entries + 1}, which "
            f"{starts[wrong.argmax()]:.15g} does not fit. Correct it, or the header's sizes.",
            pointers.line_of(int(wrong.argmax())),
        )
    indices = cards.take(entries, layouts[1], "row indices").one_by_one()
    row = indices.indices(indices.values, rows, 1, "row")
    return row, np.repeat(np.arange(columns), np.diff(starts).astype(np.int64))


def _right_hand_side(cards: Cards, line: Line, layouts: list[Layout], rows: int) -> Array | None:
    text, kind = cards.text, line.fields[0][0].upper()
    sizes = [size for word in line.fields[1:] if (size := to_count(word)) is not None]
    if kind not in "FM" or len(sizes) < (2 if kind == "M" else 1):
        raise text.refusal(
            "expected the type (F or M) and the number of right-hand sides, but found "
            f"{quoted(line.text.strip())}. Correct that line.",
            line.number,
        )
    count = sizes[0]
    if not count:
        return None
    if count > 1:
        text.warn("several_right_hand_sides", f"has {count} right-hand sides; the first is read.")
    if kind == "F":
        return cards.take(rows * count, layouts[-1], "right-hand side values").values[:rows]
    row, column = _places(cards, layouts, rows, count, sizes[1])
    value = cards.take(sizes[1], layouts[-1], "right-hand side values").values
    return np.bincount(row[column == 0], value[column == 0], rows).astype(np.float64)


def _fields(card: bytes, layout: Layout) -> bytes:
    """A line with blanks between its fields and none inside them, as in `1.0E 02`."""
    end = min(len(card), layout.per_line * layout.width)
    fields = (card[start : start + layout.width] for start in range(0, end, layout.width))
    return b" ".join([field.replace(b" ", b"") for field in fields])


def _joined(lines: list[bytes], size: int = 8192) -> list[bytes]:
    return [b"\n".join([*lines[start : start + size], b""]) for start in range(0, len(lines), size)]
