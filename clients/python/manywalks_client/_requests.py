"""The requests behind `sample_polytope`, `solve`, `sample_qubo` and their like."""

import re
from pathlib import Path
from typing import Any

from manywalks_client import _binary, _graphs, _named
from manywalks_client._cobra import is_cobra_model
from manywalks_client._labels import column_names, is_table
from manywalks_client._matrices import is_mapping, is_path
from manywalks_client.errors import invalid

Json = dict[str, Any]

GENERAL = ("seed", "label", "timeout_seconds", "device", "backend", "shards")
EDITS = ("set_bounds", "knock_out", "constraints", "fraction_of_optimum", "tolerance")
CONSTRAINTS = ("constraints", "one_hot", "fixed")
READING = ("format", "header", "undirected", "weight")
MATRIX_FORMATS = ("mtx", "hb", "npy", "npz", "csv", "tsv", "xlsx", "parquet", "mat")
MATRIX_SUFFIX = re.compile(r"mtx|mm|hb|rb|[rpi][surz]a|np[yz]|[ct]sv|xlsx|parquet|mat")


class Upload(dict[str, Any]):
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


def _with_names(keywords: Json, **tables: Any) -> Json:
    """The tables and their variables' names. `names` that share none with a table rename it."""
    names = keywords.pop("names", None)
    if names is None:
        return _given(**tables, names=column_names(*tables.values()))
    names, own = [str(name) for name in names], column_names(*tables.values()) or []
    if len(own) == len(names) and set(own).isdisjoint(names):
        new = dict(zip(own, names, strict=True))
        for field, table in tables.items():
            tables[field] = table.rename(columns=new, index=new) if is_table(table) else table
    return _given(**tables, names=names)


def _extended(problem: Json, more: Json) -> Json:
    """A model may have brought an offset and constraints of its own."""
    if "offset" in more and "offset" in problem:
        more["offset"] += problem["offset"]
    if "constraints" in more:
        more["constraints"] = [*problem.get("constraints", ()), *_named.listed(more["constraints"])]
    return problem | more


def _is_upload(value: Any) -> bool:
    return is_mapping(value) and value.get("type") == "file"


def _with_format(value: Any, keywords: Json) -> Any:
    if is_path(value):
        value = {"type": "file", "file": Path(value)}
    elif is_cobra_model(value):
        value = {"type": "file", "file": value}
    return {**value, **_take(keywords, *READING)} if _is_upload(value) else value


def polytope(A_ub: Any, b_ub: Any, A_eq: Any, b_eq: Any, bounds: Any, keywords: Json) -> Json:
    file, points = keywords.pop("file", None), keywords.pop("vertices", None)
    is_whole = is_path(A_ub) or _is_upload(A_ub) or is_cobra_model(A_ub)
    if file is None and b_ub is None and is_whole:
        file, A_ub = A_ub, None
    parts = _given(A_ub=A_ub, b_ub=b_ub, A_eq=A_eq, b_eq=b_eq, bounds=bounds)
    if file is not None:
        problem = _with_format(file, keywords)
        parts |= _take(keywords, "names") | _given(vertices=points)
    elif points is not None:
        problem = {"type": "vertices"} | _with_names(keywords, points=points)
    else:
        problem, parts = (
            {"type": "polytope"} | parts | _with_names(keywords, A_ub=A_ub, A_eq=A_eq),
            {},
        )
    if parts:
        raise invalid(
            f"/problem/{next(iter(parts))}",
            "cannot be added to a polytope's file or vertices; use `set_bounds` or `constraints`",
        )
    return assemble("mhar", _extended(problem, _take(keywords, *EDITS)), keywords)


def _target(keywords: Json) -> Json | None:
    targets = _take(keywords, "target", "components", "weights", "top")
    if len(targets) > 1:
        raise invalid("/problem/target", f"give only one of {' and '.join(targets)}")
    match targets:
        case {"components": str(name)}:
            return {"type": "components", "names": [name]}
        case {"components": wanted}:
            by_name = hasattr(wanted, "__iter__") and any(isinstance(one, str) for one in wanted)
            return {"type": "components", "names" if by_name else "indices": wanted}
        case {"weights": weights}:
            return {"type": "functional", "weights": weights}
        case {"top": count}:
            return {"type": "top", "count": count}
    return targets.get("target")


def linear_system(A: Any, b: Any, keywords: Json) -> Json:
    A, target = _with_format(A, keywords), _target(keywords)
    return assemble("multiway", _given(type="linear_system", A=A, b=b, target=target), keywords)


def graph_problem(type: str, field: str, graph: Any, keywords: Json, **parts: Any) -> Json:
    """The components of a graph are its nodes, so they go by name even where those are numbers."""
    if _graphs.is_graph(graph):
        reading = _take(keywords, "weight", "undirected")
        graph = _graphs.adjacency(graph, f"/problem/{field}", **reading)
    elif _graphs.is_edge_table(graph):
        graph = {"type": "file", "file": graph}
    if (nodes := keywords.get("components")) is not None:
        keywords["components"] = _named.names(nodes)
    target = _target(keywords)
    problem = _given(type=type, **{field: _with_format(graph, keywords)}, **parts, target=target)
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


def qubo(Q: Any, keywords: Json) -> Json:
    if _is_model_file(Q, keywords.get("format")):
        problem = _with_format(Q, keywords)
    else:
        problem = _binary.named_problem(Q) or {"type": "qubo"} | _with_names(keywords, Q=Q)
        if "Q" in problem:
            problem["Q"] = _with_format(problem["Q"], keywords)
    more = _take(keywords, "offset", "names", "sense", *CONSTRAINTS)
    return assemble("pns", _extended(problem, more), keywords)
