"""Reading ten million entries in each matrix format, beside the usual reader of that format.

Each reading has a process of its own, so that its peak memory is its own. Times are processor
seconds from the file on disk to a canonical sparse matrix, with imports left out.
"""

import gzip
import multiprocessing
import resource
import shutil
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pyarrow.compute
import pyarrow.csv
import scipy.io
from scipy import sparse

from benchmarks.harness import run_peer, table
from schemas.errors import Refusal
from workers.context import Context, LocalFile
from workers.formats.matrices import read_graph, read_matrix

ENTRIES = 10**7
PER_ROW = 10
# In a virtual machine, whoever reads first pays for fresh pages that the next process reuses.
REPEATS = 3
PEERS = {
    "mtx": "scipy.io.mmread",
    "gz": "scipy.io.mmread",
    "npz": "scipy.sparse.load_npz",
    "edges": "numpy.loadtxt",
    "csv": "numpy.loadtxt",
}


def main() -> str:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        readings = [_compare(title, path) for title, path in _matrices(folder).items()]
        igraph = _compare_with_igraph(folder / "large.edges")
        refusals = [[title, *_alone(_refuse, path)] for title, path in _hostile(folder).items()]
    header = ["File", "MB", "Seconds", "Peak MB", "Peer", "Its seconds", "Its peak MB"]
    header += ["Time ratio", "Memory ratio"]
    return "\n\n".join(
        [
            f"Reading a matrix on one thread, each reader's best of {REPEATS} in turns (once "
            "against igraph). The ratios are ours over the peer's.",
            table(header, [*readings, igraph]),
            "Refusing a file that is over a limit, with the default limits.",
            table(["File", "Seconds", "Peak MB", "Code"], refusals),
        ]
    )


def _compare(title: str, path: Path) -> list[object]:
    turns = [(_alone(_read, path), _alone(_read_with_peer, path)) for _ in range(REPEATS)]
    ours, theirs = zip(*turns, strict=True)
    seconds, peak, fingerprint = min(ours)
    peer_seconds, peer_peak, expected = min(theirs)
    if fingerprint != expected:
        raise AssertionError(f"{title}: read {fingerprint}, but the peer read {expected}")
    size, peer = path.stat().st_size / 1e6, PEERS[path.suffix[1:]]
    ratios = seconds / peer_seconds, peak / peer_peak
    return [title, size, seconds, peak, peer, peer_seconds, peer_peak, *ratios]


def _compare_with_igraph(path: Path) -> list[object]:
    seconds, peak, (_, edges, _) = _alone(_read, path)
    peer_seconds, peer_peak, expected = run_peer("igraph", _read_with_igraph, path)
    if edges != expected:
        raise AssertionError(f"read {edges} edges, but igraph read {expected}")
    ours = ["Edge list, 10⁷", path.stat().st_size / 1e6, seconds, peak]
    return [*ours, "igraph", peer_seconds, peer_peak, seconds / peer_seconds, peak / peer_peak]


def _read_with_igraph(path: Path) -> tuple[float, float, object]:
    import igraph

    return _measure(lambda path: igraph.Graph.Read_Edgelist(str(path)).ecount(), path)


def _alone(work: Callable[[Path], object], path: Path) -> tuple[float, float, object]:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(_measure, work, path).result()


def _measure(work: Callable[[Path], object], path: Path) -> tuple[float, float, object]:
    start = time.process_time()
    outcome = work(path)
    seconds, peak = time.process_time() - start, _peak_bytes() / 1e6
    if isinstance(outcome, sparse.csr_array):
        weights = np.cos(np.arange(outcome.shape[1]))
        outcome = outcome.shape, outcome.nnz, float(np.square(outcome @ weights).sum())
    return seconds, peak, outcome


def _peak_bytes() -> int:
    # On Linux, `getrusage` would carry over the peak of the parent process.
    if (status := Path("/proc/self/status")).exists():
        return 1024 * int(status.read_text().split("VmHWM:")[1].split()[0])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def _read(path: Path) -> sparse.csr_array:
    reader = read_graph if path.suffix == ".edges" else read_matrix
    return reader(LocalFile(path.name, path), None, Context()).matrix


def _read_with_peer(path: Path) -> sparse.csr_array:
    if path.suffix == ".npz":
        return sparse.csr_array(sparse.load_npz(path))
    if path.suffix == ".csv":
        return sparse.csr_array(np.loadtxt(path, delimiter=","))
    if path.suffix == ".edges":
        ends = np.loadtxt(path, np.int32)
        return sparse.csr_array((np.ones(len(ends)), (ends[:, 0], ends[:, 1])))
    scipy.io._fast_matrix_market.PARALLELISM = 1
    return sparse.csr_array(scipy.io.mmread(path))


def _refuse(path: Path) -> str:
    try:
        _read(path)
    except Refusal as refusal:
        return refusal.code
    raise AssertionError(f"{path.name} was read")


def _random_matrix(entries: int) -> sparse.csr_array:
    random, size = np.random.default_rng(0), entries // PER_ROW
    row = np.repeat(np.arange(size, dtype=np.int32), PER_ROW)
    band = np.tile(np.arange(PER_ROW, dtype=np.int32) * (size // PER_ROW), size)
    column = band + random.permutation(row % (size // PER_ROW))
    return sparse.csr_array((random.standard_normal(entries), (row, column)), shape=(size, size))


def _matrices(folder: Path) -> dict[str, Path]:
    matrix = _random_matrix(ENTRIES)
    scipy.io.mmwrite(folder / "small.mtx", _random_matrix(ENTRIES // 10), symmetry="general")
    scipy.io.mmwrite(folder / "large.mtx", matrix, symmetry="general")
    with (folder / "large.mtx").open("rb") as plain, gzip.open(folder / "large.gz", "wb", 1) as out:
        shutil.copyfileobj(plain, out)
    sparse.save_npz(folder / "large.npz", matrix, compressed=False)
    entries = matrix.tocoo()
    _write_columns(folder / "large.edges", [entries.row, entries.col], "\t")
    _write_columns(folder / "large.csv", list(matrix.data.reshape(1000, -1)), ",")
    return {
        "Matrix Market, 10⁶ entries": folder / "small.mtx",
        "Matrix Market, 10⁷": folder / "large.mtx",
        "Matrix Market, 10⁷, gzipped": folder / "large.gz",
        "npz, 10⁷": folder / "large.npz",
        "Edge list, 10⁷": folder / "large.edges",
        "Dense CSV, 10⁷": folder / "large.csv",
    }


def _write_columns(path: Path, columns: list[np.ndarray], separator: str) -> None:
    options = pyarrow.csv.WriteOptions(include_header=False, delimiter=separator)
    content = pyarrow.table({str(index): column for index, column in enumerate(columns)})
    pyarrow.csv.write_csv(content, path, options)


def _hostile(folder: Path) -> dict[str, Path]:
    (folder / "bomb.gz").write_bytes(gzip.compress(b" " * 10**8) * 100)
    (folder / "huge.mtx").write_text(
        f"%%MatrixMarket matrix coordinate real general\n{10**12} {10**12} 1\n1 1 1\n"
    )
    return {"10 GB of blanks, gzipped": folder / "bomb.gz", "10¹² rows": folder / "huge.mtx"}
