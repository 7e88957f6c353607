"""qbsolv: `p qubo topology variables diagonals couplers`, then `i j w` from 0, counted once."""

from workers.formats.contents import QuadraticContents
from workers.formats.numbers import counts, first_numeric, scan
from workers.formats.sparse import numbered, quadratic_model, reserve_model
from workers.formats.text import Line, Text

PROGRAM_LINE = rb'^[ \t"]*p[ \t,;"]+qubo\b'
_COMMENTS = "cC#%"


def read(text: Text) -> QuadraticContents:
    lines = text.lines(comments=_COMMENTS) if text.find(PROGRAM_LINE) else ()
    header = next(filter(_is_program_line, lines), None)
    first = first_numeric(text, comments=_COMMENTS)
    if header is None or (first and first.number < header.number):
        raise text.refusal(
            "has no line `p qubo 0 variables diagonals couplers` before its entries. "
            "Add one, or set `format` to the format that the file is in."
        )
    size, diagonals, couplers = counts(
        text, header, "variables diagonals couplers", header.fields[3:]
    )
    reserve_model(text.source, size, diagonals + couplers)
    numbers = scan(text, first.start if first else header.end, comments=_COMMENTS)
    numbers.require_finite().require_count(len(numbers), diagonals + couplers, "entries", header)
    table = numbers.table(3, "two variables and a weight")
    row, column = numbers.pairs(table, size, 0)
    if (found := int((row == column).sum())) != diagonals:
        text.warn(
            "miscounted",
            f"declares {diagonals} diagonal entries and has {found}; the total is right.",
            header.number,
        )
    read_as = "qbsolv QUBO: variables from 0, each entry counted once"
    return quadratic_model(text.source, (row, column, table[:, 2]), numbered(size, 0), read_as)


def _is_program_line(line: Line) -> bool:
    return [word.lower() for word in line.fields[:2]] == ["p", "qubo"]
