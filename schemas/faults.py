"""Turns pydantic's account of a bad request into JSON pointers and plain advice."""

from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails, from_json

from schemas.errors import Fault, Refusal

MAX_FAULTS = 20
MAX_QUOTED = 200  # characters of the user's own text that an error repeats
_TAGS = ("kind", "type")

Models = list[type[BaseModel]]


def refusal_for(error: ValidationError, body: bytes, annotation: Any) -> Refusal:
    found = error.errors(include_url=False, include_input=False)[:MAX_FAULTS]
    if found[0]["type"] == "json_invalid":
        cause = found[0]["ctx"]["error"].replace("recursion limit exceeded", "nested too deeply")
        return Refusal("malformed_json", f"The body is not valid JSON: {cause}.")
    document = from_json(body)
    faults = [_fault(details, document, annotation) for details in found]
    return invalid_request(faults)


def invalid_request(faults: list[Fault]) -> Refusal:
    told = [f"{fault.pointer or 'The body'}: {fault.detail.rstrip('.')}" for fault in faults[:3]]
    more = f"; and {len(faults) - 3} more, listed in errors" if len(faults) > 3 else ""
    text = "; ".join(told) + more
    return Refusal("invalid_request", text if text.endswith("?") else text + ".", faults=faults)


def _models(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models(argument)


def _inside(models: Models, name: str) -> Models:
    fields = [model.model_fields[name] for model in models if name in model.model_fields]
    return [inner for field in fields for inner in _models(field.annotation)]


def _tagged(models: Models, tag: str | int) -> Models:
    return [
        model
        for model in models
        for name in _TAGS
        if name in model.model_fields and tag in get_args(model.model_fields[name].annotation)
    ]


def _follow(
    location: Sequence[str | int], node: Any, annotation: Any
) -> tuple[list[str | int], Any, Models]:
    """The path in the document, its value there, and the models that the value may be.

    Pydantic's locations also name the member of each union, which is no place in the document.
    """
    path: list[str | int] = []
    models, chosen = list(_models(annotation)), False
    for part in location:
        if not chosen and isinstance(node, dict) and (members := _tagged(models, part)):
            models, chosen = members, True
        elif isinstance(node, dict) and isinstance(part, str) and part in node:
            path.append(part)
            node, models, chosen = node[part], _inside(models, part), False
        elif isinstance(node, list) and isinstance(part, int):
            path.append(part)
            node, chosen = node[part], False
    return path, node, models


def _unknown(name: str, models: Models) -> str:
    known = sorted({field for model in models for field in model.model_fields})
    for field in known:
        if any(name in inner.model_fields for inner in _inside(models, field)):
            return f"unknown field here; did you mean to put it inside {field!r}?"
    lowered = {field.lower(): field for field in known}
    if nearest := get_close_matches(name[:MAX_QUOTED].lower(), lowered, n=1):
        return f"unknown field; did you mean {lowered[nearest[0]]!r}?"
    return f"unknown field; the fields here are {', '.join(known)}"


def _fault(details: ErrorDetails, document: Any, annotation: Any) -> Fault:
    location, context = details["loc"], details.get("ctx", {})
    about_a_field = details["type"] in ("extra_forbidden", "missing")
    path, node, models = _follow(location[:-1] if about_a_field else location, document, annotation)
    detail = details["msg"].removeprefix("Input ").removeprefix("Value error, ")
    match details["type"]:
        case "extra_forbidden":
            path.append(location[-1])
            detail = _unknown(str(location[-1]), models)
        case "missing":
            path.append(location[-1])
            detail = "is required"
        case "invalid":
            path += context["path"]
        case "less_than_equal" if isinstance(context["le"], float):
            detail = f"should be at most {context['le']:.16g}"
        case "finite_number":
            detail = "should be a finite number, not NaN or infinity"
        case "union_tag_invalid" | "union_tag_not_found" if isinstance(node, dict):
            tag = "kind" if "kind" in context["discriminator"] else "type"
            fields = [model.model_fields[tag] for model in models if tag in model.model_fields]
            choices = [repr(choice) for field in fields for choice in get_args(field.annotation)]
            path.append(tag)
            detail = f"should be one of {', '.join(choices)}"
    escaped = (str(part)[:MAX_QUOTED].replace("~", "~0").replace("/", "~1") for part in path)
    return Fault(pointer="".join(f"/{part}" for part in escaped), detail=detail)
