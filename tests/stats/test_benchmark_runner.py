import shutil
import subprocess
import sys

import pytest

from benchmarks import harness


def test_a_rerun_replaces_only_its_section_and_a_failure_stops_nothing(tmp_path):
    package = tmp_path / "benchmarks"
    package.mkdir()
    for name in ("__init__", "__main__", "harness"):
        shutil.copy(harness.ROOT / "benchmarks" / f"{name}.py", package)

    def define(name, body):
        source = f'"""Title of {name}."""\nfrom .harness import Skip\ndef main():\n    {body}\n'
        (package / f"{name}.py").write_text(source)

    def run(*names):
        command = [sys.executable, "-B", "-m", "benchmarks", *names]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    define("broken", "raise ValueError('no luck')")
    define("gpu", "raise Skip('no GPU')")
    define("kept", "return 'steady'")
    define("rerun", "return 'old figure'")
    done = run()
    assert done.returncode == 1
    assert "no luck" in done.stderr
    assert "Skipped gpu: no GPU" in done.stderr
    assert done.stderr.endswith("unchanged: broken\n")

    page = tmp_path / "docs" / "benchmarks.md"
    page.write_text(page.read_text() + "\nA closing remark.\n")
    define("broken", "return 'mended'")
    define("kept", "return 'not rerun'")
    define("rerun", r"return r'new \1 figure'")
    assert run("rerun", "broken").returncode == 0
    text = page.read_text()
    expected = ["## Title of broken", "mended", "steady", r"new \1 figure", "A closing remark."]
    assert [line for line in text.splitlines() if line in expected] == expected
    assert "old figure" not in text
    assert text.count(harness.hardware()) == 3
    assert "There are: broken, gpu, kept, rerun" in run("harness").stderr


def test_tables_round_figures_and_escape_text():
    rows = [["a|b", 1234567.0], [None, 0.09996], [True, 1234567], [float("inf"), 1.234e-9]]
    assert harness.table(["x", "y"], rows).splitlines()[2:] == [
        r"| a\|b | 1,230,000 |",
        "|  | 0.100 |",
        "| yes | 1,234,567 |",
        "| inf | 1.23e-09 |",
    ]
    with pytest.raises(ValueError, match="2 cells"):
        harness.table(["x", "y"], [[1]])
