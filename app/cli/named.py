"""Flags that speak of variables by name, in the short forms that a person would type."""

import json
import math
import re
from collections.abc import Callable
from typing import Any, NamedTuple

from app.cli import Json

_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?"
# A name ends at a space or a sign, unless it stands between backticks.
_TERM = re.compile(
    rf"\s*([+-]?)\s*(?:({_NUMBER})\s*\*\s*|({_NUMBER})\s+(?![+-]))?(`[^`]+`|[^\s+*`-]+)\s*"
)
_RELATION = re.compile(r"(<=|>=|==|=|≤|≥)(?=(?:[^`]*`[^`]*`)*[^`]*$)")


def _end(text: str) -> float | None:
    """One end of an interval: a number, or nothing."""
    if text.strip().lower() in ("", "null", "none"):
        return None
    return None if math.isinf(number := float(text)) else number


def _split(text: str) -> tuple[str, str]:
    name, equals, value = text.rpartition("=")
    if not (name.strip() and equals):
        raise ValueError
    return name.strip(), value


def names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",")]


def values(text: str) -> dict[str, float]:
    return {name: float(value) for name, value in map(_split, text.split(","))}


def _bounds(text: str) -> Json:
    name, ends = _split(text)
    low, high = re.split("[,:]", ends) if re.search("[,:]", ends) else (ends, ends)
    return {name: [_end(low), _end(high)]}


def _terms(text: str) -> dict[str, float]:
    terms: dict[str, float] = {}
    place = 0
    while place < len(text) or not terms:
        found = _TERM.match(text, place)
        if not found or (terms and not found[1]):
            raise ValueError
        name, coefficient = found[4].strip("`"), float(found[1] + (found[2] or found[3] or "1"))
        terms[name], place = terms.get(name, 0.0) + coefficient, found.end()
    return terms


def _constraint(text: str) -> list[Json]:
    match _RELATION.split(text):
        case [low, "<=" | "≤", middle, "<=" | "≤", high]:
            return [{"terms": _terms(middle), "low": _end(low), "high": _end(high)}]
        case [left, relation, right]:
            low = None if relation in ("<=", "≤") else float(right)
            high = None if relation in (">=", "≥") else float(right)
            return [{"terms": _terms(left), "low": low, "high": high}]
    raise ValueError


def _measurement(text: str) -> list[Json]:
    left, observed = _split(text)
    mean, sd = re.split(r",|±|\+-|\+/-", observed)
    return [{"terms": _terms(left), "mean": float(mean), "sd": float(sd)}]


def _merged(parts: list[Any]) -> Any:
    if all(isinstance(part, dict) for part in parts):
        return {name: value for part in parts for name, value in part.items()}
    return _listed(parts)


def _listed(parts: list[Any]) -> list[Any]:
    return [item for part in parts for item in (part if isinstance(part, list) else [part])]


class Form(NamedTuple):
    """A flag that may be repeated. What each use parses to is joined."""

    parse: Callable[[str], Any]
    metavar: str
    example: str
    alias: str | None = None
    join: Callable[[list[Any]], Any] = _merged
    takes_json: bool = True
    """False where a name may begin with a bracket."""

    def read(self, text: str) -> Any:
        is_json = self.takes_json and text.lstrip().startswith(("[", "{"))
        return json.loads(text) if is_json else self.parse(text)


FORMS = {
    "set_bounds": Form(_bounds, "NAME=LOW,HIGH", "EX_o2_e=0,1000", "--bound"),
    "knock_out": Form(names, "GENES", "b0116,b0726", "--knockout"),
    "constraints": Form(_constraint, "ROW", "'a + 2*b <= 3'", "--constraint", join=_listed),
    "measure": Form(_measurement, "SUM=MEAN,SD", "PGI=4.9,0.5"),
    "one_hot": Form(lambda text: [names(text)], "NAMES", "a,b,c"),
    "fixed": Form(values, "NAME=VALUE", "a=1,b=0", "--fix"),
    "initial_states": Form(lambda text: [list(map(float, names(text)))], "LIST", "0,1,1"),
    "absorbing": Form(names, "STATES", "won,lost"),
    "reach": Form(names, "STATES", "won"),
    "from": Form(lambda text: {text: 1}, "NODE", "home", takes_json=False),
}
