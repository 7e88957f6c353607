"""What a supervisor and its compute process say to each other, as lines of JSON."""

import select
import socket
import threading
from typing import Literal

from pydantic import BaseModel

from schemas.errors import Problem
from workers.broker.records import JobRecord


class Order(BaseModel):
    type: Literal["run", "pause", "abort", "forget"]
    """`pause` asks for a checkpoint before stopping."""
    job: JobRecord | None = None
    task: str = ""
    gone: list[str] = []
    """With `forget`: the uploads that no longer exist."""


class Report(BaseModel):
    type: Literal[
        "ready",
        "progress",
        "compiling",
        "compiled",
        "checkpoint",
        "forgot",
        # Each of these ends a task.
        "split",
        "shard_done",
        "succeeded",
        "failed",
        "stopped",
        "outdated",
    ]
    phase: str = ""
    fraction: float = 0.0
    key: str = ""
    """The checkpoint or the result, in storage."""
    shards: int = 1
    converged: bool = False
    problem: Problem | None = None
    kept_files: list[str] = []
    """With the end of a task: the uploads that the cache now holds something of."""
    kept_bytes: int = 0

    @property
    def final(self) -> bool:
        return self.type in ("split", "shard_done", "succeeded", "failed", "stopped", "outdated")


class Channel:
    def __init__(self, connection: socket.socket) -> None:
        self.connection = connection
        self._received = b""
        self._sending = threading.Lock()

    def send(self, message: BaseModel) -> None:
        with self._sending:
            self.connection.sendall(message.model_dump_json().encode() + b"\n")

    def receive(self, seconds: float | None) -> bytes | None:
        """The next line, or None after `seconds`. Raises `EOFError` if the other side is gone."""
        while b"\n" not in self._received:
            if not select.select([self.connection], [], [], seconds)[0]:
                return None
            try:
                piece = self.connection.recv(65536)
            except ConnectionError:
                piece = b""
            if not piece:
                raise EOFError
            self._received += piece
        line, _, self._received = self._received.partition(b"\n")
        return line
