"""Edge lists in text: `from to` or `from to weight` on each line, nodes by any label."""

import ast
import re
import unicodedata
import warnings
from array import array
from collections.abc import Container
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from workers.arrays import Array
from workers.formats import clean, edge_layout, graph
from workers.formats.cells import (
    COMMENTS,
    WHITE_SPACE,
    is_marked,
    is_number,
    sample,
    split,
    split_attributes,
    without_comment,
)
from workers.formats.contents import MatrixContents
from workers.formats.edge_columns import named_ends
from workers.formats.edge_layout import Layout
from workers.formats.graph import Edges
from workers.formats.numbers import convert, decimal_commas
from workers.formats.source import quoted
from workers.formats.sparse import BYTES_PER_ENTRY
from workers.formats.text import Text

BYTES_PER_NAMED_EDGE = 200  # its numbers, its weight as text, and at worst two new labels
CACHED_BYTES = 1 << 16  # work arrays of this size stay in the processor's cache
LARGEST_LABEL = 10**18  # beyond it, a number is kept as text
UNIX_TIMES = (8e8, 2.2e9)  # the years 1995 to 2039, in seconds
SNAP_COMMENT = rb"^#[ \t]*(?:(?:un)?directed graph|FromNodeId|Nodes:.*Edges:)"

_EDGE_COUNT = re.compile(rb"^#.*\bEdges:\s*(\d{1,18})", re.IGNORECASE | re.MULTILINE)
# Labels that the line-by-line reader would trim, split, or think twice about.
_UNTIDY = re.compile(r'^$|^[\s#%"]|\s$|[\t\n\r\ufeff\x1a]|\s[#%]')


def read(text: Text) -> MatrixContents:
    layout = edge_layout.find(text, sample(text))
    try:
        edges = _streamed(text, layout)
    except clean.Irregular:
        if text.partial:
            text = text.whole()
            layout = edge_layout.find(text, sample(text))
        edges = _line_by_line(text, layout)
    _require_all(text, layout, len(edges.starts))
    if layout.header is None and not layout.attributes:
        _tell_of_doubts(text, layout, edges)
    if edges.both_ways is None:
        edges = replace(edges, both_ways=edge_layout.direction(text, layout))
    ends = named_ends(layout.header or [])
    named_so = re.search("undirected|ungraph", text.source.name, re.IGNORECASE)
    either_way = bool(layout.attributes or named_so or (ends and ends.stem))
    return graph.contents_of(text.source, edges, either_way)


def _require_all(text: Text, layout: Layout, count: int) -> None:
    declared = _EDGE_COUNT.search(text.data, 0, layout.first.start)
    if declared and count < int(declared[1]):
        raise text.refusal(
            f"declares {int(declared[1]):,} edges, but the file has only {count:,}. "
            "It may be cut short: upload it whole, or correct the count.",
            text.line_at(declared.start()),
        )


def _tell_of_doubts(text: Text, layout: Layout, edges: Edges) -> None:
    """What only the whole of a list without a header can show."""
    source, first = text.source, [edges.starts[0], edges.ends[0]]
    worded = not any(is_number(edges.nodes[node]) for node in first)
    if source.hints.header is None and worded and edges.weights is None and len(edges.starts) > 1:
        others = np.concatenate([edges.starts[1:], edges.ends[1:]])
        if first[0] != first[1] and not np.isin(first, others).any():
            source.guess(
                f"{quoted(layout.first.text)} was taken for an edge, though no other touches it",
                "Set `header` to say whether it names the columns.",
                layout.first.number,
            )
    if edges.weights is not None:
        least, most = edges.weights.min(), edges.weights.max()
        if any(UNIX_TIMES[0] < least / unit <= most / unit < UNIX_TIMES[1] for unit in (1, 1000)):
            source.guess(
                "the third column was taken for weights, though it looks like times",
                "Set `weight` to false to leave it out.",
            )
    if text.find(rb"\A%\s*bip\s"):
        source.guess(
            "a number was taken for the same node in both columns, though the graph is bipartite",
            "Give each side labels of its own.",
        )


def _streamed(text: Text, layout: Layout) -> Edges:
    if layout.attributes or layout.columns.direction is not None:
        raise clean.Irregular
    with suppress(clean.Irregular):
        return _streamed_numbers(text, layout)
    return _streamed_labels(text, layout)


def _columns(text: Text, layout: Layout, label_type: str) -> list[list[Array]]:
    """The starts, the ends and any weights, each in pieces."""
    columns = layout.columns
    types = {columns.start: label_type, columns.end: label_type}
    if columns.weight is not None:
        types[columns.weight] = "double"
    screen = _no_leading_zeros if label_type != "string" else lambda block: None
    pieces: list[list[Array]] = [[] for _ in types]
    count = 0
    for batch in clean.batches(text, layout.first, layout.separator, layout.width, types, screen):
        count += len(batch[0])
        text.source.reserve(BYTES_PER_ENTRY * count, "its list of edges")
        for column, alias, piece in zip(batch, types.values(), pieces, strict=True):
            piece.append(column if alias == "string" else _compact(clean.as_numpy(column)))
    if not count:
        raise clean.Irregular
    return pieces


