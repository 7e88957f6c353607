"""Polytopes: effective samples per second, against hopsy."""

import time
import warnings
from typing import Any

import numpy as np

from benchmarks.harness import figure, peer_version, run_peer, table
from benchmarks.mhar_bodies import cube, job, public_file, serving, simplex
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


def main() -> str:
    model, rows = public_file("e_coli_core.json"), []
    with serving(threads=1) as service:
        problems = {"cube 100": cube(100), "simplex 25": simplex(25), "simplex 100": simplex(100)}
        problems["e_coli_core"] = service.upload(model)
        for name, problem in problems.items():
            peer = run_peer("hopsy", peer_best, *matrices(name))
            service.run(job(problem))
            runs = [service.run(job(problem, samples=SAMPLES)) for _ in range(3)]
            seconds = np.median([run.result["timings"]["sample_seconds"] for run in runs])
            rate, used = least_ess(runs[0].array("samples")) / seconds, runs[0].result["options"]
            how = f"{used['walk']}, {used['thinning']}"
            rows.append([name, peer["rate"], peer["how"], rate, how, rate / peer["rate"]])
        began = time.perf_counter()
        done = service.run(job(service.upload(model), target_ess=WHOLE_JOB_ESS))
        draws = done.array("samples")
        whole = time.perf_counter() - began
    theirs = peer["rounding"] + WHOLE_JOB_ESS / peer["rate"]
    header = ["", f"hopsy {peer_version('hopsy')}", "walk, thinning", "manywalks", "walk, thinning"]
    return (
        "The least bulk ESS of any variable, by ArviZ, per second of sampling on one thread. hopsy "
        "runs on its rounded polytope with its best walk and thinning, mapped back once at the end "
        f"and with burn-in left out. Ours is a job of {SAMPLES:,} samples with default options, "
        "burn-in and writing included (the median time of three).\n\n"
        f"{table([*header, 'ratio'], rows)}\n\n"
        f"A whole job on e_coli_core with `target_ess: {WHOLE_JOB_ESS}`, from upload to download, "
        f"took {figure(whole)} s and gave an ESS of {least_ess(draws):,.0f}. hopsy needs "
        f"{figure(peer['rounding'])} s for rounding and, at its rate above, {figure(theirs)} s in "
        f"all: {figure(theirs / whole)}× as long."
    )
