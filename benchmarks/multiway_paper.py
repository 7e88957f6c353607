"""Linear systems: the tables of Wu and Gleich's paper, reproduced through the service."""

import tempfile
from statistics import mean

import numpy as np
from scipy import sparse
from scipy.sparse import linalg

from benchmarks.harness import table
from benchmarks.multiway_systems import jacobi, jpwh_991, solve, upload
from tests.support.service import Service

# The published figures.
SPEEDUPS = {
    0.8: (1.09, 1.13, 1.14, 1.15),
    0.9: (1.38, 1.58, 1.69, 1.77),
    0.95: (1.75, 2.30, 2.73, 3.06),
    0.99: (2.40, 3.77, 5.10, 6.39),
}
VARIANCES = {
    "H₁": (0.75, ("1.645", "0.6526", "0.4654", "0.3960", "0.3599")),
    "H₂": (0.85, ("∞", "3.771", "1.440", "0.9764", "0.7768")),
}
JPWH_SPEEDUP = 1.88
# Method, scaling, walks (for each component if forward), error; and the trials that we average.
ERRORS = [
    ("forward", "left", 150, 0.0493, 10),
    ("adjoint", "left", 465_000, 0.0515, 10),
    ("forward", "right", 19_000, 0.0511, 1),
    ("adjoint", "right", 7000, 0.0500, 50),
]
ROUNDS = [
    (2, 800, 462),
    (6, 2500, 159),
    (10, 5000, 95),
    (30, 25_000, 33),
    (50, 50_000, 23),
    (120, 500_000, 11),
]
RICHARDSON_ROUNDS = 891
# The paper states 20%. Its figures match 1 − exp(−0.2): places drawn with repetition.
DENSITY = 0.181


def variance(service: Service, problem: dict, **options) -> float | None:
    settings = {"method": "forward", "exact_variance": True, "walks": 100} | options
    return solve(service, problem, **settings).result["exact_variance"][0]


def trimmed(side: str) -> sparse.csr_array:
    """jpwh_991 scaled, without the 145 states whose rows are empty."""
    H = jacobi(jpwh_991(), side)
    kept = np.flatnonzero(np.diff(H.indptr))
    return sparse.csr_array(H[kept][:, kept])


def synthetic_speedups(service: Service) -> str:
    random = np.random.default_rng(0)
    base = sparse.random_array((1000, 1000), density=DENSITY, format="csr", rng=random)
    base = base / abs(linalg.eigs(base, k=1, v0=np.ones(1000))[0][0])
    b, h = random.random((2, 1000)).tolist()
    rows = []
    for radius, published in SPEEDUPS.items():
        problem = {"type": "fixed_point", "H": upload(service, radius * base), "b": b}
        problem["target"] = {"type": "functional", "weights": h}
        one, *many = (variance(service, problem, ways=ways) for ways in range(1, 6))
        pairs = zip(many, published, strict=True)
        guided = one / variance(service, problem, transitions="guided", ways=5)
        rows.append([f"{radius}", *(f"{one / v:.2f} ({p:.2f})" for v, p in pairs), f"{guided:.2f}"])
    return table(["ρ(|H|)", "2 ways", "3 ways", "4 ways", "5 ways", "Guided, depth 5"], rows)


def small_variances(service: Service) -> str:
    rows = []
    for name, (corner, published) in VARIANCES.items():
        H = [[corner, 0.4], [0.2, 0.0]]
        weight = 1 / np.linalg.solve(np.eye(2) - H, np.ones(2)).sum()
        target = {"type": "functional", "weights": [weight, weight]}
        problem = {"type": "fixed_point", "H": H, "target": target}
        found = [variance(service, problem, ways=ways) for ways in range(1, 6)]
        shown = ["∞" if value is None else f"{value:.4f}" for value in found]
        rows.append([name, *(f"{v} ({p})" for v, p in zip(shown, published, strict=True))])
    return table(["Matrix", "1 way", "2 ways", "3 ways", "4 ways", "5 ways"], rows)


def jpwh_speedup(service: Service) -> str:
    H = upload(service, trimmed("left"))
    problem = {"type": "fixed_point", "H": H, "target": {"type": "functional"}}
    one, five = (
        solve(service, problem, ways=ways, walks=10**6, exact_variance=True).result
        for ways in (1, 5)
    )
    ratios = [one[key][0] / five[key][0] for key in ("exact_variance", "sample_variance")]
    return table(
        ["Published", "From the formula", "From 10⁶ walks each"], [[JPWH_SPEEDUP, *ratios]]
    )


def solution_errors(service: Service) -> str:
    rows = []
    for method, side, walks, published, trials in ERRORS:
        H = trimmed(side)
        size = H.shape[0]
        x = linalg.spsolve(sparse.csc_array(sparse.eye_array(size) - H), np.ones(size))
        problem = {"type": "fixed_point", "H": upload(service, H)}
        options = {"method": method, "ways": 1, "walks": walks, "max_length": 200}
        runs = [solve(service, problem, seed, **options) for seed in range(trials)]
        error = mean(np.abs(run.array("solution") - x).sum() / np.abs(x).sum() for run in runs)
        flagged = "infinite_variance" in runs[0].warning_codes
        total = walks * (size if method == "forward" else 1)
        rows.append([f"{method}, {side}", total, published, float(error), trials, flagged])
    header = ["Method, scaling", "Walks", "Published", "Ours", "Trials", "Infinite variance"]
    return table(header, rows)


def refinement_rounds(service: Service) -> str:
    problem = {"type": "fixed_point", "H": upload(service, trimmed("right"))}

    def rounds(method: str, length: int, walks: int) -> int:
        options = {"method": method, "ways": 5, "max_length": length, "walks": walks}
        result = solve(service, problem, tolerance=1e-8, **options).result
        assert result["converged"], result["warnings"]
        return result["rounds"]

    rows = [["1 (Richardson)", None, RICHARDSON_ROUNDS, rounds("sequential", 1, 2), None]]
    for length, walks, published in ROUNDS:
        ours = [rounds(method, length, walks) for method in ("sequential", "mcsa")]
        rows.append([f"{length}", walks, published, *ours])
    return table(["Length", "Walks a round", "Published", "Sequential", "MCSA"], rows)


def main() -> str:
    jpwh_991()
    with tempfile.TemporaryDirectory() as folder, Service(folder, warm_up=False) as service:
        return "\n\n".join(
            [
                "Published figures are in brackets or in their own column.",
                "### Table 1: variance with one way over variance with more",
                "One random 1000 × 1000 matrix, from the variance formula. The paper's last row "
                "averages 20 Harwell-Boeing matrices, of which we have few, and is not reproduced.",
                synthetic_speedups(service),
                "### Table 2: the variance of one walk",
                "The published 1.440 differs from what the paper's own formula gives.",
                small_variances(service),
                "### The speed-up of five ways on jpwh_991",
                jpwh_speedup(service),
                "### Table 3: relative error of the whole solution of jpwh_991",
                "One way, 200 transitions, mean error in the 1-norm.",
                solution_errors(service),
                "### Table 4: rounds to a residual of 10⁻⁸ on jpwh_991",
                refinement_rounds(service),
            ]
        )
