"""Large, regular text, parsed by Arrow as it streams from the disk.

Arrow takes a cell only if all of it is a number of the type asked for. Whatever it will not
take raises `Irregular`, and the slower readers then read it or say what is wrong.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice
from typing import IO, Any

import numpy as np

from workers.arrays import Array
from workers.formats.cells import WHITE_SPACE
from workers.formats.numbers import arrow_values
from workers.formats.text import Line, Text

LEAST_BYTES = 1 << 18  # a smaller file is read sooner than Arrow is imported
BLOCK_BYTES = 1 << 18  # work arrays stay in the cache, and the allocator reuses their pages

_MARK = re.compile(rb"^[ \t]*[#%]", re.MULTILINE)
_COMMENT_LINE = re.compile(rb"^[#%](?![^\s\d#%]).*", re.MULTILINE)  # but not #N/A or #rust


class Irregular(Exception):
    """The text needs a closer look."""


def batches(
    text: Text,
    first: Line,
    separator: str,
    width: int,
    types: dict[int, str],
    screen: Callable[[bytes], None] = lambda block: None,
) -> Iterator[list[Any]]:
    """From line `first` on, the columns in `types`, a block at a time.

    Numbers are NumPy arrays, and text stays with Arrow. `screen` sees each block, and may raise
    `Irregular`.
    """
    if text.source.size < LEAST_BYTES:
        raise Irregular
    import pyarrow as pa
    from pyarrow import csv

    pa.enable_signal_handlers(False)
    names = [str(column) for column in range(width)]
    wanted = {names[column]: pa.type_for_alias(alias) for column, alias in types.items()}
    numeric = "string" not in types.values()
    textual = not numeric or len(types) < width
    quoting = textual or '"' in first.text
    converting = csv.ConvertOptions(
        column_types=wanted, include_columns=list(wanted), null_values=[]
    )

    def parse(block: bytes, delimiter: str) -> list[Any]:
        if not quoting and b"\r" not in block:
            with suppress(ValueError):
                return _bare_numbers(block, delimiter, types)
        reading = csv.ReadOptions(column_names=names, use_threads=False, block_size=len(block) + 1)
        parsing = csv.ParseOptions(delimiter=delimiter, quote_char='"' if quoting else False)
        table = csv.read_csv(pa.BufferReader(block), reading, parsing, converting)
        columns = [column.combine_chunks() for column in table.columns if len(column)]
        return [each if each.type == pa.string() else as_numpy(each) for each in columns]

    def convert(block: bytes) -> list[Any]:
        screen(block)
        if numeric and (b"x" in block or b"X" in block):  # Arrow would take 0x1F for a number
            block = _COMMENT_LINE.sub(b"", block)
            if b"x" in block.lower():
                raise Irregular
        # Where a cell may be text, a comment could pass for data, and data for a comment.
        if textual and (
            b"\x00" in block or ((b"#" in block or b"%" in block) and _MARK.search(block))
        ):
            raise Irregular
        spaced = separator == WHITE_SPACE
        try:
            return parse(block, "\t" if spaced and "\t" in first.text else separator)
        except pa.ArrowInvalid:
            if b'"' in block:
                raise
            block = _COMMENT_LINE.sub(b"", block) + b"\n"
            return parse(_single_spaced(block) if spaced else block, separator)

    context = text.source.context
    with text.open_at(first) as stream:
        blocks = _blocks(stream)
        try:
            while some := list(islice(blocks, context.threads)):
                yield from filter(None, context.map(convert, some))
        except pa.ArrowInvalid:
            raise Irregular from None


def _bare_numbers(block: bytes, delimiter: str, types: dict[int, str]) -> list[Array]:
    """Lines of nothing but numbers and single delimiters, or ValueError.

    NumPy finds their cells in a third of the time that Arrow's CSV reader takes.
    """
    characters, width = np.frombuffer(block, np.uint8), len(types)
    ends = np.flatnonzero((characters == ord(delimiter)) | (characters == ord("\n")))
    expected = f"{delimiter * (width - 1)}\n".encode() * (len(ends) // width)
    if not block.endswith(b"\n") or characters.take(ends).tobytes() != expected:
        raise ValueError
    starts = np.append(0, ends[:-1] + 1)
    return [
        arrow_values(block, np.column_stack([starts[k::width], ends[k::width]]).ravel(), alias)
        for k, alias in types.items()
    ]


def _blocks(stream: IO[bytes]) -> Iterator[bytes]:
    """Pieces of whole lines."""
    while block := stream.read(BLOCK_BYTES):
        rest = stream.readline(BLOCK_BYTES)
        if len(rest) == BLOCK_BYTES:
            raise Irregular
        yield block + rest


def as_numpy(column: Any) -> Array:
    """A view of an Arrow array of numbers without nulls. Arrow's own way imports pandas."""
    dtype = np.dtype({"double": "float64"}.get(str(column.type), str(column.type)))
    return np.frombuffer(column.buffers()[1], dtype, len(column), column.offset * dtype.itemsize)


def _single_spaced(block: bytes) -> bytes:
    block = b"\n" + block.replace(b"\t", b" ").replace(b"\r", b"\n")
    while b"  " in block:
        block = block.replace(b"  ", b" ")
    return block.replace(b" \n", b"\n").replace(b"\n ", b"\n")
