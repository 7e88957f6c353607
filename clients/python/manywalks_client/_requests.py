"""The requests behind `sample_polytope`, `solve` and `sample_qubo`."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from manywalks_client._encoding import Coordinates, is_mapping, is_path
from manywalks_client.errors import invalid

Json = dict[str, Any]

GENERAL = ("seed", "label", "timeout_seconds", "device", "backend", "shards")
MATRIX_FORMATS = ("mtx", "hb", "npy", "npz", "csv", "tsv")
MATRIX_SUFFIX = re.compile(r"mtx|mm|hb|rb|[rpi][surz]a|np[yz]|[ct]sv")


class Upload(dict[str, str]):
    """A request's reference to a stored file, which remembers the file's name."""

    name: str


def _given(**fields: Any) -> Json:
    return {name: value for name, value in fields.items() if value is not None}


def _take(keywords: Json, *names: str) -> Json:
    return _given(**{name: keywords.pop(name, None) for name in names})


def assemble(kind: str, problem: Json, keywords: Json) -> Json:
    general = _take(keywords, *GENERAL)
    options = {**(keywords.pop("options", None) or {}), **_given(**keywords)}
    return {"kind": kind, "problem": problem, "options": options, **general}


def _column_names(*tables: Any) -> list[str] | None:
    """The columns of any pandas tables, which must agree: we match by position, not by label."""
    found = [list(table.columns) for table in tables if hasattr(table, "columns")]
    named = [names for names in found if all(isinstance(name, str) for name in names)]
    if any(names != named[0] for names in named):
        raise invalid("/problem", "the tables have different columns, or have them in other orders")
    return named[0] if named else None


def _is_upload(value: Any) -> bool:
    return is_mapping(value) and value.get("type") == "file"


def _with_format(value: Any, keywords: Json) -> Any:
    if is_path(value):
        value = {"type": "file", "file": Path(value)}
    return {**value, **_take(keywords, "format")} if _is_upload(value) else value


def polytope(A_ub: Any, b_ub: Any, A_eq: Any, b_eq: Any, bounds: Any, keywords: Json) -> Json:
    file = keywords.pop("file", None)
    if file is None and b_ub is None and (is_path(A_ub) or _is_upload(A_ub)):
        file, A_ub = A_ub, None
    parts = _given(A_ub=A_ub, b_ub=b_ub, A_eq=A_eq, b_eq=b_eq, bounds=bounds)
    if file is not None:
        parts |= _take(keywords, "names")
        if parts:
            raise invalid(f"/problem/{next(iter(parts))}", "cannot be added to a polytope's file")
        return assemble("mhar", _with_format(file, keywords), keywords)
    names = _given(names=_column_names(A_ub, A_eq)) | _take(keywords, "names")
    return assemble("mhar", {"type": "polytope", **parts, **names}, keywords)


def linear_system(A: Any, b: Any, keywords: Json) -> Json:
    targets = _take(keywords, "target", "components", "weights")
    if len(targets) > 1:
        raise invalid("/problem/target", f"give only one of {' and '.join(targets)}")
    target = targets.get("target")
    if "components" in targets:
        target = {"type": "components", "indices": targets["components"]}
    if "weights" in targets:
        target = {"type": "functional", "weights": targets["weights"]}
    problem = _given(type="linear_system", A=_with_format(A, keywords), b=b, target=target)
    return assemble("multiway", problem, keywords)


def _is_model_file(value: Any, form: str | None) -> bool:
    """Whether `value` is a file, and one of a whole model rather than of a bare matrix."""
    if _is_upload(value):
        form, name = form or value.get("format"), getattr(value, "name", value["file"])
    elif is_path(value):
        name = value
    else:
        return False
    suffix = Path(name).name.lower().removesuffix(".gz").rpartition(".")[2]
    return form not in MATRIX_FORMATS if form else not MATRIX_SUFFIX.fullmatch(suffix)


def _from_pairs(biases: Mapping[Any, float]) -> Json:
    """A QUBO as dimod writes one: `{(u, v): bias}`."""
    labels = list(dict.fromkeys(label for pair in biases for label in pair))
    if all(hasattr(label, "__index__") for label in labels):
        labels.sort()
    place = {label: index for index, label in enumerate(labels)}
    rows, columns = [place[u] for u, _ in biases], [place[v] for _, v in biases]
    matrix = Coordinates((len(labels), len(labels)), rows, columns, [*map(float, biases.values())])
    return {"Q": matrix, "names": [str(label) for label in labels]}


def qubo(Q: Any, keywords: Json) -> Json:
    if _is_model_file(Q, keywords.get("format")):
        problem = _with_format(Q, keywords)
    elif is_mapping(Q) and "type" not in Q:
        problem = {"type": "qubo"} | _from_pairs(Q)
    else:
        problem = _given(type="qubo", Q=_with_format(Q, keywords), names=_column_names(Q))
    return assemble("pns", problem | _take(keywords, "offset", "names", "sense"), keywords)
