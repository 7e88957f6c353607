"""`n m`, then m lines `i j w` from 1: a G-set graph, QUBO triplets or an OR-Library QUBO."""

import numpy as np
from scipy.sparse import triu

from workers.arrays import Array
from workers.formats.contents import CutContents, QuadraticContents
from workers.formats.numbers import counts, first_numeric, scan
from workers.formats.sparse import (
    canonical,
    mirrored,
    numbered,
    quadratic_model,
    require_finite,
    reserve_model,
)
from workers.formats.text import Line, Text

Entries = tuple[Array, Array, Array]


def read_graph(text: Text) -> CutContents:
    (row, column, weight), names = _entries(text, _opening(text), weighted=False)
    if loops := int((row == column).sum()):
        text.warn(
            "self_loops",
            f"{loops} edges from a node to itself are never cut and were left out. "
            "If they are a QUBO's diagonal, set `format` to `triplets` or `orlib`.",
        )
    listed = require_finite(text.source, canonical(row, column, weight, (len(names), len(names))))
    edges = triu(mirrored(text.source, listed), 1, format="csr")
    return CutContents(edges, names, "G-set graph: each edge counted once")


def read_triplets(text: Text) -> QuadraticContents:
    entries, names = _entries(text, _opening(text))
    return quadratic_model(text.source, entries, names, "QUBO triplets: each entry counted once")


def read_orlib(text: Text) -> QuadraticContents:
    """OR-Library's own files open with a number of problems; the first of them is read."""
    header, problems = _opening(text), 1
    if len(header.fields) == 1:
        (problems,) = counts(text, header, "problems")
        header = _opening(text, header.end)
    (row, column, weight), names = _entries(text, header, more=problems > 1)
    listed = canonical(row, column, weight, (len(names), len(names)))
    whole = mirrored(text.source, listed).tocoo()
    read_as = "OR-Library QUBO: one triangle, off-diagonal entries counted twice"
    if problems > 1:
        read_as += f"; problem 1 of {problems}"
        text.warn(
            "several_problems",
            f"holds {problems} problems; the first is read. For another, upload it on its own.",
        )
    return quadratic_model(text.source, (whole.row, whole.col, whole.data), names, read_as)


def _opening(text: Text, start: int = 0) -> Line:
    line = first_numeric(text, start)
    if line is None:
        raise text.refusal("has no line `variables entries`. Check the file and its `format`.")
    return line


def _entries(
    text: Text, header: Line, weighted: bool = True, more: bool = False
) -> tuple[Entries, list[str]]:
    size, declared = counts(text, header, "variables entries")
    reserve_model(text.source, size, 2 * declared)
    if not size:
        raise text.refusal("declares no variables. Correct the count.", header.number)
    first = first_numeric(text, header.end)
    numbers = scan(text, first.start if first else header.end).require_finite()
    if more and (following := np.flatnonzero(numbers.widths == 2)).size:
        numbers = numbers.part(0, int(following[0]))
    numbers.require_count(len(numbers), declared, "entries", header)
    if not weighted and declared and (numbers.widths == 2).all():
        table = np.column_stack([numbers.table(2, ""), np.ones(declared)])
    else:
        table = numbers.table(3, "two variables and a weight")
    base = 0 if (table[:, :2] == 0).any() and table[:, :2].max() < size else 1
    if not base:
        text.warn("counted_from_zero", "its variables are numbered from 0, and were read so.")
    row, column = numbers.pairs(table, size, base)
    return (row, column, table[:, 2]), numbered(size, base)
