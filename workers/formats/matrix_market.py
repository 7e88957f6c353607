"""Matrix Market: a banner, a size line, then coordinates or a dense array by columns."""

import numpy as np
from scipy.sparse import csr_array

from schemas.errors import Refusal
from workers.formats.contents import MatrixContents
from workers.formats.numbers import Numbers, counts, first_numeric, scan
from workers.formats.source import quoted
from workers.formats.sparse import COMPLEX_ADVICE, NotFinite, canonical, mirrored, reserve_matrix
from workers.formats.text import Line, Text

BANNER = rb'^[ \t"]*%+[ \t]*MatrixMarket'

_FIELDS = ("real", "double", "integer", "unsigned-integer", "pattern", "complex")
# What the mirror image of an entry is multiplied by. A real Hermitian matrix is symmetric.
_SIGNS = {"general": 0, "symmetric": 1, "hermitian": 1, "skew-symmetric": -1}


def read(text: Text) -> MatrixContents:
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
    start = first.start if first else header.end
    numbers = scan(text, start, one_per_line=layout == "array")
    if layout == "coordinate":
        numbers.require_count(len(numbers), entries, "entries", header)
        matrix = _coordinates(numbers, rows, columns, field == "pattern")
    else:
        numbers.require_count(len(numbers.values), entries, "values", header)
        matrix = _array(numbers, rows, columns, sign)
    try:
        numbers.require_finite()
    except Refusal as refusal:
        raise NotFinite(refusal, matrix) from None
    if field.endswith("integer") and (matrix.data != np.rint(matrix.data)).any():
        text.warn("not_integers", "the header says integer, but fractions occur and were kept.")
    return MatrixContents(mirrored(text.source, matrix, sign) if sign else matrix)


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


def _coordinates(numbers: Numbers, rows: int, columns: int, pattern: bool) -> csr_array:
    if pattern:
        table = numbers.table(2, "row and column, as the banner says pattern")
    else:
        table = numbers.table(3, "row, column and value")
    row = numbers.indices(table[:, 0], rows, 1, "row")
    column = numbers.indices(table[:, 1], columns, 1, "column")
    value = np.ones(len(table)) if pattern else np.ascontiguousarray(table[:, 2])
    matrix = canonical(row, column, value, (rows, columns))
    if matrix.nnz < np.count_nonzero(value):
        numbers.text.warn("duplicate_entries", "entries listed at the same place were added.")
    return matrix


def _array(numbers: Numbers, rows: int, columns: int, sign: int) -> csr_array:
    if min(rows, columns) > 1:
        # Several values to a line would suggest rows, where the format means columns.
        numbers.table(1, "an array lists one value a line, column after column")
    if sign:
        column, row = np.triu_indices(rows, 1 if sign < 0 else 0)
    else:
        column, row = np.divmod(np.arange(rows * columns), max(rows, 1))
    return canonical(row, column, numbers.values, (rows, columns))
