"""Every failure leaves the API as an RFC 9457 problem."""

import logging
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from redis import RedisError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from schemas.errors import CODES, ErrorCode, Fault, Refusal
from schemas.faults import invalid_request
from workers.broker.storage import storage_refusal

log = logging.getLogger(__name__)

MEDIA_TYPE = "application/problem+json"
_HEADERS = {
    401: {"WWW-Authenticate": "Bearer"},
    429: {"Retry-After": "10"},
    503: {"Retry-After": "2"},
}


def problem_response(refusal: Refusal, headers: dict[str, str] | None = None) -> Response:
    return Response(
        refusal.problem().model_dump_json(),
        refusal.status,
        _HEADERS.get(refusal.status, {}) | (headers or {}),
        MEDIA_TYPE,
    )


def declared(*codes: ErrorCode | tuple[ErrorCode, int]) -> dict[int | str, dict[str, Any]]:
    """The OpenAPI responses for these codes, each with its usual status or the one beside it."""
    titles: dict[int, list[str]] = {}
    for entry in codes:
        code, status = entry if isinstance(entry, tuple) else (entry, CODES[entry][0])
        titles.setdefault(status, []).append(f"`{code}`: {CODES[code][1]}.")
    content = {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}}
    return {
        status: {"description": " ".join(t), "content": content} for status, t in titles.items()
    }


def _refusal(request: Request, error: Exception) -> Refusal:
    match error:
        case Refusal():
            return error
        case RequestValidationError():
            return invalid_request(
                [
                    Fault(pointer=str(one["loc"][-1]), detail=one["msg"].removeprefix("Input "))
                    for one in error.errors()
                ]
            )
        case HTTPException(status_code=405):
            return Refusal("method_not_allowed", f"This route does not take {request.method}.")
        case HTTPException():
            return Refusal("not_found", "There is no such route; /docs lists them all.")
        case ClientDisconnect():
            return Refusal("malformed_json", "The connection closed before the body ended.")
        case RedisError():
            log.warning("Redis is away", extra={"cause": type(error).__name__})
            return Refusal("unavailable", "Redis does not answer. Try again in a moment.")
        case OSError():
            log.warning("storage failed", extra={"cause": str(error)})
            return storage_refusal(error)
    return Refusal("internal_error", "A fault in manywalks; the service's log has the details.")


async def _handle(request: Request, error: Exception) -> Response:
    headers = dict(error.headers or {}) if isinstance(error, HTTPException) else None
    return problem_response(_refusal(request, error), headers)


def answer_with_problems(app: FastAPI) -> None:
    handled = Refusal, RequestValidationError, HTTPException, ClientDisconnect, RedisError, OSError
    for error in (*handled, Exception):
        app.add_exception_handler(error, _handle)
