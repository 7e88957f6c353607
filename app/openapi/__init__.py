"""The OpenAPI document. `python -m app.openapi` prints it."""

from typing import Any

from fastapi import FastAPI

from schemas.requests import REQUEST

TAGS = {
    "files": "Uploads, which requests refer to by id.",
    "jobs": "Submit, follow, cancel and remove jobs.",
    "results": "The summary, charts and arrays of a job that succeeded.",
    "system": "Workers, health checks and metrics.",
}


def complete(document: dict[str, Any]) -> dict[str, Any]:
    """Adds examples, and the body of `POST /v1/jobs`, which FastAPI does not see."""
    from app.openapi.illustrate import illustrate

    body = REQUEST.json_schema(ref_template="#/components/schemas/{model}")
    schemas = document["components"]["schemas"]
    document["components"]["schemas"] = dict(sorted((body.pop("$defs") | schemas).items()))
    document["paths"]["/v1/jobs"]["post"]["requestBody"] = {
        "description": "The kind of job, its problem and any options. It may be gzipped.",
        "required": True,
        "content": {"application/json": {"schema": body}},
    }
    document["tags"] = [{"name": name, "description": text} for name, text in TAGS.items()]
    illustrate(document)
    return document


def install(app: FastAPI) -> None:
    stock = app.openapi

    def openapi() -> dict[str, Any]:
        return app.openapi_schema or complete(stock())

    app.openapi = openapi  # type: ignore[method-assign]
