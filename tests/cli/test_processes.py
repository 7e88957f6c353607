"""The command as a process of its own: its private service, signals, the terminal, its imports."""

import contextlib
import csv
import json
import os
import pty
import signal
import subprocess
import sys
import uuid
from pathlib import Path

import psutil
import pytest

from tests.support.data import data_file
from tests.support.service import MANYWALKS, Process, environment, eventually

ENDLESS = ["run", "mhar", "triangle.ine", "--thinning", "1e10", "-o", "x.csv"]


class Marked:
    """An environment by which every descendant can be recognised, even an orphan."""

    def __init__(self, temporary):
        self.temporary, self.mark = temporary, uuid.uuid4().hex
        temporary.mkdir()

    def env(self, **settings):
        return environment(**settings) | {"TMPDIR": str(self.temporary), "MARK": self.mark}

    def processes(self):
        # Redis writes its title over its environment, but works in its data folder.
        return [
            process
            for process in psutil.process_iter(["environ", "cwd"])
            if (process.info["environ"] or {}).get("MARK") == self.mark
            or (process.info["cwd"] or "").startswith(str(self.temporary))
        ]

    def assert_nothing_is_left(self):
        assert not self.processes()
        assert not list(self.temporary.iterdir())


@pytest.fixture
def marked(tmp_path):
    return Marked(tmp_path / "temporary")


def test_a_metabolic_model_becomes_a_csv_with_no_service_running(folder, marked):
    model = data_file("polytopes/e_coli_core.xml")
    reactions = json.loads(data_file("polytopes/e_coli_core.json").read_text())["reactions"]
    command = [*MANYWALKS, "run", "mhar", model, "--samples", "5000", "-o", "flux.csv"]
    done = subprocess.run(command, env=marked.env(), capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    marked.assert_nothing_is_left()
    header, *rows = csv.reader(Path("flux.csv").read_text().splitlines())
    assert sorted(header) == sorted(reaction["id"] for reaction in reactions)
    assert len(rows) == 5000


def test_the_private_service_ignores_another_services_settings_and_users_modules(folder, marked):
    for module in ("app", "workers", "schemas"):
        Path(f"{module}.py").write_text("raise SystemExit('a user module was imported')")
    theirs = folder / "theirs"
    env = marked.env(
        redis_url=f"unix://{theirs}/socket", storage_url=theirs, data_dir=theirs, api_keys="theirs"
    )
    command = [*MANYWALKS, "run", "mhar", "-", "--json"]
    piped = Path("triangle.ine").read_bytes()
    done = subprocess.run(command, input=piped, env=env, capture_output=True, check=False)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["dimension"] == 2
    assert not theirs.exists()
    marked.assert_nothing_is_left()


def test_a_private_service_that_cannot_start_says_why(folder, marked):
    env = marked.env(threads="many")
    done = subprocess.run([*MANYWALKS, *ENDLESS], env=env, capture_output=True, check=False)
    assert done.returncode == 4
    assert b"MANYWALKS_THREADS" in done.stderr
    marked.assert_nothing_is_left()


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_a_signal_takes_the_private_service_along(folder, marked, tmp_path, number):
    before = set(folder.iterdir())
    with Process([*MANYWALKS, *ENDLESS], tmp_path / "log", marked.env()) as running:
        running.await_output("sampling|burn")
        assert len(marked.processes()) >= 6  # ours, serve, Redis, the API, a worker and its child
        running.process.send_signal(number)
        code = running.process.wait(60)
    if number == signal.SIGINT:
        assert code == 130
        marked.assert_nothing_is_left()
    eventually(lambda: not marked.processes(), 10)
    assert set(folder.iterdir()) == before


def test_a_terminal_gets_a_bar_and_ctrl_c_cancels(service, folder):
    label, screen = uuid.uuid4().hex, b""
    ours, theirs = pty.openpty()
    env = environment(url=service.url) | {"TERM": "xterm", "LC_ALL": "C.UTF-8"}
    with subprocess.Popen([*MANYWALKS, *ENDLESS, "--label", label], env=env, stderr=theirs) as run:
        os.close(theirs)
        while b"sampling" not in screen and b"burn" not in screen:
            screen += os.read(ours, 4096)
        run.send_signal(signal.SIGINT)
        with contextlib.suppress(OSError):  # how Linux tells that the other end has closed
            while piece := os.read(ours, 4096):
                screen += piece
    os.close(ours)
    assert run.returncode == 130, screen[-3000:].decode(errors="replace")
    assert "━".encode() in screen
    assert screen.rfind(b"\x1b[?25h") > screen.rfind(b"\x1b[?25l")  # the cursor is back
    (job,) = service.http.get("/v1/jobs", params={"label": label}).json()["items"]
    assert job["status"] == "cancelled"


def imported_by(*words, env=None):
    command = [sys.executable, "-X", "importtime", *MANYWALKS[1:], *words]
    done = subprocess.run(command, env=env, capture_output=True, text=True, check=True)
    return {line.rpartition("|")[2].strip().partition(".")[0] for line in done.stderr.splitlines()}


@pytest.mark.parametrize("words", [[], ["run", "pns"], ["jobs", "list"]])
def test_help_imports_nothing_slow(words):
    imported = imported_by(*words, "--help")
    assert "typer" in imported
    assert not imported & {"numpy", "pydantic", "httpx", "fastapi", "redis", "numba", "torch"}


def test_the_command_does_without_the_client_distribution(service, folder):
    imported = imported_by("run", "mhar", "triangle.ine", env=environment(url=service.url))
    assert "httpx" in imported
    assert not imported & {"manywalks_client", "numba", "torch"}
