"""A submitted job: wait for it, follow it, stop it, and fetch what it made."""

import contextlib
import io
import json
import math
import os
import secrets
import sys
import time
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, Self
from urllib.parse import quote

import httpx
import numpy as np
from numpy.typing import NDArray

from manywalks_client import errors
from manywalks_client._connection import PASSING, Backoff, Connection
from manywalks_client.comparison import histograms
from manywalks_client.generated import models
from manywalks_client.generated.api.files import delete_file
from manywalks_client.generated.api.jobs import cancel_job, delete_job, get_job
from manywalks_client.generated.api.results import get_plots
from manywalks_client.result import Result

HOLD_SECONDS = 20.0  # under the 30 s after which some proxies give up on an answer
BAR_SECONDS = 0.25
FORMATS = ("npy", "csv", "parquet", "json")
_NPY_HEADER_BYTES = 2**16


def discard_files(connection: Connection, ids: list[str]) -> None:
    """One attempt each: what stays behind expires by itself."""
    while ids:
        with contextlib.suppress(errors.ApiError, httpx.TransportError):
            delete_file.sync_detailed(ids.pop(), client=connection.generated)


class Job:
    """`info` is the job as the service last showed it; its fields are attributes here too."""

    def __init__(
        self, connection: Connection, info: models.Job, uploads: Sequence[str] = ()
    ) -> None:
        self._connection, self._uploads, self.info = connection, list(uploads), info
        self.id = info.id

    def __repr__(self) -> str:
        return f"<Job {self.id}: {self.info.kind}, {self.info.status}>"

    def __getattr__(self, name: str) -> Any:
        if name == "info" or name.startswith("_"):
            raise AttributeError(name)
        return getattr(self.info, name)

    @property
    def done(self) -> bool:
        """Whether it had ended, in any way, when last seen."""
        return self.info.finished_at is not None

    def _see(self, info: models.Job) -> Self:
        self.info = info
        if self.done:
            discard_files(self._connection, self._uploads)
        return self

    def refresh(self) -> Self:
        return self._see(self._connection.call(get_job.sync_detailed, self.id))

    def cancel(self) -> Self:
        """Stops the job. One that has ended stays as it is."""
        return self._see(self._connection.call(cancel_job.sync_detailed, self.id))

    def delete(self) -> None:
        """Removes the job and its data from the service."""
        with contextlib.suppress(errors.NotFound):  # as after an attempt whose answer was lost
            self._connection.call(delete_job.sync_detailed, self.id)
        discard_files(self._connection, self._uploads)

    def wait(self, timeout: float | None = None, *, progress: bool = False) -> Self:
        """Returns when the job has ended, in any way. Raises `WaitTimeout` after `timeout` s."""
        deadline = math.inf if timeout is None else time.monotonic() + timeout
        hold = BAR_SECONDS if progress else min(HOLD_SECONDS, self._connection.timeout / 2)
        with _Bar(progress) as bar:
            while not self.done:
                bar.show(self.info.progress)
                prefer = f"wait={max(0, min(hold, deadline - time.monotonic())):.3f}"
                self._see(self._connection.call(get_job.sync_detailed, self.id, prefer=prefer))
                if not self.done and time.monotonic() >= deadline:
                    detail = f"{self.id} is still {self.info.status} after {timeout:g} seconds."
                    raise errors.WaitTimeout(detail, "wait_timeout", job_id=self.id)
            bar.show(self.info.progress)
        return self._see(self.info)

    def events(self) -> Iterator[models.Job]:
        """The job at each change of its progress, the last time as it ended."""
        backoff = Backoff(self._connection)
        while True:
            try:
                with self._connection.http.stream("GET", f"/v1/jobs/{self.id}/events") as stream:
                    for line in _lines(stream):
                        backoff = Backoff(self._connection)
                        if line.startswith(b"data:"):
                            yield self._see(models.Job.from_dict(json.loads(line[5:]))).info
                            if self.done:
                                return
                raise httpx.ReadError("the events ended before the job did")
            except PASSING as error:
                backoff.pause(error)

    def result(
        self, timeout: float | None = None, *, progress: bool = False, lazy: bool = False
    ) -> Result:
        """Waits, and returns the summary and arrays; with `lazy`, each array on its first use.

        Raises `JobFailed` or `JobCancelled`, and warns if the result cannot be trusted.
        """
        self._require_success(timeout, progress)
        path = f"/v1/jobs/{self.id}/result"
        summary = self._connection.retrying(lambda: self._connection.http.get(path)).json()
        result = Result(summary, self.id, self.array)
        if not result.converged:
            causes = " ".join(notice.detail for notice in result.warnings)
            message = f"The result of {self.id} cannot be trusted. {causes}"
            warnings.warn(message, errors.ConvergenceWarning, stacklevel=_first_outside_frame())
        return result if lazy else result.load()

    def _require_success(self, timeout: float | None = None, progress: bool = False) -> None:
        self.wait(timeout, progress=progress)
        if self.info.error is not None:
            raise errors.failure(self.info.error.to_dict(), self.id)
        if self.info.status != "succeeded":
            raise errors.JobCancelled(f"{self.id} was cancelled.", "cancelled", job_id=self.id)

    def plots(self) -> list[models.Plot]:
        """Waits, and returns the small summaries that the dashboard draws."""
        self._require_success()
        return list(self._connection.call(get_plots.sync_detailed, self.id).items)

    def histograms(self, *names: str) -> list[models.Plot]:
        """Waits, and returns a histogram of the draws of each of these variables."""
        self._require_success()
        return histograms(self._connection, self.id, names)

    def _pieces(self, name: str, **parameters: Any) -> Iterator[bytes]:
        self._require_success()
        path = f"/v1/jobs/{self.id}/arrays/{quote(name, safe='')}"
        return self._connection.stream(path, **parameters)

    def array(self, name: str) -> NDArray[Any]:
        """Waits, and returns one array of the result."""
        data = bytearray()
        for piece in self._pieces(name):
            data += piece
        # `np.load` would hold a second copy.
        header, npy = io.BytesIO(data[:_NPY_HEADER_BYTES]), np.lib.format
        first_version = npy.read_magic(header) == (1, 0)
        read = npy.read_array_header_1_0 if first_version else npy.read_array_header_2_0
        shape, fortran_order, dtype = read(header)
        return np.ndarray(shape, dtype, data, header.tell(), order="F" if fortran_order else "C")

    def download(
        self,
        name: str,
        path: str | os.PathLike[str],
        *,
        format: str | None = None,
        index: bool = False,
    ) -> Path:
        """Waits, and streams one array to a file, which appears whole or not at all.

        The extension gives the format: npy, csv, parquet or json. With `index`, each row of a
        table begins with its chain and draw.
        """
        path = Path(path).expanduser()
        format = format or path.suffix.lower().removeprefix(".")
        if format not in FORMATS:
            raise errors.invalid("format", f"should be one of {', '.join(FORMATS)}, not {format!r}")
        if path.exists() and not path.is_file():
            raise errors.invalid(
                "path", f"{path} is not an ordinary file, so it cannot be replaced"
            )
        pieces = self._pieces(name, format=format, index=index)
        partial = path.with_name(f".manywalks-{secrets.token_hex(6)}.part")
        try:
            with partial.open("xb") as file:
                file.writelines(pieces)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
        return path


def _lines(stream: httpx.Response) -> Iterator[bytes]:
    """Unlike `iter_lines`, this does not break a label at one of Unicode's own line ends."""
    rest = b""
    for piece in stream.iter_bytes():
        *lines, rest = (rest + piece).split(b"\n")
        yield from lines


def _first_outside_frame() -> int:
    """The `stacklevel` at which our caller's warning points at the user's own line."""
    frame, level = sys._getframe(1), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    return level


class _Bar(contextlib.ExitStack):
    def __init__(self, shown: bool) -> None:
        super().__init__()
        self._bar: Any = None
        if shown:
            from tqdm.auto import tqdm

            layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}"
            self._bar = self.enter_context(tqdm(total=1.0, bar_format=layout))

    def show(self, progress: models.Progress) -> None:
        if self._bar is not None:
            self._bar.n = min(progress.fraction, 1.0)
            self._bar.set_description_str(progress.phase)
