"""dimod's binary quadratic models: the JSON of `to_serializable` and the bytes of `to_file`.

Both are decoded here, since dimod hands a file's sizes and indices unchecked to native code.
"""

import json
import struct
from typing import Any

import numpy as np

from schemas.errors import Refusal
from workers.arrays import Array
from workers.formats.contents import QuadraticContents, Vartype
from workers.formats.json_text import load_object
from workers.formats.numbers import LARGEST_EXACT
from workers.formats.source import Source, quoted
from workers.formats.sparse import quadratic_model, require_distinct, reserve_model
from workers.formats.text import Text

MAGIC = b"DIMOD"

_PREFIX = struct.Struct("<8sBBI")  # the magic, the version and the length of the header
_SECTION = struct.Struct("<4sI")
INTEGERS = ("int32", "int64", "uint32", "uint64")
FAULTS = (KeyError, ValueError, TypeError, OverflowError, RecursionError, struct.error)


def read_json(text: Text) -> QuadraticContents:
    model = load_object(text)
    if model.get("type") != "BinaryQuadraticModel":
        raise text.refusal(
            "is not a dimod BinaryQuadraticModel. Write `json.dumps(bqm.to_serializable())`."
        )
    try:
        labels = model["variable_labels"]
        linear = _listed(model, "linear_biases", "iuf")
        biases = _listed(model, "quadratic_biases", "iuf")
        row = _listed(model, "quadratic_head", "iu")
        column = _listed(model, "quadratic_tail", "iu")
        if model.get("num_interactions", len(biases)) != len(biases):
            raise ValueError("`num_interactions` is not the number of quadratic biases")
        if model.get("num_variables", len(linear)) != len(linear):
            raise ValueError("`num_variables` is not the number of linear biases")
        offset, vartype = float(model["offset"]), model["variable_type"]
        return _model(text.source, labels, linear, (row, column, biases), offset, vartype, "JSON")
    except FAULTS as error:
        raise damaged(text.source, error) from None


def read_binary(source: Source) -> QuadraticContents:
    data = source.data
    try:
        magic, version, _, length = _PREFIX.unpack_from(data)
        if magic != b"DIMODBQM" or version not in (1, 2):
            raise source.refusal(
                "is not a dimod BinaryQuadraticModel of version 1 or 2. "
                "Convert the model to one, and write it with `bqm.to_file()`."
            )
        position = _PREFIX.size + length
        header = json.loads(data[_PREFIX.size : position])
        size, pairs = map(int, header["shape"])
        if min(size, pairs) < 0:
            raise ValueError("its shape is negative")
        reserve_model(source, size, pairs)
        bias = number_type(header["dtype"], "float32", "float64")
        index, start = (
            number_type(header["itype"], *INTEGERS),
            number_type(header["ntype"], *INTEGERS),
        )
        sections = []
        for fields, count in (([bias], 1), ([start, bias], size), ([index, bias], 2 * pairs)):
            record = np.dtype([(f"f{k}", field) for k, field in enumerate(fields)])
            sections.append(np.frombuffer(data, record, count, position))
            position += count * record.itemsize
        offset, linear, neighbours = sections
        labels = header["variables"] or list(range(size))
        if version == 2 and header["variables"]:
            _, length = _SECTION.unpack_from(data, position)
            labels = json.loads(data[position + _SECTION.size :][:length])
        # Each pair is stored from both of its ends.
        bounds = np.append(linear["f0"].astype(np.int64), 2 * pairs)
        if bounds[0] or (bounds[1:] < bounds[:-1]).any():
            raise ValueError("its neighbourhoods are out of order")
        row, column = np.repeat(np.arange(size), np.diff(bounds)), neighbours["f0"].astype(np.int64)
        if (lower := column < row).sum() != pairs:
            raise ValueError("its pairs are not as many as declared")
        entries = row[lower], column[lower], neighbours["f1"][lower]
        return _model(
            source, labels, linear["f1"], entries, offset["f0"][0], header["vartype"], "binary"
        )
    except FAULTS as error:
        raise damaged(source, error) from None


def _listed(model: dict[str, Any], key: str, kinds: str) -> Array:
    if not isinstance(model[key], list) or not all(type(x) in (int, float) for x in model[key]):
        raise ValueError(f"`{key}` is not a list of numbers")
    values = np.array(model[key]) if model[key] else np.empty(0, np.int64)
    if "f" not in kinds and all(abs(x) < LARGEST_EXACT and x == int(x) for x in model[key]):
        return values.astype(np.int64)
    if values.dtype.kind not in kinds:
        raise ValueError(f"`{key}` holds a fraction or too large an integer")
    return values


def number_type(name: Any, *allowed: str) -> str:
    if name not in allowed:
        raise ValueError(f"its type {quoted(name)} is unknown")
    return np.dtype(name).newbyteorder("<").str


def _model(
    source: Source,
    labels: Any,
    linear: Array,
    entries: tuple[Array, Array, Array],
    offset: float,
    declared: Any,
    form: str,
) -> QuadraticContents:
    row, column, biases = entries
    declared = str(declared).strip().upper()
    if declared not in ("BINARY", "SPIN"):
        raise ValueError(f"its variables are {quoted(declared)}, not BINARY or SPIN")
    if not isinstance(labels, list) or len(labels) != len(linear):
        raise ValueError("it has not as many labels as linear biases")
    if not len(row) == len(column) == len(biases):
        raise ValueError("it has not as many pairs as quadratic biases")
    ends = np.concatenate([row, column])
    if ((ends < 0) | (ends >= len(labels))).any() or (row == column).any():
        raise ValueError("a pair is not of two of its variables")
    vartype: Vartype = "spin" if declared == "SPIN" else "binary"
    each = np.arange(len(labels))
    with np.errstate(invalid="ignore"):
        values = np.concatenate([linear, biases], dtype=np.float64)
    return quadratic_model(
        source,
        (np.concatenate([each, row]), np.concatenate([each, column]), values),
        require_distinct(source, [str(label_of(label)) for label in labels], "label"),
        f"dimod BQM ({form}): {vartype} variables",
        offset=float(offset),
        vartype=vartype,
    )


def label_of(label: Any) -> Any:
    """JSON holds a tuple as a list."""
    return tuple(map(label_of, label)) if isinstance(label, list) else label


def damaged(source: Source, error: Exception) -> Refusal:
    reason = f"it lacks {error}" if isinstance(error, KeyError) else str(error)[:100]
    return source.refusal(
        f"is a dimod model that is cut short or damaged ({reason}). Save and upload it again."
    )
