"""The examples in the client's manual run as they are written."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.service import environment

ROOT = Path(__file__).parents[2]
URL = "http://127.0.0.1:8000"


def blocks(page, language, service):
    found = re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text(), re.M | re.S)
    assert found
    return [block.replace(URL, service.url) for block in found]


@pytest.mark.filterwarnings(r"ignore:\s*ArviZ is undergoing:FutureWarning")
@pytest.mark.parametrize("page", ["docs/client.md", "clients/python/README.md"])
def test_python_examples(service, page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for block in blocks(page, "python", service):
        exec(block, names)
    with names["client"] as client:
        assert client.url == service.url


def test_command_line_examples(service, tmp_path):
    env = environment(url=service.url)
    env["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{env['PATH']}"
    script = "".join(blocks("docs/client.md", "bash", service))
    done = subprocess.run(
        ["bash", "-euc", script], cwd=tmp_path, env=env, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stderr
    assert all((tmp_path / name).is_file() for name in re.findall(r" -o (\S+)", script))
