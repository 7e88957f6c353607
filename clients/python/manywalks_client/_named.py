"""The fields of a request that go by name, from the forms that Python users have them in."""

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
