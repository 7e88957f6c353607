"""Matrices, vectors and graphs from files: which format a file is in, and its reader."""

import re
from dataclasses import replace
from typing import Literal

from workers.context import Context, LocalFile
from workers.formats import (
    cells,
    edge_layout,
    edge_list,
    graph,
    graphml,
    harwell_boeing,
    mat_matrix,
    matrix_market,
    npy,
    npz,
    parquet,
    table,
    triplets,
    xlsx,
)
from workers.formats.archives import ZIP_MAGIC
from workers.formats.contents import MatrixContents, VectorContents
from workers.formats.edge_columns import named_ends
from workers.formats.matching import aligned
from workers.formats.numbers import to_count
from workers.formats.source import NO_HINTS, Hints, Source
from workers.formats.sparse import require_finite, with_right_hand_side
from workers.formats.text import Text

Role = Literal["matrix", "vector", "graph"]

OPENING_BYTES = 1 << 14  # other formats of graphs show themselves this soon

_TITLES = {
    "mtx": "Matrix Market",
    "hb": "Harwell-Boeing",
    "npy": "NumPy array",
    "npz": "NumPy archive",
    "mat": "MATLAB file",
    "parquet": "Parquet table",
    "graphml": "GraphML",
    "gset": "G-set graph",
    "edgelist": "Edge list",
    "csv": "Table",
    "tsv": "Table",
}
_MAGIC = {"npy": npy.MAGIC, "npz": ZIP_MAGIC, "parquet": parquet.MAGIC, "mat": mat_matrix.MAGIC}
_MARKS = {"mtx": matrix_market.BANNER, "hb": harwell_boeing.TYPE_LINE, "graphml": graphml.OPENING}
# Some of these would pass for edge lists, of another graph.
_OTHER_GRAPHS = {
    "Pajek": rb"^\*vertices\s+\d",
    "DIMACS": rb"^p (?:edge|col|sp|max|min) +\d+ +\d",
    "GML": rb"^graph\s*\[",
    "DOT": rb"^(?:strict )?(?:di)?graph\b.*\{\s*$",
    "GEXF": rb"^<gexf\s",
    "JSON": rb'\A\s*(?:\{\s*"|\[\s*[\[{])',
}


def read_matrix(
    file: LocalFile, format: str | None, context: Context, hints: Hints = NO_HINTS
) -> MatrixContents:
    return _read(Source(file, context, hints), format, "matrix")


def read_vector(
    file: LocalFile, format: str | None, context: Context, hints: Hints = NO_HINTS
) -> VectorContents:
    """A matrix of one row or one column."""
    source = Source(file, context, hints)
    contents = _read(source, format, "vector")
    rows, columns = contents.matrix.shape
    if min(rows, columns) > 1:
        raise source.refusal(
            f"holds a {rows:,} × {columns:,} matrix where a vector is needed. Keep one row or "
            "one column; above a column of numeric names, add the header `name,value`."
        )
    names = contents.row_names if columns == 1 else contents.column_names
    return VectorContents(contents.matrix.toarray().ravel(), names)


def read_graph(
    file: LocalFile, format: str | None, context: Context, hints: Hints = NO_HINTS
) -> MatrixContents:
    """A square matrix whose entry (i, j) is the weight of the link from i to j."""
    source = Source(file, context, hints)
    contents = _read(source, format, "graph")
    rows, columns = contents.matrix.shape
    if rows != columns:
        raise source.refusal(
            f"holds a {rows:,} × {columns:,} matrix, but a graph's matrix must be square. "
            "If it lists edges as text, set `format` to `edgelist`."
        )
    return contents


def _read(source: Source, format: str | None, role: Role) -> MatrixContents:
    found, contents = _parse(source, format, role)
    require_finite(source, contents.matrix)
    if not contents.from_edges:
        contents = _with_hints(source, contents)
    if source.hints.header is not None and found not in ("csv", "tsv", "edgelist"):
        source.warn("unused_option", "`header` applies only to tables and edge lists in text.")
    if source.right_hand_side:
        side = _parse(source.right_hand_side, None, "vector")[1].matrix
        contents = with_right_hand_side(source, contents, side)
    return replace(contents, read_as="; ".join([_TITLES[found], *source.notes]))


def _with_hints(source: Source, contents: MatrixContents) -> MatrixContents:
    """`weight` and `undirected`, for a graph that came as a matrix."""
    hints, (rows, columns) = source.hints, contents.matrix.shape
    if hints.weight:
        raise source.refusal(
            "was read as a matrix, which has no column of weights. Leave `weight` out; or, if it "
            "lists edges, set `format` to `edgelist`."
        )
    if hints.weight is False:
        source.note("no weights")
        contents = replace(contents, matrix=contents.matrix.astype(bool).astype(float))
    if hints.undirected and rows == columns:
        contents = aligned(contents, source.name)
        matrix = graph.undirected(source, contents.matrix, weighted=hints.weight is None)
        contents = replace(contents, matrix=require_finite(source, matrix))
    return contents


def _parse(source: Source, format: str | None, role: Role) -> tuple[str, MatrixContents]:
    """The format that the file turned out to have, and what it holds."""
    if format == "xlsx" or (source.head.startswith(ZIP_MAGIC) and xlsx.is_workbook(source)):
        stated = None if format == "xlsx" else format
        return _parse_text(xlsx.as_text(source), stated, role)
    signed = next((name for name, magic in _MAGIC.items() if source.head.startswith(magic)), None)
    match format or signed:
        case "npy":
            return "npy", npy.read(source)
        case "npz":
            return "npz", npz.read(source)
        case "mat":
            return "mat", mat_matrix.read(source, vector=role == "vector")
        case "parquet":
            return "parquet", parquet.read(source, role)
    return _parse_text(Text.opening(source), format, role)


