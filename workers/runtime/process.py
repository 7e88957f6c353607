"""The supervisor's handle on its compute process."""

import contextlib
import fcntl
import os
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import psutil

from schemas.settings import Settings
from workers.broker.processes import python_module
from workers.runtime.messages import Channel, Order, Report

_THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
_SCRATCH = "manywalks-compute-"
_SCRATCH_GRACE_SECONDS = 60  # between making a folder and locking it


@contextlib.contextmanager
def _locked(folder: Path | str) -> Iterator[None]:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        yield
    finally:
        os.close(descriptor)


@contextlib.contextmanager
def _scratch_folder() -> Iterator[str]:
    """For temporary files, which may be gigabytes. Those of killed workers are removed first."""
    for other in Path(tempfile.gettempdir()).glob(f"{_SCRATCH}*"):
        with contextlib.suppress(OSError):
            if time.time() - other.stat().st_mtime > _SCRATCH_GRACE_SECONDS:
                with _locked(other):
                    shutil.rmtree(other)
    with (
        tempfile.TemporaryDirectory(prefix=_SCRATCH, ignore_cleanup_errors=True) as folder,
        _locked(folder),
    ):
        yield folder


class ComputeProcess:
    """Spawned, never forked: CUDA and OpenMP state do not survive a fork."""

    def __init__(self, settings: Settings) -> None:
        self.ready = False
        self.kept_files: list[str] = []
        self.kept_bytes = 0
        self._cleanup = contextlib.ExitStack()
        scratch = self._cleanup.enter_context(_scratch_folder())
        environment = {
            # Idle BLAS threads would otherwise spin for 2²⁶ cycles on cores that kernels need.
            "OPENBLAS_THREAD_TIMEOUT": "16",
            # glibc then reuses freed arrays. In a virtual machine, fresh pages can take 4 ms a MB.
            "MALLOC_MMAP_THRESHOLD_": str(64 * 2**20),
            "MALLOC_TRIM_THRESHOLD_": str(128 * 2**20),
            **os.environ,
            **dict.fromkeys(_THREAD_VARIABLES, str(settings.threads)),
            **settings.environment(),
            "TMPDIR": scratch,
        }
        ours, theirs = socket.socketpair()
        with theirs:
            self._process = subprocess.Popen(
                [*python_module("workers.runtime.compute"), str(theirs.fileno())],
                env=environment,
                stdin=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                process_group=0,  # so that Ctrl-C reaches the supervisor alone
            )
        self._channel = Channel(ours)
        self._usage = psutil.Process(self._process.pid)

    def send(self, order: Order) -> None:
        with contextlib.suppress(OSError):  # `receive` tells of its death
            self._channel.send(order)

    def receive(self, seconds: float | None) -> Report | None:
        """Raises `EOFError` if the process has died."""
        line = self._channel.receive(seconds)
        report = Report.model_validate_json(line) if line else None
        if report is not None and (report.final or report.type == "forgot"):
            self.kept_files, self.kept_bytes = report.kept_files, report.kept_bytes
        return report

    def forget(self, gone: list[str]) -> None:
        """Waits until the idle process has dropped what it kept of these uploads."""
        self.send(Order(type="forget", gone=gone))
        while (report := self.receive(None)) is None or report.type != "forgot":
            pass

    def memory(self) -> int:
        with contextlib.suppress(psutil.Error):
            return int(self._usage.memory_info().rss)
        return 0

    def kill(self) -> str:
        """Ends the process if it lives, and says how it ended."""
        self._process.kill()
        code = self._process.wait()
        self._channel.connection.close()
        self._cleanup.close()
        how = f"signal {-code}, {signal.strsignal(-code)}" if code < 0 else f"exit code {code}"
        return f"the compute process died ({how})"
