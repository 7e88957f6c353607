"""Linear systems: repeated queries of one large graph, against igraph and SciPy."""

import tempfile
import time
from pathlib import Path
from statistics import median

import numpy as np
from scipy import sparse
from scipy.sparse import linalg

from benchmarks.harness import one_thread, peer_version, run_peer, table
from benchmarks.multiway_speed import krylov_seconds
from benchmarks.multiway_systems import grid, upload
from tests.support.service import Service

LINKS_PER_NODE = 10
SOURCES = range(1000, 1021)
RUNS = 400
TOP_TEN = {"type": "top", "count": 10}


def links(nodes: int) -> tuple[np.ndarray, np.ndarray]:
    """Random links, of which a few nodes draw thousands. Some nodes have none of their own."""
    random, count = np.random.default_rng(nodes), LINKS_PER_NODE * nodes
    popular = (nodes * random.random(count) ** 2).astype(np.int64)
    pairs = nodes * random.integers(nodes, size=count) + random.permutation(nodes)[popular]
    # igraph would count a repeated link twice, where we and NetworkX count it once.
    return np.divmod(random.permutation(np.unique(pairs)), nodes)


def igraph_ranks(path: Path, sources: range) -> tuple[float, float, list[np.ndarray]]:
    """The seconds to load the file and the least to solve, and the ranks from each source."""
    import igraph

    began = time.perf_counter()
    graph = igraph.Graph.Read_Edgelist(str(path))
    loading, solving, ranks = time.perf_counter() - began, [], []
    for source in sources:
        began = time.perf_counter()
        found = graph.personalized_pagerank(reset_vertices=source)
        solving.append(time.perf_counter() - began)
        ranks.append(np.array(found))
    return loading, min(solving), ranks


def ask(service: Service, problem: dict, seed: int) -> tuple[dict, float, float]:
    """The result, the seconds from request to result, and those that the worker spent on it."""
    began = time.perf_counter()
    result = service.run({"kind": "multiway", "problem": problem, "seed": seed}).result
    seconds = time.perf_counter() - began
    assert result["converged"], result["warnings"]
    return result, seconds, sum(result["timings"].values())


def seed_at(node: int) -> dict:
    return {"type": "named", "values": {str(node): 1}}


def top_ten(service: Service, nodes: int, folder: str) -> list:
    path = Path(folder, f"links-{nodes}.edges")
    sources, targets = (ends.tolist() for ends in links(nodes))
    path.write_text("".join(map("{} {}\n".format, sources, targets)))
    problem = {"type": "pagerank", "graph": service.upload(path), "target": TOP_TEN}
    asked = [ask(service, problem | {"personalization": seed_at(node)}, node) for node in SOURCES]
    results, seconds, working = zip(*asked, strict=True)
    loading, solving, ranks = run_peer("igraph", igraph_ranks, path, SOURCES[:2])
    error = max(
        np.abs(result["estimate"] / np.sort(exact)[:-11:-1] - 1).max()
        for result, exact in zip(results, ranks, strict=False)
    )
    again = median(seconds[1:])
    first = [seconds[0], loading + solving]
    later = [1000 * again, 1000 * median(working[1:]), 1000 * solving, solving / again]
    return [nodes, *first, *later, f"{error:.3%}"]


def grid_component(service: Service) -> list:
    A, b, centre = grid(1000, 0.999), np.random.default_rng(0).random(10**6), 500_500
    problem = {"type": "linear_system", "A": upload(service, A), "b": upload(service, b)}
    problem["target"] = {"type": "components", "indices": [centre]}
    _, seconds, working = zip(*(ask(service, problem, seed) for seed in range(21)), strict=True)
    exact = linalg.cg(A, b, rtol=1e-6)[0][centre]
    peer, solver = krylov_seconds(A, b, lambda x: abs(x[centre] / exact - 1))
    again = median(seconds[1:])
    return [seconds[0], 1000 * again, 1000 * median(working[1:]), 1000 * peer, solver, peer / again]


