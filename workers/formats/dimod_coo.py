"""dimod's COO text: `# vartype=BINARY` or `SPIN`, then `i j bias` with integer labels."""

import numpy as np

from workers.formats.contents import QuadraticContents, Vartype
from workers.formats.numbers import LARGEST_EXACT, scan, to_number
from workers.formats.sparse import quadratic_model, reserve_model
from workers.formats.text import Line, Text

VARTYPE = rb'^[ \t"]*#.*?vartype[ \t]*[:=][ \t]*(?:Vartype\.)?(BINARY|SPIN)\b'


def read(text: Text) -> QuadraticContents:
    declared = text.find(VARTYPE)
    if not declared:
        raise text.refusal(
            "does not say whether its variables are bits or spins. Add the first line "
            "`# vartype=BINARY` or `# vartype=SPIN`, as `dimod.serialization.coo.dump` does "
            "with `vartype_header=True`.",
            1,
        )
    vartype: Vartype = "spin" if declared[1].lower() == b"spin" else "binary"
    # With no count to check against, a first line with a mistyped label must not pass for a title.
    entries = (line for line in text.lines(comments="#%") if _is_entry(line))
    first = next(entries, None)
    if first is None:
        raise text.refusal("has no entries. Write `i j bias` on each line.")
    numbers = scan(text, first.start).require_finite()
    table = numbers.table(3, "two variables and a bias")
    ends = numbers.pairs(table, LARGEST_EXACT, 0)
    labels = np.unique(ends)
    reserve_model(text.source, len(labels), len(table))
    row, column = np.searchsorted(labels, ends)
    return quadratic_model(
        text.source,
        (row, column, table[:, 2]),
        list(map(str, labels.tolist())),
        f"dimod COO: {vartype} variables, each entry counted once",
        vartype=vartype,
    )


def _is_entry(line: Line) -> bool:
    return 2 * sum(to_number(field) is not None for field in line.fields) > len(line.fields)
