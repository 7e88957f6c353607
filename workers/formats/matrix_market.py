"""Matrix Market: a banner, a size line, then coordinates or a dense array by columns."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from schemas.errors import Refusal
from workers.arrays import Array
from workers.formats import clean
from workers.formats.cells import WHITE_SPACE
from workers.formats.contents import MatrixContents
from workers.formats.numbers import counts, first_numeric, scan
from workers.formats.source import quoted
from workers.formats.sparse import (
    COMPLEX_ADVICE,
    NotFinite,
    canonical,
    from_listing,
    mirrored,
    reserve_matrix,
)
from workers.formats.text import Line, Text

BANNER = rb'^[ \t"]*%+[ \t]*MatrixMarket'

_FIELDS = ("real", "double", "integer", "unsigned-integer", "pattern", "complex")
# What the mirror image of an entry is multiplied by. A real Hermitian matrix is symmetric.
_SIGNS = {"general": 0, "symmetric": 1, "hermitian": 1, "skew-symmetric": -1}


@dataclass(frozen=True)
class _Header:
    line: Line
    first: Line | None
    """The first entry."""
    shape: tuple[int, int]
    entries: int
    dense: bool
    field: str
    sign: int


def read(text: Text) -> MatrixContents:
    header = _header(text)
    try:
        matrix = _streamed(text, header)
    except clean.Irregular:
        text = text.whole()
        matrix = _scanned(text, _header(text))
    if header.field.endswith("integer") and (matrix.data != np.rint(matrix.data)).any():
        text.warn("not_integers", "the header says integer, but fractions occur and were kept.")
    return MatrixContents(mirrored(text.source, matrix, header.sign) if header.sign else matrix)


def _header(text: Text) -> _Header:
    banner, layout, field, sign = _banner(text)
    header = first_numeric(text, banner.end)
    if header is None:
        raise text.refusal("has no size line after its banner. It may be cut short.")
    if layout == "coordinate":
        rows, columns, entries = counts(text, header, "rows columns entries")
    else:
        rows, columns = counts(text, header, "rows columns")
        entries = rows * (rows + sign) // 2 if sign else rows * columns
    if sign and rows != columns:
        raise text.refusal(
            f"a {rows} × {columns} matrix cannot be symmetric. Correct the size or the banner.",
            header.number,
        )
    reserve_matrix(text.source, rows, columns, entries * (2 if sign else 1))
    first = first_numeric(text, header.end) if entries else None
    return _Header(header, first, (rows, columns), entries, layout == "array", field, sign)


def _streamed(text: Text, header: _Header) -> csr_array:
    if header.first is None or max(header.shape) >= 2**31:
        raise clean.Irregular
    types = ["int32", "int32"] * (not header.dense) + ["double"] * (header.field != "pattern")
    columns = [np.empty(header.entries, alias) for alias in types]
    count = 0
    for batch in clean.batches(text, header.first, WHITE_SPACE, len(types), dict(enumerate(types))):
        start, count = count, count + len(batch[0])
        if count > header.entries:
            raise clean.Irregular
        for place, piece in enumerate(batch):
            part = columns[place][start:count]
            part[:] = piece
            if types[place] == "double":
                fits = np.isfinite(part).all()
            else:
                fits = 1 <= part.min() <= part.max() <= header.shape[place]
                part -= 1
            if not fits:
                raise clean.Irregular
    if count < header.entries:
        raise clean.Irregular
    return _array(header, *columns) if header.dense else _coordinates(text, header, *columns)


def _scanned(text: Text, header: _Header) -> csr_array:
    start = header.first.start if header.first else header.line.end
    numbers = scan(text, start, one_per_line=header.dense)
    if header.dense:
        numbers.require_count(len(numbers.values), header.entries, "values", header.line)
        if min(header.shape) > 1:
            # Several values to a line would suggest rows, where the format means columns.
            numbers.table(1, "an array lists one value a line, column after column")
        matrix = _array(header, numbers.values)
    else:
        numbers.require_count(len(numbers), header.entries, "entries", header.line)
        if header.field == "pattern":
            table = numbers.table(2, "row and column, as the banner says pattern")
        else:
            table = numbers.table(3, "row, column and value")
        row = numbers.indices(table[:, 0], header.shape[0], 1, "row")
        column = numbers.indices(table[:, 1], header.shape[1], 1, "column")
        matrix = _coordinates(text, header, row, column, *table.T[2:])
    try:
        numbers.require_finite()
    except Refusal as refusal:
        raise NotFinite(refusal, matrix) from None
    return matrix


def _banner(text: Text) -> tuple[Line, str, str, int]:
    line = None
    if text.find(BANNER):
        opening = (line for line in text.lines() if line.fields[0].startswith("%"))
        line = next((line for line in opening if "matrixmarket" in line.text.lower()), None)
    if line is None:
        raise text.refusal(
            "has no Matrix Market banner, so its symmetry is unknown. Add the first line "
            "`%%MatrixMarket matrix coordinate real general`, or end it in `symmetric` if only "
            "one triangle is listed. If it is a plain table, set `format` to `csv`.",
            1,
        )
    words = " ".join(line.fields).lower().split("matrixmarket", 1)[1].split()
    if (
        len(words) != 4
        or words[0] != "matrix"
        or words[1] not in ("coordinate", "array")
        or words[2] not in _FIELDS
        or words[3] not in _SIGNS
        or words[1:3] == ["array", "pattern"]
    ):
        raise text.refusal(
            f"the banner {quoted(line.text)} is not understood. Write `%%MatrixMarket matrix`, "
            "then coordinate or array; real, integer or pattern; general, symmetric or "
            "skew-symmetric.",
            line.number,
        )
    if words[2] == "complex":
        raise text.refusal(COMPLEX_ADVICE, line.number)
    return line, words[1], words[2], _SIGNS[words[3]]


def _coordinates(
    text: Text, header: _Header, row: Array, column: Array, value: Array | None = None
) -> csr_array:
    value = np.ones(len(row)) if value is None else value
    listed = len(value) if value.all() else np.count_nonzero(value)
    matrix = from_listing(row, column, value, header.shape)
    if matrix.nnz < listed:
        text.warn("duplicate_entries", "entries listed at the same place were added.")
    return matrix


def _array(header: _Header, values: Array) -> csr_array:
    if not header.sign:
        return csr_array(values.reshape(header.shape, order="F"))
    column, row = np.triu_indices(header.shape[0], 1 if header.sign < 0 else 0)
    return canonical(row, column, values, header.shape)
