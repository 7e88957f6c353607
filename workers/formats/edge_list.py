"""Edge lists, SNAP style: `from to` or `from to weight` on each line, nodes by any label."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass

import numpy as np

from schemas.errors import Refusal
from workers.arrays import Array
from workers.formats.cells import COMMENTS, Sample, is_number, sample, split
from workers.formats.contents import MatrixContents
from workers.formats.numbers import LARGEST_EXACT, convert, decimal_commas, scan
from workers.formats.source import quoted
from workers.formats.sparse import canonical, reserve_model
from workers.formats.text import Line, Text

BYTES_PER_NAMED_EDGE = 200  # two labels' numbers in lists, and at worst two new labels

TITLE_LINES = 5  # a header is looked for this far down
SNAP_COMMENT = rb"^#[ \t]*(?:(?:un)?directed graph|FromNodeId|Nodes:.*Edges:)"

_NODE = r"[ _]?(node|vertex)?[ _]?(id)?"
_ROLES = (
    re.compile(rf"(source|from|src|origin|start){_NODE}|(node|vertex|id){_NODE}[ _]?[1a]", re.I),
    re.compile(
        rf"(target|to|dst|dest|destination|end){_NODE}|(node|vertex|id){_NODE}[ _]?[2b]", re.I
    ),
    re.compile(r"(edge[ _]?)?(weight|value|count|score|w)", re.I),
)
_UNDIRECTED = re.compile(rb"^(?:#\s*undirected\b|%\s*sym\b)", re.IGNORECASE | re.MULTILINE)
_EDGE_COUNT = re.compile(rb"^#.*\bEdges:\s*(\d{1,18})", re.IGNORECASE | re.MULTILINE)


@dataclass(frozen=True)
class Layout:
    first: Line
    separator: str
    width: int
    columns: list[int]
    """Where an edge's start, its end and its weight, if it has one, stand."""


def is_header(row: list[str]) -> bool:
    """Whether a row names the columns of an edge, as `source,target` does."""
    return sum(column is not None for column in _columns(row)) >= 2


def read(text: Text) -> MatrixContents:
    head = sample(text)
    layout = _layout(text, head)
    start = layout.first.start
    ends, weights, names = _numbered(text, head, layout) or _named(text, layout)
    preamble = text.data[:start]
    if (declared := _EDGE_COUNT.search(preamble)) and len(ends) < int(declared[1]):
        raise text.refusal(
            f"declares {int(declared[1]):,} edges, but the file has only {len(ends):,}. "
            "It may be cut short: upload it whole, or correct the count.",
            text.line_at(declared.start()),
        )
    values = np.ones(len(ends)) if weights is None else weights
    matrix = canonical(ends[:, 0], ends[:, 1], values, (len(names), len(names)))
    if matrix.nnz < np.count_nonzero(values):
        outcome = "count once" if weights is None else "have their weights added"
        text.warn("duplicate_entries", f"edges that are listed more than once {outcome}.")
    if weights is None:
        matrix.data[:] = 1
    if _UNDIRECTED.search(preamble):
        reverse = matrix.T.tocsr()
        missing = reverse - reverse.multiply(matrix.astype(bool))
        matrix = (matrix + missing).tocsr()
        matrix.sort_indices()
    return MatrixContents(matrix, column_names=names)


def _columns(row: list[str]) -> list[int | None]:
    return [
        next((k for k, cell in enumerate(row) if role.fullmatch(cell)), None) for role in _ROLES
    ]


def _layout(text: Text, head: Sample) -> Layout:
    headed = next((k for k, row in enumerate(head.rows[:TITLE_LINES]) if is_header(row)), None)
    if headed is not None:
        return _named_columns(text, head, headed)
    width = Counter(map(len, reversed(head.rows))).most_common(1)[0][0]
    first = next((k for k in range(len(head.rows)) if not _is_title(head, k, width)), 0)
    if width not in (2, 3):
        raise text.refusal(
            f"has {width} columns, but an edge list has `from to` or `from to weight`. Add a "
            "header that names them `source`, `target` and `weight`, or check `format`.",
            head.lines[first].number,
        )
    if first:
        title = head.lines[0]
        text.warn("title_skipped", f"{quoted(title.text)} was taken for a title.", title.number)
    return Layout(head.lines[first], head.separator, width, list(range(width)))


def _is_title(head: Sample, index: int, width: int) -> bool:
    """A line that cannot be an edge, and names no node of the lines below."""
    row, below = head.rows[index], head.rows[index + 1 :]
    labels = [label for other in below for label in other[:2]]
    if 2 * sum(map(is_number, labels)) > len(labels):
        judged = row if len(row) == width else row[:1]
        return not any(map(is_number, judged))
    is_edge = len(row) == width and (width != 3 or is_number(row[2]))
    return not is_edge and not set(row[:2]) & set(labels)


