"""QPLIB, binary with linear constraints: ½·Σ q·xᵢ·xⱼ over the listed entries + b·x + constant."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, pairwise

import numpy as np
from scipy.sparse import csr_array

from schemas.pns import Sense
from workers.arrays import Array
from workers.formats.contents import LinearConstraints, QuadraticContents
from workers.formats.numbers import Numbers, counts, scan
from workers.formats.source import quoted
from workers.formats.sparse import (
    canonical,
    numbered,
    quadratic_model,
    require_distinct,
    reserve_model,
)
from workers.formats.text import Line, Text

TYPE_LINE = (
    rb'^[ \t"]*[LDCQ][CBMIG][NBLDCQ]\b.*\n(?:[ \t,;]*\n|[!%#].*\n){0,20}[ \t"]*m(?:in|ax)imi[sz]e\b'
)
_COMMENTS = "!%#"
_SENSES: dict[str, Sense] = {"minimi": "minimize", "maximi": "maximize"}


class Records:
    """The lines in order. Whatever follows a line's values is a remark."""

    def __init__(self, text: Text, lines: Iterator[Line]) -> None:
        self.text, self.lines = text, lines

    def line(self, what: str) -> Line:
        if (line := next(self.lines, None)) is None:
            raise self.text.cut_short(f"ends before {what}")
        return line

    def count(self, what: str) -> int:
        line = self.line(f"the number of {what}")
        return counts(self.text, line, "number_of_" + what.replace(" ", "_"), self._alone(line))[0]

    def value(self, what: str) -> float:
        line = self.line(what)
        word = line.text.split()[0].encode()
        end = self.text.data.index(word, line.start) + len(word)
        numbers = scan(self.text, line.start, end, one_per_line=True)
        self._alone(line)
        return float(numbers.table(1, what)[0, 0])

    def entries(self, what: str, width: int, finite: bool = True) -> tuple[Numbers, Array]:
        """A count, then that many lines of indices and a value."""
        count = self.count(what)
        reserve_model(self.text.source, 0, count)
        start = end = 0
        if count:
            first = last = self.line(f"its {count:,} {what}")
            for _ in range(count - 1):
                last = self.line(f"the last of its {count:,} {what}")
            start, end = first.start, last.end
        numbers = scan(self.text, start, end, comments=_COMMENTS)
        if finite:
            numbers.require_finite()
        return numbers, numbers.table(width, f"one of the {count:,} {what} declared")

    def vector(self, what: str, size: int, noun: str, finite: bool = True) -> Array:
        """A default, then the entries that differ from it."""
        vector = np.full(size, self.value(f"the default of the {what}"))
        numbers, table = self.entries(what, 2, finite)
        vector[numbers.indices(table[:, 0], size, 1, noun)] = table[:, 1]
        return vector

    def names(self, size: int, noun: str) -> list[str]:
        names = numbered(size, 1)
        for _ in range(self.count(f"{noun} names")):
            line = self.line(f"the last {noun} name")
            (index,) = counts(self.text, line, noun, line.fields[:1])
            words = line.text.split()
            if not 1 <= index <= size or len(words) < 2:
                raise self.text.refusal(
                    f"expected a {noun} from 1 to {size} and its name. Correct it.", line.number
                )
            names[index - 1] = words[1]
        return names

    def _alone(self, line: Line) -> list[str]:
        """A line's first word. A second number shows that a count further up is wrong."""
        words = line.text.split()
        if len(words) > 1 and words[1][0] in "+-.0123456789":
            raise self.text.refusal(
                f"expected one number, but found {quoted(line.text)}. Correct the count above.",
                line.number,
            )
        return line.fields[:1]


def read(text: Text) -> QuadraticContents:
    opening = list(islice(text.lines(comments=_COMMENTS), 10))
    headers = [(above, line) for above, line in pairwise(opening) if _sense(line)]
    if not text.find(TYPE_LINE) or not headers:
        raise text.refusal(
            "does not open as QPLIB does, with a name, a type such as QBN, and `minimize` or "
            "`maximize`, each on a line. Check the file and its `format`."
        )
    kind, goal = headers[-1]
    letters = kind.fields[0].upper()
    if letters[1:] not in ("BN", "BB", "BL"):
        fault = "quadratic constraints" if letters[1:2] == "B" else "variables that are not binary"
        raise text.refusal(
            f"type {quoted(letters)} has {fault}. Only types ending in BN, BB or BL are read: "
            "binary variables, with linear constraints or none.",
            kind.number,
        )
    records, constrained = Records(text, text.lines(goal.end, _COMMENTS)), letters[2] == "L"
    size = records.count("variables")
    count = records.count("constraints") if constrained else 0
    reserve_model(text.source, size + count, 0)
    row = column = np.empty(0, np.int64)
    quadratic = np.empty(0)
    if letters[0] != "L":
        numbers, table = records.entries("quadratic terms", 3)
        row, column = numbers.pairs(table, size, 1)
        quadratic = table[:, 2] / 2
    linear = records.vector("linear terms", size, "variable")
    offset = records.value("the objective's constant")
    rows = _rows(records, count, size) if constrained else None
    if not constrained:
        records.value("the value for infinity")
    for what in [
        "starting values",
        *constrained * ["starting multipliers"],
        "starting dual values",
    ]:
        records.value(f"the default of the {what}")
        records.entries(what, 2)
    each = np.arange(size)
    model = quadratic_model(
        text.source,
        (np.append(row, each), np.append(column, each), np.append(quadratic, linear)),
        require_distinct(text.source, records.names(size, "variable"), "variable name"),
        f"QPLIB {letters}: each quadratic entry counted half",
        offset=offset,
        sense=_sense(goal),
    )
    if rows is None:
        return model
    labels = [f"the constraint {quoted(name)}" for name in records.names(count, "constraint")]
    return replace(model, constraints=LinearConstraints(*rows, labels))


def _rows(records: Records, count: int, size: int) -> tuple[csr_array, Array, Array]:
    numbers, table = records.entries("terms of the constraints", 3)
    row = numbers.indices(table[:, 0], count, 1, "constraint")
    column = numbers.indices(table[:, 1], size, 1, "variable")
    infinity = records.value("the value for infinity")
    low = records.vector("left-hand sides", count, "constraint", finite=False)
    high = records.vector("right-hand sides", count, "constraint", finite=False)
    if np.isnan([low, high]).any():
        raise records.text.refusal("the limit of a constraint is not a number. Correct it.")
    low[low <= -infinity], high[high >= infinity] = -np.inf, np.inf
    return canonical(row, column, table[:, 2], (count, size)), low, high


def _sense(line: Line) -> Sense | None:
    return _SENSES.get(line.fields[0].lower()[:6])
