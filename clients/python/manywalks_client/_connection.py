"""HTTP to one service: typed errors, and retries of what is safe to repeat."""

import contextlib
import random
import time
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

import httpx

from manywalks_client import errors
from manywalks_client.generated import AuthenticatedClient
from manywalks_client.generated.types import Response

T = TypeVar("T")

FIRST_PAUSE_SECONDS = 0.1
LONGEST_PAUSE_SECONDS = 5.0
STRANGER_SECONDS = 2.0  # an address that has never answered is more likely mistyped than down
PASSING_STATUSES = (429, 502, 503, 504)
PASSING = (httpx.TransportError, errors.QueueFull, errors.Unavailable)
_LOOPBACK = ("localhost", "127.0.0.1", "::1")


def _problem(response: httpx.Response) -> dict[str, Any]:
    with contextlib.suppress(ValueError):
        body = response.json()
        if isinstance(body, dict) and all(type(body.get(key)) is str for key in ("code", "detail")):
            return body
    # A proxy, or another server altogether.
    place = response.headers.get("location")
    advice = f"It points to {place}." if place else "Is this the URL of a manywalks service?"
    passing = response.status_code in PASSING_STATUSES
    return {
        "code": "unavailable" if passing else "unexpected_answer",
        "detail": f"{response.url.host} answered {response.status_code} {response.reason_phrase}."
        + ("" if passing else f" {advice}"),
    }


class Connection:
    def __init__(
        self, url: str, api_key: str | None, timeout: float, retry_seconds: float, **options: Any
    ) -> None:
        address = httpx.URL(url)
        if address.scheme not in ("http", "https") or not address.host:
            raise ValueError(f"The URL should begin with http:// or https://, but is {url!r}.")
        api_key = (api_key or "").strip()
        if not (api_key.isascii() and api_key.isprintable()):
            raise ValueError("The API key should be printable ASCII.")
        self.url = str(address.copy_with(userinfo=b"")).rstrip("/")
        self.timeout, self.retry_seconds, self.has_answered = timeout, retry_seconds, False
        options.setdefault("trust_env", address.host not in _LOOPBACK)  # no proxy leads there
        self.http = httpx.Client(base_url=address, timeout=timeout, **options)
        self.http.event_hooks["response"].append(self._raise_refusal)
        if api_key:
            self.http.headers["Authorization"] = f"Bearer {api_key}"
        self.generated = AuthenticatedClient(url, token="").set_httpx_client(self.http)

    def _raise_refusal(self, response: httpx.Response) -> None:
        self.has_answered = True
        is_page = response.headers.get("content-type", "").startswith("text/html")
        followed = response.is_redirect and self.http.follow_redirects
        if followed or (response.is_success and not is_page):
            return
        response.read()
        error = errors.refusal(_problem(response), response.status_code)
        if (delay := response.headers.get("retry-after", "")).isdecimal():
            error.retry_after = float(delay)
        raise error

    def retrying(self, attempt: Callable[[], T]) -> T:
        backoff = Backoff(self)
        while True:
            try:
                return attempt()
            except PASSING as error:
                backoff.pause(error)

    def call(self, route: Callable[..., Response[Any]], *path: str, **parameters: Any) -> Any:
        """The parsed answer of a generated route's `sync_detailed`."""
        return self.retrying(lambda: route(*path, client=self.generated, **parameters)).parsed

    def stream(self, path: str, **parameters: Any) -> Iterator[bytes]:
        """A download in pieces, which goes on from where a broken connection left it."""
        backoff, received = Backoff(self), 0
        while True:
            headers = {"Accept-Encoding": "identity"}
            if received:
                headers["Range"] = f"bytes={received}-"
            try:
                with self.http.stream("GET", path, params=parameters, headers=headers) as response:
                    # Only npy honours Range. Other formats begin again, with the same bytes.
                    place = received if response.status_code == 206 else 0
                    for piece in response.iter_bytes():
                        fresh, place = piece[received - place :], place + len(piece)
                        if fresh:
                            backoff, received = Backoff(self), place
                            yield fresh
                return
            except PASSING as error:
                backoff.pause(error)


class Backoff:
    """Growing pauses between attempts, until the connection's `retry_seconds` have passed."""

    def __init__(self, connection: Connection) -> None:
        self.connection, self.seconds = connection, FIRST_PAUSE_SECONDS
        self.first_failure: float | None = None

    def pause(self, error: Exception) -> None:
        self.first_failure = self.first_failure or time.monotonic()
        allowed = self.connection.retry_seconds
        if not self.connection.has_answered:
            allowed = min(allowed, STRANGER_SECONDS)
        pause = max(self.seconds * random.uniform(0.5, 1), getattr(error, "retry_after", 0))
        if time.monotonic() + pause - self.first_failure <= allowed:
            time.sleep(pause)
            self.seconds = min(2 * self.seconds, LONGEST_PAUSE_SECONDS)
        elif isinstance(error, errors.ManywalksError):
            raise error
        else:
            cause = str(error).rstrip(".") or type(error).__name__
            detail = f"Cannot reach {self.connection.url}: {cause}. Is `manywalks serve` running?"
            raise errors.ConnectionFailed(detail, "connection_failed") from error
