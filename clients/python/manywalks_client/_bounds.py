"""The forms that `bounds` comes in, as the list of pairs that a request takes."""

from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any

import numpy as np

from manywalks_client._labels import as_names, column_names, is_table, labels_of
from manywalks_client._matrices import is_path
from manywalks_client.errors import invalid


def in_order(problem: Mapping[str, Any]) -> dict[str, Any]:
    """The request takes `bounds` by position, so a table or a dictionary is matched here."""
    bounds: Any = problem.get("bounds")
    pointer = "/problem/bounds"
    if is_table(bounds) and bounds.ndim == 2:
        if bounds.shape[1] != 2:
            raise invalid(pointer, "should have a row for each variable, with its low and high")
        labels, pairs = labels_of(bounds.index, pointer), _low_first(bounds).to_numpy().tolist()
    elif isinstance(bounds, Mapping) or (is_table(bounds) and bounds.dtype.kind == "O"):
        by_name = dict(bounds)
        labels, pairs = as_names(by_name, pointer), list(by_name.values())
    else:
        return dict(problem)
    if labels is None:
        return {**problem, "bounds": pairs}
    field = "variables" if "variables" in problem else "names"
    names = problem.get(field)
    if names is None:
        names = column_names(problem.get("A_ub"), problem.get("A_eq")) or labels
    names, given = as_names(names, f"/problem/{field}"), dict(zip(labels, pairs, strict=True))
    for label in sorted(given.keys() - set(names)):
        nearest = "".join(f"; did you mean {one!r}?" for one in get_close_matches(label, names, 1))
        raise invalid(pointer, f"there is no variable {label!r}{nearest}")
    for name in sorted(set(names) - given.keys()):
        raise invalid(pointer, f"leaves out {name!r}; give every variable, with None for no bound")
    return {**problem, field: names, "bounds": [given[name] for name in names]}


def _low_first(bounds: Any) -> Any:
    first = str(bounds.columns[0]).lower()
    return bounds.iloc[:, ::-1] if first.startswith(("up", "ub", "hi", "max")) else bounds


def require_pairs(bounds: Any, pointer: str) -> None:
    if is_path(bounds):
        raise invalid(
            pointer, "cannot be a file; read it, and give a (low, high) for each variable"
        )
    if (
        isinstance(bounds, list | tuple)
        and len(bounds) == 2
        and all(np.ndim(side) == 1 and len(side) > 2 for side in bounds)
    ):
        raise invalid(
            pointer,
            "should be a (low, high) for each variable, not all lows and then all highs; "
            "give numpy.column_stack([lows, highs])",
        )


def as_pairs(value: Any) -> Any:
    """Pairs as `scipy.optimize.linprog` takes them, or a `scipy.optimize.Bounds`."""
    if hasattr(value, "lb"):
        value = np.column_stack(np.broadcast_arrays(value.lb, value.ub))
        value = value[0] if len(value) == 1 else value
    if not isinstance(value, list | tuple):
        value = np.asarray(value).tolist()
    if not isinstance(value, list | tuple):
        return value
    if any(isinstance(item, list | tuple | np.ndarray) for item in value):
        return [None if item is None else as_pairs(item) for item in value]
    if len(value) != 2:
        return value
    low, high = value
    return [None if low == -np.inf else low, None if high == np.inf else high]
