"""CSV, TSV and columns of numbers, with any titles, header rows and columns of row names."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from workers.arrays import Array
from workers.formats import table_layout
from workers.formats.cells import (
    COMMENTS,
    WHITE_SPACE,
    Sample,
    is_marked,
    is_number,
    sample,
    split,
    without_comment,
)
from workers.formats.contents import MatrixContents
from workers.formats.numbers import convert, decimal_commas
from workers.formats.source import quoted
from workers.formats.sparse import counts_up, reserve_matrix
from workers.formats.table_layout import Layout, empty_cell, is_data, joined
from workers.formats.text import Text

_TOTAL = re.compile(r"(grand )?(totals?|sum)\b.*|all", re.IGNORECASE)


def read(text: Text, vector: bool = False) -> MatrixContents:
    head = sample(text)
    if vector and _has_decimal_commas(text, head):
        head = sample(text, WHITE_SPACE)
    head = _with_marked_rows(text, head)
    layout = table_layout.find(text, head, vector)
    opening = head.lines[layout.first]
    labels: list[list[str]] = []
    blocks = list(_numeric_blocks(text, head, layout, labels))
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
    row_names = joined(labels) if len(labels) == len(values) else None
    if row_names and _TOTAL.fullmatch(row_names[-1]):
        _tell_of_totals(text, values, names, row_names[-1], int(numbers.lines[-1]))
    if names is None:
        _tell_of_a_header_in_a_comment(text, head, opening.number, width)
    text.source.note("a header" if names else "no header")
    text.source.note("row names" if row_names else "no row names")
    return MatrixContents(csr_array(values), column_names=names, row_names=row_names)


def repeats_its_names(text: Text, head: Sample) -> bool:
    """Whether the header names the same things as the rows do, as no list of edges would."""
    return table_layout.same_names(text, _with_marked_rows(text, head)) is not None


def _has_decimal_commas(text: Text, head: Sample) -> bool:
    """Whether `1,5` on a line of a vector is one number. Refuses where nothing tells."""
    rows = [row for row in head.rows if is_data(row)]
    if head.separator != "," or text.separator or len(rows) < 2 or max(map(len, rows)) != 2:
        return False
    pairs = [row for row in rows if len(row) == 2]
    if not all(is_number(row[0]) and row[1][0].isdigit() for row in pairs) or any(
        "." in cell for row in rows for cell in row
    ):
        return False
    above = head.rows[: head.rows.index(rows[0])]
    if above and len(above[-1]) == 2:
        return False
    if len(pairs) < len(rows) or (above and not counts_up([row[0] for row in rows])):
        return True
    line = head.lines[head.rows.index(rows[0])]
    raise text.refusal(
        f"{quoted(line.text)} could be one number with a decimal comma, or two numbers. "
        "Write one number a line, with a decimal point; or, above names and values, add the "
        "header `name,value`.",
        line.number,
    )


def _is_named_row(cells: list[str], width: int, separator: str) -> bool:
    """Whether a line that opens as a comment does is a row with a name such as #rust."""
    if len(cells) != width or width < 2 or not is_number(cells[-1]):
        return False
    name = cells[0].lstrip(COMMENTS)
    return bool(name) and (separator != WHITE_SPACE or not is_number(name))


def _with_marked_rows(text: Text, head: Sample) -> Sample:
    """The sample with those lines that only look like comments: named rows, or a header."""
    width = len(head.rows[-1])
    rows = dict(zip(head.lines, head.rows, strict=True))
    numeric = [row for row in head.rows if row and is_number(row[-1])]
    named = not numeric or not all(is_number(next(filter(None, row))) for row in numeric)
    for line in head.marked:
        cells = split(line.text, head.separator)
        on_top = line.number < head.lines[0].number and is_data(head.rows[0])
        if named and _is_named_row(cells, width, head.separator) and line.text[:2] != "# ":
            rows[line] = cells
        elif on_top and line.end == head.lines[0].start:
            bare = split(line.text.strip().lstrip(COMMENTS).strip(" "), head.separator)
            repeats_rows = set(bare[1:]) & {row[0] for row in head.rows if row}
            if len(bare) == width and (text.source.hints.header or (named and repeats_rows)):
                rows[line] = bare
    lines = sorted(rows, key=lambda line: line.number)
    cleaned = [without_comment(rows[line], width) for line in lines]
    return replace(head, lines=lines, rows=cleaned)