def _compact(values: Array) -> Array:
    """A checked copy of weights or of numbers of nodes, in the narrowest type that holds them."""
    if values.dtype.kind == "f":
        if not np.isfinite(values).all():
            raise clean.Irregular
        return values.copy()
    if (largest := values.max()) >= LARGEST_LABEL:
        raise clean.Irregular
    return values.astype(np.int32 if largest < 2**31 else np.int64)


def _no_leading_zeros(block: bytes) -> None:
    """007 is not the node 7."""
    for start in range(0, len(block), CACHED_BYTES):
        piece = (
            block[start - 1 : start + CACHED_BYTES + 1]
            if start
            else b"\n" + block[: CACHED_BYTES + 1]
        )
        characters = np.frombuffer(piece, np.uint8)
        # In a number, a zero follows a digit, a point or an exponent's sign.
        opens = (
            (characters[:-2] < ord("+"))
            | (characters[:-2] == ord(","))
            | (characters[:-2] > ord("9"))
        )
        if (
            opens & (characters[1:-1] == ord("0")) & (characters[2:] - np.uint8(ord("0")) < 10)
        ).any():
            raise clean.Irregular


def _streamed_numbers(text: Text, layout: Layout) -> Edges:
    pieces = _columns(text, layout, "uint64")
    starts, ends, *weights = [np.concatenate(pieces.pop(0)) for _ in range(len(pieces))]
    return replace(graph.between_numbers(starts, ends), weights=weights[0] if weights else None)


def _streamed_labels(text: Text, layout: Layout) -> Edges:
    start = layout.above.end if layout.above else 0
    comments = text.data[start : layout.first.start].decode().splitlines()
    if any(_edge_in(comment, layout) for comment in comments):
        raise clean.Irregular
    first, second, *weights = _columns(text, layout, "string")
    starts, ends, labels = graph.encoded(first, second)
    spaced = layout.separator == WHITE_SPACE and any(len(label.split()) > 1 for label in labels)
    if (
        spaced
        or any(map(_UNTIDY.search, labels))
        or not unicodedata.is_normalized("NFC", "\n".join(labels))
        or not set(layout.header or ()).isdisjoint(labels)
    ):
        raise clean.Irregular
    edges = graph.between_labels(text.source, starts, ends, labels)
    return replace(edges, weights=np.concatenate(weights[0]) if weights else None)


@dataclass
class _Listing:
    """What one pass over the lines has gathered."""

    nodes: dict[str, int] = field(default_factory=dict)
    ends: "array[int]" = field(default_factory=lambda: array("q"))
    weights: list[bytes] = field(default_factory=list)
    """Blocks of text with a line for each of the file's, so that a fault keeps its number."""
    both_ways: list[bool] = field(default_factory=list)
    marked: dict[int, list[str]] = field(default_factory=dict)
    """By line, the ends of what has the shape of an edge, but opens as a comment does."""


def _line_by_line(text: Text, layout: Layout) -> Edges:
    text.source.reserve(BYTES_PER_NAMED_EDGE * text.data.count(b"\n"), "its list of edges")
    listing = _gather(text, layout, ())
    if unmarked := _edges_among_marked(text, layout, listing):
        listing = _gather(text, layout, unmarked)
    if not listing.ends:
        raise text.refusal("has only blank lines and comments. Upload the file with its edges.")
    pairs = np.array(listing.ends).reshape(-1, 2)
    edges = graph.between_labels(text.source, pairs[:, 0], pairs[:, 1], list(listing.nodes))
    if listing.both_ways:
        edges = replace(edges, both_ways=np.array(listing.both_ways))
    if layout.columns.weight is None and not (layout.attributes and _has_weights(text)):
        return edges
    first = layout.above.number + 1 if layout.above else 1
    decimal = decimal_commas(text, listing.weights, first, separated=True)
    numbers = convert(text, listing.weights, first, decimal).require_finite()
    return replace(edges, weights=numbers.table(1, "one weight").ravel())


