"""The labels of pandas objects, which travel with their values for the service to match."""

from collections.abc import Iterable
from typing import Any

from manywalks_client.errors import invalid

Labels = list[str] | None


def is_table(value: object) -> bool:
    """Whether it is a pandas DataFrame or Series."""
    return hasattr(value, "iloc")


def as_names(labels: Iterable[Any], pointer: str) -> list[str]:
    names = [str(label) for label in labels]
    seen: set[str] = set()
    for name in names:
        if name in seen:
            raise invalid(pointer, f"has the label {name!r} twice; give each its own")
        seen.add(name)
    return names


def labels_of(axis: Any, pointer: str) -> Labels:
    """None for pandas' own 0, 1, 2, …, and for row numbers that repeat, as after `concat`."""
    if axis.dtype.kind in "iu" and (list(axis) == list(range(len(axis))) or not axis.is_unique):
        return None
    if axis.nlevels > 1:
        return as_names((" ".join(map(str, label)) for label in axis), pointer)
    return as_names(axis, pointer)


def axes_of(table: Any, pointer: str) -> tuple[Labels, Labels]:
    """The labels of a DataFrame's rows and columns."""
    rows, columns = labels_of(table.index, pointer), labels_of(table.columns, pointer)
    if (rows is None) != (columns is None) and set(table.index) == set(table.columns):
        return as_names(table.index, pointer), as_names(table.columns, pointer)
    return rows, columns


def column_names(*tables: Any) -> Labels:
    """The columns of the DataFrames among `tables` that name them, in order of first use."""
    found = [list(table.columns) for table in tables if is_table(table) and table.ndim == 2]
    named = [names for names in found if all(isinstance(name, str) for name in names)]
    if any(set(names).isdisjoint(named[0]) for names in named):
        raise invalid("/problem", "the tables have no column in common; name them alike")
    return max(named, key=len) if named else None
