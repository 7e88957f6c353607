"""The Redis that `serve` brings along: a server on a private socket."""

import contextlib
import os
import shutil
import tempfile
from pathlib import Path
from urllib.parse import quote

from app.cli.servers import choose_server

MAX_SOCKET_BYTES = 100  # the system's limit on the path of a unix socket


class EmbeddedRedis:
    def __init__(self, data_dir: Path, asked: str | None) -> None:
        self.folder = data_dir / "redis"
        self.folder.mkdir(mode=0o700, exist_ok=True)
        self.program = choose_server(self.folder, asked)
        self.socket = self.folder / "socket"
        if len(os.fsencode(self.socket)) > MAX_SOCKET_BYTES:
            self.socket = Path(tempfile.mkdtemp(prefix="manywalks-", dir="/tmp")) / "socket"
        self.url = f"unix://{quote(str(self.socket))}"

    def command(self) -> list[str]:
        options = {
            "port": 0,
            "unixsocket": self.socket,
            "unixsocketperm": 700,
            "dir": self.folder,
            "logfile": "server.log",
            "save": "",
            "appendonly": "yes",
            # With `everysec` Redis puts off writing while a slow fsync runs, so a kill could lose
            # a job that was accepted. With `no` it always writes before it answers; see `sync`.
            "appendfsync": "no",
            "maxmemory-policy": "noeviction",
        }
        words = [word for name, value in options.items() for word in (f"--{name}", str(value))]
        return [self.program, *words]

    def sync(self) -> None:
        """Forces the log to disk, which bounds what a power cut can take."""
        for path in self.folder.glob("appendonlydir/*.incr.aof"):
            with contextlib.suppress(OSError), path.open("rb") as file:
                os.fsync(file.fileno())

    def close(self) -> None:
        if self.socket.parent != self.folder:
            shutil.rmtree(self.socket.parent, ignore_errors=True)
