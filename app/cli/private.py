"""The service that `run` starts for itself when it is given no URL."""

import contextlib
import os
import re
import secrets
import shutil
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from app.cli.exits import Exit, Failure, undisturbed
from app.cli.remote import Remote
from workers.broker.processes import die_with_parent, python_module

TICK_SECONDS = 0.02
STOP_SECONDS = 25.0  # `serve` itself kills what has not stopped well before this
MOST_DEATHS = 3  # of its children, after which one evidently cannot start

# These describe some other service. Threads, the device and the limits still apply.
_FOREIGN = re.compile(
    "MANYWALKS_(REDIS_URL|STORAGE_URL|S3_ENDPOINT|DATA_DIR|HOST|PORT|API_KEYS|ALLOW_OPEN_ACCESS"
    "|USERS|ALLOWED_HOSTS|CORS_ORIGINS|WARM_UP|LOG_LEVEL|MAX_.*_PER_USER)",
    re.IGNORECASE,
)


def _stop(process: "subprocess.Popen[bytes]") -> None:
    process.terminate()
    with contextlib.suppress(subprocess.TimeoutExpired):
        process.wait(STOP_SECONDS)
    process.kill()
    process.wait()


@contextlib.contextmanager
def private_service(device: str | None) -> Iterator[Remote]:
    key = secrets.token_urlsafe()  # other users of this machine can reach its port
    kept = {name: text for name, text in os.environ.items() if not _FOREIGN.fullmatch(name)}
    folder = Path(tempfile.mkdtemp(prefix="manywalks-"))
    log, process = folder / "log", None

    def watch() -> None:
        assert process is not None
        ended = process.poll() is not None
        text = log.read_text(errors="replace")
        if ended or text.count("child died") >= MOST_DEATHS:
            lines = [line for line in text.splitlines() if line.strip() and line[0] not in " {"]
            cause = lines[-1].removeprefix("manywalks: ") if lines else "It gave no reason."
            raise Failure(Exit.UNAVAILABLE, "unavailable", f"The private service stopped: {cause}")

    try:
        flags = [
            "--port",
            "0",
            "--data-dir",
            str(folder),
            *(["--device", device] if device else []),
        ]
        with log.open("ab") as output:
            process = subprocess.Popen(
                [*python_module("app.cli.main"), "serve", *flags],
                env=kept | {"MANYWALKS_API_KEYS": key, "MANYWALKS_WARM_UP": "false"},
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                start_new_session=True,  # Ctrl-C reaches us alone, so that we can cancel first
                preexec_fn=die_with_parent,
            )
        while not (found := re.search(r"listens on (\S+) ", log.read_text(errors="replace"))):
            watch()
            time.sleep(TICK_SECONDS)
        with Remote(found[1], key, watch) as remote:
            yield remote
    finally:
        with undisturbed():
            if process is not None:
                _stop(process)
            shutil.rmtree(folder, ignore_errors=True)
