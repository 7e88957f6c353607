"""The cells of delimited text: which separator it uses, and how a line splits."""

import csv
import re
from dataclasses import dataclass
from itertools import islice

from workers.formats.numbers import COMMA_AND_GAP, to_number
from workers.formats.text import Line, Text

COMMENTS = "#%"
SAMPLE_LINES = 200  # a file's layout is judged from this many lines
SAMPLE_BYTES = 1 << 18  # or from fewer, where lines are long
WHITE_SPACE = " "

_COMMA_IN_NUMBER = re.compile(r",(?=\d)")
_QUOTED = re.compile(r'"[^"]*"')


@dataclass(frozen=True)
class Sample:
    """The first lines of a file, split into cells."""

    separator: str
    lines: list[Line]
    rows: list[list[str]]
    whole: bool
    """Whether these are all its lines."""


def sample(text: Text, separator: str | None = None) -> Sample:
    lines: list[Line] = []
    whole = True
    for line in islice(text.lines(comments=COMMENTS), SAMPLE_LINES + 1):
        if len(lines) == SAMPLE_LINES or (
            len(lines) > 4 and line.end - lines[0].end > SAMPLE_BYTES
        ):
            whole = False
            break
        lines.append(line)
    if not lines:
        raise text.refusal("has only blank lines and comments. Upload the file with its data.")
    separator = separator or _separator(lines)
    return Sample(separator, lines, [split(line.text, separator) for line in lines], whole)


def split(line: str, separator: str) -> list[str]:
    """A line's cells, unquoted and trimmed, without the empty ones at its end."""
    if '"' not in line:
        cells = line.split(None if separator == WHITE_SPACE else separator)
    else:
        if separator == WHITE_SPACE:
            line = line.replace("\t", " ").strip()
        try:
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        except csv.Error:  # a quoted cell beyond csv's size limit, which no number or name is
            cells = [line]
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def is_number(cell: str) -> bool:
    """True also where commas make its value unclear: that is settled for the whole file."""
    return to_number(_COMMA_IN_NUMBER.sub("", cell)) is not None


def _separator(lines: list[Line]) -> str:
    # Titles hold any punctuation, so only lines that end in a number count, if there are any.
    data = [line for line in lines if is_number(line.fields[-1].split("|")[-1])] or lines
    bare = [_QUOTED.sub("0", line.text).split(" #")[0].strip() for line in data[len(data) // 4 :]]
    common = [mark for mark in ";\t|," if 2 * sum(mark in line for line in bare) >= len(bare)]
    if not common:
        return WHITE_SPACE if any(len(line.split()) > 1 for line in bare) else ","

    def merit(mark: str) -> tuple[int, int]:
        """A label may hold one mark while another separates: the true one sets numbers apart."""
        numbers = sum(is_number(line.rstrip(mark).rpartition(mark)[2]) for line in bare)
        return numbers, 0 if numbers else sum(mark in line.text for line in lines)

    separator = max(common, key=merit)
    if separator == "\t" and all(",\t" in line or "\t," in line for line in bare):
        return ","
    if separator == "," and any(COMMA_AND_GAP.search(line.encode()) for line in bare):
        labelled = any(not is_number(line.fields[0]) for line in data[1:])
        return "," if labelled and all("," in line for line in bare) else WHITE_SPACE
    return separator