def _parse_text(text: Text, format: str | None, role: Role) -> tuple[str, MatrixContents]:
    marked = text.marked_format(_MARKS, format)
    if not marked and (other := _other_graph(text)):
        raise text.refusal(
            f"is in the format {other}, which is not read. Export a graph as GraphML or as an "
            "edge list, and a matrix as CSV or Matrix Market."
        )
    match found := format or marked or _unmarked_format(text, role):
        case "mtx":
            return found, matrix_market.read(text)
        case "edgelist":
            return found, edge_list.read(text)
        case "hb":
            return found, harwell_boeing.read(text.whole())
        case "graphml":
            return found, graphml.read(text.whole())
        case "gset":
            cut = triplets.read_graph(text.whole())
            return found, MatrixContents((cut.edges + cut.edges.T).tocsr(), column_names=cut.names)
    return "csv", table.read(text.whole(), vector=role == "vector")


def _other_graph(text: Text) -> str | None:
    opening = text.data[:OPENING_BYTES].lower()
    return next(
        (name for name, mark in _OTHER_GRAPHS.items() if re.search(mark, opening, re.M)), None
    )


def _unmarked_format(text: Text, role: Role) -> str:
    """Tables and edge lists carry no mark, so the name and the shape of the rows decide."""
    suffix, hints = text.source.suffix, text.source.hints
    if suffix in ("mtx", "mm"):
        return "mtx"
    if re.fullmatch(r"hb|rb|[rpi][surz]a", suffix):
        return "hb"
    marked = text.find(edge_list.SNAP_COMMENT) or text.find(edge_layout.KONECT)
    if suffix in ("edges", "edgelist", "el") or marked or hints.weight:
        return "edgelist"
    head = cells.sample(text)
    if role == "graph" and table.repeats_its_names(text, head):
        return "csv"
    if role != "vector" and _shows_edges(head, role):
        return "edgelist"
    rows = [row for row in head.rows if row and cells.is_number(row[0])]
    if (
        head.separator in " \t"
        and hints.header is None
        and _opens_with_sizes(rows, head.whole, role)
    ):
        if len(rows[0]) == 3:
            raise text.refusal(
                "looks like Matrix Market without its banner, so its symmetry is unknown. Add "
                "the first line `%%MatrixMarket matrix coordinate real general` (or `symmetric`); "
                "or, if every line is data, set `format` to `csv` or `edgelist`."
            )
        if len(rows[1]) == 3:
            return "gset"
        raise text.refusal(
            "its first line could be the numbers of nodes and edges, or an edge. Remove it, or "
            "set `format` to `edgelist` if it is an edge."
        )
    if role != "graph":
        return "csv"
    margin = min(next((k for k, cell in enumerate(row) if cell), 0) for row in head.rows[-2:])
    last = cells.without_comment(head.rows[-1][margin:], 2)
    if len(last) not in (2, 3):
        long = len(head.rows) > len(last) + cells.TITLE_LINES + 2  # for a square table
        return "edgelist" if long and len(last) > 3 else "csv"
    numeric = [row for row in head.rows if cells.is_number("".join(row[margin : margin + 1]))]
    if not head.whole or not all(map(cells.is_number, last[1:])):
        return "edgelist"
    if len(last) == 3 == len(head.rows) and head.rows[0][margin : margin + 1] == [""]:
        return "csv"
    if len(numeric) == len(last) and cells.is_number(last[0]):
        raise text.refusal(
            f"its {len(last)} × {len(last)} numbers could be a matrix or a list of edges. "
            "Set `format` to `csv` or `edgelist`."
        )
    return "edgelist"


def _shows_edges(head: cells.Sample, role: Role) -> bool:
    """Whether a header such as `source,target`, or NetworkX's braces, mark an edge list."""
    if cells.split_attributes(head.lines[-1].text)[1] is not None:
        return True
    last = head.rows[-1]
    for row in head.rows[: cells.TITLE_LINES]:
        if (ends := named_ends(row)) and max(ends.start, ends.end) < len(last):
            worded = not cells.is_number(last[ends.start]) and not cells.is_number(last[ends.end])
            if worded or (role == "graph" and not ends.stem):
                return role == "graph" or ends.sure
    return False


def _opens_with_sizes(rows: list[list[str]], whole: bool, role: Role) -> bool:
    """Whether the first row could be `rows columns entries`, or a graph's `nodes edges`."""
    if len(rows) < 2 or len(rows[0]) not in ((2, 3) if role == "graph" else (3,)):
        return False
    sizes = [to_count(cell) or 0 for cell in rows[0]]
    height, width, entries = sizes[0], sizes[-2], sizes[-1]
    if len(rows[0]) == 2 and len(rows[1]) == 3:
        return True
    count_fits = entries == len(rows) - 1 if whole else entries >= len(rows)
    if not count_fits:
        return False
    if role == "graph" and (height != width or len(rows) == 2):
        return False
    places = [[to_count(cell) for cell in row[:2]] for row in rows[1:] if len(row) in (2, 3)]
    return len(places) == len(rows) - 1 and all(
        i is not None and j is not None and i <= height and j <= width for i, j in places
    )
