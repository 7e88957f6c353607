import os

import pytest
from typer.testing import CliRunner

from app.cli.main import cli
from app.openapi.requests import UPLOAD


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The working folder, with a small input of each kind."""
    (work := tmp_path / "work").mkdir()
    monkeypatch.chdir(work)
    (work / "triangle.ine").write_text(UPLOAD)
    (work / "A.csv").write_text("4,-1,0\n-2,4,-1\n0,-1,4\n")
    (work / "b.csv").write_text("2\n3\n10\n")
    (work / "pair.qubo").write_text("p qubo 0 2 2 1\n0 0 -1\n1 1 -2\n0 1 4\n")
    return work


@pytest.fixture
def manywalks(service, folder, monkeypatch):
    """Runs a command in this process, against the shared service."""
    for name in [name for name in os.environ if name.startswith("MANYWALKS_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("MANYWALKS_URL", service.url)

    def run(line, *more, exit=0):
        done = CliRunner().invoke(cli, [*line.split(), *more], catch_exceptions=False)
        assert done.exit_code == exit, done.output
        return done

    return run
