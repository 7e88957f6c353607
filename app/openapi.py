"""The OpenAPI document. `python -m app.openapi` prints it."""

import json
from typing import Any

from fastapi import FastAPI

from schemas.requests import REQUEST


def complete(document: dict[str, Any]) -> dict[str, Any]:
    """Adds the body of `POST /v1/jobs`, which FastAPI does not see since we validate it."""
    body = REQUEST.json_schema(ref_template="#/components/schemas/{model}")
    schemas = document["components"]["schemas"]
    document["components"]["schemas"] = dict(sorted((body.pop("$defs") | schemas).items()))
    document["paths"]["/v1/jobs"]["post"]["requestBody"] = {
        "required": True,
        "content": {"application/json": {"schema": body}},
    }
    return document


def install(app: FastAPI) -> None:
    stock = app.openapi

    def openapi() -> dict[str, Any]:
        return app.openapi_schema or complete(stock())

    app.openapi = openapi  # type: ignore[method-assign]


if __name__ == "__main__":
    from app.main import create_app
    from schemas.settings import Settings

    print(json.dumps(create_app(Settings()).openapi(), indent=2, ensure_ascii=False))
