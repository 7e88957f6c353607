"""`manywalks serve`: the API, the workers and Redis as children that are kept running."""

import contextlib
import fcntl
import json
import logging
import os
import signal
import subprocess
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO

from pydantic import SecretStr
from redis import RedisError

from app.cli.embedded import EmbeddedRedis
from app.cli.listener import listen, url_of
from schemas.errors import Refusal
from schemas.settings import Settings
from workers.broker.broker import Broker
from workers.broker.hardware import DeviceFailed, resolve_devices, usable_cores
from workers.broker.processes import die_with_parent, python_module

log = logging.getLogger(__name__)

TICK_SECONDS = 0.05
SYNC_SECONDS = 1.0
RESTART_SECONDS = 1.0  # between starts, so that a child that cannot start does not spin
STOP_SECONDS = 9.0  # covers a worker's last checkpoint
LOCK_SECONDS = 1.0  # for the children of a killed `serve` to go
REDIS_SECONDS = 10.0

FIRST_REQUEST = {
    "kind": "mhar",
    "problem": {"type": "polytope", "A_ub": [[1, 1, 1]], "b_ub": [1], "bounds": [0, None]},
}


@dataclass
class Child:
    role: str
    command: list[str]
    environment: dict[str, str] = field(default_factory=dict)
    descriptors: Sequence[int] = ()
    process: "subprocess.Popen[bytes] | None" = None
    started: float = -RESTART_SECONDS

    def keep_running(self) -> None:
        if self.process is not None and self.process.poll() is None:
            return
        if self.role == "worker" and self.process and self.process.poll() == DeviceFailed.EXIT_CODE:
            raise Refusal("unavailable", "A GPU failed its warm-up, as logged. Use --device cpu.")
        if time.monotonic() - self.started < RESTART_SECONDS:
            return
        if self.process is not None:
            log.error("child died", extra={"child": self.role, "code": self.process.returncode})
        self.started = time.monotonic()
        self.process = subprocess.Popen(
            self.command,
            env=os.environ | self.environment,
            stdin=subprocess.DEVNULL,
            pass_fds=self.descriptors,
            preexec_fn=_detach,
        )


def _detach() -> None:
    die_with_parent()
    os.setpgid(0, 0)  # Ctrl-C reaches us alone, and we stop Redis after the workers


def _stop(children: list[Child]) -> None:
    processes = [child.process for child in children if child.process is not None]
    for process in processes:
        process.terminate()
    deadline = time.monotonic() + STOP_SECONDS
    for process in processes:
        with contextlib.suppress(subprocess.TimeoutExpired):
            process.wait(max(0.0, deadline - time.monotonic()))
        process.kill()
        process.wait()


@contextlib.contextmanager
def _locked(folder: Path) -> Iterator[IO[bytes]]:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        lock = (folder / "lock").open("ab")
    except OSError as error:
        detail = (
            f"Cannot use the data folder {folder}: {error.strerror}. Choose another --data-dir."
        )
        raise Refusal("unavailable", detail) from None
    with lock:
        deadline = time.monotonic() + LOCK_SECONDS
        while True:
            with contextlib.suppress(BlockingIOError):
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                break
            if time.monotonic() > deadline:
                detail = f"The data folder {folder} is in use by another `manywalks serve`."
                raise Refusal("conflict", f"{detail} Stop that one, or choose another --data-dir.")
            time.sleep(TICK_SECONDS)
        yield lock


def _greet(url: str, settings: Settings) -> None:
    key = " -H 'Authorization: Bearer KEY'" if settings.has_keys else ""
    print(
        f"manywalks listens on {url} (the dashboard; the API is described at {url}/docs)\n"
        f"Data is kept in {settings.data_dir}. Ctrl-C stops it. Try:\n\n"
        f"  curl {url}/v1/jobs{key} -H 'Prefer: wait=60' -H 'Content-Type: application/json' \\\n"
        f"    -d '{json.dumps(FIRST_REQUEST)}'\n",
        flush=True,
    )


def _await_redis(broker: Broker, own: Child | None) -> None:
    deadline = time.monotonic() + REDIS_SECONDS
    while True:
        try:
            broker.redis.ping()
            return
        except RedisError as error:
            if own is not None and own.process is not None and own.process.poll() is not None:
                place = broker.settings.data_dir / "redis" / "server.log"
                raise Refusal("unavailable", f"Redis did not start; {place} says why.") from None
            if own is None and time.monotonic() > deadline:
                log.warning("Redis is away; starting without it", extra={"cause": str(error)})
                return
            time.sleep(TICK_SECONDS / 5)


def serve(settings: Settings, workers: int) -> None:
    devices = resolve_devices(settings.device, workers)
    if devices and "cpu" not in devices:
        devices.append("cpu")  # for `device: cpu`, and for `auto` while the GPUs are busy
    settings.data_dir = settings.data_dir.expanduser().resolve()
    settings.threads = settings.threads or max(1, usable_cores() // max(1, workers))
    with contextlib.ExitStack() as stack:
        lock = stack.enter_context(_locked(settings.data_dir))
        # We hold the socket, so clients wait rather than fail while the API restarts.
        listener = stack.enter_context(listen(settings))
        stopping: list[int] = []
        for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
            if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
                signal.signal(number, lambda number, _: stopping.append(number))
        embedded, redis = None, []
        if settings.redis_url is None:
            embedded = EmbeddedRedis(settings.data_dir, settings.redis_server)
            settings.redis_url = SecretStr(embedded.url)
            redis = [Child("redis", embedded.command(), descriptors=[lock.fileno()])]
            stack.callback(embedded.close)
            stack.callback(_stop, redis)
            redis[0].keep_running()
        broker = Broker(settings)
        _await_redis(broker, redis[0] if redis else None)
        if embedded:
            broker.roster.clear()  # or the workers of a killed `serve` would pass for ready

        command, shared = python_module("app.cli.main"), settings.environment()
        descriptor = listener.fileno()
        worker = [*command, "worker", *(["--or-cpu"] if settings.device == "auto" else [])]
        children = [
            *(Child("worker", [*worker, "--device", one], shared) for one in devices),
            Child("api", [*command, "api", "--fd", str(descriptor)], shared, [descriptor]),
        ]
        stack.callback(_stop, children)
        _greet(url_of(listener), settings)
        synced = time.monotonic()
        while not stopping:
            for child in redis + children:
                child.keep_running()
            if embedded and time.monotonic() - synced > SYNC_SECONDS:
                embedded.sync()
                synced = time.monotonic()
            time.sleep(TICK_SECONDS)
