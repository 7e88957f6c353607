"""The command line's side of the HTTP API. The server does not depend on `manywalks-client`."""

import contextlib
import os
import stat
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, Any
from urllib.parse import quote

import httpx

from app.cli import Json
from app.cli.exits import Exit, Failure, usage

Show = Callable[[str, float | None], None]

PIECE_BYTES = 2**20
POLL_SECONDS = 0.25
SILENCE_SECONDS = 120.0
OUTAGE_SECONDS = 60.0  # a service that has answered before may be restarting
PASSING_STATUSES = (502, 503, 504)
_LOOPBACK = ("localhost", "127.0.0.1", "::1")
_EXITS = {400: Exit.USAGE, 404: Exit.FAILED, 409: Exit.FAILED, 413: Exit.USAGE, 422: Exit.USAGE}


class Remote(contextlib.ExitStack):
    """`watch` is called while waiting, and raises if waiting is in vain."""

    def __init__(self, url: str, key: str | None, watch: Callable[[], None] = lambda: None) -> None:
        super().__init__()
        try:
            address = httpx.URL(url if "://" in url else f"http://{url}")
        except httpx.InvalidURL as error:
            raise usage(f"--url: {error}.") from None
        if address.scheme not in ("http", "https") or not address.host:
            raise usage(f"--url: should look like http://HOST:PORT, but is {url!r}.")
        key = (key or "").strip()
        if not (key.isascii() and key.isprintable()):
            raise usage("The API key should be printable ASCII.")
        self.url = str(address.copy_with(userinfo=b"")).rstrip("/")
        self.watch, self.patience = watch, 0.0
        self.http = self.enter_context(
            httpx.Client(
                base_url=address,
                headers={"Authorization": f"Bearer {key}"} if key else {},
                timeout=httpx.Timeout(SILENCE_SECONDS, connect=10),
                trust_env=address.host not in _LOOPBACK,  # no proxy leads there
            )
        )

    def _stranger(self, answer: httpx.Response) -> Failure:
        status = f"{answer.status_code} {answer.reason_phrase}"
        detail = f"{self.url} answered {status}, and not as manywalks does. Check --url."
        return Failure(Exit.UNAVAILABLE, "unexpected_answer", detail, status=answer.status_code)

    def _check(self, answer: httpx.Response) -> None:
        if answer.is_success:
            self.patience = OUTAGE_SECONDS
            return
        answer.read()
        try:
            failure = Failure(_EXITS.get(answer.status_code, Exit.UNAVAILABLE), **answer.json())
        except (ValueError, TypeError):
            raise self._stranger(answer) from None
        if answer.status_code == 401:
            detail = f"{self.url} needs a valid key: set MANYWALKS_API_KEY, or give --api-key."
            raise Failure(failure.exit, **failure.problem | {"detail": detail})
        raise failure

    @contextlib.contextmanager
    def _open(self, method: str, path: str, **parts: Any) -> Iterator[httpx.Response]:
        try:
            with self.http.stream(method, path, **parts) as answer:
                self._check(answer)
                yield answer
        except httpx.TransportError as error:
            cause = str(error).rstrip(".") or type(error).__name__
            detail = f"Cannot reach {self.url}: {cause}. Is `manywalks serve` running there?"
            raise Failure(Exit.UNAVAILABLE, "connection_failed", detail, status=503) from None

    def _once(self, method: str, path: str, **parts: Any) -> Any:
        with self._open(method, path, **parts) as answer:
            answer.read()
        try:
            return None if answer.status_code == 204 else answer.json()
        except ValueError:
            raise self._stranger(answer) from None

    def call(self, method: str, path: str, **parts: Any) -> Any:
        """A call that is safe to repeat."""
        deadline = None
        while True:
            self.watch()
            try:
                return self._once(method, path, **parts)
            except Failure as failure:
                deadline = deadline or time.monotonic() + self.patience
                passing = failure.problem.get("status") in PASSING_STATUSES
                if not passing or time.monotonic() >= deadline:
                    raise
            time.sleep(2 * POLL_SECONDS)

    def job(self, method: str, job_id: str, route: str = "", **parts: Any) -> Any:
        if not job_id.strip("."):
            raise usage(f"{job_id!r} is not the id of a job.")
        name = quote(job_id, safe="", errors="replace")
        return self.call(method, f"/v1/jobs/{name}{route}", **parts)

    def upload(self, path: Path, show: Show) -> str:
        def pieces(file: IO[bytes], size: int) -> Iterator[bytes]:
            while piece := file.read(PIECE_BYTES):
                show(f"uploading {name}", file.tell() / size if size else None)
                yield piece

        name = path.name.encode(errors="replace").decode()
        try:
            with path.open("rb") as file:
                facts = os.fstat(file.fileno())
                size = facts.st_size if stat.S_ISREG(facts.st_mode) else 0
                headers = {"Content-Length": str(size)} if size else {}
                content, query = pieces(file, size), {"name": name}
                stored = self._once(
                    "POST", "/v1/files", content=content, params=query, headers=headers
                )
        except OSError as error:
            raise usage(f"Cannot read {path}: {error.strerror}.") from None
        return str(stored["id"])

    def discard(self, file_id: str) -> None:
        with contextlib.suppress(Failure):  # it expires by itself
            self._once("DELETE", f"/v1/files/{file_id}", timeout=5)

    def submit(self, request: Json, key: str, **parts: Any) -> Json:
        headers = {"Idempotency-Key": key}
        return dict(self.call("POST", "/v1/jobs", json=request, headers=headers, **parts))

    def follow(self, job: Json, show: Show) -> Json:
        """The job once it has ended."""
        while not job["finished_at"]:
            show(job["progress"]["phase"], job["progress"]["fraction"])
            job = self.job("GET", job["id"], headers={"Prefer": f"wait={POLL_SECONDS}"})
        return job

    def result(self, job: Json) -> Json:
        """The result of a job that has ended, or the failure that it ended in."""
        if job["error"]:
            raise Failure(Exit.FAILED, **job["error"])
        if job["status"] == "cancelled":
            raise Failure(Exit.FAILED, "cancelled", f"{job['id']} was cancelled.")
        return dict(self.job("GET", job["id"], "/result"))

    def array(self, job_id: str, name: str, show: Show, **query: Any) -> Iterator[bytes]:
        path = f"/v1/jobs/{job_id}/arrays/{quote(name, safe='')}"
        with self._open("GET", path, params=query) as answer:
            size = int(answer.headers.get("content-length", 0))
            for piece in answer.iter_bytes(PIECE_BYTES):
                show(f"downloading {name}", answer.num_bytes_downloaded / size if size else None)
                yield piece
