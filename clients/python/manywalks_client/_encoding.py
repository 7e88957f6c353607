"""From arrays, sparse matrices, tables and paths to the JSON of a request and its uploads."""

import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import IO, Any

import numpy as np

from manywalks_client import _bounds, _cobra, _graphs, _named
from manywalks_client._labels import axes_of, is_table, labels_of
from manywalks_client._matrices import Coordinates, is_mapping, is_path, is_sparse
from manywalks_client.errors import converting, invalid

INLINE_NUMBERS = 10_000  # beyond this, a binary upload is quicker than JSON in spite of its trip
GRAPHS = frozenset({"graph", "transitions"})
MATRICES = GRAPHS | {"A_ub", "A_eq", "A", "H", "Q", "J", "proposal", "covariance", "points"}
VECTORS = frozenset(
    {"b_ub", "b_eq", "b", "personalization", "h", "values", "weights", "log_weights"}
    | {"start", "mean", "c"}
)
# The keys of these are the user's names, which may be spelt like any field.
BY_NAME = frozenset({"set_bounds", "fixed", "terms"})
NAME_LISTS = frozenset({"names", "knock_out", "absorbing", "reach"})
ROW_LISTS = frozenset({"constraints", "measurements"})
ARRAY_LISTS = {"proposals": 2, "initial_states": 1}


class Encoder:
    """`upload(file, name)` stores an open file and returns its id."""

    def __init__(self, upload: Callable[[IO[bytes], str], str]) -> None:
        self.upload = upload
        self._by_position = False

    def encode(self, value: Any, pointer: str = "") -> Any:
        with converting(pointer, value):
            return self._encode(value, pointer)

    def _encode(self, value: Any, pointer: str) -> Any:
        field = pointer.rpartition("/")[2]
        if value is None:
            return None
        if type(value).__module__.startswith("manywalks_client.generated."):
            return value.to_dict()
        if pointer == "/problem":
            return self._problem(value)
        if field in BY_NAME and (is_mapping(value) or is_table(value)):
            return _named.by_name(value, pointer)
        if field in MATRICES or field in VECTORS or pointer == "/problem/beta":
            return self._array(value, pointer, _axes(field, value))
        if is_mapping(value):
            return self._fields(value, pointer)
        if field == "file" and is_path(value) and not _is_file_id(value):
            return self._upload_path(value)
        if field in ARRAY_LISTS:
            axes, items = ARRAY_LISTS[field], _named.rows(value)
            return [self._array(one, f"{pointer}/{at}", axes) for at, one in enumerate(items)]
        if field in ROW_LISTS:
            return [
                _named.row(one, f"{pointer}/{at}") for at, one in enumerate(_named.listed(value))
            ]
        if field in NAME_LISTS:
            return _named.names(value)
        if field == "one_hot":
            return [_named.names(group) for group in value]
        if field == "bounds":
            _bounds.require_pairs(value, pointer)
            return _bounds.as_pairs(value)
        return value

    def _fields(self, value: Mapping[Any, Any], pointer: str) -> dict[str, Any]:
        return {str(name): self.encode(part, f"{pointer}/{name}") for name, part in value.items()}

    def _problem(self, problem: Any) -> Any:
        if not is_mapping(problem):
            problem = {"type": "file", "file": problem}
        problem = _bounds.in_order(problem)
        if _cobra.is_cobra_model(model := problem.get("file")):
            problem["file"] = self.stored(model, "/problem")["file"]
            if added := _cobra.added_constraints(model):
                problem["constraints"] = [*_named.listed(problem.get("constraints") or []), *added]
        matrices = [problem[name] for name in MATRICES if problem.get(name) is not None]
        self._by_position = bool(matrices) and all(map(_is_bare, matrices))
        return self._fields(problem, "/problem")

    def stored(self, value: Any, pointer: str) -> dict[str, Any]:
        """Uploads a model, a graph or a matrix, however small."""
        if _cobra.is_cobra_model(value):
            contents, name = _cobra.as_file(value)
            return {"type": "file", "file": self._written(name, lambda file: file.write(contents))}
        return dict(self._array(value, pointer, 2, inline=-1))

    def _upload_path(self, path: Any) -> str:
        path = Path(path).expanduser()
        with path.open("rb") as file:
            return self.upload(file, path.name)

    def _array(self, value: Any, pointer: str, axes: int, inline: int | None = None) -> Any:
        """At most `inline` numbers go into the request itself."""
        inline = INLINE_NUMBERS if inline is None else inline
        if is_path(value):
            return {"type": "file", "file": self._upload_path(value)}
        if is_mapping(value):
            return self._mapping(value, pointer)
        if _graphs.is_graph(value):
            value = _graphs.adjacency(value, pointer)
        elif pointer.rpartition("/")[2] in GRAPHS and _graphs.is_edge_table(value):
            return self._edges(value)
        if isinstance(value, Coordinates):
            return self._sparse(value, pointer, inline)
        if is_sparse(value) and axes == 2 and value.ndim == 2:
            found = value.tocoo()
            entries = Coordinates(found.shape, found.row, found.col, found.data)
            return self._sparse(entries, pointer, inline)
        if np.ma.is_masked(value):
            raise invalid(pointer, "has masked entries; fill them in first")
        try:
            array = np.asarray(value.toarray() if is_sparse(value) else value)
        except ValueError:
            return value  # ragged, and the service says where
        if is_table(value):
            array = _numbers_in(value, pointer)
        if array.dtype.kind not in "biufc" or (array.ndim == 0 and pointer == "/problem/beta"):
            return value if isinstance(value, list) else array.tolist()  # likewise
        if axes == 1 and sum(length != 1 for length in array.shape) <= 1:
            array = array.reshape(-1)
        if array.ndim != axes and array.size:
            wanted = "a matrix" if axes == 2 else "a vector"
            raise invalid(pointer, f"should be {wanted}, but has the shape {array.shape}")
        array = _real(array, pointer)
        if is_table(value) and (labelled := self._labelled(value, array, pointer, inline)):
            return labelled
        if array.size <= inline:
            return array.tolist()
        return self._binary(pointer, "npy", lambda file: np.save(file, array, allow_pickle=False))

    def _mapping(self, value: Mapping[Any, Any], pointer: str) -> Any:
        if not isinstance(value.get("type"), str):
            return {"type": "named", "values": _named.by_name(value, pointer)}
        if value["type"] == "named":
            return {**value, "values": _named.by_name(value.get("values", {}), pointer)}
        if value["type"] == "file" and _graphs.is_edge_table(value.get("file")):
            return {**value, **self._edges(value["file"])}
        return self._fields(value, pointer)

    def _labelled(self, table: Any, array: Any, pointer: str, inline: int) -> Any:
        """The array with the table's labels, or None if it has none."""
        if array.ndim == 2:
            rows, columns = axes_of(table, pointer)
            row, col = array.nonzero()
            matrix = Coordinates(array.shape, row, col, array[row, col], rows, columns)
            return self._sparse(matrix, pointer, inline) if rows or columns else None
        axis = table.columns if table.ndim == 2 and table.shape[1] > 1 else table.index
        labels = labels_of(axis, pointer)
        # Beside a bare matrix, whole numbers are only what sorting or filtering left of an index.
        if labels is None or (self._by_position and axis.dtype.kind in "iu"):
            return None
        # Unlike a `named` vector, a file keeps an order, for a problem that has no names.
        return self._binary(pointer, "npz", lambda file: np.savez(file, array, row_names=labels))

    def _edges(self, table: Any) -> dict[str, Any]:
        header = any(isinstance(name, str) for name in table.columns)
        stored = self._written(
            "edges.csv", lambda file: table.to_csv(file, index=False, header=header)
        )
        return {"type": "file", "file": stored, "format": "edgelist", "header": header}

    def _sparse(self, matrix: Coordinates, pointer: str, inline: int) -> dict[str, Any]:
        parts = {
            "shape": np.array(matrix.shape),
            "row": np.asarray(matrix.row, None if len(matrix.row) else int),
            "col": np.asarray(matrix.col, None if len(matrix.col) else int),
            "data": _real(np.asarray(matrix.data), pointer),
        }
        labels = {"row_names": matrix.row_names, "column_names": matrix.column_names}
        parts |= {axis: np.array(names) for axis, names in labels.items() if names}
        if len(matrix.data) <= inline:
            return {"type": "coo"} | {name: part.tolist() for name, part in parts.items()}
        return self._binary(pointer, "npz", lambda file: np.savez(file, format=b"coo", **parts))

    def _binary(self, pointer: str, form: str, write: Callable[[Any], object]) -> dict[str, Any]:
        name = f"{pointer.rpartition('/')[2]}.{form}"
        return {"type": "file", "file": self._written(name, write), "format": form}

    def _written(self, name: str, write: Callable[[Any], object]) -> str:
        with tempfile.TemporaryFile() as file:
            write(file)
            file.seek(0)
            return self.upload(file, name)


