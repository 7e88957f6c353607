"""MATLAB's MAT-files of versions 5 to 7, decoded only as far as they are asked for.

SciPy reads them too, but decodes every annotation of a model, which takes ten times as long, and
allocates whatever sizes a file declares. The tests hold this reader to SciPy.
"""

import struct
import zlib
from collections.abc import Iterator
from math import prod

import numpy as np
from scipy.sparse import csr_array

from schemas.errors import Refusal
from workers.arrays import Array
from workers.formats.source import Source, quoted
from workers.formats.sparse import BYTES_PER_NAME, canonical, reserve_matrix

HEADER_BYTES = 128

# The types of a file's elements,
_NUMBERS = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8"}
_NUMBERS |= {12: "i8", 13: "u8", 16: "u1", 17: "u2", 18: "u4"}
_ARRAY, _COMPRESSED, _UTF8 = 14, 15, 16
# and the classes of its arrays.
_CELL, _STRUCT, _CHAR, _SPARSE, _DOUBLE, _OPAQUE = 1, 2, 4, 5, 6, 17
_DENSE = range(6, 16)
_COMPLEX_FLAG = 0x800

Element = tuple[int, memoryview]


def is_mat(source: Source) -> bool:
    return source.data.startswith(b"MATLAB ") and b"MAT-file" in source.data[:32]


def variables(source: Source) -> dict[str, "Value"]:
    """The variables that were saved, by name."""
    if source.data.startswith(b"MATLAB 7.3"):
        raise source.refusal(
            "is a MAT-file of version 7.3, which is not read. Load it in MATLAB, and save it "
            "again with `save(file, name, '-v7')`."
        )
    order = {b"IM": "<", b"MI": ">"}.get(source.data[HEADER_BYTES - 2 : HEADER_BYTES])
    if order is None:
        raise source.refusal("is not a whole MAT-file. Save it with `save(file, name, '-v7')`.")
    file, found = _File(source, order), {}
    for element in file.elements(memoryview(source.data)[HEADER_BYTES:]):
        value = Value(file, file.unzipped(element[1]) if element[0] == _COMPRESSED else element)
        if value.name:
            found[value.name] = value
    return found


class _File:
    def __init__(self, source: Source, order: str) -> None:
        self.source, self.order = source, order
        self._tag, self._unzipped = struct.Struct(order + "II"), 0

    def damaged(self) -> Refusal:
        return self.source.refusal("is a MAT-file that is cut short or damaged. Upload it again.")

    def elements(self, data: memoryview) -> Iterator[Element]:
        at = 0
        while at < len(data):
            if at + 8 > len(data):
                raise self.damaged()
            kind, size = self._tag.unpack_from(data, at)
            if kind >> 16:  # up to four bytes share their eight with a short tag
                yield kind & 0xFFFF, data[at + 4 : at + 4 + min(4, kind >> 16)]
                at += 8
                continue
            if at + 8 + size > len(data):
                raise self.damaged()
            yield kind, data[at + 8 : at + 8 + size]
            at += 8 + size + (0 if kind == _COMPRESSED else -size % 8)

    def unzipped(self, data: memoryview) -> Element:
        stream = zlib.decompressobj()
        try:
            kind, size = self._tag.unpack(stream.decompress(data, 8))
            self._unzipped += size
            self.source.admit_unzipped(self._unzipped)
            # Asking for more than is due takes the stream to its checksum.
            content = stream.decompress(stream.unconsumed_tail, size + 8)
        except (zlib.error, struct.error):
            raise self.damaged() from None
        if len(content) < size or not stream.eof:
            raise self.damaged()
        return kind, memoryview(content)[:size]

    def numbers(self, element: Element) -> Array:
        kind, data = element
        if kind not in _NUMBERS or len(data) % int(_NUMBERS[kind][1]):
            raise self.damaged()
        return np.frombuffer(data, self.order + _NUMBERS[kind])


