"""Who may use the service: API keys, and without them, no other web site."""

import ipaddress
from typing import Annotated
from urllib.parse import urlsplit

from fastapi import Depends, Request
from fastapi.concurrency import run_in_threadpool
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.owners import ANYONE
from app.problems import problem_response
from schemas.errors import Refusal
from schemas.settings import Settings

_bearer = HTTPBearer(
    auto_error=False,
    scheme_name="apiKey",
    description="A key of MANYWALKS_USERS or MANYWALKS_API_KEYS, if the service has any.",
)


async def _owner(
    request: Request, given: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)]
) -> str:
    state = request.app.state
    owner: str | None = ANYONE
    if state.broker.settings.has_keys:
        if given is None:
            raise Refusal("unauthorized", "Send an API key as `Authorization: Bearer KEY`.")
        owner = state.keyring.owner_of(given.credentials.encode("latin-1"))
    if owner is None:
        raise Refusal("unauthorized", "This API key is not one of the service's.")
    if not state.takeover.done:
        await run_in_threadpool(state.takeover.finish)
    return owner


Owner = Annotated[str, Depends(_owner)]


def _is_address(host: str) -> bool:
    try:
        ipaddress.ip_address(host)
    except ValueError:
        return False
    return True


class BrowserGuard:
    """A page elsewhere can make a browser call us, directly or by pointing its own name here."""

    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self.app, self.settings = app, settings

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_marked(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers["X-Content-Type-Options"] = "nosniff"
                headers["X-Frame-Options"] = "DENY"
            await send(message)

        refusal = self._check(Headers(scope=scope)) if scope["type"] == "http" else None
        await (problem_response(refusal) if refusal else self.app)(scope, receive, send_marked)

    def _check(self, headers: Headers) -> Refusal | None:
        host, origin = headers.get("host", "localhost").lower(), headers.get("origin")
        if not self._host_allowed(host):
            detail = f"The service does not answer to {host!r}; add it to MANYWALKS_ALLOWED_HOSTS."
            return Refusal("forbidden", detail)
        # With keys there is nothing to forge: a browser never adds one by itself.
        if origin is None or self.settings.has_keys or origin.partition("://")[2].lower() == host:
            return None
        if not {origin, "*"} & set(self.settings.cors_origins):
            detail = f"Pages from {origin!r} may not call the service; see MANYWALKS_CORS_ORIGINS."
            return Refusal("forbidden", detail)
        return None

    def _host_allowed(self, host: str) -> bool:
        try:
            name = urlsplit(f"//{host}").hostname or ""
        except ValueError:
            return False
        listed = {one.lower() for one in self.settings.allowed_hosts}
        if {name, host, "*"} & listed or (self.settings.has_keys and not listed):
            return True
        # No outsider controls where an address, localhost or a name without dots leads.
        private = self.settings.allow_open_access and "." not in name
        return private or name == "localhost" or _is_address(name)
