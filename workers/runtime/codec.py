"""Plans and states as files, without pickle: a JSON outline, then the arrays that it names.

They name our classes and their fields, so only the code that wrote one reads it. A checkpoint only
saves time: any other release drops it, and no change to a plan or a state needs a migration.
"""

import dataclasses
import enum
import hashlib
import json
from functools import cache
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace
from typing import IO, Any

import numpy as np
from pydantic import BaseModel
from scipy import sparse

from workers.arrays import Array
from workers.broker.versions import FORMAT_VERSION

# Only classes from these packages are rebuilt, so that a stored file cannot name other code.
_PACKAGES = ("workers.", "schemas.")


class Outdated(Exception):
    """Another release wrote the file."""


@cache
def _release() -> dict[str, int | str]:
    """The format version and a hash of our source, which nobody can forget to change."""
    root = Path(__file__).parents[2]
    paths = sorted([*root.glob("workers/**/*.py"), *root.glob("schemas/*.py")])
    source = hashlib.sha256(b"".join(path.read_bytes() for path in paths))
    return {"format_version": FORMAT_VERSION, "source": source.hexdigest()}


def dump(value: Any, file: IO[bytes]) -> None:
    arrays: dict[int, tuple[int, Array]] = {}
    outline = _outline(value, arrays)
    head = _release() | {"arrays": len(arrays), "value": outline}
    file.write(json.dumps(head).encode() + b"\n")
    for _, array in arrays.values():
        # Through `write` alone: NumPy's own file code would hide that the disk is full.
        np.save(SimpleNamespace(write=file.write), array, allow_pickle=False)


def load(file: IO[bytes]) -> Any:
    head = json.loads(file.readline())
    if any(head.get(name) != value for name, value in _release().items()):
        raise Outdated
    arrays = [np.lib.format.read_array(file, allow_pickle=False) for _ in range(head["arrays"])]
    return _rebuild(head["value"], arrays)


def _outline(value: Any, arrays: dict[int, tuple[int, Array]]) -> Any:
    def each(items: Any) -> list[Any]:
        return [_outline(item, arrays) for item in items]

    name = f"{type(value).__module__}:{type(value).__qualname__}"
    if isinstance(value, np.ndarray):
        return {"array": arrays.setdefault(id(value), (len(arrays), value))[0]}
    if isinstance(value, np.generic):
        return {"scalar": [value.dtype.str, value.item()]}
    if isinstance(value, enum.Enum):
        return {"call": [name, [value.value]]}
    if value is None or isinstance(value, bool | int | float | str):
        return value
    if isinstance(value, list):
        return each(value)
    if isinstance(value, tuple):
        return (
            {"call": [name, each(value)]} if hasattr(value, "_fields") else {"tuple": each(value)}
        )
    if isinstance(value, dict):
        return {"dict": [each(pair) for pair in value.items()]}
    if isinstance(value, range):
        return {"range": [value.start, value.stop, value.step]}
    if isinstance(value, sparse.csr_array | sparse.csc_array):
        parts = each([value.data, value.indices, value.indptr])
        return {"sparse": [value.format, [int(size) for size in value.shape], parts]}
    if isinstance(value, BaseModel):
        return {"model": [name, value.model_dump_json(), sorted(value.model_fields_set)]}
    if dataclasses.is_dataclass(value):
        fields = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
        return {"dataclass": [name, _outline(fields, arrays)]}
    raise TypeError(f"a {name} cannot be part of a plan or a state")


def _class(name: str) -> Any:
    module, _, attribute = name.partition(":")
    found = getattr(import_module(module), attribute) if module.startswith(_PACKAGES) else None
    if not (isinstance(found, type) and found.__module__ == module):
        raise ValueError(f"{name} is not one of our classes")
    return found


def _rebuild(outline: Any, arrays: list[Array]) -> Any:
    if isinstance(outline, list):
        return [_rebuild(item, arrays) for item in outline]
    match outline:
        case {"array": index}:
            return arrays[index]
        case {"scalar": [dtype, value]}:
            return np.dtype(dtype).type(value)
        case {"call": [name, items]}:
            return _class(name)(*_rebuild(items, arrays))
        case {"tuple": items}:
            return tuple(_rebuild(items, arrays))
        case {"dict": pairs}:
            return dict(_rebuild(pairs, arrays))
        case {"range": ends}:
            return range(*ends)
        case {"sparse": [layout, shape, parts]}:
            build = sparse.csr_array if layout == "csr" else sparse.csc_array
            return build(tuple(_rebuild(parts, arrays)), shape=tuple(shape))
        case {"model": [name, text, given]}:
            model = _class(name).model_validate_json(text)
            object.__setattr__(model, "__pydantic_fields_set__", set(given))
            return model
        case {"dataclass": [name, fields]}:
            instance = object.__new__(_class(name))
            for field, value in _rebuild(fields, arrays).items():
                object.__setattr__(instance, field, value)
            return instance
    return outline
