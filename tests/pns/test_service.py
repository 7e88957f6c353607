"""Known answers over HTTP, with default options unless named."""

import json
from pathlib import Path

import numpy as np
import pytest

from tests.pns.exact import (
    LIMIT,
    RING,
    boltzmann,
    distance,
    mean_misfit,
    numbered,
    qubo,
    qubo_values,
    random_qubo,
    request,
    shares,
    xorsat,
)
from tests.support.data import data_file

CASES = json.loads(Path(__file__).with_name("binary_models.json").read_text())
EXAMPLES = sorted(Path(__file__).parents[2].glob("examples/pns*.json"))
MAXIMIZE = {"sense": "maximize"}
INSTANCES = [
    ("G1.txt", {"format": "gset"}, 11624),
    ("G11.txt", {"format": "gset"}, 564),
    ("G22.txt", {"format": "gset"}, 13353),  # within 0.05% of 13359
    ("bqp50_1.qubo", MAXIMIZE, 2098),
    ("bqp250_1.qubo", MAXIMIZE, 45607),
    ("bqp1000_1.qubo", MAXIMIZE, 371438),
    ("bqp100-10.bq", {"format": "triplets"}, -12565),
    ("QPLIB_3506.qplib", {}, 478),
    ("knapPI_1_100_1000_1.txt", {}, 9147),
    ("dimod_5x5_v1.bqm", {}, 0),
    ("bqp50_1.coo", {}, -2098),
    ("bqp50_1.bqm.json", {}, -2098),
]


@pytest.mark.parametrize("backend", ["numba", "torch"])
@pytest.mark.parametrize("algorithm", ["metropolis", "rejection_free", "pns"])
def test_sixteen_bits(service, algorithm, backend):
    body = request(qubo(random_qubo(0, 1)), algorithm=algorithm) | {"backend": backend}
    done = service.run(body)
    result = done.result
    assert (result["algorithm"], result["backend"]) == (algorithm, backend) and result["converged"]
    assert abs(result["mean_value"] - 22.699178) < 3 * result["standard_error"] < 0.1
    assert done.array("samples").mean(axis=(0, 1)) == pytest.approx(result["mean"])


@pytest.mark.parametrize(("seed", "backend"), [*((s, "numba") for s in range(10)), (1, "torch")])
def test_sixteen_cold_bits(service, seed, backend):
    Q = random_qubo(seed, 10)
    samples = 100_000 if backend == "numba" else 4000
    done = service.run(request(qubo(Q), samples=samples) | {"backend": backend})
    seen = shares(numbered(done.array("samples")), 2**16)
    assert done.result["converged"] and distance(seen, boltzmann(qubo_values(Q))) < 0.02


@pytest.mark.parametrize(("backend", "options"), [("numba", {}), ("torch", {"samples": 1000})])
def test_the_ring(service, backend, options):
    options = options | ({"chains": 125, "steps": 10_000} if backend == "torch" else {})
    x = service.run(request(RING, **options) | {"backend": backend}).array("samples")[:, :, 0]
    assert mean_misfit(x**2, 4.5) < LIMIT and mean_misfit(x**4, 30.37875) < LIMIT


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_models_that_other_samplers_get_wrong(service, case):
    result = service.run(request(case["problem"])).result
    assert result["converged"]
    if "mean" in case:
        errors = np.abs(np.array(result["mean"]) - case["mean"])
        assert (errors < LIMIT * np.array(result["mean_standard_error"])).all()
    else:
        optimised = service.run(request(case["problem"], goal="optimize")).result
        assert [result["best_value"], optimised["best_value"]] == pytest.approx(
            [case["best_value"]] * 2
        )


@pytest.mark.parametrize(("name", "fields", "known"), INSTANCES, ids=[one[0] for one in INSTANCES])
def test_best_known_values(service, name, fields, known):
    problem = service.upload(data_file(f"binary/{name}")) | fields
    result = service.run(request(problem, target_value=known)).result
    assert known <= result["best_value"] <= (13359 if name == "G22.txt" else known)
    assert result["converged"] and result["read_as"]


@pytest.mark.parametrize("goal", ["sample", "optimize"])
def test_bqp250_without_a_target(service, goal):
    problem = service.upload(data_file("binary/bqp250_1.qubo")) | MAXIMIZE
    assert service.run(request(problem, goal=goal)).result["best_value"] == 45607


@pytest.mark.parametrize("seed", range(3))
def test_planted_xorsat(service, seed):
    problem = xorsat(seed)
    spins = np.array(service.run(request(problem, goal="optimize")).result["best_state"])
    assert all(t["coefficient"] * spins[t["variables"]].prod() == -1 for t in problem["terms"])


def test_the_jump_chain_of_two_shards(service):
    options = {"keep_jumps": True, "chains": 4, "steps": 1000}
    done = service.run(request(qubo(np.eye(2)) | {"names": ["a", "b"]}, **options) | {"shards": 2})
    steps = np.bincount(done.array("jump_chains"), done.array("multiplicities"))
    assert steps.tolist() == [1000] * 4
    assert done.download("jumps", format="csv").splitlines()[0].endswith(b"a,b")


def test_proposals_may_be_files(service):
    files = [b"0,1,0\n1,0,0\n0,0,0\n", b"0,0,0\n0,0,1\n0,1,0\n"]
    problem = {"type": "discrete", "log_weights": np.log([1, 2, 3]).tolist()}
    problem["proposals"] = [service.upload(file, "proposal.csv") for file in files]
    done = service.run(request(problem, algorithm="alternating_metropolis", leaps=False))
    assert done.result["converged"]
    assert mean_misfit(done.array("samples")[:, :, 0], 4 / 3) < LIMIT


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
def test_examples(service, path):
    result = service.run(json.loads(path.read_text())).result
    assert result["converged"] and not result["warnings"]
