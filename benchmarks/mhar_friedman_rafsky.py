"""Polytopes: the paper's Friedman–Rafsky experiment."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
from scipy.stats import binomtest

from benchmarks.harness import table
from benchmarks.mhar_bodies import BODIES, job, serving
from tests.support.service import Service
from workers.jit import kernel

DIMENSIONS = (5, 15, 25, 50)
RUNS = 10
POINTS = 5000
CHAINS = 1000
THRESHOLD = -1.64


@kernel(cache=False, fastmath=True)
def spanning_tree(points: np.ndarray) -> np.ndarray:
    """Prim's algorithm on points (dimension, count), which it overwrites: the tree's edges."""
    dimension, count = points.shape
    names, parents = np.arange(count), np.zeros(count, np.int64)
    nearest, distances = np.full(count, 1e30, np.float32), np.empty(count, np.float32)
    edges, newest = np.empty((count - 1, 2), np.int64), 0
    for left in range(count - 1, 0, -1):
        point, name = points[:, newest].copy(), names[newest]
        points[:, newest] = points[:, left]
        names[newest], parents[newest], nearest[newest] = names[left], parents[left], nearest[left]
        distances[:] = 0
        for axis in range(dimension):
            for other in range(left):
                distances[other] += (points[axis, other] - point[axis]) ** 2
        for other in range(left):
            if distances[other] < nearest[other]:
                nearest[other], parents[other] = distances[other], name
        newest = nearest[:left].argmin()
        edges[left - 1] = names[newest], parents[newest]
    return edges


def statistic(first: np.ndarray, second: np.ndarray) -> float:
    """W: how many edges join the two samples, in standard deviations from what chance gives."""
    m, n = len(first), len(second)
    total = m + n
    edges = spanning_tree(np.vstack([first, second]).T.astype(np.float32, order="C"))
    runs = 1 + np.count_nonzero((edges[:, 0] < m) != (edges[:, 1] < m))
    degrees = np.bincount(edges.ravel())
    adjacent = float((degrees * (degrees - 1) // 2).sum())
    spread = (adjacent - total + 2) * (total * (total - 1) - 4 * m * n + 2)
    variance = (2 * m * n - total) / total + spread / ((total - 2) * (total - 3))
    variance *= 2 * m * n / (total * (total - 1))
    return (runs - 2 * m * n / total - 1) / variance**0.5


def experiment(service: Service, body: str, n: int, seed: int, **options: object) -> float:
    thinning = (n if body == "cube" else n - 1) ** 3
    paper = {"walk": "hit_and_run", "round": False, "chains": CHAINS, "thinning": thinning}
    request = job(BODIES[body](n), seed, **paper | {"samples": POINTS, "burn_in": 0} | options)
    draws = service.run(request).array("samples").reshape(-1, n)
    random = np.random.default_rng(seed)
    if body == "cube":
        return statistic(draws, random.uniform(-1, 1, (POINTS, n)))
    return statistic(draws, random.dirichlet(np.ones(n), POINTS))


def main() -> str:
    rows, passes = [], []
    with serving() as service, ThreadPoolExecutor(2) as pool:

        def repeated(body: str, n: int, runs: int, **options: object) -> np.ndarray:
            seeds = range(first := 100 * len(rows), first + runs)
            return np.array(
                [*pool.map(lambda s: experiment(service, body, n, s, **options), seeds)]
            )

        def record(label: str, found: np.ndarray) -> None:
            passed = f"{np.count_nonzero(found >= THRESHOLD)} of {len(found)}"
            rows.append([label, passed, float(found.mean()), float(found.min())])

        for body in BODIES:
            for n in DIMENSIONS:
                record(f"{body} {n}", found := repeated(body, n, RUNS))
                passes += list(found >= THRESHOLD)
        for body in BODIES:
            found = repeated(body, 15, RUNS, directions="independent")
            record(f"{body} 15, independent directions", found)
        record("control: simplex 25, thinning 25", repeated("simplex", 25, 4, thinning=25))
    test = binomtest(int(sum(passes)), len(passes), 0.95)
    return (
        f"Each run compares {POINTS:,} hit-and-run draws ({CHAINS:,} chains, no rounding, the "
        "dimension cubed as thinning) with as many exact ones, by their minimum spanning tree. A "
        f"right sampler reaches W ≥ {THRESHOLD} in 95% of runs; the control is thinned too little, "
        f"and should fail.\n\n{table(['', 'passed', 'mean W', 'least W'], rows)}\n\n"
        f"Of the paper's {len(passes)} runs, {sum(passes)} passed (binomial test against 95%: "
        f"p = {test.pvalue:.2f})."
    )
