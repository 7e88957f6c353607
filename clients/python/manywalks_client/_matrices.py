"""The forms that a matrix comes in."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeGuard


@dataclass
class Coordinates:
    """A sparse matrix, for those who have no SciPy."""

    shape: tuple[int, int]
    row: Any
    col: Any
    data: Any
    row_names: list[str] | None = None
    column_names: list[str] | None = None


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def is_sparse(value: object) -> bool:
    return hasattr(type(value), "tocoo")


def is_mapping(value: object) -> TypeGuard[Mapping[Any, Any]]:
    """SciPy's DOK matrices are dictionaries too, but are to be sent as matrices."""
    return isinstance(value, Mapping) and not is_sparse(value)
