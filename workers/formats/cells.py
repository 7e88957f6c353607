"""The cells of delimited text: which separator it uses, and how a line splits."""

import csv
import re
from dataclasses import dataclass
from itertools import pairwise

from workers.formats.numbers import COMMA_AND_GAP, to_number
from workers.formats.text import CELL_ERRORS, Line, Text

COMMENTS = "#%"
SAMPLE_LINES = 200  # a file's layout is judged from this many lines
SAMPLE_BYTES = 1 << 18  # or from fewer, where lines are long
TITLE_LINES = 5  # a header is looked for this far down
WHITE_SPACE = " "

_COMMA_IN_NUMBER = re.compile(r",(?=\d)")
_QUOTED = re.compile(r'"[^"]*"')
_OPEN_QUOTE = re.compile(r'(^|[,;\t|])"')
_SEPARATOR_HINT = re.compile(r'"?sep=.?"?\s*', re.IGNORECASE)  # a first line meant for Excel
# A spreadsheet may quote or indent a comment, which is then alone on its line.
_MARKED = re.compile(rf'\s*[#%](?!{CELL_ERRORS})|[\s,;]*(?:"[#%] [^"]*"|# [^,;\t]*)[\s,;]*$')
_AFTER_NUMBER = re.compile(r"([-+]?[\d.,]+(?:[eE][-+]?\d+)?)\s+(?:#|%.*[A-Za-z])")
_ATTRIBUTES = re.compile(r"""[\s,;|]"?(\{(?:['"].{0,10000})?\})"?\s*$""")


@dataclass(frozen=True)
class Sample:
    """The first lines of a file, split into cells."""

    separator: str
    lines: list[Line]
    rows: list[list[str]]
    whole: bool
    """Whether these are all its lines."""
    marked: list[Line]
    """The lines left out because they open with # or %."""
    hint: Line | None
    """Excel's `sep=;`."""


def sample(text: Text, separator: str | None = None) -> Sample:
    lines: list[Line] = []
    marked: list[Line] = []
    hint, whole = None, True
    for line in text.lines():
        if len(lines) == SAMPLE_LINES or (
            len(lines) > 4 and line.end - lines[0].end > SAMPLE_BYTES
        ):
            whole = False
            break
        if is_marked(line.text):
            marked += [line] if len(marked) < SAMPLE_LINES else []
        elif not lines and _SEPARATOR_HINT.fullmatch(line.text):
            hint = line
        else:
            lines.append(line)
    # Where every line opens with a mark, those are labels such as #rust.
    lines = lines or [line for line in marked if re.match(r"[#%][^\s#%]+[\s,;|]\S", line.text)]
    if not lines:
        raise text.refusal("has only blank lines and comments. Upload the file with its data.")
    for line, following in pairwise(lines):
        if _OPEN_QUOTE.search(_QUOTED.sub("", line.text)) and following.text.count('"') % 2:
            raise text.refusal("has a line break within a cell. Remove it.", line.number)
    separator = separator or text.separator or _separator(lines)
    rows = [split(line.text, separator) for line in lines]
    return Sample(separator, lines, rows, whole, marked, hint)


def is_marked(line: str) -> bool:
    """Whether a line opens as a comment does. It may still be data, with a label such as #rust."""
    return _MARKED.match(line) is not None


def without_comment(cells: list[str], width: int) -> list[str]:
    """The cells before a comment that follows a number, or the first `width` cells."""
    for place in range(max(width - 1, 0), len(cells)):
        if (
            place >= width
            and is_marked(cells[place])
            and re.search(r"#|[A-Za-z]", "".join(cells[place:]))
        ):
            return cells[:place]
        if found := _AFTER_NUMBER.match(cells[place]):
            return [*cells[:place], found[1]]
    return cells


def split_attributes(line: str) -> tuple[str, str | None]:
    """A line apart from the `{'weight': 2}` with which NetworkX ends it."""
    found = _ATTRIBUTES.search(line) if line.rstrip('" \t').endswith("}") else None
    return (line[: found.start()], found[1]) if found else (line, None)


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
    plain = (split_attributes(line.text)[0] for line in data[len(data) // 4 :])
    bare = [_QUOTED.sub("0", line).split(" # ")[0].strip() for line in plain]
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
