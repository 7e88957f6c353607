"""Parquet: a table of numbers with any row names, or a table of edges."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from workers.arrays import Array
from workers.formats import edge_columns, graph
from workers.formats.clean import as_numpy
from workers.formats.contents import MatrixContents
from workers.formats.source import Source, quoted
from workers.formats.sparse import BYTES_PER_ENTRY, reserve_matrix
from workers.formats.table_layout import LEVEL_JOINER, joined, names_a_column_of_names

MAGIC = b"PAR1\x15"

_LEVEL = re.compile(r"""'([^']*)'|"([^"]*)"|([^\s,()]+)""")  # in pandas' "('north', 'food')"


def read(source: Source, role: str) -> MatrixContents:
    import pyarrow as pa

    try:
        table = _load(source)
        if not table.num_rows or not table.num_columns:
            raise source.refusal("has no rows. Upload the table with its data.")
        pandas = table.schema.pandas_metadata or {}
        index = pandas.get("index_columns", [])
        stored = [name for name in index if name in table.column_names]
        if _holds_edges(source, table, stored, role):
            return _edges(source, table)
        contents = _matrix(source, table, stored, role)
        if len(pandas.get("column_indexes", ())) > 1:
            levels = (_LEVEL.findall(name) for name in contents.column_names or ())
            names = [LEVEL_JOINER.join(map("".join, found)) for found in levels]
            contents = replace(contents, column_names=names)
        if index and not stored and not contents.row_names:  # a range is kept as its ends
            numbers = range(index[0]["start"], index[0]["stop"], index[0]["step"])
            if len(numbers) == table.num_rows and (numbers.start, numbers.step) != (0, 1):
                contents = replace(contents, row_names=list(map(str, numbers)))
    except (pa.ArrowException, OSError, ValueError, KeyError, TypeError, AttributeError) as error:
        raise source.refusal(
            f"is not a whole Parquet table of numbers and names ({quoted(error)}). "
            "Save and upload it again."
        ) from None
    return contents


def _load(source: Source) -> Any:
    import pyarrow.parquet as pq

    with source.open() as stream:
        about = pq.read_metadata(stream)
        groups = [about.row_group(number) for number in range(about.num_row_groups)]
        source.admit_unzipped(sum(group.total_byte_size for group in groups))
        columns = [group.column(k) for group in groups for k in range(about.num_columns)]
        source.reserve(BYTES_PER_ENTRY / 2 * sum(one.num_values for one in columns), "its cells")
        # As a dictionary, a long label takes no more room for being repeated.
        texts = sorted({one.path_in_schema for one in columns if one.physical_type == "BYTE_ARRAY"})
        return pq.ParquetFile(stream, metadata=about, read_dictionary=texts).read(use_threads=False)


def _is_text(column: Any) -> bool:
    kind = getattr(column.type, "value_type", column.type)
    return "string" in str(kind)


def _holds_edges(source: Source, table: Any, index: list[str], role: str) -> bool:
    if role == "vector":
        return False
    names = [name for name in table.column_names if name not in index]
    ends = edge_columns.named_ends(table.column_names)
    texts = sum(_is_text(table[name]) for name in names)
    if role != "graph":
        return bool(source.hints.weight or (ends and ends.sure and texts >= 2))
    square = table.num_rows == len(names) - texts
    if source.hints.weight or not square or (ends and ends.sure and not index):
        return True
    if len(names) in (2, 3) and not index and not texts and names[0] != "0":
        raise source.refusal(
            f"its {len(names)} × {len(names)} numbers could be a matrix or a list of edges. Name "
            "the columns of edges `source` and `target`, or give a matrix row names."
        )
    return texts >= 2


def _edges(source: Source, table: Any) -> MatrixContents:
    import pyarrow as pa

    example = [str(column[0].as_py()) for column in table.columns]
    columns = edge_columns.choose(source, table.column_names, example)
    ends = [_filled(source, table, place) for place in (columns.start, columns.end)]
    if all(pa.types.is_signed_integer(column.type) for column in ends):
        edges = graph.between_numbers(*(_numbers(column, "int64") for column in ends))
    else:
        coded = pa.dictionary(pa.int32(), pa.string())
        starts, stops = (
            (column if _is_text(column) else column.cast(pa.string())).cast(coded).chunks
            for column in ends
        )
        edges = graph.between_labels(source, *graph.encoded(starts, stops))
    if columns.weight is not None:
        edges = replace(edges, weights=_values(source, table, columns.weight))
    if columns.direction is not None:
        kinds = table.column(columns.direction).to_pylist()
        edges = replace(edges, both_ways=np.array([str(k).lower() == "undirected" for k in kinds]))
    return graph.contents_of(source, edges)


def _matrix(source: Source, table: Any, index: list[str], role: str) -> MatrixContents:
    names = table.column_names
    # pandas stores the old row numbers of a table that was filtered or sorted; they are its names.
    levels = [k for k, name in enumerate(names) if name not in index and _is_text(table.column(k))]
    free = [k for k, name in enumerate(names) if name not in index]
    if not levels and len(free) > 1 and names_a_column_of_names(names[free[0]]):
        levels = free[:1]
    levels = levels or [names.index(name) for name in index]
    places = [k for k in free if k not in levels]
    if not places:
        raise source.refusal("has no column of numbers. Upload the table with its values.")
    reserve_matrix(source, table.num_rows, len(places), table.num_rows * len(places))
    values = np.column_stack([_values(source, table, place) for place in places])
    labels = [map(str, _filled(source, table, place).to_pylist()) for place in levels]
    headings = ", ".join(names[place] for place in levels)
    source.note(f"row names in {quoted(headings)}" if levels else "no row names")
    return MatrixContents(
        csr_array(values),
        column_names=[names[place] for place in places],
        row_names=joined(zip(*labels, strict=True)) or None,
    )


def _filled(source: Source, table: Any, place: int) -> Any:
    column = table.column(place)
    if column.null_count:
        row = column.is_null().to_pylist().index(True)
        raise source.refusal(
            f"the column {quoted(table.column_names[place])} is empty in row {row} (counted "
            "from 0). Fill it, with 0 if it means zero."
        )
    return column


def _values(source: Source, table: Any, place: int) -> Array:
    import pyarrow.types as types

    column = _filled(source, table, place)
    kinds = (types.is_integer, types.is_floating, types.is_decimal, types.is_boolean)
    if not any(is_kind(column.type) for is_kind in kinds):
        raise source.refusal(
            f"the column {quoted(table.column_names[place])} does not hold numbers. "
            "Convert or remove it."
        )
    return _numbers(column, "double")


def _numbers(column: Any, alias: str) -> Array:
    chunks = column.cast(alias, safe=False).chunks
    return np.concatenate([as_numpy(chunk) for chunk in chunks if len(chunk)])
