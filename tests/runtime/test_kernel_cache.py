import shutil
import subprocess
import sys
from pathlib import Path

import workers.jit

OUTER = """
from workers.inner import number
from workers.jit import kernel

@kernel
def doubled():
    return 2 * number()
"""
INNER = "from workers.jit import inlined\n\n@inlined\ndef number():\n    return {}\n"
CALL = """
from workers.jit import remove_stale_code
from workers.outer import doubled
print(doubled(), len(doubled.stats.cache_hits))
remove_stale_code()
"""


def test_a_cached_kernel_is_reused_until_a_kernel_that_it_calls_changes(tmp_path):
    package = tmp_path / "workers"
    package.mkdir()
    shutil.copy(Path(workers.jit.__file__), package)
    (package / "__init__.py").touch()
    (package / "outer.py").write_text(OUTER)

    def call(number):
        (package / "inner.py").write_text(INNER.format(number))
        return subprocess.check_output([sys.executable, "-B", "-c", CALL], cwd=tmp_path, text=True)

    assert [call(1), call(1), call(4)] == ["2 0\n", "2 1\n", "8 0\n"]
    assert sorted(path.suffix for path in package.rglob("*.nb?")) == [".nbc", ".nbi"]
