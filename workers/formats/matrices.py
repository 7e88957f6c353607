"""Matrices, vectors and graphs from files: which format a file is in, and its reader."""

import re
from typing import Literal

from workers.context import Context, LocalFile
from workers.formats import (
    cells,
    edge_list,
    harwell_boeing,
    matrix_market,
    npy,
    npz,
    table,
    triplets,
)
from workers.formats.contents import MatrixContents, VectorContents
from workers.formats.numbers import to_count
from workers.formats.source import Source
from workers.formats.sparse import require_finite
from workers.formats.text import Text

Role = Literal["matrix", "vector", "graph"]

_MARKS = {"mtx": matrix_market.BANNER, "hb": harwell_boeing.TYPE_LINE}


def read_matrix(file: LocalFile, format: str | None, context: Context) -> MatrixContents:
    return _read(Source(file, context), format, "matrix")


def read_vector(file: LocalFile, format: str | None, context: Context) -> VectorContents:
    """A matrix of one row or one column."""
    source = Source(file, context)
    contents = _read(source, format, "vector")
    rows, columns = contents.matrix.shape
    if min(rows, columns) > 1:
        raise source.refusal(
            f"holds a {rows:,} × {columns:,} matrix where a vector is needed. "
            "Keep one row or one column."
        )
    names = contents.row_names if columns == 1 else contents.column_names
    return VectorContents(contents.matrix.toarray().ravel(), names)


def read_graph(file: LocalFile, format: str | None, context: Context) -> MatrixContents:
    """A square matrix whose entry (i, j) is the weight of the link from i to j."""
    source = Source(file, context)
    contents = _read(source, format, "graph")
    rows, columns = contents.matrix.shape
    if rows != columns:
        raise source.refusal(
            f"holds a {rows:,} × {columns:,} matrix, but a graph's matrix must be square. "
            "If it lists edges as text, set `format` to `edgelist`."
        )
    return contents


def _read(source: Source, format: str | None, role: Role) -> MatrixContents:
    contents = _parse(source, format, role)
    require_finite(source, contents.matrix)
    return contents


def _parse(source: Source, format: str | None, role: Role) -> MatrixContents:
    if format == "npy" or (not format and source.data.startswith(npy.MAGIC)):
        return npy.read(source)
    if format == "npz" or (not format and source.data.startswith(npz.MAGIC)):
        return npz.read(source)
    text = Text(source)
    marked = text.marked_format(_MARKS, format)
    match format or marked or _unmarked_format(text, role):
        case "mtx":
            return matrix_market.read(text)
        case "hb":
            return harwell_boeing.read(text)
        case "edgelist":
            return edge_list.read(text)
        case "gset":
            cut = triplets.read_graph(text)
            return MatrixContents((cut.edges + cut.edges.T).tocsr(), column_names=cut.names)
        case _:
            return table.read(text, vector=role == "vector")


def _unmarked_format(text: Text, role: Role) -> str:
    """Tables and edge lists carry no mark, so the name and the shape of the rows decide."""
    suffix = text.source.suffix
    if suffix in ("mtx", "mm"):
        return "mtx"
    if re.fullmatch(r"hb|rb|[rpi][surz]a", suffix):
        return "hb"
    if suffix in ("edges", "edgelist", "el") or text.find(edge_list.SNAP_COMMENT):
        return "edgelist"
    head = cells.sample(text)
    if role == "graph" and any(map(edge_list.is_header, head.rows[: edge_list.TITLE_LINES])):
        return "edgelist"
    rows = [row for row in head.rows if row and cells.is_number(row[0])]
    if head.separator in " \t" and _opens_with_sizes(rows, head.whole, role):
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
    width = len(head.rows[-1])
    if role != "graph" or width not in (2, 3) or any(row[:1] == [""] for row in head.rows[:2]):
        return "csv"
    if head.whole and len(rows) == width:
        raise text.refusal(
            f"its {width} × {width} numbers could be a matrix or a list of edges. "
            "Set `format` to `csv` or `edgelist`."
        )
    return "edgelist"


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
