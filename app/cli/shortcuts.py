"""Flags that are not fields of the request, but short ways to fill one."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from app.cli import Json, named
from app.cli.exits import usage
from app.cli.fields import Field


class Shortcut(NamedTuple):
    field: Field
    fills: str
    value: Callable[[Any], Json]


def _components(text: str) -> Json:
    """Whole numbers are positions, as in the API; anything else makes them all names."""
    parts = named.names(text)
    if all(part.isascii() and part.isdigit() for part in parts):
        return {"type": "components", "indices": list(map(int, parts))}
    if all(re.fullmatch(r"[-+.\d]*", part) for part in parts):
        raise usage("--components: should be whole numbers from 0, or names; see also --nodes.")
    return {"type": "components", "names": parts}


def _flag(name: str, section: str, type: str, description: str) -> Field:
    return Field(name, section, {"type": type, "description": description})


SHORTCUTS = {
    "mhar": [
        Shortcut(
            _flag("measure", "options", "array", "A measurement, with its Gaussian error."),
            "density",
            lambda measurements: {"type": "measurements", "measurements": measurements},
        ),
        Shortcut(
            _flag("log_density", "options", "string", "The density's logarithm, as a formula."),
            "density",
            lambda text: {"type": "expression", "log_density": text},
        ),
    ],
    "multiway": [
        Shortcut(
            _flag(
                "components", "problem", "string", "Only these entries: names, or places from 0."
            ),
            "target",
            _components,
        ),
        Shortcut(
            _flag("nodes", "problem", "string", "Only these nodes, by name even if numbers."),
            "target",
            lambda text: {"type": "components", "names": named.names(text)},
        ),
        Shortcut(
            _flag("top", "problem", "integer", "Only the largest entries, ranked."),
            "target",
            lambda count: {"type": "top", "count": count},
        ),
        Shortcut(
            _flag("from", "problem", "array", "Personalised PageRank: where the surfer restarts."),
            "personalization",
            lambda seeds: {"type": "named", "values": seeds},
        ),
    ],
    "pns": [],
}


def expand(kind: str, values: Json) -> Json:
    """The values by field, with each shortcut in the field that it fills."""
    values = dict(values)
    given_as: dict[str, str] = {}
    for field, fills, value in SHORTCUTS[kind]:
        if field.name in values:
            if fills in values:
                raise usage(f"Give {field.flag} or {given_as.get(fills, f'--{fills}')}, not both.")
            values[fills], given_as[fills] = value(values.pop(field.name)), field.flag
    return values
