"""dimod's constrained quadratic models, as `to_file` writes them: a header, then a zip archive.

It is decoded here, since dimod hands a file's sizes and indices unchecked to native code.
"""

import io
import json
import struct
import zipfile
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from workers.arrays import Array
from workers.formats.archives import ZIP_FAULTS, BadArchive, unzipped
from workers.formats.binary_programs import with_bounds
from workers.formats.contents import LinearConstraints, QuadraticContents, Vartype
from workers.formats.dimod_bqm import FAULTS, INTEGERS, damaged, label_of, number_type
from workers.formats.source import Source, quoted
from workers.formats.sparse import (
    canonical,
    quadratic_model,
    require_distinct,
    require_finite,
    reserve_model,
)

MAGIC = b"DIMODCQM"
BYTES_PER_MEMBER = 1000  # of the archive, as zipfile lists it
BYTES_PER_UNZIPPED_BYTE = 16  # a label of two characters becomes a Python string

_MEMBER = b"PK\x01\x02"
_EXPRESSION = b"DIMODEXPR"
_VERSION = struct.Struct("<BBI")  # and the length of the header
_BINARY, _SPIN, _INTEGER = range(3)


class Expression(NamedTuple):
    """offset + Σ weight·v[row]·v[column], where row = column stands for a linear term."""

    offset: float
    row: Array
    column: Array
    weight: Array


def read(source: Source) -> QuadraticContents:
    if not source.data.startswith(MAGIC):
        raise source.refusal(
            "is not a dimod ConstrainedQuadraticModel. Write it with `cqm.to_file()`, or leave "
            "`format` out."
        )
    try:
        header = _header(source, source.data, MAGIC)[0]
        size = int(header["num_variables"])
        reserve_model(source, size, 0)
        source.reserve(BYTES_PER_MEMBER * source.data.count(_MEMBER), "listing its constraints")
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            members = archive.infolist()
            total = sum(member.file_size for member in members)
            source.admit_unzipped(total)
            source.reserve(BYTES_PER_UNZIPPED_BYTE * total, "reading it")
            parts = {member.filename: unzipped(archive, member) for member in members}
        return _model(source, parts, size, int(header["num_constraints"]))
    except BadArchive:
        raise damaged(source, ValueError("it is packed in a way that dimod does not use")) from None
    except (*FAULTS, *ZIP_FAULTS, IndexError) as error:
        raise damaged(source, error) from None


def _header(source: Source, data: bytes, magic: bytes) -> tuple[Any, int]:
    """Also where it ends."""
    if not data.startswith(magic):
        raise ValueError("an expression lacks its header")
    version, _, length = _VERSION.unpack_from(data, len(magic))
    if version != 2:
        raise source.refusal(
            f"is in version {version} of dimod's format, and only version 2 is read. Load it with "
            "dimod 0.12.4 or later, and write it again with `cqm.to_file()`."
        )
    start = len(magic) + _VERSION.size
    return json.loads(data[start : start + length]), start + length


def _section(
    data: bytes, start: int, mark: bytes, fields: list[str], count: int
) -> tuple[Array, int]:
    """`count` records, and where the next section begins."""
    opening = struct.Struct("<4sQ" if mark == b"QUAD" else "<4sI")
    found, length = opening.unpack_from(data, start)
    record = np.dtype([(f"f{k}", field) for k, field in enumerate(fields)])
    if found != mark or not 0 <= count * record.itemsize <= length:
        raise ValueError(f"its section {mark.decode()} is not as declared")
    return np.frombuffer(data, record, count, start + opening.size), start + opening.size + length


def _expression(source: Source, data: bytes, size: int, vartype: Vartype) -> Expression:
    header, position = _header(source, data, _EXPRESSION)
    terms, pairs = map(int, header["shape"])
    bias = number_type(header["dtype"], "float32", "float64")
    index = number_type(header["itype"], *INTEGERS)
    indices, position = _section(data, position, b"INDX", [index], terms)
    offset, position = _section(data, position, b"OFFS", [bias], 1)
    linear, position = _section(data, position, b"LINB", [bias], terms)
    quadratic = _section(data, position, b"QUAD", [index, index, bias], pairs)[0]
    variables = indices["f0"].astype(np.int64)
    # Pairs count the expression's own variables.
    ends = np.array([quadratic["f0"], quadratic["f1"]], np.int64)
    if ((variables < 0) | (variables >= size)).any() or ((ends < 0) | (ends >= terms)).any():
        raise ValueError("a term is not of its variables")
    row, column = variables[ends]
    if vartype == "spin" and (row == column).any():
        raise ValueError("a spin is paired with itself")
    with np.errstate(invalid="ignore"):
        weight = np.concatenate([linear["f0"], quadratic["f2"]], dtype=np.float64)
    return Expression(
        float(offset["f0"][0]), np.append(variables, row), np.append(variables, column), weight
    )


