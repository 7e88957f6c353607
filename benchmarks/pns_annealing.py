"""Annealing: time to the best known value, against dwave-samplers and OpenJij."""

import time
from typing import Any

import numpy as np

from benchmarks.harness import figure, peer_version, run_peer, table
from benchmarks.pns_common import BEST_KNOWN, instance, one_thread_service, uploaded
from tests.support.service import Service
from workers.context import Context, LocalFile
from workers.formats.contents import CutContents, QuadraticContents
from workers.formats.models import read_model

# The sweeps to try, and the seconds that a peer gets for each number of them.
TRIALS = {
    "G1.txt": ([200, 500, 1000, 2000, 5000], 4.0),
    "G43.txt": ([200, 500, 1000, 2000, 5000], 2.0),
    "bqp250_1.qubo": ([10, 20, 50, 100, 200, 500], 0.5),
    "bqp1000_1.qubo": ([100, 200, 500, 1000, 2000], 4.0),
}
OUR_SHARE = 0.15  # of a peer's seconds; it still gives us more hits
SEEDS = 30

Trial = tuple[float, int, int]  # seconds, hits, sweeps


def as_minimum(name: str) -> tuple[Any, Any, Any, Any, float, str]:
    """The linear terms, the pairs, the offset and the type of a model of minus the value."""
    file = LocalFile(name, instance(name))
    found = read_model(file, "gset" if name.startswith("G") else None, Context())
    if isinstance(found, CutContents):
        edges = found.edges.tocoo()
        linear = np.zeros(edges.shape[0])
        return linear, edges.row, edges.col, edges.data / 2, -edges.data.sum() / 2, "SPIN"
    assert isinstance(found, QuadraticContents)
    pairs = found.quadratic.tocoo()
    return -found.linear, pairs.row, pairs.col, -pairs.data, -found.offset, "BINARY"


def peer_trials(
    peer: str, model: tuple[Any, ...], best: int, sweeps: list[int], seconds: float
) -> list[Trial]:
    import dimod

    linear, rows, columns, pairs, offset, vartype = model
    bqm = dimod.BQM.from_numpy_vectors(linear, (rows, columns, pairs), offset, vartype)

    def dwave(count: int, reads: int) -> tuple[float, Any]:
        from dwave.samplers import SimulatedAnnealingSampler

        found = SimulatedAnnealingSampler().sample(bqm, num_reads=reads, num_sweeps=count, seed=1)
        return found.info["timing"]["sampling_ns"] / 1e9, found

    def openjij(count: int, reads: int) -> tuple[float, Any]:
        import openjij

        # Given a seed, it would make every read the same.
        found = openjij.SASampler().sample(bqm.copy(), num_reads=reads, num_sweeps=count)
        return found.info["list_exec_times"].sum() / 1e6, found

    sample, trials = dwave if peer == "dwave-samplers" else openjij, []
    for count in sweeps:
        each = sample(count, 4)[0] / 4
        spent, found = sample(count, max(4, int(seconds / each)))
        hits = found.record.num_occurrences[bqm.energies(found) <= -best + 1e-6].sum()
        trials.append((spent, int(hits), count))
    return trials


def run(service: Service, problem: dict[str, Any], seed: int, **options: Any) -> tuple[float, Any]:
    body = {"kind": "pns", "problem": problem, "options": {"goal": "optimize", **options}}
    done = service.run(body | {"seed": seed})
    timings = done.result["timings"]
    return timings["prepare_seconds"] + timings["sample_seconds"], done


def our_trials(service: Service, problem: dict[str, Any], name: str) -> list[Trial]:
    (sweeps, seconds), best, trials = TRIALS[name], BEST_KNOWN[name], []
    variables = len(run(service, problem, 0, steps=1)[1].result["names"])
    for count in sweeps:
        tile, _ = run(service, problem, 0, steps=count * variables, chains=128)
        chains = 128 * max(1, round(OUR_SHARE * seconds / tile))
        spent, done = run(service, problem, 1, steps=count * variables, chains=chains)
        trials.append((spent, int((done.array("values") == best).sum()), count))
    return trials


def quickest(trials: list[Trial]) -> tuple[float, str]:
    spent, hits, sweeps = min(trials, key=lambda trial: trial[0] / max(trial[1], 1e-9))
    if not hits:
        return np.inf, "no hit"
    return spent / hits, f"{figure(1e3 * spent / hits)} ({sweeps} sweeps, {hits} hits)"


def untuned(service: Service, problem: dict[str, Any], best: int, seed: int) -> float:
    """The seconds from sending a request that gives only the target to holding its result."""
    body = {"kind": "pns", "problem": problem, "options": {"target_value": best}, "seed": seed}
    began = time.perf_counter()
    found = service.run(body).result["best_value"]
    seconds = time.perf_counter() - began
    assert found == best
    return seconds


def main() -> str:
    models = {name: as_minimum(name) for name in TRIALS if instance(name).exists()}
    absent = [
        f"{name} is not in the data folder, and was left out."
        for name in TRIALS
        if name not in models
    ]
    rows, whole_jobs = [], []
    with one_thread_service() as service:
        for name in models:
            (sweeps, seconds), best = TRIALS[name], BEST_KNOWN[name]
            problem = uploaded(service, name)
            first, *later = (untuned(service, problem, best, seed) for seed in range(1 + SEEDS))
            dwave, openjij = (
                quickest(run_peer(peer, peer_trials, peer, models[name], best, sweeps, seconds))
                for peer in ("dwave-samplers", "openjij")
            )
            ours = quickest(our_trials(service, problem, name))
            ratios = dwave[0] / ours[0], openjij[0] / ours[0]
            rows.append([name, dwave[1], openjij[1], ours[1], *ratios])
            mean = float(np.mean(later))
            whole_jobs.append([name, 1e3 * first, 1e3 * mean, dwave[0] / mean])
    peers = [f"{peer} {peer_version(peer)}" for peer in ("dwave-samplers", "openjij")]
    return "\n\n".join(
        [
            "Milliseconds per run that ends at the best known value, on one thread, each program "
            "with its own default temperatures and at its best number of sweeps. Ours is "
            "`prepare_seconds` plus `sample_seconds` through the service. A peer's is the sampling "
            "time that it reports, without its set-up.",
            table(["Instance", *peers, "manywalks", "× dwave", "× OpenJij"], rows),
            "With nothing tuned: milliseconds from request to result, HTTP included, of jobs that "
            "give only `target_value`. The first job reads the uploaded file, and the worker keeps "
            f"the model for the {SEEDS} later ones.",
            table(
                ["Instance", "First job", "Mean of later jobs", "× dwave at its best sweeps"],
                whole_jobs,
            ),
            *absent,
        ]
    )
