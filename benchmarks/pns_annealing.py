"""Annealing: time to the best known value, against dwave-samplers and OpenJij."""

import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.harness import figure, peer_version, run_peer, table
from benchmarks.pns_common import BEST_KNOWN, fields_of, instance, one_thread_service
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
G43_NODES, G43_EDGES = 1000, 9990
LONG_SECONDS, LONG_SWEEPS = 10.0, 10_000  # of the searches that set a stand-in's target

Trial = tuple[float, int, int]  # seconds, hits, sweeps


def as_minimum(path: Path) -> tuple[Any, Any, Any, Any, float, str]:
    """The linear terms, the pairs, the offset and the type of a model of minus the value."""
    found = read_model(LocalFile(path.name, path), fields_of(path.name).get("format"), Context())
    if isinstance(found, CutContents):
        edges = found.edges.tocoo()
        linear = np.zeros(edges.shape[0])
        return linear, edges.row, edges.col, edges.data / 2, -edges.data.sum() / 2, "SPIN"
    assert isinstance(found, QuadraticContents)
    pairs = found.quadratic.tocoo()
    return -found.linear, pairs.row, pairs.col, -pairs.data, -found.offset, "BINARY"


def as_bqm(model: tuple[Any, ...]) -> Any:
    import dimod

    linear, rows, columns, pairs, offset, vartype = model
    return dimod.BQM.from_numpy_vectors(linear, (rows, columns, pairs), offset, vartype)


def write_stand_in(path: Path) -> None:
    """A graph of G43's kind: as many nodes, and as many unit edges, placed at random."""
    pairs = np.transpose(np.triu_indices(G43_NODES, 1)) + 1
    edges = np.random.default_rng(0).choice(pairs, G43_EDGES, replace=False)
    path.write_text(f"{G43_NODES} {G43_EDGES}\n" + "".join(f"{i} {j} 1\n" for i, j in edges))


def long_peer_search(model: tuple[Any, ...]) -> int:
    from dwave.samplers import SimulatedAnnealingSampler

    end = time.perf_counter() + LONG_SECONDS
    found = SimulatedAnnealingSampler().sample(
        as_bqm(model),
        num_reads=1000,
        num_sweeps=LONG_SWEEPS,
        seed=1,
        interrupt_function=lambda: time.perf_counter() > end,
    )
    return round(-found.first.energy)


def peer_trials(
    peer: str, model: tuple[Any, ...], best: int, sweeps: list[int], seconds: float
) -> list[Trial]:
    bqm = as_bqm(model)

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


def our_trials(
    service: Service, problem: dict[str, Any], best: int, sweeps: list[int], seconds: float
) -> list[Trial]:
    trials = []
    variables = len(run(service, problem, 0, steps=1)[1].result["names"])
    for count in sweeps:
        tile, _ = run(service, problem, 0, steps=count * variables, chains=128)
        chains = 128 * max(1, round(OUR_SHARE * seconds / tile))
        spent, done = run(service, problem, 1, steps=count * variables, chains=chains)
        trials.append((spent, int((done.array("values") >= best).sum()), count))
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
    assert found >= best
    return seconds


def stand_in(path: Path) -> tuple[int, str]:
    """Writes it, and returns its target and a note. Its own service keeps the timed one cold."""
    write_stand_in(path)
    with one_thread_service() as service:
        problem = service.upload(path) | fields_of(path.name)
        done = run(service, problem, 0, time_limit_seconds=LONG_SECONDS)[1]
    ours = round(done.result["best_value"])
    theirs = run_peer("dwave-samplers", long_peer_search, as_minimum(path))
    return max(ours, theirs), (
        f"G43.txt is not in the data folder. Its stand-in is a generated graph of the same kind, "
        f"with {G43_NODES:,} nodes and {G43_EDGES:,} random unit edges. The target is the better "
        f"of two searches of {LONG_SECONDS:g} s: ours found {ours:,}, and dwave's {theirs:,}."
    )


def main() -> str:
    rows, whole_jobs, notes = [], [], []
    with tempfile.TemporaryDirectory() as folder, one_thread_service() as service:
        for name, (sweeps, seconds) in TRIALS.items():
            label, path, best = name, instance(name), BEST_KNOWN[name]
            if name == "G43.txt" and not path.exists():
                label, path = "Stand-in for G43", Path(folder, name)
                best, note = stand_in(path)
                notes.append(note)
            model, problem = as_minimum(path), service.upload(path) | fields_of(name)
            first, *later = (untuned(service, problem, best, seed) for seed in range(1 + SEEDS))
            dwave, openjij = (
                quickest(run_peer(peer, peer_trials, peer, model, best, sweeps, seconds))
                for peer in ("dwave-samplers", "openjij")
            )
            ours = quickest(our_trials(service, problem, best, sweeps, seconds))
            ratios = dwave[0] / ours[0], openjij[0] / ours[0]
            rows.append([label, dwave[1], openjij[1], ours[1], *ratios])
            mean = float(np.mean(later))
            whole_jobs.append([label, 1e3 * first, 1e3 * mean, dwave[0] / mean])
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
            *notes,
        ]
    )
