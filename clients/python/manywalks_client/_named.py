"""The fields of a request that go by name, from the forms that Python users have them in."""

import os
from typing import Any

import numpy as np

from manywalks_client._labels import as_names, is_table
from manywalks_client._matrices import is_mapping


def rows(value: Any) -> Any:
    return [row for _, row in value.iterrows()] if is_table(value) else value


def listed(value: Any) -> list[Any]:
    return [value] if is_mapping(value) else list(value)


def names(value: Any) -> list[str]:
    """One name stands for a list of it, and a COBRApy gene or reaction for its id."""
    one = isinstance(value, str) or not hasattr(value, "__iter__")
    return [str(getattr(name, "id", name)) for name in ([value] if one else value)]


def equally(nodes: Any) -> Any:
    """A node's name, or a list of names, as a dictionary of equal weights. A file's path stays."""
    # `Path` would raise for a name that is too long to be a file's.
    if isinstance(nodes, str) and not os.path.isfile(os.path.expanduser(nodes)):  # noqa: PTH111, PTH113
        return {nodes: 1}
    is_list = isinstance(nodes, list | tuple | set) and len(nodes) > 0
    if is_list and all(isinstance(node, str) for node in nodes):
        return dict.fromkeys(nodes, 1)
    return nodes


def by_name(values: Any, pointer: str) -> dict[str, Any]:
    if is_table(values) and values.ndim == 2:
        values = dict(zip(values.index, values.to_numpy().tolist(), strict=True))
    keys, entries = zip(*values.items(), strict=True) if len(values) else ((), ())
    return dict(zip(as_names(names(keys), pointer), entries, strict=True))


def row(given: Any, pointer: str) -> Any:
    """A constraint or a measurement."""
    if not is_mapping(given) or "terms" not in given:
        return given  # the service says what is wrong
    finite = {name: part for name, part in given.items() if not _is_open(name, part)}
    return finite | {"terms": by_name(given["terms"], f"{pointer}/terms")}


def _is_open(side: str, value: Any) -> bool:
    return side in ("low", "high") and value == (-np.inf if side == "low" else np.inf)
