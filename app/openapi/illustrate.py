"""Puts an example on every parameter, body, answer and schema of the document."""

import re
from typing import Any, cast

from app.openapi import answers
from app.openapi.requests import AFTER_UPLOAD, REQUESTS, UPLOAD
from schemas.errors import ErrorCode

Json = dict[str, Any]


def illustrate(document: Json) -> None:
    operations = {
        operation["operationId"]: operation
        for path in document["paths"].values()
        for operation in path.values()
    }
    upload = operations["upload_file"]["requestBody"]
    upload["description"] = "The file itself, not a form."
    upload["content"]["application/octet-stream"]["example"] = UPLOAD
    submission = operations["submit_job"]["requestBody"]["content"]["application/json"]
    submission["examples"] = REQUESTS
    operations["get_result"]["responses"]["200"]["content"]["application/json"]["examples"] = {
        name: {"summary": REQUESTS[name]["summary"], "value": result}
        for name, result in answers.results().items()
    }

    schemas = document["components"]["schemas"]
    for name, operation in operations.items():
        operation["summary"] = name.replace("_", " ").capitalize()
        for parameter in operation.get("parameters", ()):
            if parameter["name"] in answers.PARAMETERS:
                parameter["schema"].setdefault("examples", [answers.PARAMETERS[parameter["name"]]])
        operation["responses"] = dict(sorted(operation["responses"].items()))
        for status, response in operation["responses"].items():
            _illustrate_response(name, int(status), response)
        for body in (operation.get("requestBody", {}), *operation["responses"].values()):
            for media in body.get("content", {}).values():
                for value in _examples_of(media):
                    _share_out(value, media.get("schema", {}), schemas)
    schemas["Notice"].setdefault("examples", [answers.NOTICE])
    for request in AFTER_UPLOAD:
        _share_out(request, submission["schema"], schemas)


def _illustrate_response(operation: str, status: int, response: Json) -> None:
    example = None
    if (operation, status) in answers.ANSWERS:
        response["description"], example = answers.ANSWERS[operation, status]
    elif first := re.match(r"`(\w+)`: ([^.]*\.)", response["description"]):
        example = answers.problem(cast(ErrorCode, first[1]), status, first[2])
    if example is not None:
        next(iter(response["content"].values()))["example"] = example


def _examples_of(media: Json) -> list[Any]:
    named = [example["value"] for example in media.get("examples", {}).values()]
    return [media["example"]] if "example" in media else named


def _share_out(value: Any, schema: Json, schemas: Json) -> None:
    """Makes each object within `value` the example of its own schema, unless that has one."""
    for member in (*schema.get("anyOf", ()), *schema.get("oneOf", ())):
        _share_out(value, member, schemas)
    if isinstance(value, list) and "items" in schema:
        for item in value:
            _share_out(item, schema["items"], schemas)
    if isinstance(value, dict) and "$ref" in schema:
        model = schemas[schema["$ref"].rpartition("/")[2]]
        fields = {name: field for name, field in model["properties"].items() if name in value}
        if all(field.get("const", value[name]) == value[name] for name, field in fields.items()):
            model.setdefault("examples", [value])
            for name, field in fields.items():
                _share_out(value[name], field, schemas)
