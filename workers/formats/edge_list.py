"""Edge lists, SNAP style: `from to` or `from to weight` on each line, nodes by any label."""

import re
from collections import Counter

import numpy as np

from schemas.errors import Refusal
from workers.formats.cells import COMMENTS, Sample, is_number, sample, split
from workers.formats.contents import MatrixContents
from workers.formats.numbers import convert, decimal_commas, scan
from workers.formats.source import quoted
from workers.formats.sparse import canonical, reserve_model
from workers.formats.text import Text
from workers.sampler import Array

LARGEST_EXACT = 2**53  # a longer label would lose digits as a float, so it is kept as text
BYTES_PER_NAMED_EDGE = 200  # two labels' numbers in lists, and at worst two new labels

SNAP_COMMENT = rb"^#[ \t]*(?:(?:un)?directed graph|FromNodeId|Nodes:.*Edges:)"

_END = re.compile(
    r"(source|target|from|to|src|dst|dest|destination|origin|head|tail|start|end)"
    r"[ _]?(node|vertex)?[ _]?(id)?|(node|vertex|id)[ _]?(id)?[ _]?[12ab]",
    re.IGNORECASE,
)
_UNDIRECTED = re.compile(rb"^(?:#\s*undirected\b|%\s*sym\b)", re.IGNORECASE | re.MULTILINE)
_EDGE_COUNT = re.compile(rb"^#.*\bEdges:\s*(\d{1,18})", re.IGNORECASE | re.MULTILINE)


def is_header(row: list[str]) -> bool:
    """Whether a row names an edge's two ends, as in `source,target`."""
    return len(row) >= 2 and all(_END.fullmatch(cell) for cell in row[:2])


def read(text: Text) -> MatrixContents:
    head = sample(text)
    width = Counter(map(len, reversed(head.rows))).most_common(1)[0][0]
    first = _first_edge(text, head, width)
    start = head.lines[first].start
    if width not in (2, 3):
        raise text.refusal(
            f"has {width} columns, but an edge list has `from to` or `from to weight`. "
            "Remove the others, or check `format`.",
            head.lines[first].number,
        )
    ends, weights, names = _numbered(text, head, start, width) or _named(text, head, start, width)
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


def _first_edge(text: Text, head: Sample, width: int) -> int:
    numeric = 2 * sum(all(map(is_number, row[:2])) for row in head.rows) >= len(head.rows)
    headers = [index for index, row in enumerate(head.rows[:5]) if is_header(row)]
    for index, row in enumerate(head.rows):
        if headers and index <= headers[0]:
            continue
        if numeric:
            found = bool(row) and (is_number(row[0]) or (len(row) == width and is_number(row[1])))
        else:
            found = len(row) == width and (width != 3 or is_number(row[2]))
        if found:
            if index and headers[:1] != [0]:
                title = head.lines[0]
                message = f"{quoted(title.text)} was taken for a title or a header."
                text.warn("title_skipped", message, title.number)
            return index
    raise text.refusal("has no edges. Write `from to` or `from to weight` on each line.")


def _numbered(
    text: Text, head: Sample, start: int, width: int
) -> tuple[Array, Array | None, list[str]] | None:
    """The quick way, if all labels are integers. Nodes are in the order of their numbers."""
    if not all(re.fullmatch(r"0|-?[1-9]\d*", cell) for cell in head.rows[-1][:2]):
        return None
    try:
        numbers = scan(text, start, comments=COMMENTS)
        table = numbers.require_finite().table(width, "")
    except Refusal as refusal:
        if refusal.code == "unreadable_file":
            return None
        raise
    labels = table[:, :2]
    if np.abs(labels).max() >= LARGEST_EXACT or ((ends := labels.astype(np.int64)) != labels).any():
        return None
    lowest, span = ends.min(), int(np.ptp(ends)) + 1
    if span <= 2 * ends.size:  # dense enough to renumber without sorting
        ends -= lowest
        present = np.zeros(span, bool)
        present[ends] = True
        nodes, ends = np.flatnonzero(present) + lowest, (np.cumsum(present) - 1)[ends]
    else:
        nodes = np.unique(ends)
        ends = np.searchsorted(nodes, ends)
    reserve_model(text.source, len(nodes), len(ends))
    weights = table[:, 2].copy() if width == 3 else None
    return ends, weights, list(map(str, nodes.tolist()))


def _named(
    text: Text, head: Sample, start: int, width: int
) -> tuple[Array, Array | None, list[str]]:
    """Nodes are in the order in which they first appear."""
    text.source.reserve(BYTES_PER_NAMED_EDGE * text.data.count(b"\n"), "its list of edges")
    nodes: dict[str, int] = {}
    ends: list[int] = []
    weights: list[bytes] = []
    first = line = text.line_at(start)
    for block in text.blocks(start, comments=COMMENTS):
        column = []
        for number, written in enumerate(block.decode().split("\n"), line):
            row = split(written, head.separator)
            if row and (len(row) != width or not all(row)):
                layout = "from to weight" if width == 3 else "from to"
                raise text.refusal(
                    f"{quoted(written)} is not `{layout}` like the other lines. Correct it; "
                    "if it is the last, the file may be cut short.",
                    number,
                )
            ends.extend([nodes.setdefault(label, len(nodes)) for label in row[:2]])
            column.append("".join(row[2:]))
        weights.append((";\n" if head.separator == ";" else "\n").join(column).encode())
        line += block.count(b"\n")
    pairs = np.array(ends, np.int64).reshape(-1, 2)
    if width == 2:
        return pairs, None, list(nodes)
    numbers = convert(text, weights, first, decimal_commas(text, weights, first, separated=True))
    values = numbers.require_finite().table(1, "one weight after the two nodes").ravel()
    if len(values) != len(pairs):
        raise text.refusal("has edges whose weight is not a number. Give each one a weight.")
    return pairs, values, list(nodes)
