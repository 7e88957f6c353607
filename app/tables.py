"""A stored array as CSV, JSON or Parquet, a block of rows at a time."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from math import prod
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
from numpy.typing import NDArray

from workers.broker.records import Table
from workers.broker.storage import Storage

TEXT_BLOCK_VALUES = 2**17
ROW_GROUP_VALUES = 2**19

# The default pool keeps what it frees.
pa.set_memory_pool(pa.system_memory_pool())

_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r\n]")
_NUMBER = re.compile(r"[+-]?[0-9]+(\.[0-9]+)?")


def as_text(cell: str) -> str:
    """A spreadsheet runs a cell that begins like a formula, unless an apostrophe comes first."""
    return f"'{cell}" if _FORMULA.match(cell) and not _NUMBER.fullmatch(cell) else cell


@dataclass
class StoredArray:
    storage: Storage
    key: str
    name: str
    table: Table

    @property
    def dtype(self) -> np.dtype[Any]:
        return np.dtype("uint8" if self.table.dtype == "bool" else self.table.dtype)

    def blocks(self, width: int, values: int, every: int = 1) -> Iterator[tuple[int, NDArray[Any]]]:
        """The elements as rows of `width`, about `values` at a time, each with its first row."""
        dtype, rows = self.dtype, prod(self.table.shape) // max(1, width)
        step, row_bytes = max(1, values // max(1, width)), width * dtype.itemsize
        for first in range(0, rows, step * every):
            count = min(step, rows - first)
            data = self.storage.get(
                self.key, self.table.offset + first * row_bytes, count * row_bytes
            )
            yield (
                first,
                np.frombuffer(data, dtype).reshape(count, width),
            )

    @property
    def row_shape(self) -> list[int]:
        return self.table.shape[: len(self.table.row_axes)]

    @property
    def row_names(self) -> list[str] | None:
        """A vector over named variables reads best with a name on each row."""
        return self.table.names if len(self.table.shape) == 1 else None

    def columns(self) -> list[str]:
        if len(self.table.shape) <= len(self.table.row_axes):
            return [self.name]
        width = prod(self.table.shape[len(self.table.row_axes) :])
        return self.table.names or [f"{self.name}_{index}" for index in range(width)]

    def leading_columns(self, index: bool) -> list[str]:
        """The columns before the values, renamed if a variable has taken their name."""
        wanted = (self.table.row_axes if index else []) + (["name"] if self.row_names else [])
        taken = set(self.columns())
        while taken & set(wanted):
            wanted = [f"_{name}" for name in wanted]
        return wanted

    def indices(self, first: int, count: int) -> tuple[NDArray[Any], ...]:
        return np.unravel_index(np.arange(first, first + count), self.row_shape)


# Arrow's own constructors import pandas wherever it is installed, which costs the API 50 MB.
def _numbers(values: NDArray[Any], valid: NDArray[Any] | None = None) -> Any:
    bitmap = None if valid is None else pa.py_buffer(np.packbits(valid, bitorder="little"))
    data = pa.py_buffer(np.ascontiguousarray(values))
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), [bitmap, data])


def _texts(*texts: str) -> Any:
    encoded = [text.encode() for text in texts]
    ends = pa.py_buffer(np.cumsum([0, *map(len, encoded)], dtype=np.int32))
    return pa.StringArray.from_buffers(len(texts), ends, pa.py_buffer(b"".join(encoded)))


def _joined(cells: Any, width: int, separator: str) -> Any:
    offsets = _numbers(np.arange(0, len(cells) + 1, width, dtype=np.int32))
    return pc.binary_join(pa.ListArray.from_arrays(offsets, cells), _texts(separator)[0])


def _lines(block: NDArray[Any], undefined: str | None = None) -> Any:
    """Each row as numbers between commas, with the fewest digits that read back exactly."""
    flat = block.reshape(-1)
    cells = _numbers(flat, None if undefined is None else np.isfinite(flat)).cast(pa.string())
    return _joined(cells.fill_null(_texts(undefined or "")[0]), block.shape[1], ",")


def _csv_line(cells: list[str]) -> str:
    text = io.StringIO()
    # Quoted whenever any separator occurs, since a spreadsheet may split at semicolons or tabs.
    risky = any(mark in cell for cell in cells for mark in ";\t")
    csv.writer(text, quoting=csv.QUOTE_ALL if risky else csv.QUOTE_MINIMAL).writerow(
        map(as_text, cells)
    )
    return text.getvalue().removesuffix("\r\n")


def as_csv(array: StoredArray, index: bool) -> Iterator[bytes]:
    columns = array.columns()
    yield (_csv_line(array.leading_columns(index) + columns) + "\n").encode()
    for first, block in array.blocks(len(columns), TEXT_BLOCK_VALUES):
        parts = [_lines(np.column_stack(array.indices(first, len(block))))] if index else []
        if names := array.row_names:
            parts.append(_texts(*(_csv_line([name]) for name in names[first : first + len(block)])))
        lines = pc.binary_join_element_wise(*parts, _lines(block), _texts(",")[0])
        yield _joined(lines, len(lines), "\n")[0].as_buffer().to_pybytes() + b"\n"


def as_json(array: StoredArray) -> Iterator[bytes]:
    """Nested lists in the array's own shape."""
    shape = array.table.shape
    if prod(shape) == 0:
        yield str(np.empty(shape).tolist()).encode()
        return
    width, outer = (shape[-1], shape[:-1]) if len(shape) > 1 else (1, [])
    yield b"[" * len(shape)
    for first, block in array.blocks(width, TEXT_BLOCK_VALUES):
        rows = np.arange(first, first + len(block))
        closed = sum((rows % prod(outer[axis + 1 :]) == 0 for axis in range(len(outer))), 0 * rows)
        marks = _texts(*("]" * depth + "," + "[" * depth for depth in range(len(shape))), "")
        before = marks.take(_numbers(np.where(rows == 0, len(shape), closed)))
        lines = pc.binary_join_element_wise(before, _lines(block, "null"), _texts("")[0])
        yield _joined(lines, len(lines), "")[0].as_buffer().to_pybytes()
    yield b"]" * len(shape)


def as_parquet(array: StoredArray, index: bool) -> Iterator[bytes]:
    columns, sink = array.columns(), io.BytesIO()

    def table(first: int, block: NDArray[Any]) -> Any:
        leading = list(map(_numbers, array.indices(first, len(block)))) if index else []
        if array.row_names:
            leading.append(_texts(*array.row_names[first : first + len(block)]))
        values = list(map(_numbers, block.T))
        return pa.Table.from_arrays(leading + values, names=array.leading_columns(index) + columns)

    def drain() -> bytes:
        data = sink.getvalue()
        sink.seek(0)
        sink.truncate()
        return data

    schema = table(0, np.empty((0, len(columns)), array.dtype)).schema
    with pq.ParquetWriter(sink, schema, use_dictionary=False, write_statistics=False) as writer:
        for first, block in array.blocks(len(columns), ROW_GROUP_VALUES):
            writer.write_table(table(first, block))
            yield drain()
    yield drain()