def _axes(field: str, value: Any) -> int:
    if field == "covariance" and isinstance(value, list | tuple):
        return 1 if np.ndim(value[0]) == 0 else 2  # variances, or a whole matrix
    if field == "covariance" and getattr(value, "ndim", 2) == 1:
        return 1
    return 2 if field in MATRICES else 1


def _is_bare(matrix: Any) -> bool:
    return isinstance(matrix, list | tuple | np.ndarray) or is_sparse(matrix)


def _numbers_in(table: Any, pointer: str) -> Any:
    try:
        return table.to_numpy(dtype=None if np.iscomplexobj(table) else float)
    except (TypeError, ValueError) as error:
        detail = f"should hold only numbers ({error}); make a column of labels the index"
        raise invalid(pointer, detail) from None


def _is_file_id(value: Any) -> bool:
    return isinstance(value, str) and len(value) == 37 and value.removeprefix("file_").isalnum()


def _real(array: Any, pointer: str) -> Any:
    if array.dtype.kind == "c" and array.imag.any():
        raise invalid(pointer, "has complex entries, but only real ones can be used")
    return array.real.astype(np.float64, copy=False)


def plain(value: Any) -> Any:
    """What `json.dumps` is to write for a value that it does not know."""
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, range | set | frozenset):
        return list(value)
    if type(value).__module__.startswith("manywalks_client.generated."):
        return value.to_dict()
    raise invalid("The request", f"holds a {type(value).__name__}, which JSON cannot carry")
