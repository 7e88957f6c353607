"""The dashboard's page, its files, and the example requests that it offers."""

import json
from pathlib import Path
from typing import Any

from fastapi import FastAPI, Response
from fastapi.responses import FileResponse, JSONResponse
from fastapi.staticfiles import StaticFiles
from starlette.types import Scope

PACKAGE = Path(__file__).parent.parent
FOLDER = PACKAGE / "dashboard"
# Even if a user's text did become markup, nothing in it could run or load.
POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'"
)
# The files' names carry no version, so a cached one could meet another release's after an upgrade.
HEADERS = {"Content-Security-Policy": POLICY, "Cache-Control": "no-cache"}


def examples() -> dict[str, Any]:
    """The example requests by name. A wheel holds them in the package, a checkout beside it."""
    packaged = PACKAGE / "examples"
    folder = packaged if packaged.is_dir() else PACKAGE.parent / "examples"
    paths = sorted(folder.glob("*.json"), key=lambda path: path.stem)
    return {path.stem: json.loads(path.read_bytes()) for path in paths}


class _Files(StaticFiles):
    async def get_response(self, path: str, scope: Scope) -> Response:
        response = await super().get_response(path, scope)
        response.headers.update(HEADERS)
        return response


def serve_dashboard(app: FastAPI) -> None:
    @app.get("/", include_in_schema=False)
    def page() -> Response:
        return FileResponse(FOLDER / "index.html", headers=HEADERS)

    @app.get("/dashboard/examples.json", include_in_schema=False)
    def list_examples() -> Response:
        return JSONResponse(examples(), headers=HEADERS)

    app.mount("/dashboard", _Files(directory=FOLDER))
