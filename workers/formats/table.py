"""CSV, TSV and columns of numbers, with any titles, header row and column of row names."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from scipy.sparse import csr_array

from workers.formats.cells import COMMENTS, WHITE_SPACE, Sample, is_number, sample, split
from workers.formats.contents import MatrixContents
from workers.formats.numbers import convert, decimal_commas
from workers.formats.source import quoted
from workers.formats.sparse import numbered, reserve_matrix
from workers.formats.text import Text

# What stands in for a value that is missing: such a cell is never a name.
_MISSING = {"na", "n/a", "null", "none", "nil", "true", "false", "-", "--", "?", "."}
_EMPTY_LINE = re.compile(rb'^""$', re.MULTILINE)  # how a missing value of one column is written
_SEPARATOR_HINT = re.compile(r'"?sep=.?"?\s*', re.IGNORECASE)  # a first line meant for Excel
_UNNAMED = {"", "unnamed: 0"}


@dataclass(frozen=True)
class Layout:
    first: int
    """The sample's first row of numbers."""
    margin: int
    """Empty columns at the left."""
    labelled: bool
    """Whether a column of row names comes next."""
    names: list[str] | None


def read(text: Text, vector: bool = False) -> MatrixContents:
    head = sample(text)
    if vector and _has_decimal_commas(text, head):
        head = sample(text, WHITE_SPACE)
    layout = _layout(text, head, vector)
    opening = head.lines[layout.first]
    labels: list[str] = []
    blocks = list(_numeric_blocks(text, opening.start, head.separator, layout, labels))
    decimal = any(b"," in block for block in blocks) and decimal_commas(
        text, blocks, opening.number, separated=True
    )
    numbers = convert(text, blocks, opening.number, decimal).require_finite()
    del blocks
    if not len(numbers):
        raise text.refusal("has no rows of numbers. Check the file and its `format`.")
    width = int(numbers.widths[0])
    values = numbers.table(width, f"as on line {numbers.lines[0]}")
    reserve_matrix(text.source, len(values), width, int((values != 0).sum()))
    names = layout.names if layout.names and len(layout.names) == width else None
    row_names = labels if len(labels) == len(values) else None
    return MatrixContents(csr_array(values), column_names=names, row_names=row_names)


def _is_value(cell: str) -> bool:
    """Whether a cell is a number, or is meant as one and must be refused as such."""
    if cell.lower() in _MISSING or cell.startswith("#") or is_number(cell):
        return True
    return (
        any(map(str.isdigit, cell)) and sum(map(str.isalpha, cell)) <= 1 and not cell[0].isalpha()
    )


def _is_data(row: list[str]) -> bool:
    filled = [cell for cell in row if cell]
    return bool(filled) and (_is_value(filled[0]) or sum(map(_is_value, filled)) >= len(filled) / 2)


def _opens_with_title(rows: list[list[str]]) -> bool:
    """A title such as `Loads, 2024` holds a number, but is shaped unlike the rows below."""
    top, last = rows[0], rows[-1]
    if not top or not top[0] or _is_value(top[0]) or len(rows) == 1:
        return False
    unlike = len(top) != len(last) or (_is_data(top) and not _is_data(rows[1]))
    return unlike and all(map(is_number, filter(None, last)))


def _counts_up(cells: list[str]) -> bool:
    return cells in (numbered(len(cells), 0), numbered(len(cells), 1))


def _has_decimal_commas(text: Text, head: Sample) -> bool:
    """Whether `1,5` on a line of a vector is one number. Refuses where nothing tells."""
    rows = [row for row in head.rows if _is_data(row)]
    if head.separator != "," or len(rows) < 2 or max(map(len, rows)) != 2:
        return False
    pairs = [row for row in rows if len(row) == 2]
    if not all(is_number(row[0]) and row[1][0].isdigit() for row in pairs) or any(
        "." in cell for row in rows for cell in row
    ):
        return False
    above = head.rows[: head.rows.index(rows[0])]
    if above and len(above[-1]) == 2:
        return False
    if len(pairs) < len(rows) or (above and not _counts_up([row[0] for row in rows])):
        return True
    line = head.lines[head.rows.index(rows[0])]
    raise text.refusal(
        f"{quoted(line.text)} could be one number with a decimal comma, or two numbers. "
        "Write one number a line, with a decimal point.",
        line.number,
    )


