"""The supervisor's handle on its compute process."""

import contextlib
import os
import shutil
import signal
import socket
import subprocess
import tempfile

import psutil

from schemas.settings import Settings
from workers.broker.processes import python_module
from workers.runtime.messages import Channel, Order, Report

_THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


class ComputeProcess:
    """Spawned, never forked: CUDA and OpenMP state do not survive a fork."""

    def __init__(self, settings: Settings) -> None:
        self.ready = False
        self._scratch = tempfile.mkdtemp(prefix="manywalks-") if settings.storage_url else None
        environment = {
            # Idle BLAS threads would otherwise spin for 2²⁶ cycles on cores that kernels need.
            "OPENBLAS_THREAD_TIMEOUT": "16",
            **os.environ,
            **dict.fromkeys(_THREAD_VARIABLES, str(settings.threads)),
            **settings.environment(),
            **({"TMPDIR": self._scratch} if self._scratch else {}),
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

    def receive(self, seconds: float) -> Report | None:
        """Raises `EOFError` if the process has died."""
        line = self._channel.receive(seconds)
        return Report.model_validate_json(line) if line else None

    def memory(self) -> int:
        with contextlib.suppress(psutil.Error):
            return int(self._usage.memory_info().rss)
        return 0

    def kill(self) -> str:
        """Ends the process if it lives, and says how it ended."""
        self._process.kill()
        code = self._process.wait()
        self._channel.connection.close()
        if self._scratch:
            shutil.rmtree(self._scratch, ignore_errors=True)
        how = f"signal {-code}, {signal.strsignal(-code)}" if code < 0 else f"exit code {code}"
        return f"the compute process died ({how})"