def series(H: sparse.csr_array, b: np.ndarray) -> np.ndarray:
    x = b
    for _ in range(250):
        x = H @ x + b
    return x


def coverage(service: Service, nodes: int = 20_000) -> list[list]:
    ends = links(nodes)
    A = sparse.csr_array((np.ones(len(ends[0])), ends), shape=(nodes, nodes))
    steps = sparse.csr_array(sparse.diags_array(1 / np.maximum(A.sum(axis=1), 1)) @ A)
    starts = np.eye(len(SOURCES), nodes, SOURCES[0]).T
    ranks = series(0.85 * steps.T, starts)
    ranks /= ranks.sum(axis=0)
    graph, one = upload(service, A), {"type": "components", "names": ["7"]}
    pagerank = {"type": "pagerank", "graph": graph}
    katz = {"type": "katz", "graph": graph, "alpha": 0.07, "target": TOP_TEN}
    plate, b = grid(150, 0.85), np.random.default_rng(0).random(150**2)
    system = {"type": "linear_system", "A": upload(service, plate), "b": upload(service, b)}
    on_plate = np.tile(linalg.spsolve(plate, b)[:, None], len(SOURCES))
    cases: dict[str, tuple[dict, str | None, np.ndarray]] = {
        "PageRank, top ten from a node": (pagerank | {"target": TOP_TEN}, "personalization", ranks),
        "PageRank, one pair": (pagerank | {"target": one}, "personalization", ranks),
        "Katz, top ten from a node": (katz, "beta", series(0.07 * A.T, starts)),
        "Grid, one component": (system | {"target": one}, None, on_plate),
    }
    rows = []
    for name, (problem, field, exact) in cases.items():
        covered, approaches = [], set()
        for seed in range(RUNS):
            place = seed % len(SOURCES)
            source = {field: seed_at(SOURCES[place])} if field else {}
            result = ask(service, problem | source, seed)[0]
            gaps = np.abs(result["estimate"] - exact[result["indices"], place])
            covered += (gaps <= 1.96 * np.array(result["standard_error"])).tolist()
            approaches.add(result["approach"])
        rows.append([name, ", ".join(sorted(approaches)), RUNS, f"{np.mean(covered):.1%}"])
    return rows


def main() -> str:
    with (
        tempfile.TemporaryDirectory() as folder,
        Service(folder, threads=1, warm_up=False) as service,
        one_thread(),
    ):
        covering = coverage(service)  # first, as it also loads the kernels
        ranking = [top_ten(service, nodes, folder) for nodes in (10**5, 10**6)]
        component = grid_component(service)
    later = ["Later, ms", "Of that in the worker, ms"]
    return "\n\n".join(
        [
            "One thread each, default options (±1%), from request to result with the file already "
            "uploaded. Later queries are the median of 20, each with a seed of its own.",
            "### The top ten from a node",
            f"An edge list with {LINKS_PER_NODE} links a node; each query starts from another "
            f"node. igraph {peer_version('igraph')} finds every rank exactly with "
            "`personalized_pagerank`. The error is that of the first two queries against igraph.",
            table(
                [
                    *["Nodes", "First, s", "igraph loads and solves, s", *later],
                    *["igraph solves, ms", "Speed-up", "Largest error"],
                ],
                ranking,
            ),
            "### One component of the grid of 10⁶ unknowns",
            "ρ = 0.999. SciPy's quickest solver is stopped once its true error stays below 1%.",
            table(["First, s", *later, "SciPy, ms", "Solver", "Speed-up"], [component]),
            "### How often the 95% intervals cover",
            f"About 20,000 unknowns, against exact solutions, from {len(SOURCES)} nodes in turn.",
            table(["Query", "Approach", "Runs", "Covered"], covering),
        ]
    )
