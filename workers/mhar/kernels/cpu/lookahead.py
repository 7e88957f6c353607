"""Numbered values that several threads need in the same order, each made only once."""

from collections.abc import Callable
from concurrent.futures import Future
from threading import Lock
from typing import Generic, TypeVar

Value = TypeVar("Value")

# Values kept for each thread. One that falls further behind than this makes its own again.
KEPT = 3


class Lookahead(Generic[Value]):
    """`make` must depend on the number alone, so that it never matters which thread calls it."""

    def __init__(self, make: Callable[[int], Value], threads: int) -> None:
        self._make, self._threads, self._lock = make, threads, Lock()
        self._values: dict[int, Future[Value]] = {}

    def get(self, number: int) -> Value:
        """While another thread is making this value, make a later one in place of waiting."""
        wanted = self._made(number)[0]
        for later in range(number + 1, number + self._threads):
            if wanted.done() or self._made(later)[1]:
                break
        return wanted.result()

    def _made(self, number: int) -> tuple[Future[Value], bool]:
        """The value, perhaps still in another thread's hands, and whether this call made it."""
        with self._lock:
            if number in self._values:
                return self._values[number], False
            future = self._values[number] = Future()
            if len(self._values) > KEPT * self._threads:
                del self._values[next(iter(self._values))]
        try:
            future.set_result(self._make(number))
        except BaseException as error:
            future.set_exception(error)
            raise
        return future, True
