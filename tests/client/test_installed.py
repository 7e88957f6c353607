"""The clients as their users get them. These tests need the package registries."""

import json
import shutil
import subprocess
import sys
import venv
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
OPENING = "import sys, numpy as np\nfrom manywalks_client import Client\nc = Client(sys.argv[1])\n"
PROGRAMS = [
    "x = c.sample_polytope(A_ub=np.ones((1, 2)), b_ub=[1], bounds=(0, None), seed=1).samples\n"
    "print(type(x) is np.ndarray and np.allclose(x.mean((0, 1)), 1 / 3, atol=0.05))",
    "x = c.solve(np.array([[4, -1], [-1, 4]]), [2, 7], seed=1).solution\n"
    "print(type(x) is np.ndarray and np.allclose(x, [1, 2], atol=0.1))",
    "x = c.sample_qubo(np.diag([np.log(3), 0]), seed=1, progress=True).samples\n"
    "print(type(x) is np.ndarray and np.allclose(x.mean((0, 1)), [1 / 4, 1 / 2], atol=0.05))",
]


def run(*command, cwd):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_five_lines_for_each_kind_with_only_the_client_installed(service, tmp_path):
    venv.create(tmp_path / "venv")
    python = tmp_path / "venv/bin/python"
    pip = [sys.executable, "-m", "pip", "--python", python]
    run(*pip, "install", "--no-compile", ROOT / "clients/python", cwd=tmp_path)
    for program in PROGRAMS:
        assert run(python, "-I", "-c", OPENING + program, service.url, cwd=tmp_path) == "True\n"
    (packages,) = tmp_path.glob("venv/lib/*/site-packages")
    installed = {path.stem for path in packages.iterdir()}
    assert "manywalks_client" in installed
    assert not installed & {"app", "workers", "schemas", "numba", "torch", "redis", "scipy"}


@pytest.mark.skipif(not shutil.which("npm"), reason="npm is not installed")
def test_a_typescript_client_type_checks_and_runs(service, tmp_path):
    folder = tmp_path / "clients/typescript"
    built = shutil.ignore_patterns("node_modules", "dist", "api.d.ts")
    shutil.copytree(ROOT / "clients/typescript", folder, ignore=built)
    (tmp_path / "schemas").symlink_to(ROOT / "schemas")
    assert '"resolved"' not in (folder / "package-lock.json").read_text()
    run("npm", "ci", "--no-audit", "--no-fund", "--prefer-offline", cwd=folder)
    with (folder / "example.ts").open("a") as file:
        # The types have teeth: tsc fails if this line is *not* an error.
        file.write('// @ts-expect-error\nconst typo: Schemas["MharOptions"] = { sample: 1 };\n')
    run("npm", "run", "build", cwd=folder)
    printed = json.loads(run("node", "dist/example.js", service.url, cwd=folder))
    assert printed["converged"]
    assert printed["rows"] >= 2000
    assert printed["mean"] == pytest.approx([1 / 3, 1 / 3], abs=0.04)