def _layout(text: Text, head: Sample, vector: bool) -> Layout:
    start = 1 if _opens_with_title(head.rows) else 0
    first = next((k for k in range(start, len(head.rows)) if _is_data(head.rows[k])), None)
    if first is None:
        raise text.refusal(
            f"has no rows of numbers; it starts with {quoted(head.lines[0].text)}. "
            "Check the file and its `format`.",
            head.lines[0].number,
        )
    body = [row for row in head.rows[first:] if row]
    margin = min(next(index for index, cell in enumerate(row) if cell) for row in body)
    rows = [row[margin:] for row in head.rows]
    if _is_numeric_header(rows[first], [row for row in rows[first + 1 :] if row]):
        first += 1
    index = [row[0] for row in rows[first:] if row]
    width = len(rows[first])
    above = rows[first - 1] if first else []
    labelled = width > 1 and (
        not any(map(_is_value, index))
        or (len(above) == width and above[0].lower() in _UNNAMED)
        # R leaves out the header's first cell; a vector may come with its indices.
        or (len(above) == width - 1 and _counts_up(index) and '"' in head.lines[first].text)
        or (len(above) == width == 2 and vector and len(index) > 1 and _counts_up(index))
    )
    value_columns = width - 1 if labelled else width
    names = above[-value_columns:] if len(above) in (width, value_columns) else None
    if not labelled:
        _require_no_lost_values(text, head, first, above, width)
    preamble = 1 if _SEPARATOR_HINT.fullmatch(head.lines[0].text) else 0
    if first > preamble + (1 if names else 0):
        title = head.lines[preamble]
        text.warn("title_skipped", f"{quoted(title.text)} was taken for a title.", title.number)
    if not first and width > 2 and rows[0] == numbered(width, 0):
        text.warn(
            "numbered_first_row",
            "0, 1, 2, … was read as values. If these are column numbers, remove the line.",
            head.lines[0].number,
        )
    return Layout(first, margin, labelled, names)


def _require_no_lost_values(
    text: Text, head: Sample, first: int, above: list[str], width: int
) -> None:
    """A mistyped row must not pass for a header, nor an empty cell for no cell at all."""
    opening = head.lines[first]
    words = above[0].split() if len(above) == 1 and first > 1 else above
    if len(above) == width and head.separator != WHITE_SPACE and any(map(is_number, words)):
        raise text.refusal(
            "mixes numbers and words, so it is neither a header nor a row of values. "
            "Correct it, or give every column a name that is not a number.",
            head.lines[first - 1].number,
        )
    if len(above) > width and opening.text.rstrip(" ").endswith(head.separator):
        raise text.refusal(_empty(width + 1), opening.number)
    if width == 1 and (gap := _EMPTY_LINE.search(text.data)):
        raise text.refusal(_empty(1), text.line_at(gap.start()))


def _empty(column: int) -> str:
    return f"column {column} is empty. Write 0 there if it means zero."


def _is_numeric_header(row: list[str], below: list[list[str]]) -> bool:
    """Column numbers, above a column of row names, as pandas writes a table by default."""
    index = [other[0] for other in below]
    if not below or len(row) < 2 or not all(index) or len(row) != len(below[0]):
        return False
    if row[0].lower() in _UNNAMED:
        named = not any(map(_is_value, index))
        return named or row[1 : len(index) + 1] == index or _counts_up(index) or _counts_up(row[1:])
    return not _is_value(row[0]) and len(row) > 2 and row[1 : len(index) + 1] == index


def _numeric_blocks(
    text: Text, start: int, separator: str, layout: Layout, labels: list[str]
) -> Iterator[bytes]:
    """The numeric cells, line for line; row names are appended to `labels`.

    Semicolons stay, since they tell of decimal commas.
    """
    line, mark = text.line_at(start), separator.encode()
    joiner = ";" if separator == ";" else " "
    irregular = [b'"'] if separator == WHITE_SPACE else [b'"', b" ", mark * 2, b"\n" + mark]
    irregular += [other for other in (b"\t", b";") if other != mark and separator != WHITE_SPACE]
    for block in text.blocks(start, comments=COMMENTS):
        plain = not (layout.margin or layout.labelled or block.startswith(mark.strip() or b"\t"))
        if plain and not any(sign in block for sign in irregular):
            yield block.replace(mark, joiner.encode())
        else:
            rows = enumerate(block.decode().split("\n"), line)
            cleaned = []
            for number, row in rows:
                cells = split(row, separator)
                cleaned.append(joiner.join(_values(text, cells, number, layout)))
                if cells and layout.labelled:
                    labels.append(cells[layout.margin])
            yield "\n".join(cleaned).encode()
        line += block.count(b"\n")


def _values(text: Text, cells: list[str], line: int, layout: Layout) -> list[str]:
    skipped = layout.margin + layout.labelled
    values = cells[skipped:]
    if cells and (not values or any(cells[: layout.margin])):
        raise text.refusal("does not line up with the rows above. Correct or remove it.", line)
    if "" in values:
        raise text.refusal(_empty(skipped + values.index("") + 1), line)
    if any(gap in "".join(values) for gap in " \t;"):
        cell = next(cell for cell in values if any(gap in cell for gap in " \t;"))
        raise text.refusal(f"{quoted(cell)} is not a number. Correct or remove it.", line)
    return values
