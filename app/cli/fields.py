"""The fields of a request as flags, read from the OpenAPI document so that none can be missed."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

from app.cli import Json, named
from app.cli.exits import usage

# The problems that FILE can stand for, each with the field that it fills. The first is the default.
PROBLEMS = {
    "mhar": {"file": "file", "polytope": "A_ub", "vertices": "points"},
    "multiway": {
        "linear_system": "A",
        "fixed_point": "H",
        "pagerank": "graph",
        "katz": "graph",
        "absorbing": "transitions",
    },
    "pns": {
        "file": "file",
        "qubo": "Q",
        "ising": "J",
        "maxcut": "graph",
        "discrete": "log_weights",
    },
}


@cache
def _schemas() -> Json:
    document = json.loads(files("schemas").joinpath("openapi.json").read_bytes())
    return dict(document["components"]["schemas"])


def _forms(schema: Json) -> Iterator[Json]:
    """The alternatives that a value may take, null aside."""
    if "$ref" in schema:
        yield _schemas()[schema["$ref"].rpartition("/")[2]]
    elif members := schema.get("anyOf") or schema.get("oneOf"):
        for member in members:
            yield from _forms(member)
    elif schema["type"] != "null":
        yield schema


def _tag(form: Json) -> str | None:
    tag: str | None = form.get("properties", {}).get("type", {}).get("const")
    return tag


def _number(text: str) -> int | float | None:
    if text.strip().lower() in ("", "null", "none"):
        return None
    try:
        return int(text)
    except ValueError:
        number = float(text)
    return int(number) if number.is_integer() and abs(number) < 2**53 else number


@dataclass(frozen=True)
class Field:
    name: str
    section: str
    """`problem`, `options`, `file` for how FILE is read, or empty for the request itself."""
    schema: Json

    @property
    def flag(self) -> str:
        return "--" + self.name.lower().replace("_", "-")

    @property
    def types(self) -> set[str]:
        return {form["type"] for form in _forms(self.schema)}

    @property
    def tags(self) -> list[str]:
        return [tag for form in _forms(self.schema) if (tag := _tag(form))]

    @property
    def choices(self) -> list[str]:
        return [choice for form in _forms(self.schema) for choice in form.get("enum", ())]

    @property
    def form(self) -> named.Form | None:
        return named.FORMS.get(self.name)

    @property
    def metavar(self) -> str:
        if self.form:
            return self.form.metavar
        if "file" in self.tags:
            return "FILE|LIST"
        names = {"array": "LIST", "object": "JSON", "integer": "N", "number": "X"}
        return next((names[one] for one in names if one in self.types), "TEXT")

    def parse_each(self, form: named.Form, texts: list[str]) -> Any:
        """The uses of a repeated flag, joined. Each is in its short form, or JSON."""
        parts = []
        for text in texts:
            try:
                parts.append(form.read(text))
            except ValueError:
                raise usage(
                    f"{self.flag}: should be like {form.example}, but is {text!r}."
                ) from None
        return form.join(parts)

    def parse(self, text: str) -> Any:
        """The value that a flag's text stands for; a `Path` for a file to upload."""
        if "string" in self.types:
            return False if "boolean" in self.types and text.lower() == "false" else text
        try:
            if text.lstrip()[:1] in ("[", "{") and not Path(text[:255]).exists():
                return json.loads(text)
            if "array" in self.types:
                return self._list(text)
            return {"type": text} if "object" in self.types else _number(text or "?")
        except ValueError as error:
            cause = f"is not valid JSON: {error}"
            if not isinstance(error, json.JSONDecodeError):
                wanted = "numbers between commas" if "array" in self.types else "a number"
                cause = f"should be {wanted}, but is {text!r}"
            raise usage(f"{self.flag}: {cause}.") from None

    def _list(self, text: str) -> Any:
        if self.name == "names":
            return named.names(text)
        if "named" in self.tags and "=" in text and not Path(text[:255]).exists():
            return {"type": "named", "values": named.values(text)}
        try:
            numbers = [_number(part) for part in text.split(",")]
        except ValueError:
            if "file" not in self.tags:
                raise
            return {"type": "file", "file": Path(text)}
        if "number" in self.types and len(numbers) == 1:
            return numbers[0]
        if self.name == "bounds" and len(numbers) == 2:
            ends = zip(numbers, (float("-inf"), float("inf")), strict=True)
            return [None if number == infinity else number for number, infinity in ends]
        return numbers


def _request(kind: str) -> Json:
    return dict(_schemas()[f"{kind.capitalize()}Request"]["properties"])


def problem_fields(kind: str, problem: str) -> Json:
    (form,) = (form for form in _forms(_request(kind)["problem"]) if _tag(form) == problem)
    return dict(form["properties"])


def matrix_formats() -> list[str]:
    return Field("format", "", _schemas()["MatrixFile"]["properties"]["format"]).choices


def fields(kind: str) -> list[Field]:
    request = _request(kind)
    of_problems: dict[str, Field] = {}
    for problem, filled in PROBLEMS[kind].items():
        for name, schema in problem_fields(kind, problem).items():
            if name not in ("type", "format", filled):
                of_problems.setdefault(name, Field(name, "problem", schema))
    reading = _schemas()["MatrixFile"]["properties"]
    (options,) = _forms(request.pop("options"))
    return [
        *of_problems.values(),
        *(Field(name, "file", reading[name]) for name in ("header", "undirected", "weight")),
        *(Field(name, "options", schema) for name, schema in options["properties"].items()),
        *(Field(name, "", one) for name, one in request.items() if name not in ("kind", "problem")),
    ]


def file_formats(kind: str) -> list[str]:
    own = problem_fields(kind, "file")["format"] if "file" in PROBLEMS[kind] else None
    return list(dict.fromkeys((Field("format", "", own).choices if own else []) + matrix_formats()))
