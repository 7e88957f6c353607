"""Run benchmarks and write each one's section of docs/benchmarks.md."""

import argparse
import re
import subprocess
import sys
import tempfile
import time
from datetime import UTC, datetime
from importlib import import_module
from pathlib import Path

from benchmarks.harness import ROOT, Skip, hardware

PAGE = ROOT / "docs" / "benchmarks.md"
INTRODUCTION = """\
# Benchmarks

`python -m benchmarks` reruns everything and rewrites the sections below;
`python -m benchmarks NAME…` reruns some. The samplers we compare with are installed on first use,
into `.venv/peers`. Benchmarks on public instances read them from the folder that
`MANYWALKS_TEST_DATA` names.
"""
_SECTION = re.compile(r"<!-- begin (\w+) -->.*?<!-- end \1 -->", re.DOTALL)
_RUN = "import sys, benchmarks.__main__ as runner; runner.write_section(*sys.argv[1:])"


def available() -> list[str]:
    """The modules that have a `main`; the others are their helpers."""
    files = sorted(Path(__file__).parent.glob("[a-z]*.py"))
    return [file.stem for file in files if re.search(r"^def main\(", file.read_text(), re.M)]


def write_section(name: str, path: str) -> None:
    """Run one benchmark, and write its section to `path` unless it has to be skipped."""
    module = import_module(f"benchmarks.{name}")
    started = time.perf_counter()
    try:
        body = module.main().strip()
    except Skip as reason:
        print(f"Skipped {name}: {reason}", file=sys.stderr)
        return
    if not body.startswith("## "):
        title = (module.__doc__ or name).strip().splitlines()[0].rstrip(".")
        body = f"## {title}\n\n{body}"
    Path(path).write_text(
        f"{body}\n\n`python -m benchmarks {name}` took {time.perf_counter() - started:.0f} s "
        f"on {datetime.now(UTC):%Y-%m-%d}: {hardware()}.",
        encoding="utf-8",
    )


def with_section(page: str, name: str, section: str) -> str:
    """The page with this section replaced, or added in order of name. Other text stays."""
    marked = f"<!-- begin {name} -->\n{section}\n<!-- end {name} -->"
    found = {match[1]: match for match in _SECTION.finditer(page)}
    if name in found:
        return page[: found[name].start()] + marked + page[found[name].end() :]
    if later := [match.start() for other, match in found.items() if other > name]:
        return f"{page[: later[0]]}{marked}\n\n{page[later[0] :]}"
    return f"{page.rstrip()}\n\n{marked}\n"


def run(name: str, page: Path | None) -> bool:
    """In a process of its own, so that no benchmark's memory, threads or crash reach the next."""
    print(f"Running {name}", file=sys.stderr)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "section.md")
        if subprocess.run([sys.executable, "-c", _RUN, name, file], cwd=ROOT).returncode:
            return False
        if file.exists():
            section = file.read_text(encoding="utf-8")
            print(section, end="\n\n", flush=True)
            if page:
                old = page.read_text(encoding="utf-8") if page.exists() else INTRODUCTION
                page.parent.mkdir(parents=True, exist_ok=True)
                page.write_text(with_section(old, name, section), encoding="utf-8")
    return True


def main() -> None:
    known = available()
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of: {', '.join(known)}")
    parser.add_argument("--page", type=Path, default=PAGE, help="the Markdown file to update")
    parser.add_argument("--no-write", action="store_true", help="only print the results")
    options = parser.parse_args()
    if unknown := [name for name in options.names if name not in known]:
        parser.error(f"no benchmark is named {unknown[0]!r}. There are: {', '.join(known)}")
    page = None if options.no_write else options.page
    if failed := [name for name in options.names or known if not run(name, page)]:
        sys.exit(f"Failed, so their sections are unchanged: {', '.join(failed)}")


if __name__ == "__main__":
    main()
