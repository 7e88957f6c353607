"""What benchmarks share: the peers they compare with, one-thread settings, and tables.

Peers live in a virtual environment of their own, made on first use. It sees this environment's
packages, so both sides use the same NumPy and torch, and it can change none of them.
"""

import fcntl
import os
import pickle
import platform
import site
import subprocess
import sys
import sysconfig
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from importlib import metadata
from math import floor, isfinite, log10
from pathlib import Path
from typing import Any, TypeVar

import psutil
from threadpoolctl import threadpool_limits

Value = TypeVar("Value")

ROOT = Path(__file__).resolve().parent.parent
PEERS_HOME = ROOT / ".venv" / "peers"
# The arguments of each `pip install` that a peer needs.
PEERS = {
    "igraph": [["igraph"]],
    "cobra": [["cobra>=0.30"]],
    "dwave-samplers": [["dwave-samplers"]],
    "hopsy": [["hopsy==1.7.*", "cobra>=0.30"]],
    # Its own requirements would replace torch with a CUDA build.
    "mhar": [["fastcore"], ["--no-deps", "mhar==1.0.4"]],
    "openjij": [["openjij"]],
}
SHARED_PACKAGES = ("numba", "numpy", "scipy", "torch")
ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS"), "1"
)
_CALL = """
import pickle, sys
from pathlib import Path
file = Path(sys.argv[1])
function, arguments, keywords = pickle.loads(file.read_bytes())
file.write_bytes(pickle.dumps(function(*arguments, **keywords)))
"""


class Skip(Exception):
    """Raised by a benchmark that cannot run here, with the reason."""


def run_peer(
    peers: str | Sequence[str], function: Callable[..., Value], /, *arguments: Any, **keywords: Any
) -> Value:
    """Call a module-level function in a fresh one-thread process that can import the peers.

    The function imports its peer itself and does its own timing. It takes and returns plain values
    and arrays; what it prints goes to standard error.
    """
    python = peer_python(*([peers] if isinstance(peers, str) else peers))
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "call")
        file.write_bytes(pickle.dumps((function, arguments, keywords)))
        environment = os.environ | ONE_THREAD
        command = [str(python), "-c", _CALL, str(file)]
        subprocess.run(command, cwd=ROOT, env=environment, stdout=2, check=True)
        return pickle.loads(file.read_bytes())


def peer_python(*peers: str) -> Path:
    """The interpreter of the peers' environment, with these peers installed."""
    python = PEERS_HOME / "bin" / "python"
    PEERS_HOME.mkdir(parents=True, exist_ok=True)
    with (PEERS_HOME / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (link := _peer_packages() / "host.pth").exists():
            subprocess.run([sys.executable, "-m", "venv", PEERS_HOME], check=True)
            link.write_text("\n".join(site.getsitepackages()) + "\n")
        for peer in peers:
            receipt = PEERS_HOME / f"{peer}.installed"
            if not receipt.exists() or receipt.read_text() != repr(PEERS[peer]):
                _install(python, peer)
                receipt.write_text(repr(PEERS[peer]))
    return python


def _places_of(peer: str) -> list[str]:
    """Installs it. pip leaves out a peer that our own environment has."""
    peer_python(peer)
    return [str(_peer_packages()), *site.getsitepackages()]


def peer_version(peer: str) -> str:
    return next(iter(metadata.distributions(name=peer, path=_places_of(peer)))).version


def peer_file(peer: str, path: str) -> Path:
    """A file that a peer ships, such as `cobra/data/iJO1366.xml.gz`."""
    places = [Path(folder, path) for folder in _places_of(peer)]
    return next((place for place in places if place.exists()), places[0]).resolve(strict=True)


@contextmanager
def one_thread() -> Iterator[None]:
    """Hold the BLAS and OpenMP of this process to one thread."""
    with threadpool_limits(1):
        yield


def figure(value: float, digits: int = 3) -> str:
    """A measured number, to as many digits as a timing deserves: 1,230,000 or 0.0123."""
    if not isfinite(value) or value == 0:
        return f"{value:g}"
    value = float(f"{value:.{digits}g}")
    places = digits - 1 - floor(log10(abs(value)))
    return f"{value:.{digits - 1}e}" if places > 7 else f"{value:,.{max(0, places)}f}"


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A Markdown table. Floats go through `figure`, and None leaves a cell empty."""
    lines = [header, ["---"] + ["--:"] * (len(header) - 1), *rows]
    if any(len(line) != len(header) for line in lines):
        raise ValueError(f"Each row needs {len(header)} cells, as the header has.")
    return "\n".join("| " + " | ".join(map(_cell, line)) + " |" for line in lines)


def hardware() -> str:
    """The processor, memory and software that a figure was measured with."""
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    facts = {key.strip(): value.strip() for key, _, value in (x.partition(":") for x in lines)}
    flags = facts.get("flags", "").split()
    vectors = " (AVX-512)" if "avx512f" in flags else " (AVX2)" if "avx2" in flags else ""
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count()
    return (
        f"{cores} cores of {facts.get('model name', platform.machine())}{vectors}, "
        f"{psutil.virtual_memory().total / 2**30:.0f} GiB, {platform.system()}, "
        f"Python {platform.python_version()}, numba {metadata.version('numba')}"
    )


def _cell(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return figure(value)
    if isinstance(value, int):
        return f"{value:,}"
    return "" if value is None else str(value).replace("|", "\\|")


def _peer_packages() -> Path:
    return Path(sysconfig.get_path("purelib", "venv", {"base": str(PEERS_HOME)}))


def _install(python: Path, peer: str) -> None:
    print(f"Installing {peer} into {PEERS_HOME}", file=sys.stderr)
    pins = PEERS_HOME / "constraints.txt"
    found = [each for name in SHARED_PACKAGES for each in metadata.distributions(name=name)]
    pins.write_text("".join(f"{each.name}=={each.version}\n" for each in found))
    for arguments in PEERS[peer]:
        command = [str(python), "-m", "pip", "install", "--quiet", "-c", str(pins), *arguments]
        subprocess.run(command, stdout=2, check=True)
