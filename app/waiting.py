"""Lets any number of clients wait for jobs to end, on one Redis subscription."""

import asyncio
import contextlib
import re
import threading
import time
from collections import defaultdict
from collections.abc import Iterator

from redis import RedisError
from redis.client import PubSub

from workers.broker import keys
from workers.broker.broker import Broker

MAX_WAIT_SECONDS = 60.0
RETRY_SECONDS = 0.5
SILENCE_SECONDS = 4.0  # a primary that vanished closes no connection


def wait_seconds(prefer: str | None) -> float:
    """The wait that a `Prefer` header asks for. As RFC 7240 has it, the rest is ignored."""
    found = re.search(
        r'(?:^|[,;\s])wait\s*=\s*"?([0-9]+(?:\.[0-9]+)?)', prefer or "", re.IGNORECASE
    )
    return min(float(found[1]), MAX_WAIT_SECONDS) if found else 0.0


class Endings:
    def __init__(self, broker: Broker, stop: threading.Event) -> None:
        self.stop = stop
        self._loop = asyncio.get_running_loop()
        self._waiting: defaultdict[str, set[asyncio.Event]] = defaultdict(set)
        threading.Thread(target=self._listen, args=(broker,), daemon=True).start()

    @contextlib.contextmanager
    def watch(self, job_id: str) -> Iterator[asyncio.Event]:
        """An event that is set when the job may have ended. Begin this before looking."""
        self._waiting[job_id].add(event := asyncio.Event())
        try:
            yield event
        finally:
            self._waiting[job_id].discard(event)
            if not self._waiting[job_id]:
                del self._waiting[job_id]

    def wake_all(self) -> None:
        for job_id in self._waiting:
            self._wake(job_id)

    def _wake(self, job_id: str) -> None:
        for event in self._waiting.get(job_id, ()):
            event.set()

    def _listen(self, broker: Broker) -> None:
        while not self.stop.is_set():
            # A RuntimeError means that the event loop has closed.
            with contextlib.suppress(RedisError, RuntimeError), broker.redis.pubsub() as channel:
                self._relay(channel)
            self.stop.wait(RETRY_SECONDS)

    def _relay(self, channel: PubSub) -> None:
        channel.subscribe(keys.ENDED)
        heard = time.monotonic()
        while not self.stop.is_set() and time.monotonic() - heard < SILENCE_SECONDS:
            if (message := channel.get_message(timeout=1.0)) is None:
                channel.ping()
                continue
            heard = time.monotonic()
            if message["type"] == "message":
                self._loop.call_soon_threadsafe(self._wake, message["data"].decode())
            elif message["type"] == "subscribe":  # ends may have been missed
                self._loop.call_soon_threadsafe(self.wake_all)


async def until_set(event: asyncio.Event, seconds: float) -> None:
    with contextlib.suppress(TimeoutError):
        async with asyncio.timeout(seconds):
            await event.wait()
    event.clear()
