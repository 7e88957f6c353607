"""How `run` and `jobs` end."""

import contextlib
import signal
from collections.abc import Iterator
from enum import IntEnum
from types import FrameType
from typing import Any

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


class Exit(IntEnum):
    DONE = 0
    FAILED = 1
    USAGE = 2
    UNTRUSTED = 3
    UNAVAILABLE = 4


MEANINGS = (
    "Exit codes: 0 done; 1 the job failed or was cancelled, or there is no such job or result; "
    "2 the command or request is not valid; 3 the result was delivered but did not converge; "
    "4 the service cannot be reached or will not serve you; 130 interrupted."
)


class Failure(Exception):
    """Ends the command with a message. `problem` is what `--json` prints as `error`."""

    def __init__(self, exit: Exit, code: str, detail: str, **more: Any) -> None:
        super().__init__(detail)
        self.exit, self.problem = exit, more | {"code": code, "detail": detail}


def usage(detail: str) -> Failure:
    return Failure(Exit.USAGE, "invalid_request", detail)


class Interrupted(BaseException):
    def __init__(self, number: int) -> None:
        self.exit = 128 + number  # as a shell reports it


@contextlib.contextmanager
def _handling(handler: Any) -> Iterator[None]:
    before = {number: signal.getsignal(number) for number in STOP_SIGNALS}
    for number in STOP_SIGNALS:
        if number != signal.SIGHUP or before[number] != signal.SIG_IGN:  # as under nohup
            signal.signal(number, handler)
    try:
        yield
    finally:
        for number, earlier in before.items():
            signal.signal(number, earlier)


def interruptible() -> contextlib.AbstractContextManager[None]:
    """Within it, Ctrl-C, `kill` and a closed terminal all raise `Interrupted`."""

    def interrupt(number: int, _: FrameType | None) -> None:
        raise Interrupted(number)

    return _handling(interrupt)


def undisturbed() -> contextlib.AbstractContextManager[None]:
    """For tidying up that a second Ctrl-C must not cut short."""
    return _handling(signal.SIG_IGN)
