"""Edge lists in text: `from to` or `from to weight` on each line, nodes by any label."""

import re
from dataclasses import replace

import numpy as np

from workers.formats import clean, edge_layout, edge_lines, edge_stream, graph
from workers.formats.cells import is_number, sample
from workers.formats.contents import MatrixContents
from workers.formats.edge_columns import named_ends
from workers.formats.edge_layout import Layout
from workers.formats.graph import Edges
from workers.formats.source import quoted
from workers.formats.text import Text

UNIX_TIMES = (8e8, 2.2e9)  # the years 1995 to 2039, in seconds
SNAP_COMMENT = rb"^#[ \t]*(?:(?:un)?directed graph|FromNodeId|Nodes:.*Edges:)"

_EDGE_COUNT = re.compile(rb"^#.*\bEdges:\s*(\d{1,18})", re.IGNORECASE | re.MULTILINE)


def read(text: Text) -> MatrixContents:
    layout = edge_layout.find(text, sample(text))
    try:
        edges = edge_stream.read(text, layout)
    except clean.Irregular:
        if text.partial:
            text = text.whole()
            layout = edge_layout.find(text, sample(text))
        edges = edge_lines.read(text, layout)
    _require_all(text, layout, len(edges.starts))
    if layout.header is None and not layout.attributes:
        _tell_of_doubts(text, layout, edges)
    if edges.both_ways is None:
        edges = replace(edges, both_ways=edge_layout.direction(text, layout))
    ends = named_ends(layout.header or [])
    named_so = re.search("undirected|ungraph", text.source.name, re.IGNORECASE)
    often_undirected = bool(layout.attributes or named_so or (ends and ends.stem))
    return graph.contents_of(text.source, edges, often_undirected)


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
