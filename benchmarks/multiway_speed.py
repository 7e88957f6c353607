"""Linear systems: speed against a torch walker and against SciPy's Krylov solvers."""

import tempfile
import time
from statistics import median

import numpy as np
from scipy import sparse
from scipy.sparse import linalg

from benchmarks.harness import one_thread, table
from benchmarks.multiway_systems import (
    computing_seconds,
    grid,
    jacobi,
    jpwh_991,
    scattered,
    solve,
    upload,
)
from tests.support.service import Service
from workers.context import Context
from workers.multiway.kernels.cpu.sparse import absolute_product
from workers.multiway.prepare.multiway_transitions import plain_transitions
from workers.multiway.prepare.tables import build_edges

MILLION = 10**6
ACCURACY = 0.01
REPEATS = 3
TORCH_WIDTHS = (2**14, 2**16, 2**17)
MOST_GMRES_STEPS = 16


def torch_rate(H: sparse.csr_array, walks: int) -> float:
    """Transitions a second of a plain vectorised walker, at its best batch size.

    It draws from alias tables, whose construction is not counted, plays the same roulette as we do,
    and drops finished walks at every step.
    """
    import torch

    torch.set_num_threads(1)
    sums = absolute_product(H)
    edges = build_edges(H, plain_transitions(sums), Context())[: H.nnz]
    codes = np.stack([edges["own"], edges["other"]], axis=1).astype(np.int64)
    entry_sums = np.repeat(sums, np.diff(H.indptr))[:, None]
    factor = torch.from_numpy((entry_sums * (1 - 2 * (codes & 1))).ravel())
    target = torch.from_numpy((codes >> 1).ravel())
    threshold = torch.from_numpy(edges["threshold"] / 2.0**32)
    first = torch.from_numpy(H.indptr[:-1].astype(np.int64))
    degree = torch.from_numpy(np.diff(H.indptr).astype(np.float64))
    b = torch.ones(len(sums), dtype=torch.float64)

    def batch(width: int) -> int:
        state = torch.randint(len(sums), (width,))
        weight, walk = torch.ones(width, dtype=torch.float64), torch.arange(width)
        score, steps = b[state], 0
        while len(state):
            coins = torch.rand(2, len(state), dtype=torch.float64)
            light, choices = weight.abs() < 0.05, degree.index_select(0, state)
            kept = ((choices > 0) & (~light | (0.1 * coins[0] < weight.abs()))).nonzero()[:, 0]
            weight = torch.where(light, 0.1 * weight.sign(), weight).index_select(0, kept)
            spot, walk = (coins[1] * choices).index_select(0, kept), walk.index_select(0, kept)
            slot = first.index_select(0, state.index_select(0, kept)) + spot.long()
            entry = 2 * slot + (spot.frac() >= threshold.index_select(0, slot))
            state, weight = target.index_select(0, entry), weight * factor.index_select(0, entry)
            score.index_add_(0, walk, weight * b.index_select(0, state))
            steps += len(state)
        return steps

    def rate(width: int) -> float:
        began = time.perf_counter()
        steps = sum(batch(width) for _ in range(max(1, walks // width)))
        return steps / (time.perf_counter() - began)

    return max(rate(width) for width in TORCH_WIDTHS)


def rates(service: Service) -> str:
    rows = []
    cases = ("jpwh_991", jacobi(jpwh_991())), ("random, n = 10⁶", scattered(MILLION, 0.9))
    for name, H in cases:
        problem = {"type": "fixed_point", "H": upload(service, H), "target": {"type": "functional"}}

        def ours(backend: str, walks: int, problem: dict = problem) -> float:
            result = solve(service, problem, 1, backend, ways=1, tables=True, walks=walks).result
            return result["steps"] / result["timings"]["sample_seconds"] / MILLION

        pairs = [(ours("numba", MILLION), torch_rate(H, 2**16) / MILLION) for _ in range(REPEATS)]
        numba, peer = map(max, zip(*pairs, strict=True))
        ours("torch", 100)  # the first such job imports torch
        rows.append([name, numba, peer, numba / peer, ours("torch", 300_000)])
    header = ["Matrix", "manywalks", "Torch walker", "Ratio", "Our torch back end"]
    return table(header, rows)


def krylov_seconds(A: sparse.csr_array, b: np.ndarray, error) -> tuple[float, str]:
    """The quickest solver, told by an oracle the iteration from which `error(x)` stays small."""
    symmetric = (A != A.T).nnz == 0
    runs = {}
    for solver in (linalg.cg, linalg.minres, linalg.bicgstab) if symmetric else (linalg.bicgstab,):
        errors: list[float] = []

        def watch(x: np.ndarray, errors: list[float] = errors) -> None:
            errors.append(error(x))
            if len(errors) > 3 and max(errors[-3:]) < ACCURACY / 5:
                raise StopIteration

        try:
            solver(A, b, rtol=1e-14, maxiter=2000, callback=watch)
        except StopIteration:
            steps = 1 + max((k + 1 for k, e in enumerate(errors) if e > ACCURACY), default=0)
            runs[solver] = {"maxiter": steps}
    if not symmetric:
        for steps in range(2, MOST_GMRES_STEPS + 1, 2):
            if error(linalg.gmres(A, b, rtol=1e-14, restart=steps, maxiter=1)[0]) <= ACCURACY:
                runs[linalg.gmres] = {"restart": steps, "maxiter": 1}
                break
    timings = []
    for solver, settings in runs.items():
        for _ in range(2):
            began = time.perf_counter()
            solver(A, b, rtol=1e-14, **settings)
            timings.append((time.perf_counter() - began, solver.__name__))
    return min(timings)


def race(service: Service, name: str, A: sparse.csr_array, b: np.ndarray, index) -> list:
    """One component, or with `index` None the whole solution, to 1%."""
    truth, failed = linalg.bicgstab(A, b, rtol=1e-8)
    if failed:
        truth, failed = linalg.lgmres(A, b, rtol=1e-8)
    assert not failed
    wanted = slice(None) if index is None else [index]

    def error(x: np.ndarray) -> float:
        return float(np.linalg.norm(x[wanted] - truth[wanted]) / np.linalg.norm(truth[wanted]))

    problem = {"type": "linear_system", "A": upload(service, A), "b": upload(service, b)}
    if index is not None:
        problem["target"] = {"type": "components", "indices": [index]}
    seconds, errors = [], []
    for seed in range(REPEATS):
        done = solve(service, problem, seed)
        assert done.result["converged"], done.result["warnings"]
        found = done.array("solution") if index is None else done.result["estimate"][0]
        seconds.append(computing_seconds(done.result))
        errors.append(error(np.broadcast_to(found, b.shape)))
        if seconds[-1] > 2:
            break
    options = done.result["options"]
    how = [options["method"]] + ["guided"] * (options["transitions"] == "guided")
    how += ["no tables"] * (not options["tables"]) + ["pushed"] * bool(options["push"])
    if done.result["approach"] != "walks":
        how = [done.result["approach"]]
    peer, solver = krylov_seconds(A, b, error)
    ours = median(seconds)
    return [name, ours, ", ".join(how), f"{max(errors):.2%}", peer, solver, peer / ours]


def races(service: Service) -> str:
    random = np.random.default_rng(0).random(MILLION)
    plate, centre = grid(1000, 0.999), 500_500
    point = np.eye(1, MILLION, 7)[0]

    def system(size: int, radius: float, even: bool = True) -> sparse.csr_array:
        return sparse.csr_array(sparse.eye_array(size) - scattered(size, radius, even))

    mixed = system(MILLION, 0.9)
    cases = [
        ("2-D grid, n = 10⁶, ρ = 0.999", plate, random, centre),
        ("The same, b all ones", plate, np.ones(MILLION), centre),
        ("Random, n = 10⁶, ρ = 0.9", mixed, random, 5),
        ("The same, b of both signs", mixed, random - 0.5, 5),
        ("The same, b a point source", mixed, point, 5),
        ("Random with uneven rows, n = 10⁶, ρ = 0.99", system(MILLION, 0.99, False), random, 5),
        ("jpwh_991", jpwh_991(), np.ones(991), 500),
        ("Whole solution; random, n = 10⁵, ρ = 0.9", system(10**5, 0.9), random[: 10**5], None),
    ]
    header = ["System", "manywalks, s", "How", "Largest error", "SciPy, s", "Solver", "Speed-up"]
    return table(header, [race(service, *case) for case in cases])


def main() -> str:
    with (
        tempfile.TemporaryDirectory() as folder,
        Service(folder, threads=1, warm_up=False, cache_bytes=0) as service,
        one_thread(),
    ):
        for options in ({}, {"tables": False, "push": True}):
            solve(service, {"type": "linear_system", "A": [[1, -1], [-1, 3]]}, **options)
        return "\n\n".join(
            [
                "### Millions of transitions a second",
                "One thread each, one way, alias tables, best of three. Ours are `steps` over "
                "`sample_seconds` of a job through the service.",
                rates(service),
                "### Seconds to one component within 1%",
                "One thread each, default options, b uniform on (0, 1) unless stated. Our time is "
                "the whole job but for reading: admission, set-up, pilots, walks and summary, with "
                "nothing kept from an earlier job. It "
                "ends at a 95% interval of ±1%. SciPy's is that of its quickest solver, stopped at "
                "the iteration from which its true error stays below 1%, which no user could know. "
                "A speed-up below 1 is a loss.",
                races(service),
            ]
        )
