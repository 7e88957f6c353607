"""Labelled vectors and matrices, put in the order of a problem's names, or refused."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np
from scipy.sparse import csr_array

from schemas.errors import invalid_at
from workers.arrays import Array
from workers.context import Context
from workers.formats.contents import MatrixContents, VectorContents
from workers.formats.sparse import canonical, counts_up
from workers.names import Names

# What a name that is left out means. Zero is natural for a coefficient, a weight or a source;
# for a mean, a start or a limit it would be a guess.
Missing = Literal["zero", "refuse"]


def match_vector(
    given: VectorContents, names: Names, pointer: str, context: Context, missing: Missing = "refuse"
) -> Array:
    """One value for each name."""
    indices, values = match_entries(given, names, pointer, context, missing)
    vector = np.zeros(len(names))
    vector[indices] = values
    return vector


def match_entries(
    given: VectorContents, names: Names, pointer: str, context: Context, missing: Missing = "zero"
) -> tuple[Array, Array]:
    """The rising indices and the values of the entries that are not zero."""
    if given.names is None or given.ordered:
        places = _places(given.names, len(given.values), "entries", names, pointer, context)
    else:
        places = _by_label(given.names, names, pointer)
    _require_all(places, names, pointer, missing)
    kept = np.flatnonzero(given.values)
    kept = kept[np.argsort(places[kept], kind="stable")]
    return places[kept], given.values[kept]


def match_columns(
    given: MatrixContents, names: Names, pointer: str, context: Context, missing: Missing = "refuse"
) -> csr_array:
    """The matrix with one column for each name."""
    rows, columns = given.matrix.shape
    places = _places(given.column_names, columns, "columns", names, pointer, context)
    _require_all(places, names, pointer, missing)
    return _moved(given.matrix, np.arange(rows), places, (rows, len(names)))


def match_square(
    given: MatrixContents, names: Names, pointer: str, context: Context, missing: Missing = "refuse"
) -> csr_array:
    """The matrix with one row and one column for each name."""
    rows, columns = given.matrix.shape
    if rows != columns:
        raise invalid_at(pointer, f"is {rows} × {columns}, but must be square")
    given = aligned(given, pointer)
    places = _places(given.column_names, columns, "columns", names, pointer, context)
    _require_all(places, names, pointer, missing)
    return _moved(given.matrix, places, places, (len(names), len(names)))


def aligned(given: MatrixContents, pointer: str) -> MatrixContents:
    """A square matrix with its rows in the order of its columns, where both bear the same names.

    An axis without names takes those of the other. Rows named after other things stay as they are.
    """
    size, rows, columns = given.matrix.shape[0], given.row_names, given.column_names
    if size != given.matrix.shape[1] or rows is columns or rows == columns:
        return given
    same = bool(rows and columns and set(rows) == set(columns))
    if rows and columns and not same:  # then 0, 1, 2, … only numbers an axis
        rows, columns = (None if counts_up(axis) else axis for axis in (rows, columns))
    if not rows or not columns:
        return replace(given, row_names=rows or columns, column_names=columns or rows)
    bare_rows, bare_columns = list(map(_bare, rows)), list(map(_bare, columns))
    if set(bare_rows).isdisjoint(bare_columns):
        return given
    if bare_rows == bare_columns and len(set(bare_rows)) == size:  # no order is in doubt
        return replace(given, column_names=rows)
    places = _by_label(rows, Names(columns, size, "column for the row"), pointer)
    matrix = _moved(given.matrix, places, np.arange(size), (size, size))
    return replace(given, matrix=matrix, row_names=columns, reordered=True)


def _bare(label: str) -> str:
    """A label without its case and punctuation, which R and spreadsheets change in headers."""
    return re.sub(r"^X(?=\d)|[\W_]", "", label).casefold() or label


def _places(
    labels: Sequence[str] | None,
    count: int,
    noun: str,
    names: Names,
    pointer: str,
    context: Context,
) -> Array:
    """Where each of `count` entries or columns belongs."""
    if labels is not None and labels == names.labels:
        return np.arange(count)
    if labels is not None and not _stand_in_order(labels, names, pointer, context):
        return _by_label(labels, names, pointer)
    if count != len(names):
        raise invalid_at(
            pointer, f"has {count:,} {noun}, but needs {len(names):,}, one for each {names.noun}"
        )
    if not names.ordered:
        raise invalid_at(
            pointer,
            "has no labels, and the matrix has its rows and its columns in different orders, so "
            "either order could be meant; give it by name, or put both in one order",
        )
    return np.arange(count)


def _stand_in_order(labels: Sequence[str], names: Names, pointer: str, context: Context) -> bool:
    """Whether the labels only count the rows, or the problem has no names to match them with."""
    if len(labels) != len(names):
        return False
    known = sum(names.find(label) is not None for label in labels)
    if known == len(labels):
        return False
    if counts_up(labels):
        if known and not names.numbered:
            context.warn(
                "labels_unused",
                f"{pointer}: its labels {labels[0]} to {labels[-1]} were taken for row numbers, "
                f"since not each is the name of a {names.noun}. Entries were taken in order.",
            )
        return True
    if known or not names.numbered or any(label.isdigit() for label in labels):
        return False
    context.warn(
        "labels_unused",
        f"{pointer}: has labels such as {labels[0]!r}, but the problem has no names to match "
        "them with. Entries were taken in order.",
    )
    return True


def _by_label(labels: Sequence[str], names: Names, pointer: str) -> Array:
    places = names.indices(labels, pointer)
    distinct, counts = np.unique(places, return_counts=True)
    if len(distinct) < len(places):
        twice = names[int(distinct[counts.argmax()])]
        raise invalid_at(pointer, f"gives {twice!r} more than once; keep one of them")
    return places


def _require_all(places: Array, names: Names, pointer: str, missing: Missing) -> None:
    if missing == "refuse" and len(places) < len(names):
        absent = np.setdiff1d(np.arange(len(names)), places)
        others = f" and {len(absent) - 1:,} more" if len(absent) > 1 else ""
        raise invalid_at(
            pointer, f"leaves out {names[int(absent[0])]!r}{others}; give every {names.noun}"
        )


def _moved(matrix: csr_array, rows: Array, columns: Array, shape: tuple[int, int]) -> csr_array:
    """Entry (i, j) goes to (rows[i], columns[j])."""
    if shape == matrix.shape and all((np.diff(places) > 0).all() for places in (rows, columns)):
        return matrix
    entries = matrix.tocoo()
    return canonical(rows[entries.row], columns[entries.col], entries.data, shape)
