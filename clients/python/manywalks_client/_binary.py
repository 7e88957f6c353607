"""Binary models as dimod, PyQUBO and qubovert hold them, as the problems of a request."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from manywalks_client._labels import as_names
from manywalks_client._matrices import Coordinates, is_mapping
from manywalks_client.errors import invalid

Json = dict[str, Any]

_QUBOVERT_SPIN_MODELS = ("QUSO", "PUSO", "PCSO")


def named_problem(model: Any) -> Json | None:
    """The problem with its variables' labels as names, or None if `model` is none of these."""
    offset = 0.0
    if isinstance(model, tuple) and len(model) == 2 and is_mapping(model[0]):
        model, offset = model  # as `to_qubo()` returns it
    if hasattr(model, "to_numpy_vectors"):
        labels = list(model.variables)
        problem = from_bqm(model, labels)
    elif hasattr(model, "iter_constraint_data"):
        labels = list(model.variables)
        if spins := [one for one in labels if model.vartype(one).name == "SPIN"]:
            raise invalid("/problem", f"{spins[0]!r} is a spin; use ManywalksSampler.sample_cqm")
        problem = from_cqm(model, labels, [str(label) for label in labels])
    elif is_mapping(model) and "type" not in model:
        labels = _labels_in(model)
        problem = from_terms(model, labels, _is_spin(model), offset)
    else:
        return None
    return problem | {"names": as_names(labels, "/problem/names")}


def _is_spin(terms: Any) -> bool:
    vartype = getattr(getattr(terms, "vartype", None), "name", "")
    return vartype == "SPIN" or type(terms).__name__.startswith(_QUBOVERT_SPIN_MODELS)


def _labels_in(terms: Mapping[Any, float]) -> list[Any]:
    for key in terms:
        if not isinstance(key, tuple | frozenset):
            raise invalid(
                "/problem/Q", f"has the key {key!r}; each should be a tuple of variables, as (u, v)"
            )
    # A set has no order that would repeat from run to run.
    keys = (key if isinstance(key, tuple) else sorted(key, key=str) for key in terms)
    labels = list(dict.fromkeys(label for key in keys for label in key))
    return sorted(labels) if all(hasattr(label, "__index__") for label in labels) else labels


def from_terms(
    terms: Mapping[Any, float], labels: Sequence[Any], spin: bool, offset: float = 0.0
) -> Json:
    """Each key lists the factors of a term: none for a constant, and (u, u) or (u,) for a field."""
    place = {label: index for index, label in enumerate(labels)}
    listed = [([place[label] for label in key], float(value)) for key, value in terms.items()]
    if spin or any(len(factors) > 2 for factors, _ in listed):
        return {
            "type": "polynomial",
            "vartype": "spin" if spin else "binary",
            "terms": [{"variables": factors, "coefficient": value} for factors, value in listed],
            "offset": float(offset),
        }
    offset += sum(value for factors, value in listed if not factors)
    pairs = [(factors[0], factors[-1], value) for factors, value in listed if factors]
    row, col, data = zip(*pairs, strict=True) if pairs else ((), (), ())
    Q = Coordinates((len(labels), len(labels)), row, col, data)
    return {"type": "qubo", "Q": Q, "offset": float(offset)}


def from_bqm(bqm: Any, labels: Sequence[Any]) -> Json:
    linear, (row, col, data), offset = bqm.to_numpy_vectors(labels)
    linear, data, shape = linear.astype(float), data.astype(float), (len(labels), len(labels))
    if bqm.vartype.name == "SPIN":
        couplings = Coordinates(shape, row, col, data)
        return {"type": "ising", "h": linear, "J": couplings, "offset": float(offset)}
    diagonal = np.arange(len(labels))
    matrix = Coordinates(shape, np.r_[diagonal, row], np.r_[diagonal, col], np.r_[linear, data])
    return {"type": "qubo", "Q": matrix, "offset": float(offset)}


def from_cqm(cqm: Any, labels: Sequence[Any], names: Sequence[str]) -> Json:
    """A model of bits with hard linear constraints, which call its variables by `names`."""
    for label in labels:
        if (vartype := cqm.vartype(label).name) != "BINARY":
            raise invalid("/problem", f"{label!r} is {vartype.lower()}, but only bits can be used")
    objective = cqm.objective
    terms: dict[Any, float] = {(label,): bias for label, bias in objective.iter_linear()}
    terms |= {(u, v): bias for u, v, bias in objective.iter_quadratic()}
    name_of = dict(zip(labels, names, strict=True))
    rows = [_row(label, one, name_of, names[0]) for label, one in cqm.constraints.items()]
    return from_terms(terms, labels, False, objective.offset) | {"constraints": rows}


def _row(label: Any, constraint: Any, name_of: Mapping[Any, str], any_name: str) -> Json:
    left, sense = constraint.lhs, constraint.sense.value
    if left.is_soft() or not left.is_linear():
        fault = "soft" if left.is_soft() else "quadratic"
        raise invalid(
            "/problem", f"the constraint {label!r} is {fault}; add it to the objective as a penalty"
        )
    terms = {name_of[variable]: float(bias) for variable, bias in left.iter_linear()}
    side = float(constraint.rhs - left.offset)
    return {
        "terms": terms or {any_name: 0.0},
        "low": None if sense == "<=" else side,
        "high": None if sense == ">=" else side,
    }