class Value:
    """One MATLAB array. Each way to read it refuses an array of another class."""

    def __init__(self, file: _File, element: Element, name: str = "") -> None:
        self._file, self._data, self.name = file, element[1], name
        self._class, self._complex = _DOUBLE, False
        self.shape: tuple[int, ...] = (0, 0)
        if element[0] != _ARRAY:
            raise file.damaged()
        if not len(self._data):
            return
        flags, shape, own_name = self._parts(0, 3)
        word = self._integers(flags, 1)[0]
        self._class, self._complex = word & 0xFF, bool(word & _COMPLEX_FLAG)
        if self._class != _OPAQUE:
            self.shape = tuple(self._integers(shape, 2))
            self.name = name or bytes(own_name[1]).decode("latin-1")

    @property
    def size(self) -> int:
        return prod(self.shape)

    @property
    def is_empty(self) -> bool:
        return not self.size and self._class != _OPAQUE

    @property
    def is_struct(self) -> bool:
        return self._class == _STRUCT and self.size > 0

    @property
    def is_matrix(self) -> bool:
        return len(self.shape) == 2 and (self._class == _SPARSE or self._class in _DENSE)

    def fields(self) -> dict[str, "Value"]:
        """Those of a struct, or of the first in an array of them."""
        if not self.is_struct:
            raise self._is_not("a struct")
        length, listed = self._parts(3, 2)
        step, text = max(1, self._integers(length, 1)[0]), bytes(listed[1]).decode("latin-1")
        self._file.source.reserve(4 * BYTES_PER_NAME * len(text) / step, "the fields of a struct")
        names = [text[at : at + step].partition("\0")[0] for at in range(0, len(text), step)]
        parts = zip(names, self._parts(5, len(names)), strict=True)
        return {name: Value(self._file, part, name) for name, part in parts}

    def matrix(self) -> csr_array:
        if not self.is_matrix or self._complex:
            raise self._is_not("a matrix of real numbers")
        (rows, columns), source = self.shape, self._file.source
        reserve_matrix(source, rows, columns, 0)
        if not self.size:
            return csr_array((rows, columns))
        if self._class == _SPARSE:
            return self._sparse()
        values = self._file.numbers(self._parts(3, 1)[0])
        if len(values) != self.size:
            raise self._file.damaged()
        reserve_matrix(source, rows, columns, int(np.count_nonzero(values)))
        places = np.flatnonzero(values)
        return canonical(places % rows, places // rows, values[places], (rows, columns))

    def numbers(self) -> Array:
        """The entries of a row or a column."""
        if sorted(self.shape)[-2] > 1:
            raise self._is_not("a row or a column of numbers")
        return self.matrix().toarray().ravel()

    def texts(self) -> list[str]:
        """The text of each cell, or of each row of characters."""
        self._file.source.reserve(BYTES_PER_NAME * self.size, f"the text of {quoted(self.name)}")
        if self._class != _CELL:
            return self._rows()
        cells = [Value(self._file, part, self.name) for part in self._parts(3, self.size)]
        return ["".join(cell._rows()) for cell in cells]

    def _rows(self) -> list[str]:
        if self.is_empty:
            return []
        if self._class != _CHAR:
            raise self._is_not("text, or a cell array of text such as `cellstr` makes")
        element = self._parts(3, 1)[0]
        if element[0] == _UTF8:
            text = bytes(element[1]).decode(errors="replace")
        else:
            codes = self._file.numbers(element).astype("<u4")
            text = codes.tobytes().decode("utf-32-le", errors="replace")
        if len(text) < self.shape[0]:
            raise self._file.damaged()
        return [text[row :: self.shape[0]].rstrip() for row in range(self.shape[0])]

    def _sparse(self) -> csr_array:
        rows, columns = self.shape
        row, starts, values = map(self._file.numbers, self._parts(3, 3))
        whole = row.dtype.kind in "iu" and starts.dtype.kind in "iu"
        if not whole or len(starts) != columns + 1 or starts[0] != 0:
            raise self._file.damaged()
        counts, entries = np.diff(starts.astype(np.int64)), int(starts[-1])
        row = row[:entries]
        if counts.min() < 0 or entries > min(len(row), len(values)):
            raise self._file.damaged()
        if ((row < 0) | (row >= rows)).any():
            raise self._file.damaged()
        reserve_matrix(self._file.source, rows, columns, entries)
        column = np.repeat(np.arange(columns), counts.astype(np.int64))
        return canonical(row, column, values[:entries], (rows, columns))

    def _parts(self, skipped: int, count: int) -> list[Element]:
        numbered = zip(range(skipped + count), self._file.elements(self._data), strict=False)
        parts = [element for _, element in numbered][skipped:]
        if len(parts) < count:
            raise self._file.damaged()
        return parts

    def _integers(self, element: Element, least: int) -> list[int]:
        """Flags and sizes, which are 32-bit words. MATLAB allows 32 dimensions."""
        count = len(element[1]) // 4
        if not least <= count <= 32:
            raise self._file.damaged()
        return list(struct.unpack_from(f"{self._file.order}{count}I", element[1]))

    def _is_not(self, wanted: str) -> Refusal:
        return self._file.source.refusal(f"{quoted(self.name)} should be {wanted}. Correct it.")
