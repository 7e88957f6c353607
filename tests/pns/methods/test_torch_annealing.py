"""Algorithms 9 and 10 on torch."""

import numpy as np
import pytest
import torch

from schemas.pns import PnsRequest
from tests.pns.exact import LIMIT, codes, qubo, qubo_values, random_qubo, request, run
from tests.support import local
from tests.support.data import data_file
from workers.context import Context
from workers.pns.kernels.bundles import Cooling
from workers.pns.kernels.torch.annealing import Annealer
from workers.pns.methods.table import methods_named
from workers.pns.problem.reading import read

Q = random_qubo(0, 1, 12)
SPARSE = np.diag(np.linspace(-1, 1, 40)) + np.eye(40, k=1)


def annealer(matrix, algorithm, chains, beta, device="cpu", **options):
    parsed = PnsRequest.model_validate(request(qubo(matrix), goal="optimize", **options))
    model = read(parsed, Context())
    scheme = methods_named(algorithm, model, parsed.options)[0].scheme
    return Annealer(model, scheme, chains, beta, device)


@pytest.mark.parametrize("matrix", [Q, SPARSE], ids=["dense", "sparse"])
@pytest.mark.parametrize("algorithm", ["rejection_free", "pns"])
def test_a_jump_goes_to_each_neighbour_in_proportion_to_its_rate(matrix, algorithm):
    runs, n, beta = 10_000, len(matrix), 1.5
    start = (np.arange(n) % 3 == 0).astype(np.int8)
    neighbours = start ^ np.eye(n, dtype=np.int8)
    gains = ((neighbours @ matrix) * neighbours).sum(axis=1) - start @ matrix @ start
    rates, sets = np.exp(beta * np.minimum(gains, 0)), {}
    if algorithm == "pns":  # the second of the sets that are taken in turn
        sets, rates = {"sets": "systematic", "set_size": 5}, rates * (np.arange(n) // 5 == 1)
    states, best_f = np.tile(start, (runs, 1)), np.full(runs, -np.inf)
    kernel = annealer(matrix, algorithm, runs, 3.0, **sets)
    kernel.cool(states, states.copy(), best_f, Cooling(0.0, 3.0, False, 4, 1, 2), seed=0)
    assert ((states != start).sum(axis=1) == 1).all()
    chances = rates / rates.sum()
    errors = np.sqrt(chances * (1 - chances) / runs)
    assert (np.abs((states != start).mean(axis=0) - chances) <= LIMIT * errors).all()


@pytest.mark.parametrize("matrix", [Q, SPARSE], ids=["dense", "sparse"])
@pytest.mark.parametrize("sets", ["random", "systematic"])
def test_jumps_run_where_no_value_can_be_read(matrix, sets):
    kernel = annealer(matrix, "pns", 5, 1.0, "meta", sets=sets)
    best = kernel.best
    kernel.jumps(2)
    assert kernel.best is best and best.is_meta


@pytest.mark.parametrize(("asked", "used"), [("auto", "rejection_free"), ("pns", "pns")])
def test_a_search_finds_the_optimum_and_can_be_resumed(asked, used):
    body = request(qubo(Q), goal="optimize", algorithm=asked, steps=100) | {"backend": "torch"}
    result = local.run(body).result
    assert (result["backend"], result["algorithm"], result["warnings"]) == ("torch", used, [])
    assert result["best_value"] == pytest.approx(qubo_values(Q).max())
    assert local.run(body, resume=True).result == result


def test_after_running_out_of_memory_fewer_runs_go_at_a_time(monkeypatch):
    jumps = Annealer.jumps

    def cramped(self, count):
        jumps(self, count)
        if self.chains > 20:
            raise torch.OutOfMemoryError("CUDA out of memory")

    monkeypatch.setattr(Annealer, "jumps", cramped)
    outcome = run(qubo(Q), "torch", goal="optimize", chains=50, steps=64)
    assert codes(outcome) == ["device_memory"] and outcome.findings.diagnostics.runs == 50
    assert outcome.findings.best_value == pytest.approx(qubo_values(Q).max())


def search_file(name, reading, backend, **options):
    problem = {"type": "file", "file": local.file_id()} | reading
    body = request(problem, goal="optimize", **options) | {"backend": backend}
    outcome = local.run(body, {local.file_id(): data_file(f"binary/{name}")})
    assert outcome.findings.backend == backend
    return outcome.arrays["values"]


@pytest.mark.parametrize("algorithm", ["rejection_free", "pns"])
def test_the_best_known_value_of_bqp250_1(algorithm):
    options = {"algorithm": algorithm, "target_value": 45607}
    assert search_file("bqp250_1.qubo", {"sense": "maximize"}, "torch", **options).max() == 45607


def test_short_runs_on_g11_get_as_far_as_those_of_numba():
    """Reaching its best known value takes minutes on a CPU."""
    options = {"algorithm": "rejection_free", "chains": 16, "steps": 2000}
    ours, theirs = (
        search_file("G11.txt", {"format": "gset"}, backend, **options)
        for backend in ("torch", "numba")
    )
    error = np.sqrt((ours.var(ddof=1) + theirs.var(ddof=1)) / len(ours))
    assert abs(ours.mean() - theirs.mean()) < LIMIT * error
