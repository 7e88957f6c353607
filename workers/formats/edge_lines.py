"""The edges of any list, a line at a time, with a message for each line that is wrong."""

import ast
import re
import warnings
from array import array
from collections.abc import Container
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from workers.formats import graph
from workers.formats.cells import (
    COMMENTS,
    is_marked,
    is_number,
    split,
    split_attributes,
    without_comment,
)
from workers.formats.edge_layout import Layout
from workers.formats.graph import Edges
from workers.formats.numbers import convert, decimal_commas
from workers.formats.source import quoted
from workers.formats.text import Text

BYTES_PER_NAMED_EDGE = 200  # its numbers, its weight as text, and at worst two new labels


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


def read(text: Text, layout: Layout) -> Edges:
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
                if edge := edge_in(written, layout):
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
    if not (last < len(row) <= layout.width and lined_up):
        return (
            f"{quoted(written)} should have {layout.width} cells, like the other edges. "
            "Correct it; if it is the last line, the file may be cut short."
        )
    if not (row[columns.start] and row[columns.end]):
        return (
            f"{quoted(written)} leaves one end of its edge empty. Correct it or, if it names the "
            "columns, set `header`."
        )
    if columns.weight is not None and not is_number(row[columns.weight]):
        return (
            f"the weight {quoted(row[columns.weight])} is not a number. Correct it, or set "
            "`weight` to false."
        )
    return None


def edge_in(written: str, layout: Layout) -> list[str] | None:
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
