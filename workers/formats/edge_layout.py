"""How an edge list in text is laid out: its titles, its header and its columns."""

import re
from collections import Counter
from dataclasses import dataclass, replace

from workers.formats import edge_columns
from workers.formats.cells import (
    COMMENTS,
    TITLE_LINES,
    Sample,
    is_number,
    split,
    split_attributes,
    without_comment,
)
from workers.formats.edge_columns import Columns, is_weight, named_ends
from workers.formats.source import quoted
from workers.formats.sparse import counts_up
from workers.formats.text import Line, Text

KONECT = rb"\A%\s*(?:sym|asym|bip)\s"  # after the ends come a weight and a time


@dataclass(frozen=True)
class Layout:
    above: Line | None
    """The last title or header. Edges follow it, perhaps after comments."""
    first: Line
    separator: str
    width: int
    columns: Columns
    header: list[str] | None = None
    attributes: bool = False
    """Whether lines end in NetworkX's `{'weight': 2}`."""


def find(text: Text, head: Sample) -> Layout:
    attributes = split_attributes(head.lines[-1].text)[1] is not None
    rows = head.rows
    if attributes:
        rows = [split(split_attributes(line.text)[0], head.separator) for line in head.lines]
    filled = [row for row in rows[len(rows) // 2 :] if any(row)] or [[""]]
    margin = min(next((k for k, cell in enumerate(row) if cell), 0) for row in filled)
    edges = [without_comment(row, margin + 2) for row in rows]
    width = Counter(map(len, reversed(edges))).most_common(1)[0][0]
    first = next((k for k in range(len(rows)) if not _is_title(edges, k, margin, width)), 0)
    place = None if attributes else _header_place(text, head, edges, first, margin, width)
    titles = first if place is None else place
    if titles:
        title = head.lines[0]
        text.warn("title_skipped", f"{quoted(title.text)} was taken for a title.", title.number)
    if place is not None:
        return _under_header(text, head, head.lines[place], rows[place], place + 1)
    if not attributes and (found := _header_in_comment(text, head, first, width)):
        return _under_header(text, head, *found, first)
    above = head.lines[first - 1] if first else head.hint
    columns = Columns(margin, margin + 1)
    layout = Layout(above, head.lines[first], head.separator, width, columns, None, attributes)
    return layout if attributes and width == 2 else _by_position(text, layout, margin)


def _is_title(rows: list[list[str]], index: int, margin: int, width: int) -> bool:
    """A line that is not shaped as an edge, and names no node of the lines below."""
    row = rows[index][margin:]
    labels = {label for other in rows[index + 1 :] for label in other[margin : margin + 2]}
    if len(rows[index]) == width or not labels:
        return False
    if all(map(is_number, labels)):
        return not any(map(is_number, row[:1]))
    return labels.isdisjoint(row[:2])


def _header_place(
    text: Text, head: Sample, edges: list[list[str]], first: int, margin: int, width: int
) -> int | None:
    """Which row of the sample names the columns, if any does."""
    hints = text.source.hints
    if hints.header is False:
        return None
    # A header may be wider or narrower than the edges, or stand below a title of its own width.
    for place, row in enumerate(head.rows[: min(first + 2, TITLE_LINES)]):
        ends = named_ends(row)
        titled = place > first and not any(set(edges[first]) & set(edge) for edge in edges[place:])
        if hints.weight and hints.weight in row and (place <= first or titled):
            return place
        if ends and len(row) < 100 and (place < first or (titled and ends.sure)):
            return place
    if hints.header or _reads_as_header(text, head, first, margin, width):
        return first
    return None


def _reads_as_header(text: Text, head: Sample, place: int, margin: int, width: int) -> bool:
    """Judges a row that has the shape of an edge."""
    line, row = head.lines[place], head.rows[place]
    below = [other for other in head.rows[place + 1 :] if other != row]
    ends = named_ends(row)
    if len(row) > margin and not row[margin]:  # the corner above pandas' index
        index = [other[margin] for other in below if len(other) > margin]
        cells = {cell for other in below for cell in other if cell}
        worded = not any(map(is_number, row)) and cells.isdisjoint(row)
        return worded or counts_up(index) or bool(ends and ends.sure)
    at = [ends.start, ends.end] if ends else [margin, margin + 1]
    names = [row[k] for k in at if k < len(row)]
    nodes = {other[k] for other in below for k in at if k < len(other)}
    recurring = sum(name in nodes for name in names)
    over_numbers = [
        cell
        and not is_number(cell)
        and all(is_number("".join(other[k : k + 1])) for other in below)
        for k, cell in enumerate(row)
    ]
    if below and any(over_numbers[k] for k in range(len(row)) if k not in at):
        return bool(ends) or not recurring or any(map(is_weight, row))
    if any(over_numbers[k] and is_weight(row[k]) for k in range(len(row))) and not recurring:
        return True
    if ends and ends.sure and not recurring:
        return True
    if below and len(names) == 2 and all(over_numbers[k] for k in at):
        verdict, doubt = True, not ends and not any(map(is_weight, row))
    elif ends and ends.stem:
        verdict = doubt = not recurring and not any(n.lower().startswith(ends.stem) for n in nodes)
    elif ends:
        verdict, doubt = recurring < (2 if ends.sure else 1), True
    else:  # pandas numbers the columns that have no names
        verdict = doubt = counts_up(row) and bool(nodes) and not any(map(is_number, nodes))
    if doubt:
        text.source.guess(
            f"{quoted(line.text)} was taken for {'a header' if verdict else 'an edge'}",
            "Set `header` to say which it is.",
            line.number,
        )
    return verdict


def _header_in_comment(
    text: Text, head: Sample, first: int, width: int
) -> tuple[Line, list[str]] | None:
    """A header such as numpy.savetxt and SNAP write: `# source target weight`."""
    above = [line for line in head.marked if line.number < head.lines[first].number]
    if not above or text.source.hints.header is False:
        return None
    bare = above[-1].text.strip().lstrip(COMMENTS).strip()
    for names in (split(bare, head.separator), bare.split()):
        ends = named_ends(names)
        stated = text.source.hints.weight in names
        weighted = width == 2 or any(map(is_weight, names)) or any("time" in n for n in names)
        if len(names) == width and (stated or (ends and ends.sure and weighted)):
            return above[-1], names
    return None


def _under_header(text: Text, head: Sample, line: Line, header: list[str], first: int) -> Layout:
    below = head.lines[first:] or [other for other in head.marked if other.number > line.number]
    if not below:
        raise text.refusal("has a header, but no edges. Upload it whole.", line.number)
    example = split(below[0].text, head.separator)
    names = header
    if len(example) == len(header) + 1 and re.match(r'"\d+"', below[0].text):
        names = ["", *header]  # R numbers the rows, and gives that column no header
    columns = edge_columns.choose(text.source, names, example, line.number)
    return Layout(line, below[0], head.separator, len(names), columns, header)


def _by_position(text: Text, layout: Layout, margin: int) -> Layout:
    source, count = text.source, layout.width - margin
    if source.hints.weight:
        raise text.refusal(
            f"has no header with the column {quoted(source.hints.weight)}. Add one, or leave "
            "`weight` out to take the weights from the third column."
        )
    spare = count > 3 and (source.hints.weight is False or text.find(KONECT))
    if count not in (2, 3) and not spare:
        raise text.refusal(
            f"has {count} columns, but an edge list has `from to` or `from to weight`. Add a "
            "header that names them `source`, `target` and `weight`, or check `format`.",
            layout.first.number,
        )
    weighted = count > 2 and source.hints.weight is None
    source.note(f"no header; {'weights in the third column' if weighted else 'no weights'}")
    return replace(layout, columns=Columns(margin, margin + 1, margin + 2 if weighted else None))


def direction(text: Text, layout: Layout) -> bool | None:
    """Whether the lines above the edges call them undirected. None if they do not say."""
    preamble = text.data[: layout.first.start]
    if re.search(rb"(?im)^[#%\s]*(undirected\b|sym\s)", preamble):
        return True
    if re.search(rb"(?im)^[#%\s]*(directed(?!\W*(false|no|0)\b)|asym)\b", preamble):
        return False
    found = re.search(rb"(?im)^.*(\bundirected|\bdirected\W*(false|no|0))\b.*", preamble)
    if found and text.source.hints.undirected is None:
        text.source.guess(
            f"{quoted(found[0])} was taken to mean that edges go both ways",
            "Set `undirected` to say whether they do.",
            text.line_at(found.start()),
        )
    return True if found else None