def _model(source: Source, parts: dict[str, bytes], size: int, count: int) -> QuadraticContents:
    variables = _section(parts["varinfo"], 0, b"VTYP", ["i1", "<f8", "<f8"], size)[0]
    kinds, low, high = variables["f0"], variables["f1"], variables["f2"]
    labels = list(range(size))
    if "variable_labels.json" in parts:
        labels = json.loads(parts["variable_labels.json"])
    if not isinstance(labels, list) or len(labels) != size:
        raise ValueError("it has not as many labels as variables")
    names = require_distinct(source, [str(label_of(label)) for label in labels], "label")
    vartype = _vartype(source, kinds, low, high, names)
    objective = _expression(source, parts["objective"], size, vartype)
    read_as = f"dimod CQM: {vartype} variables"
    model = quadratic_model(
        source, objective[1:], names, read_as, offset=objective.offset, vartype=vartype
    )
    folders = [name.removesuffix("lhs") for name in parts if name.endswith("/lhs")]
    if len(folders) != count:
        raise ValueError("its constraints are not as many as declared")
    rows = _constraints(source, parts, folders, size, vartype)
    narrowed = (low > (-1 if vartype == "spin" else 0)) | (high < 1)
    return replace(model, constraints=with_bounds(rows, narrowed, low, high, names))


def _vartype(source: Source, kinds: Array, low: Array, high: Array, names: list[str]) -> Vartype:
    spins = kinds == _SPIN
    bits = (kinds == _BINARY) | ((kinds == _INTEGER) & (low > -1) & (high < 2))
    if len(others := np.flatnonzero(~spins & ~bits)):
        kind = "an integer" if kinds[others[0]] == _INTEGER else "real"
        raise source.refusal(
            f"{len(others):,} of its variables are not binary: {quoted(names[others[0]])} is "
            f"{kind}. Write each as a sum of binary variables, as `dimod.generators."
            "binary_encoding` does for an integer."
        )
    if spins.any() and bits.any():
        raise source.refusal(
            f"has spins, such as {quoted(names[spins.argmax()])}, beside binary variables. "
            "Make them one kind with `cqm.spin_to_binary()`."
        )
    return "spin" if spins.any() else "binary"


def _constraints(
    source: Source, parts: dict[str, bytes], folders: list[str], size: int, vartype: Vartype
) -> LinearConstraints:
    low, high, labels = np.full(len(folders), -np.inf), np.full(len(folders), np.inf), []
    columns, weights = [np.empty(0, np.int64)], [np.empty(0)]
    for place, folder in enumerate(folders):
        label = label_of(json.loads(folder.removeprefix("constraints/").removesuffix("/")))
        labels.append(f"the constraint {quoted(label)}")
        if f"{folder}weight" in parts:
            raise source.refusal(
                f"{labels[-1]} is soft, and only hard ones are read. Give it no `weight`, or add "
                "its penalty to the objective."
            )
        left = _expression(source, parts[f"{folder}lhs"], size, vartype)
        if left.weight[left.row != left.column].any():
            raise source.refusal(
                f"{labels[-1]} is quadratic, and only linear ones are read. For each product x·y, "
                "use a binary z with z ≤ x, z ≤ y and z ≥ x + y − 1."
            )
        limit = struct.unpack("<d", parts[f"{folder}rhs"])[0] - left.offset
        if (sense := parts[f"{folder}sense"]) not in (b"<=", b">=", b"==") or np.isnan(limit):
            raise ValueError(f"{labels[-1]} has no sense or no limit")
        low[place] = -np.inf if sense == b"<=" else limit
        high[place] = np.inf if sense == b">=" else limit
        columns.append(left.column)
        weights.append(left.weight)
    owners = np.repeat(np.arange(len(folders)), [len(each) for each in columns[1:]])
    A = canonical(owners, np.concatenate(columns), np.concatenate(weights), (len(folders), size))
    return LinearConstraints(require_finite(source, A), low, high, labels)
