"""How a table in text is laid out: its titles, its header rows and its columns of row names."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import product, zip_longest

from workers.formats.cells import WHITE_SPACE, Sample, is_number
from workers.formats.source import quoted
from workers.formats.sparse import counts_up, numbered
from workers.formats.text import CELL_ERRORS, Text

MAX_LEVELS = 3  # of names, such as region, sector and product
LEVEL_JOINER = "/"
# Header rows and columns of names, in the order in which they are tried.
_SHAPES = ((3, 3), (2, 2), (1, 1), (1, 2), (2, 1))

# What stands in for a value that is missing.
_MISSING = re.compile(rf"na|n/a|null|none|nil|true|false|--?|\?|\.|#+|#(?:{CELL_ERRORS})", re.I)
_EMPTY_LINE = re.compile(rb'^""$', re.MULTILINE)  # how a missing value of one column is written
_UNNAMED = {"", "unnamed: 0"}
_NAMES_HEADING = re.compile(
    r"(node|vertex|name|label|id|index|code|key|state|variable|reaction|sector|industry|region"
    r"|country)s?([ _]?(id|name|code))?",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Layout:
    first: int
    """The sample's first row of numbers."""
    margin: int
    """Empty columns at the left."""
    skipped: int
    """The columns of text that come next."""
    levels: Sequence[int]
    """Those of them that make up a row's name."""
    names: list[str] | None


def find(text: Text, head: Sample, vector: bool) -> Layout:
    start = 1 if _opens_with_title(head.rows) else 0
    last = head.rows[-1]
    first = next((k for k in range(start, len(head.rows)) if is_data(head.rows[k], last)), None)
    if first is None:
        raise text.refusal(
            f"has no rows of numbers; it starts with {quoted(head.lines[0].text)}. "
            "Check the file and its `format`.",
            head.lines[0].number,
        )
    margin = _margin(head.rows[first:])
    top, layout = same_names(text, head, margin) or _any_names(text, head, first, margin, vector)
    if top:
        title = head.lines[0]
        text.warn("title_skipped", f"{quoted(title.text)} was taken for a title.", title.number)
    return layout


def joined(labels: Iterable[Sequence[str]]) -> list[str]:
    """One name for each row of levels. A blank level repeats the one before, as merged cells do."""
    names: list[str] = []
    before: Sequence[str] = ()
    for levels in labels:
        if before and not all(levels[:-1]):
            levels = [*(a or b for a, b in zip(levels[:-1], before, strict=False)), levels[-1]]
        names.append(LEVEL_JOINER.join(levels))
        before = levels
    return names


def is_data(row: list[str], last: list[str] | None = None) -> bool:
    """Whether a row holds mostly values, or has them where the table's `last` row has."""
    values = [_is_value(cell) for cell in row if cell]
    if not values or values[0] or 2 * sum(values) >= len(values):
        return bool(values)
    return values[-1] and list(map(_is_value, row)) == list(map(_is_value, last or ()))


def names_a_column_of_names(heading: str) -> bool:
    return _NAMES_HEADING.fullmatch(heading) is not None


def empty_cell(column: int) -> str:
    return f"column {column} is empty. Write 0 there if it means zero."


def _is_value(cell: str) -> bool:
    """Whether a cell is a number, or is meant as one and must be refused as such."""
    if _MISSING.fullmatch(cell) or is_number(cell):
        return True
    letters = sum(map(str.isalpha, cell))
    return any(map(str.isdigit, cell)) and letters <= 1 and not re.match(r"[^\W\d]|#", cell)


def _are_codes(cells: list[str]) -> bool:
    """Whether cells could be names: no two alike, and no number but a whole one from 0."""
    return len(set(cells)) == len(cells) and all(
        cell.isdigit() or (cell and not is_number(cell)) for cell in cells
    )


def _margin(rows: list[list[str]]) -> int:
    return min((next(k for k, cell in enumerate(row) if cell) for row in rows if row), default=0)


def _opens_with_title(rows: list[list[str]]) -> bool:
    """A title such as `Loads, 2024` holds a number, but is shaped unlike the rows below."""
    top, last = rows[0], rows[-1]
    if not top or not top[0] or _is_value(top[0]) or len(rows) == 1:
        return False
    unlike = len(top) != len(last) or (is_data(top) and not is_data(rows[1], last))
    return unlike and all(map(is_number, filter(None, last[1:] or last)))


