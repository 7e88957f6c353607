"""The seconds that a job is charged for, which leave out those of compiling."""

import time
from collections.abc import Callable
from typing import Any

from numba.core import event


class Compiling(event.Listener):
    """Follows numba's compiler. `announce` hears of each start and end, but not of nested ones."""

    def __init__(self) -> None:
        self.announce: Callable[[bool], None] = lambda compiling: None
        self.seconds = 0.0
        self._depth, self._began = 0, 0.0

    def on_start(self, _: Any) -> None:
        self._depth += 1
        if self._depth == 1:
            self._began = time.monotonic()
            self.announce(True)

    def on_end(self, _: Any) -> None:
        self._depth -= 1
        if self._depth == 0:
            self.seconds += time.monotonic() - self._began
            self.announce(False)


COMPILING = Compiling()
event.register("numba:compile", COMPILING)


def start_clock(spent: float = 0.0) -> Callable[[], float]:
    """A clock that now shows `spent`."""
    origin = time.monotonic() - COMPILING.seconds - spent
    return lambda: time.monotonic() - COMPILING.seconds - origin