def _tell_of_totals(
    text: Text, values: Array, names: list[str] | None, name: str, line: int
) -> None:
    """A last row called Total may be a constraint; with a column of that name, it is a margin."""
    if names and len(names) > 1 and _TOTAL.fullmatch(names[-1]):
        raise text.refusal(
            f"ends in a row and a column of totals, {quoted(name)}. Remove them; or, if they are "
            "not totals, rename them.",
            line,
        )
    with np.errstate(over="ignore", invalid="ignore"):
        adds_up = np.allclose(values[:-1].sum(axis=0), values[-1], rtol=1e-3)
    if adds_up:
        text.source.guess(
            f"the row {quoted(name)} was taken for data, though it is the sum of the others",
            "Remove it, or rename it if it belongs.",
            line,
        )


def _tell_of_a_header_in_a_comment(text: Text, head: Sample, first: int, width: int) -> None:
    if head.separator == WHITE_SPACE or text.source.hints.header is not None:
        return
    for line in head.marked:
        if line.number == first - 1 and len(split(line.text, head.separator)) == width > 1:
            text.source.guess(
                f"{quoted(line.text)} was taken for a comment",
                "Set `header` to say whether it names the columns.",
                line.number,
            )


def _numeric_blocks(
    text: Text, head: Sample, layout: Layout, labels: list[list[str]]
) -> Iterator[bytes]:
    """The numeric cells, line for line; the levels of row names are appended to `labels`.

    Semicolons stay, since they tell of decimal commas.
    """
    opening, separator = head.lines[layout.first], head.separator
    line, mark, width = opening.number, separator.encode(), len(head.rows[layout.first])
    joiner = ";" if separator == ";" else " "
    irregular = [b'"'] if separator == WHITE_SPACE else [b'"', b" ", mark * 2, b"\n" + mark]
    irregular += [other for other in (b"\t", b";") if other != mark and separator != WHITE_SPACE]
    for block in text.blocks(opening.start, comments="" if layout.skipped else COMMENTS):
        plain = not (layout.margin or layout.skipped or block.startswith(mark.strip() or b"\t"))
        if plain and not any(sign in block for sign in irregular):
            yield block.replace(mark, joiner.encode())
        else:
            cleaned = []
            for number, row in enumerate(block.decode().split("\n"), line):
                cells = split(row, separator)
                if "#" in row or "%" in row:
                    cells = _uncommented(text, row, cells, number, head, width)
                cleaned.append(joiner.join(_values(text, cells, number, layout, opening.number)))
                if cells and layout.skipped:
                    labels.append([cells[layout.margin + level] for level in layout.levels])
            yield "\n".join(cleaned).encode()
        line += block.count(b"\n")


def _uncommented(
    text: Text, row: str, cells: list[str], line: int, head: Sample, width: int
) -> list[str]:
    cells = without_comment(cells, width)
    if not is_marked(row):
        return cells
    if not _is_named_row(cells, width, head.separator):
        return []
    comment = row.lstrip().startswith("# ")
    if not any(cells[0] in other[1:] for other in head.rows[: table_layout.MAX_LEVELS]):
        text.source.guess(
            f"lines that open with {cells[0][: 1 + comment]!r} were taken for "
            + ("comments" if comment else "rows with such names"),
            "Put such a name in double quotes, or remove the comment.",
        )
    return [] if comment else cells


def _values(text: Text, cells: list[str], line: int, layout: Layout, first: int) -> list[str]:
    skipped = layout.margin + layout.skipped
    values = cells[skipped:]
    if cells and (not values or any(cells[: layout.margin])):
        raise text.refusal("does not line up with the rows above. Correct or remove it.", line)
    if "" in values:
        corner = line == first and not layout.names and not values[0]
        advice = " If this line names the columns, set `header`." if corner else ""
        raise text.refusal(empty_cell(skipped + values.index("") + 1) + advice, line)
    if any(gap in "".join(values) for gap in " \t;"):
        cell = next(cell for cell in values if any(gap in cell for gap in " \t;"))
        raise text.refusal(f"{quoted(cell)} is not a number. Correct or remove it.", line)
    return values