def same_names(text: Text, head: Sample, margin: int | None = None) -> tuple[int, Layout] | None:
    """A table whose header repeats the names of its rows, which may then be numeric codes.

    Returns the number of title lines too.
    """
    margin = _margin(head.rows[len(head.rows) // 3 :]) if margin is None else margin
    rows = [row[margin:] for row in head.rows]
    width = len(rows[-1])
    if text.source.hints.header is False or width < 3:
        return None
    top = next(k for k, row in enumerate(rows) if len(row) == width)
    # Merged cells, or a missing corner, leave the first header rows short.
    tops = range(top, max(top - MAX_LEVELS, -1), -1)
    for (height, skipped), top in product(_SHAPES, tops):
        heads = rows[top : top + height]
        loose = head.separator == WHITE_SPACE or head.lines[top].text.startswith('"')
        if height == skipped == 1 and len(heads[0]) == width - 1 and loose:
            heads = [["", *heads[0]]]  # R leaves out the corner
        first = top + height
        if height > 1 and first < len(rows) and len(rows[first]) <= skipped:
            first += 1  # pandas names the levels in a row of their own
        corner = [cell for row in heads for cell in row[:skipped] if cell]
        body = [row for row in rows[first:] if row]
        if not body or len(body[0]) != width or any(map(_is_value, corner)):
            continue
        if not all(map(_is_value, body[0][skipped:])):
            continue
        for levels, names in _namings(heads, skipped):
            index = joined([row[k] if k < len(row) else "" for k in levels] for row in body)
            titles = set(range(skipped)) - set(levels)
            shared = len(set(names) & set(index))
            if (
                len(names) == width - skipped > 1
                and all([*names, *index])
                and not any(is_number(row[k]) for row in body for k in titles if k < len(row))
                and len(set(names)) == len(names)
                and 2 * shared > min(len(names), len(index))
                and (corner or _is_header_despite_numbers(text, head, top, names, index))
            ):
                return top, Layout(first, margin, skipped, levels, names)
    return None


def _namings(heads: list[list[str]], skipped: int) -> list[tuple[Sequence[int], list[str]]]:
    """Ways to pair row names with the header: all levels, or codes without their titles."""
    cells = [row[skipped:] for row in heads]
    if len(heads) == skipped:
        return [(range(skipped), joined(zip_longest(*cells, fillvalue="")))]
    return [
        ([column], names)
        for column, names in product(range(skipped), cells)
        if not any(is_data(other) for other in cells if other is not names)
    ]


def _is_header_despite_numbers(
    text: Text, head: Sample, place: int, names: list[str], index: list[str]
) -> bool:
    """A blank corner may open a header, or be a gap in a matrix, whose row it would then cost."""
    if text.source.hints.header or not all(map(is_number, [*names, *index])):
        return True
    if not _are_codes(names) or not _are_codes(index):
        return False
    line = head.lines[place]
    if '"' in line.text or all(axis == numbered(len(axis), 0) for axis in (names, index)):
        return True  # as R and pandas number rows and columns
    if names == index != sorted(index) and all(len(name) == 1 for name in names):
        return False  # as in any symmetric matrix of small numbers
    text.source.guess(
        "its first row and column were taken for names, since their corner is blank",
        "If they are values, fill the corner; if names, set `header`.",
        line.number,
    )
    return True


def _any_names(
    text: Text, head: Sample, first: int, margin: int, vector: bool
) -> tuple[int, Layout]:
    rows = [row[margin:] for row in head.rows]
    stated = text.source.hints.header
    width = len(rows[first])
    headed = first > 0 and len(rows[first - 1]) >= max(width - 1, min(width, 2))
    numeric = not headed and stated is not False and _is_numeric_header(text, head, rows, first)
    if numeric:
        first += 1
    body = [row for row in rows[first:] if row]
    if not body:
        raise text.refusal("has a header, but no rows of numbers.", head.lines[-1].number)
    width = len(body[0])
    heads, corner = _header_rows(rows[:first], width) if stated is not False else ([], [])
    skipped = _columns_of_names(text, head.lines[first].text, body, heads, corner, vector)
    if skipped < 2 and len(corner) == width:
        heads = heads[-1:]  # the others are titles
    if skipped and heads and corner is heads[-1] and not stated:
        _require_no_lost_row(text, head, rows, first, width)
        if len(corner) == 1 and head.separator != WHITE_SPACE:
            heads = []  # a title, or a name without its value: either must be told
    names = None
    if heads and len(heads[-1]) in (width, width - skipped):
        names = joined(zip(*(row[skipped - width :] for row in heads), strict=True))
    if not skipped and not stated:
        _require_no_lost_values(text, head, first, rows[first - 1] if first else [], width)
    if names is None and stated is None and width > 2 and rows[first] == numbered(width, 0):
        text.warn(
            "numbered_first_row",
            "0, 1, 2, … was read as values. If these are column numbers, set `header`.",
            head.lines[first].number,
        )
    header_lines = len(heads) + (corner is not heads[-1] and bool(corner)) if names else 0
    return first - header_lines, Layout(first, margin, skipped, range(skipped), names)


def _is_numeric_header(text: Text, head: Sample, rows: list[list[str]], place: int) -> bool:
    """Whether a row that looks like values names the columns, as pandas' 0, 1, 2, … does."""
    row, below = rows[place], [other for other in rows[place + 1 :] if other]
    if text.source.hints.header:
        return True
    index = [other[0] for other in below]
    if not below or len(row) < 2 or not all(index) or len(row) != len(below[0]):
        return False
    if names_a_column_of_names(row[0]):
        years = all(re.fullmatch(r"(19|20)\d\d", cell) for cell in row[1:])
        return years or row[1:] == numbered(len(row) - 1, 0)
    if row[0].lower() not in _UNNAMED:
        return False
    known = counts_up(index) or counts_up(row[1:]) or not any(map(_is_value, index))
    pandas_series = row[1:] == ["0"] and _are_codes(index)
    return pandas_series or (
        known and _is_header_despite_numbers(text, head, place, row[1:], index)
    )


def _header_rows(above: list[list[str]], width: int) -> tuple[list[list[str]], list[str]]:
    """The rows that may name the columns, and the one that may head the columns of names."""
    if not above:
        return [], []
    corner = above[-1]
    levels_apart = len(above) > 2 and len(corner) < width == len(above[-2]) == len(above[-3])
    rows = above[:-1] if levels_apart and len(corner) <= MAX_LEVELS else above
    heads = rows[-1:]
    while (
        len(heads) < min(MAX_LEVELS, len(rows))
        and len(rows[-len(heads) - 1]) == len(heads[0]) == width
    ):
        heads = rows[-len(heads) - 1 :]
    return heads, corner


def _columns_of_names(
    text: Text,
    opening: str,
    body: list[list[str]],
    heads: list[list[str]],
    corner: list[str],
    vector: bool,
) -> int:
    """How many columns stand before the values."""
    width = len(body[0])
    headed = bool(heads) and len(heads[-1]) == width
    headings = [*corner, *[""] * width] if headed else [""] * width
    count = 0
    for k in range(min(width - 1, MAX_LEVELS if headed or vector else 1)):
        cells = [row[k] for row in body if k < len(row) and row[k]]
        words = sum(not _is_value(cell) for cell in cells)
        announced = names_a_column_of_names(headings[k]) and _are_codes(list(set(cells)))
        unnamed = headed and not k and headings[0].lower() in _UNNAMED
        if not (announced or unnamed or words > (len(cells) / 2 if headed else len(cells) - 1)):
            break
        if (k and headings[k] and not announced) or not (words or unnamed or vector):
            text.source.guess(
                f"the column {quoted(headings[k])} was taken for names of the rows",
                "If it holds values, correct them or rename it.",
            )
        count += 1
    if count or width < 2:
        return count
    index = [row[0] for row in body]
    if len(corner) == width - 1 and _are_codes(index) and opening.startswith('"'):
        return 1  # R leaves out the header's first cell
    if not (vector and headed and width == 2 and len(body) > 1 and _are_codes(index)):
        return 0
    if names_a_column_of_names(headings[1]):
        return 0
    if not counts_up(index):
        text.source.guess(
            f"the column {quoted(headings[0])} was taken for names of the entries",
            "To confirm that, call it `name`.",
        )
    return 1


def _require_no_lost_row(
    text: Text, head: Sample, rows: list[list[str]], first: int, width: int
) -> None:
    """A named row whose values are missing or mistyped must not pass for a header."""
    row, line = rows[first - 1], head.lines[first - 1].number
    under_header = first > 1 and len(rows[first - 2]) == width and not is_data(rows[first - 2])
    if under_header and len(row) < width and head.separator != WHITE_SPACE:
        raise text.refusal(empty_cell(len(row) + 1), line)
    for cell in row[1:]:
        if under_header and any(map(is_number, cell.split())):
            raise text.refusal(
                f"{quoted(cell)} is not a number. Correct it, or set `header` if this line names "
                "the columns.",
                line,
            )


def _require_no_lost_values(
    text: Text, head: Sample, first: int, above: list[str], width: int
) -> None:
    """A mistyped row must not pass for a header, nor an empty cell for no cell at all."""
    opening = head.lines[first]
    words = above[0].split() if len(above) == 1 and first > 1 else above
    if len(above) == width and head.separator != WHITE_SPACE and any(map(is_number, words)):
        raise text.refusal(
            "mixes numbers and words, so it is neither a header nor a row of values. "
            "Correct it, or set `header` if it names the columns.",
            head.lines[first - 1].number,
        )
    if len(above) > width and opening.text.rstrip(" ").endswith(head.separator):
        raise text.refusal(empty_cell(width + 1), opening.number)
    if width == 1 and (gap := _EMPTY_LINE.search(text.data)):
        raise text.refusal(empty_cell(1), text.line_at(gap.start()))
