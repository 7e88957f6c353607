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

    It never compiles them itself, since a job could not interrupt that. Other processes do, at the
    lowest priority, and die with this one: one for each kind, unless the worker has one thread.
    """

    def __init__(self, job_waits: Callable[[], bool], threads: int) -> None:
        self._job_waits, self._threads = job_waits, threads
        self._waiting = {kind: cpu_rehearsals(kind) for kind in get_args(Kind)}
        self._compilers: dict[str, subprocess.Popen[bytes]] = {}

    def __len__(self) -> int:
        return sum(map(len, self._waiting.values()))

    def load(self) -> None:
        """Goes on until a job waits, or all that has been compiled is loaded."""
        with contextlib.suppress(_Interrupted):
            for kind, requests in self._waiting.items():
                while requests and self._load(kind, requests[0]):
                    del requests[0]
        if not self:
            gc.collect()
            gc.freeze()  # as after the warm-up
            log.info("all kernels are loaded")

    def _load(self, kind: str, request: Mapping[str, Any]) -> bool:
        """False if it is to be tried again, once more has been compiled."""
        self._give_way()
        compiled_all = kind in self._compilers and self._compilers[kind].poll() is not None
        try:
            with event.install_listener("numba:compile", _NoCompiling()):
                rehearse(kind, request, Context(progress=self._give_way))
        except _NotCompiled:
            self._start_compiler(kind)
            return compiled_all
        except Exception:
            log.exception("rehearsal failed", extra={"kind": kind})
        return True

    def _give_way(self, *_: object) -> None:
        if self._job_waits():
            raise _Interrupted

    def _start_compiler(self, kind: str) -> None:
        if kind in self._compilers:
            return
        kinds = [kind] if self._threads > 1 else list(self._waiting)
        log.info("compiling the other kernels in the background, once", extra={"kinds": kinds})
        command = [*python_module("workers.runtime.rehearsal"), str(os.getpid()), *kinds]
        self._compilers |= dict.fromkeys(kinds, subprocess.Popen(command))


def main() -> None:
    die_with_parent()
    parent, *kinds = sys.argv[1:]
    if os.getppid() != int(parent):
        return  # the parent died while this process was starting
    os.nice(19)
    for kind in kinds:
        with contextlib.suppress(OSError):
            # Workers that share an installation take turns, and the later ones find it done.
            fcntl.flock(os.open(Path(__file__).parents[1] / kind, os.O_RDONLY), fcntl.LOCK_EX)
        rehearse_all(kind)


if __name__ == "__main__":
    main()
