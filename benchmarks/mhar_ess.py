"""Polytopes: effective samples per second, against hopsy."""

import tempfile
import time
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.harness import peer_version, run_peer, table
from benchmarks.mhar_bodies import cube, job, public_file, serving, simplex
from tests.support.service import Done, Service
from workers.context import Context, LocalFile
from workers.formats.polytopes import read_polytope

SAMPLES = 50_000
WHOLE_JOB_ESS = 50_000
PEER_CHAINS = 4
PEER_DRAWS = 1500
# Thinnings tried for hopsy: in sweeps over the axes for its coordinate walk, and in flights.
SWEEPS = (1, 2, 4, 8, 16)
FLIGHTS = (1, 2, 4, 8)


def least_ess(draws: np.ndarray) -> float:
    """ArviZ's bulk ESS of the slowest variable that is not constant."""
    with warnings.catch_warnings(action="ignore"):
        import arviz

        moving = np.flatnonzero(draws.std(axis=(0, 1)) > 1e-9)
        return min(float(arviz.ess(draws[:, :, index])) for index in moving)


def peer_best(A: Any, b: Any, A_eq: Any, b_eq: Any) -> dict[str, Any]:
    """hopsy's seconds for rounding, and its best ESS per second over both walks and thinnings."""
    import hopsy

    began = time.perf_counter()
    problem = hopsy.Problem(A, b)
    if len(b_eq):
        problem = hopsy.add_equality_constraints(problem, A_eq, b_eq)
    rounded = hopsy.round(problem)
    # Without its map, hopsy does not transform every step back; that is done once, below.
    bare = hopsy.Problem(rounded.A, rounded.b)
    start = hopsy.compute_chebyshev_center(bare).ravel()
    rounding = time.perf_counter() - began

    def rate(walk: Any, thinning: int, draws: int) -> float:
        chains = [hopsy.MarkovChain(bare, walk, start) for _ in range(PEER_CHAINS)]
        streams = [hopsy.RandomNumberGenerator(1, chain) for chain in range(PEER_CHAINS)]
        hopsy.sample(chains, streams, 50, thinning)
        began = time.perf_counter()
        points = hopsy.sample(chains, streams, draws, thinning)[1]
        points = points @ rounded.transformation.T + rounded.shift.ravel()
        seconds = time.perf_counter() - began
        return least_ess(points) / seconds

    walks = {"coordinate": hopsy.UniformCoordinateHitAndRunProposal}
    walks["billiard"] = hopsy.BilliardWalkProposal
    settings = [("coordinate", sweeps * len(start)) for sweeps in SWEEPS]
    settings += [("billiard", flights) for flights in FLIGHTS]
    rates = {each: rate(walks[each[0]], each[1], PEER_DRAWS) for each in settings}
    walk, thinning = best = max(rates, key=rates.__getitem__)
    # The least of many noisy estimates is too low, and less so in a longer run.
    longer = rate(walks[walk], thinning, SAMPLES // PEER_CHAINS)
    return {"rounding": rounding, "rate": max(longer, rates[best]), "how": f"{walk}, {thinning}"}


def matrices(name: str) -> tuple[Any, ...]:
    if name == "e_coli_core":
        path = public_file("e_coli_core.json")
        model = read_polytope(LocalFile(path.name, path), None, Context())
        unit = np.eye(len(model.low))
        sides = np.concatenate([model.high, -model.low])
        return np.vstack([unit, -unit]), sides, model.A.toarray(), model.row_high
    unit = np.eye(n := int(name.split()[1]))
    if name.startswith("cube"):
        return np.vstack([unit, -unit]), np.ones(2 * n), np.empty((0, n)), np.empty(0)
    return -unit, np.zeros(n), np.ones((1, n)), np.ones(1)


def whole_job(service: Service, problem: Any) -> tuple[float, Done]:
    """From request to result. A file is uploaded each time, and removed so that none is kept."""
    began = time.perf_counter()
    given = service.upload(problem) if isinstance(problem, Path) else problem
    done = service.run(job(given, target_ess=WHOLE_JOB_ESS))
    seconds = time.perf_counter() - began
    if given is not problem:
        service.http.delete(f"/v1/files/{given['file']}")
    return seconds, done


def plain_write(draws: np.ndarray) -> float:
    """The seconds that this machine takes to put the draws into a new file: the median of three."""
    seconds = []
    with tempfile.TemporaryDirectory() as folder:
        for name in "abc":
            began = time.perf_counter()
            Path(folder, name).write_bytes(draws.data)
            seconds.append(time.perf_counter() - began)
    return float(np.median(seconds))


def main() -> str:
    rates, wholes = [], []
    problems = {"cube 100": cube(100), "simplex 25": simplex(25), "simplex 100": simplex(100)}
    with serving(threads=1) as service:
        for name, problem in (problems | {"e_coli_core": public_file("e_coli_core.json")}).items():
            peer = run_peer("hopsy", peer_best, *matrices(name))
            runs = [whole_job(service, problem) for _ in range(4)][1:]
            seconds, done = sorted(runs, key=lambda run: run[0])[1]
            draws, timings = done.array("samples"), done.result["timings"]
            writing, ess = plain_write(draws), least_ess(draws)
            theirs = peer["rounding"] + WHOLE_JOB_ESS / peer["rate"]
            phases = [timings[f"{phase}_seconds"] for phase in ("prepare", "sample", "summarize")]
            wholes.append([name, theirs, seconds, *phases, round(ess), theirs / seconds, writing])
            rate, used = ess / timings["sample_seconds"], done.result["options"]
            how = f"{used['walk']}, {used['thinning']}"
            rates.append([name, peer["rate"], peer["how"], rate, how, rate / peer["rate"]])
    hopsy, how = f"hopsy {peer_version('hopsy')}", "walk, thinning"
    ours = ["manywalks", "preparing", "sampling", "summarizing", "its ESS"]
    return (
        f"Seconds for {WHOLE_JOB_ESS:,} effective samples on one thread, by ArviZ's bulk ESS. "
        "Ours is a job with `target_ess` and default options, from request to result (the median "
        "of three). hopsy's is its rounding, and sampling at the rate below. Our sampling includes "
        "storing the draws; the last column is what a plain write of them to a file takes.\n\n"
        f"{table(['', hopsy, *ours, 'ratio', 'a plain write'], wholes)}\n\n"
        "Effective samples per second of sampling alone. hopsy runs on its rounded polytope with "
        "its best walk and thinning, mapped back once at the end and with burn-in left out. Ours "
        "includes burn-in, the check of the ESS and writing.\n\n"
        f"{table(['', hopsy, how, 'manywalks', how, 'ratio'], rates)}"
    )