def _named_columns(text: Text, head: Sample, index: int) -> Layout:
    header, line = head.rows[index], head.lines[index]
    source, target, weight = _columns(header)
    if source is None or target is None:
        raise text.refusal(
            "names only one end of an edge. Give `source` and `target`.", line.number
        )
    if index + 1 == len(head.lines):
        raise text.refusal("has a header, but no edges. Upload it whole.", line.number)
    others = [name for k, name in enumerate(header) if k not in (source, target, weight) and name]
    if others:
        text.warn(
            "columns_skipped",
            f"{quoted(', '.join(others))} was not read. Name a column of weights `weight`.",
            line.number,
        )
    columns = [source, target] if weight is None else [source, target, weight]
    return Layout(head.lines[index + 1], head.separator, len(header), columns)


def _numbered(
    text: Text, head: Sample, layout: Layout
) -> tuple[Array, Array | None, list[str]] | None:
    """The quick way, if all labels are integers. Nodes are in the order of their numbers."""
    rows = head.rows[head.lines.index(layout.first) :]
    cells = [row[k] for row in rows for k in layout.columns[:2] if k < len(row)]
    if not all(map(is_number, cells)) or any(re.match(r"0\d", cell) for cell in cells):
        return None
    try:
        numbers = scan(text, layout.first.start, comments=COMMENTS)
        table = numbers.require_finite().table(layout.width, "")
    except Refusal as refusal:
        if refusal.code == "unreadable_file":
            return None
        raise
    labels = table[:, :2] if layout.columns[:2] == [0, 1] else table[:, layout.columns[:2]]
    if not labels.size or max(labels.max(), -labels.min()) >= LARGEST_EXACT:
        return None
    if ((ends := labels.astype(np.int64)) != labels).any():
        return None
    lowest, span = ends.min(), int(np.ptp(ends)) + 1
    if span <= 2 * ends.size:  # dense enough to renumber without sorting
        ends -= lowest
        present = np.zeros(span, bool)
        present[ends] = True
        nodes = np.flatnonzero(present) + lowest
        ends = (np.cumsum(present) - 1)[ends]
    else:
        nodes = np.unique(ends)
        ends = np.searchsorted(nodes, ends)
    reserve_model(text.source, len(nodes), len(ends))
    weights = table[:, layout.columns[2]].copy() if len(layout.columns) == 3 else None
    return ends, weights, list(map(str, nodes.tolist()))


def _named(text: Text, layout: Layout) -> tuple[Array, Array | None, list[str]]:
    """Nodes are in the order in which they first appear."""
    text.source.reserve(BYTES_PER_NAMED_EDGE * text.data.count(b"\n"), "its list of edges")
    nodes: dict[str, int] = {}
    ends: list[int] = []
    weights: list[bytes] = []
    first = line = layout.first.number
    for block in text.blocks(layout.first.start, comments=COMMENTS):
        column = []
        for number, written in enumerate(block.decode().split("\n"), line):
            row = split(written, layout.separator)
            edge = [row[k] for k in layout.columns if k < len(row) and row[k]]
            if row and (len(row) > layout.width or len(edge) < len(layout.columns)):
                raise text.refusal(
                    f"{quoted(written)} should have {layout.width} cells, like the other edges. "
                    "Correct it; if it is the last line, the file may be cut short.",
                    number,
                )
            if edge[2:] and not is_number(edge[2]):
                raise text.refusal(
                    f"the weight {quoted(edge[2])} is not a number. Correct it.", number
                )
            ends.extend([nodes.setdefault(label, len(nodes)) for label in edge[:2]])
            column.append("".join(edge[2:]))
        weights.append((";\n" if layout.separator == ";" else "\n").join(column).encode())
        line += block.count(b"\n")
    _warn_of_lookalikes(text, list(nodes))
    pairs = np.array(ends, np.int64).reshape(-1, 2)
    if len(layout.columns) == 2:
        return pairs, None, list(nodes)
    numbers = convert(text, weights, first, decimal_commas(text, weights, first, separated=True))
    return pairs, numbers.require_finite().table(1, "one weight").ravel(), list(nodes)


def _warn_of_lookalikes(text: Text, labels: list[str]) -> None:
    seen: dict[str, str] = {}
    for label in labels:
        key = unicodedata.normalize("NFKC", label).casefold().rstrip(".")
        if seen.setdefault(key, label) != label:
            text.warn(
                "similar_labels",
                f"{quoted(seen[key])} and {quoted(label)} were read as two nodes. "
                "If they are one, spell them alike.",
            )
            return
