"""Annealing: time to the best known value, against dwave-samplers and OpenJij."""

from typing import Any

import numpy as np

from benchmarks.harness import figure, peer_version, run_peer, table
from benchmarks.pns_common import INSTANCES, instance, one_thread_service
from tests.support.service import Service
from workers.context import Context, LocalFile
from workers.formats.contents import CutContents, QuadraticContents
from workers.formats.models import read_model

# The sweeps to try, and the seconds that a peer gets for each number of them.
TRIALS = {
    "G1.txt": ([200, 500, 1000, 2000, 5000], 4.0),
    "bqp250_1.qubo": ([10, 20, 50, 100, 200, 500], 0.5),
    "bqp1000_1.qubo": ([100, 200, 500, 1000, 2000], 4.0),
}
OUR_SHARE = 0.15  # of a peer's seconds; it still gives us more hits
SEEDS = 30

Trial = tuple[float, int, int]  # seconds, hits, sweeps


def as_minimum(name: str) -> tuple[Any, Any, Any, Any, float, str]:
    """The linear terms, the pairs, the offset and the type of a model of minus the value."""
    file = LocalFile(name, instance(name))
    found = read_model(file, INSTANCES[name][0].get("format"), Context())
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
    (sweeps, seconds), best, trials = TRIALS[name], INSTANCES[name][1], []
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


def main() -> str:
    models = {name: as_minimum(name) for name in TRIALS}
    rows, whole_jobs = [], []
    with one_thread_service() as service:
        for name, (sweeps, seconds) in TRIALS.items():
            fields, best = INSTANCES[name]
            problem = service.upload(instance(name)) | fields
            dwave, openjij = (
                quickest(run_peer(peer, peer_trials, peer, models[name], best, sweeps, seconds))
                for peer in ("dwave-samplers", "openjij")
            )
            ours = quickest(our_trials(service, problem, name))
            ratios = dwave[0] / ours[0], openjij[0] / ours[0]
            rows.append([name, dwave[1], openjij[1], ours[1], *ratios])
            jobs = [run(service, problem, seed, target_value=best) for seed in range(SEEDS)]
            assert all(done.result["best_value"] == best for _, done in jobs)
            mean = float(np.mean([spent for spent, _ in jobs]))
            whole_jobs.append([name, 1e3 * mean, dwave[0] / mean])
    peers = [f"{peer} {peer_version(peer)}" for peer in ("dwave-samplers", "openjij")]
    return "\n\n".join(
        [
            "Milliseconds per run that ends at the best known value, on one thread, each program "
            "with its own default temperatures and at its best number of sweeps. Ours is "
            "`prepare_seconds` plus `sample_seconds` through the service. A peer's is the sampling "
            "time that it reports, without its set-up.",
            table(["Instance", *peers, "manywalks", "× dwave", "× OpenJij"], rows),
            f"With nothing tuned: the mean of {SEEDS} jobs that give only `target_value`. Each "
            "pays for its own set-up and for storing its result, which outweigh a small search.",
            table(["Instance", "Milliseconds", "× dwave at its best sweeps"], whole_jobs),
        ]
    )