def _gather(text: Text, layout: Layout, unmarked: Container[int]) -> _Listing:
    listing, columns = _Listing(), layout.columns
    nodes, name = listing.nodes, text.source.hints.weight or "weight"
    start, line = (layout.above.end, layout.above.number + 1) if layout.above else (0, 1)
    for block in text.blocks(start):
        weights = [""] * (block.count(b"\n") + 1)
        for number, written in enumerate(block.decode().split("\n"), line):
            if is_marked(written) and number not in unmarked:
                if edge := _edge_in(written, layout):
                    listing.marked[number] = edge
                continue
            row, attributes = _cells(written, layout)
            if not row or row == layout.header:  # joined files repeat it
                continue
            if fault := _fault(written, row, layout):
                raise text.refusal(fault, number)
            listing.ends.append(nodes.setdefault(row[columns.start], len(nodes)))
            listing.ends.append(nodes.setdefault(row[columns.end], len(nodes)))
            if columns.weight is not None:
                weights[number - line] = row[columns.weight]
            elif layout.attributes and text.source.hints.weight is not False:
                if (weight := _attribute(attributes or "{}", name)) is None:
                    raise text.refusal(f"{quoted(attributes)} has no number for {name!r}.", number)
                weights[number - line] = weight
            if columns.direction is not None:
                kind = "".join(row[columns.direction : columns.direction + 1])
                listing.both_ways.append(kind.lower() in ("undirected", "mutual"))
        listing.weights.append((";\n" if layout.separator == ";" else "\n").join(weights).encode())
        line += len(weights) - 1
    return listing


def _cells(written: str, layout: Layout) -> tuple[list[str], str | None]:
    written, attributes = split_attributes(written) if layout.attributes else (written, None)
    row = split(written, layout.separator)
    commented = "#" in written or "%" in written
    return without_comment(row, layout.width) if commented else row, attributes


def _fault(written: str, row: list[str], layout: Layout) -> str | None:
    columns = layout.columns
    last = max(columns.start, columns.end, columns.weight or 0)
    lined_up = layout.header or not any(row[: columns.start])
    if not (
        last < len(row) <= layout.width and row[columns.start] and row[columns.end] and lined_up
    ):
        return (
            f"{quoted(written)} should have {layout.width} cells, like the other edges. "
            "Correct it; if it is the last line, the file may be cut short."
        )
    if columns.weight is not None and not is_number(row[columns.weight]):
        return (
            f"the weight {quoted(row[columns.weight])} is not a number. Correct it, or set "
            "`weight` to false."
        )
    return None


def _edge_in(written: str, layout: Layout) -> list[str] | None:
    """The two ends, if a line that opens with # or % could be an edge."""
    row, _ = _cells(written, layout)
    if not row or _fault(written, row, layout) or not row[0].strip(COMMENTS):
        return None
    return [row[layout.columns.start], row[layout.columns.end]]


def _edges_among_marked(text: Text, layout: Layout, listing: _Listing) -> set[int]:
    """Tells labels such as #rust and %C3%89ire from comments, by the nodes of the other lines."""
    nodes = listing.nodes
    numeric = bool(nodes) and all(map(is_number, nodes))
    targets = {end for _, end in listing.marked.values()}
    edges: set[int] = set()
    doubts: dict[str, tuple[int, str]] = {}
    for number, (start, end) in listing.marked.items():
        bare = start.lstrip(COMMENTS)
        if numeric and (not bare[:1].isalpha() or number < layout.first.number):
            continue
        if start in nodes or start in targets:
            edges.add(number)
        elif bare[:1].isspace():
            if end in nodes and bare.strip() not in nodes:
                doubts.setdefault("a comment", (number, start))
        elif bare in nodes or (
            number < layout.first.number and end not in nodes and not layout.header
        ):
            doubts.setdefault("a comment", (number, start))
        else:
            edges.add(number)
            doubts.setdefault("a node", (number, start))
    for choice, (number, label) in doubts.items():
        text.source.guess(
            f"{quoted(label)} was taken for {choice}",
            "Put such a label in double quotes, and a space after the mark of a comment.",
            number,
        )
    return edges


def _has_weights(text: Text) -> bool:
    """Whether any of NetworkX's attributes is the weight. An edge without it then weighs 1."""
    source, stated = text.source, text.source.hints.weight
    name = stated or "weight"
    found = stated is not False and re.search(
        rf"""['"]{re.escape(name)}['"]+:""".encode(), text.data
    )
    if stated and not found:
        raise text.refusal(f"no edge has the attribute {quoted(stated)}. Check `weight`.")
    if stated is None and not found and (other := re.search(rb"\{'([^']+)': ", text.data)):
        source.warn(
            "columns_skipped",
            f"the attribute {quoted(other[1])} was not read. Set `weight` to the one that holds "
            "weights, or to false.",
        )
    source.note(f"from NetworkX; {f'weights in {name!r}' if found else 'no weights'}")
    return bool(found)


@lru_cache(1024)
def _attribute(attributes: str, name: str) -> str | None:
    """The number under `name` in a Python dict, as text. Nothing is evaluated."""
    try:
        with warnings.catch_warnings(action="ignore"):
            parsed = ast.parse(attributes, mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return None
    if not isinstance(parsed, ast.Dict):
        return None
    for key, value in zip(parsed.keys, parsed.values, strict=True):
        if isinstance(key, ast.Constant) and key.value == name:
            if isinstance(value, ast.Call) and len(value.args) == 1:  # np.float64(0.5)
                value = value.args[0]
            written = (ast.get_source_segment(attributes, value) or "").strip("'")
            return written if is_number(written) else None
    return "1"
