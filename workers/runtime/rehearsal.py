"""Runs tiny jobs, so that kernels are compiled or loaded before a user waits for them."""

import contextlib
import fcntl
import gc
import json
import logging
import os
import subprocess
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, get_args

from numba.core import event

from schemas.jobs import Kind
from schemas.requests import parse_request
from workers.broker.processes import die_with_parent, python_module
from workers.context import Context
from workers.jit import remove_stale_code
from workers.kinds import sampler_for
from workers.runtime.loop import run_in_memory

log = logging.getLogger(__name__)


def rehearse(kind: str, request: Mapping[str, Any], worker: Context) -> None:
    parsed = parse_request(json.dumps({"kind": kind, **request}).encode())
    run_in_memory(sampler_for(kind), parsed, worker).context.cache.clear()


def cpu_rehearsals(kind: str) -> list[Mapping[str, Any]]:
    return [one for one in sampler_for(kind).rehearsals if one.get("backend") != "torch"]


def rehearse_all(kind: str) -> None:
    for request in cpu_rehearsals(kind):
        rehearse(kind, request, Context())
    remove_stale_code()


class _Interrupted(BaseException):
    """Not an `Exception`, so that neither a sampler nor numba swallows it."""


class _NotCompiled(_Interrupted):
    pass


class _NoCompiling(event.Listener):
    def on_start(self, _: Any) -> None:
        raise _NotCompiled

    def on_end(self, _: Any) -> None:
        pass


class Backlog:
    """The rehearsals that an idle compute process has yet to load.

    It never compiles them itself, since a job could not interrupt that. Another process does, at
    the lowest priority, and dies with this one.
    """

    def __init__(self, job_waits: Callable[[], bool]) -> None:
        self._job_waits = job_waits
        self._waiting = [(kind, one) for kind in get_args(Kind) for one in cpu_rehearsals(kind)]
        self._compiler: subprocess.Popen[bytes] | None = None

    def __len__(self) -> int:
        return len(self._waiting)

    def load(self) -> None:
        """Goes on until none is left, a job waits, or the next one has yet to be compiled."""
        while self._waiting and not self._job_waits():
            compiled_all = self._compiler is not None and self._compiler.poll() is not None
            try:
                with event.install_listener("numba:compile", _NoCompiling()):
                    rehearse(*self._waiting[0], Context(progress=self._give_way))
            except _NotCompiled:
                if not compiled_all:
                    self._start_compiler()
                    return
            except _Interrupted:
                return
            except Exception:
                log.exception("rehearsal failed", extra={"kind": self._waiting[0][0]})
            del self._waiting[0]
            if not self._waiting:
                gc.collect()
                gc.freeze()  # as after the warm-up
                log.info("all kernels are loaded")

    def _give_way(self, phase: str, fraction: float) -> None:
        if self._job_waits():
            raise _Interrupted

    def _start_compiler(self) -> None:
        if self._compiler is None:
            log.info("compiling the other kernels in the background, once")
            self._compiler = subprocess.Popen(
                [*python_module("workers.runtime.rehearsal"), str(os.getpid())]
            )


def main() -> None:
    die_with_parent()
    if os.getppid() != int(sys.argv[1]):
        return  # the parent died while this process was starting
    os.nice(19)
    with contextlib.suppress(OSError):
        # Workers that share an installation take turns, and the later ones find it done.
        fcntl.flock(os.open(Path(__file__).parent, os.O_RDONLY), fcntl.LOCK_EX)
    for kind in get_args(Kind):
        rehearse_all(kind)


if __name__ == "__main__":
    main()
