"""From arrays, sparse matrices, tables and paths to the JSON of a request and its uploads."""

import os
import tempfile
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any, TypeGuard

import numpy as np

from manywalks_client._labels import require_aligned
from manywalks_client.errors import invalid

INLINE_NUMBERS = 10_000  # beyond this, a binary upload is quicker than JSON in spite of its trip
MATRICES = frozenset({"A_ub", "A_eq", "A", "H", "graph", "Q", "J", "proposal", "covariance"})
VECTORS = frozenset(
    {"b_ub", "b_eq", "b", "personalization", "h", "values", "weights", "log_weights"}
    | {"start", "mean", "c"}
)


@dataclass
class Coordinates:
    """A sparse matrix, for those who have no SciPy."""

    shape: tuple[int, int]
    row: Any
    col: Any
    data: Any


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def is_sparse(value: object) -> bool:
    return hasattr(type(value), "tocoo")


def is_mapping(value: object) -> TypeGuard[Mapping[Any, Any]]:
    """SciPy's DOK matrices are dictionaries too, but are to be sent as matrices."""
    return isinstance(value, Mapping) and not is_sparse(value)


class Encoder:
    """`upload(file, name)` stores an open file and returns its id."""

    def __init__(self, upload: Callable[[IO[bytes], str], str]) -> None:
        self.upload = upload

    def encode(self, value: Any, pointer: str = "") -> Any:
        field = pointer.rpartition("/")[2]
        if value is None:
            return None
        if type(value).__module__.startswith("manywalks_client.generated."):
            return value.to_dict()
        if is_mapping(value):
            if pointer == "/problem":
                require_aligned(value)
            return {name: self.encode(part, f"{pointer}/{name}") for name, part in value.items()}
        if field == "file" and is_path(value) and not _is_file_id(value):
            return self._upload_path(value)
        if pointer == "/problem" and is_path(value):
            return {"type": "file", "file": self._upload_path(value)}
        if field in MATRICES or pointer.startswith("/problem/proposals/"):
            return self._array(value, pointer, 2)
        if field in VECTORS:
            return self._array(value, pointer, 1)
        if field == "proposals":
            return [self.encode(one, f"{pointer}/{index}") for index, one in enumerate(value)]
        if field == "bounds":
            _require_pairs(value, pointer)
            return _bounds(value)
        return value

    def _upload_path(self, path: Any) -> str:
        path = Path(path).expanduser()
        with path.open("rb") as file:
            return self.upload(file, path.name)

    def _array(self, value: Any, pointer: str, axes: int) -> Any:
        if is_path(value):
            return {"type": "file", "file": self._upload_path(value)}
        if isinstance(value, Coordinates):
            return self._sparse(value, pointer)
        if is_sparse(value) and axes == 2 and value.ndim == 2:
            return self._sparse(value.tocoo(), pointer)
        if np.ma.is_masked(value):
            raise invalid(pointer, "has masked entries; fill them in first")
        try:
            array = np.asarray(value.toarray() if is_sparse(value) else value)
        except ValueError:
            return value  # ragged, and the service says where
        if array.dtype.kind not in "biufc":
            return value if isinstance(value, list) else array.tolist()  # likewise
        if axes == 1 and sum(length != 1 for length in array.shape) <= 1:
            array = array.reshape(-1)
        if array.ndim != axes and array.size:
            wanted = "a matrix" if axes == 2 else "a vector"
            raise invalid(pointer, f"should be {wanted}, but has the shape {array.shape}")
        array = _real(array, pointer)
        if array.size <= INLINE_NUMBERS:
            return array.tolist()
        return self._binary(pointer, "npy", lambda file: np.save(file, array, allow_pickle=False))

    def _sparse(self, matrix: Any, pointer: str) -> dict[str, Any]:
        parts = {
            "shape": np.array(matrix.shape),
            "row": np.asarray(matrix.row),
            "col": np.asarray(matrix.col),
            "data": _real(np.asarray(matrix.data), pointer),
        }
        if len(matrix.data) <= INLINE_NUMBERS:
            return {"type": "coo"} | {name: part.tolist() for name, part in parts.items()}
        return self._binary(pointer, "npz", lambda file: np.savez(file, format=b"coo", **parts))

    def _binary(self, pointer: str, form: str, write: Callable[[Any], None]) -> dict[str, Any]:
        with tempfile.TemporaryFile() as file:
            write(file)
            file.seek(0)
            name = f"{pointer.rpartition('/')[2]}.{form}"
            return {"type": "file", "file": self.upload(file, name), "format": form}


def _is_file_id(value: Any) -> bool:
    return isinstance(value, str) and len(value) == 37 and value.removeprefix("file_").isalnum()


def _real(array: Any, pointer: str) -> Any:
    if array.dtype.kind == "c" and array.imag.any():
        raise invalid(pointer, "has complex entries, but only real ones can be used")
    return array.real.astype(np.float64, copy=False)


def _require_pairs(bounds: Any, pointer: str) -> None:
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


def _bounds(value: Any) -> Any:
    """Pairs as `scipy.optimize.linprog` takes them, or a `scipy.optimize.Bounds`."""
    if hasattr(value, "lb"):
        value = np.column_stack(np.broadcast_arrays(value.lb, value.ub))
        value = value[0] if len(value) == 1 else value
    if not isinstance(value, list | tuple):
        value = np.asarray(value).tolist()
    if not isinstance(value, list | tuple):
        return value
    if any(isinstance(item, list | tuple | np.ndarray) for item in value):
        return [None if item is None else _bounds(item) for item in value]
    if len(value) != 2:
        return value
    low, high = value
    return [None if low == -np.inf else low, None if high == np.inf else high]


def plain(value: Any) -> Any:
    """What `json.dumps` is to write for a value that it does not know."""
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, range):
        return list(value)
    if type(value).__module__.startswith("manywalks_client.generated."):
        return value.to_dict()
    raise invalid("The request", f"holds a {type(value).__name__}, which JSON cannot carry")
