import subprocess
import sys
import sysconfig
from pathlib import Path

from tests.support import jobs
from tests.support.service import Service

ROOT = Path(__file__).parents[2]


def test_the_front_end_loads_no_numerics():
    code = (
        "import sys, app.cli.main, app.server; print(*{'numba', 'torch', 'scipy'} & {*sys.modules})"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""


def test_a_wheel_serves_from_a_folder_with_its_own_app_and_schemas(tmp_path):
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", tmp_path / "env"], check=True)
    python = tmp_path / "env/bin/python"
    pip = [sys.executable, "-m", "pip", "--python", python, "install", "-q", "--no-deps"]
    subprocess.run([*pip, ROOT], check=True)
    # The dependencies are borrowed. A plain path entry does not bring the checkout along.
    (packages,) = tmp_path.glob("env/lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    # So are the compiled kernels, which are valid wherever the source is the same.
    for cached in ROOT.glob("workers/**/__pycache__/*.nb[ci]"):
        copy = packages / cached.relative_to(ROOT)
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_bytes(cached.read_bytes())
    for name in ("app", "schemas", "workers"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('the user’s own module ran')")

    with Service(tmp_path, command=[python.with_name("manywalks")], cwd=tmp_path) as service:
        for kind in ("mhar", "multiway", "pns"):
            jobs.check(service.run(jobs.tiny(kind)))
        assert "<html" in service.http.get("/").text
        assert service.http.get("/dashboard/examples.json").json()
