"""cdd and lrs files. A row `b a₁ … aₙ` stands for b + a·x ≥ 0 or, among vertices, for a / b."""

import re
from dataclasses import replace
from itertools import takewhile

import numpy as np
from scipy.sparse import csr_array

from workers.arrays import Array
from workers.formats.contents import PolytopeContents
from workers.formats.numbers import Numbers, counts, scan, to_count
from workers.formats.source import quoted
from workers.formats.sparse import numbered, reserve_model
from workers.formats.text import Line, Text

BEGIN = rb'^[ \t"]*begin(?=[ \t",;]*(?:$|\d|\*))'
_END = re.compile(rb'\bend(?=[ \t",;]*(?:$|[*#%]))', re.IGNORECASE | re.MULTILINE)
_COMMENTS = "*#%"


def read(text: Text) -> PolytopeContents:
    begin = re.search(BEGIN, text.data, re.IGNORECASE | re.MULTILINE)
    if not begin:
        raise text.refusal("has no line `begin`. Check the file and its `format`.")
    options = []
    for line in text.lines(comments=_COMMENTS):
        if line.start >= begin.start():
            break
        options.append(line)

    header, declared, width = _sizes(text, begin.end())
    reserve_model(text.source, width + (declared or 0), 0)
    text.source.reserve(8 * width * (declared or 0), f"{declared or 0:,} rows of {width:,} numbers")
    end = next((m for m in _END.finditer(text.data, header.end) if not _in_comment(text, m)), None)
    if end is None:
        raise text.cut_short("has no line `end`")
    options += text.lines(end.end(), _COMMENTS)
    numbers = scan(text, header.end, end.start(), comments=_COMMENTS, fractions=True)
    table = _rows(numbers.require_finite(), header, declared, width)
    reserve_model(text.source, width + len(table), int(np.count_nonzero(table)))

    equalities, names = _equalities(text, options, len(table)), numbered(width - 1, 1, "x")
    stated = {line.fields[0].lower() for line in options}
    unmarked_vertices = text.source.suffix == "ext" and "h-representation" not in stated
    if "v-representation" in stated or unmarked_vertices:
        space = PolytopeContents.space(names, "cdd/lrs V-representation")
        return replace(space, labelled=False, vertices=_vertices(text, table, equalities))
    row_low, row_high = 0.0 - table[:, 0], np.full(len(table), np.inf)
    row_high[equalities] = row_low[equalities]
    nonnegative = any([word.lower() for word in line.fields] == ["nonnegative"] for line in options)
    return PolytopeContents(
        A=csr_array(table[:, 1:]),
        row_low=row_low,
        row_high=row_high,
        low=np.full(width - 1, 0.0 if nonnegative else -np.inf),
        high=np.full(width - 1, np.inf),
        names=names,
        row_names=numbered(len(table), 1, "row "),
        read_as="cdd/lrs H-representation",
        labelled=False,
    )


def _vertices(text: Text, table: Array, lines: list[int]) -> Array:
    if not len(table):
        raise text.refusal("lists no vertices. Give at least one.")
    if rays := [*np.flatnonzero(table[:, 0] <= 0), *lines]:
        raise text.refusal(
            f"row {min(rays) + 1} is a ray or a line, not a vertex, and only bounded hulls are "
            "read. Convert the file to an H-representation with cdd or lrs."
        )
    with np.errstate(over="ignore"):
        vertices = table[:, 1:] / table[:, :1]
    if not np.isfinite(vertices).all():
        raise text.refusal("has a vertex beyond double precision. Start each row with 1.")
    return vertices


def _in_comment(text: Text, match: re.Match[bytes]) -> bool:
    before = text.data[text.data.rfind(b"\n", 0, match.start()) + 1 : match.start()]
    return any(mark in before for mark in _COMMENTS.encode())


def _sizes(text: Text, start: int) -> tuple[Line, int | None, int]:
    for line in text.lines(start, "#%"):
        # lrs writes asterisks for the number of rows, which it does not know in advance.
        unknown = bool(re.fullmatch(r"\*{3,} \d+ [a-zA-Z]+", " ".join(line.fields)))
        if unknown or not line.fields[0].startswith("*"):
            words = ["0" if unknown else line.fields[0], *line.fields[1:2]]
            rows, width = counts(text, line, "rows columns", words)
            if width < 2 or any(not word.isalpha() for word in line.fields[2:3]):
                raise text.refusal(
                    "expected `rows columns type`, with a column for b and one for each variable, "
                    f"but found {quoted(line.text.strip())}. Correct that line.",
                    line.number,
                )
            return line, None if unknown else rows, width
    raise text.refusal("ends after `begin`. It may be cut short: upload it whole.")


def _rows(numbers: Numbers, header: Line, declared: int | None, width: int) -> Array:
    """A row may be wrapped over several lines, and a line may hold several whole rows."""
    ends = np.cumsum(numbers.widths, dtype=np.int64)
    starts = ends - numbers.widths
    straddles = (starts // width != (ends - 1) // width) & (
        (starts % width > 0) | (ends % width > 0)
    )
    if straddles.any() or len(numbers.values) % width:
        at = int(straddles.argmax()) if straddles.any() else len(numbers) - 1
        opening = numbers.line_of(starts[at] // width * width)
        raise numbers.text.refusal(
            f"the row that starts here does not have the {width} numbers that line "
            f"{header.number} declares. Correct it, and start each row on a new line.",
            opening,
        )
    found = len(numbers.values) // width
    if declared is not None and found > declared and (numbers.widths == width).all():
        numbers.text.warn(
            "miscounted",
            f"declares {declared} rows, but {found} stand before `end`; all of them were read.",
            header.number,
        )
    elif declared is not None:
        numbers.require_count(found, declared, "rows", header)
    return numbers.values.reshape(-1, width)


def _equalities(text: Text, options: list[Line], rows: int) -> list[int]:
    """The rows of `linearity k i₁ … iₖ`, which may run on over the following lines."""
    chosen: list[int] = []
    for at, line in enumerate(options):
        if line.fields[0].lower() not in ("linearity", "equality", "partial_enum"):
            continue
        words = line.fields[1:]
        for following in options[at + 1 :]:
            if not following.fields[0].isdecimal():
                break
            words = words + following.fields
        words = list(takewhile(lambda word: word[0] not in _COMMENTS, words))
        listed = [to_count(word) or 0 for word in words[1:]]
        if not words or to_count(words[0]) != len(listed) or not all(0 < k <= rows for k in listed):
            raise text.refusal(
                f"{quoted(line.text.strip())} should give a count, then that many row numbers "
                f"from 1 to {rows}. Correct it.",
                line.number,
            )
        chosen += [row - 1 for row in listed]
    return chosen
