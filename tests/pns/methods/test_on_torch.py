"""What is particular to the torch kernels. Their laws are tested beside numba's."""

import numpy as np
import pytest

from schemas.pns import PnsRequest
from tests.pns.exact import LIMIT, RING, codes, qubo, random_qubo, request, run, xorsat
from workers.context import Context
from workers.pns.kernels.bundles import Ladder
from workers.pns.kernels.torch import sampling
from workers.pns.methods.table import methods_named
from workers.pns.methods.tempering import on_ladder
from workers.pns.problem.reading import read

DENSE, SPARSE = qubo(random_qubo(0, 1)), qubo(np.eye(40, k=1))
LOOPS = [
    *(
        (problem, algorithm, sets)
        for problem in (DENSE, SPARSE)
        for algorithm in ("metropolis", "rejection_free", "pns", "partial_metropolis")
        for sets in ("systematic", "random")
    ),
    *((RING, algorithm, "random") for algorithm in ("metropolis", "pns", "partial_metropolis")),
]


@pytest.mark.parametrize(("problem", "algorithm", "sets"), LOOPS)
def test_inner_loops_run_where_no_value_can_be_read(problem, algorithm, sets):
    parsed = PnsRequest.model_validate(request(problem, sets=sets))
    model = read(parsed, Context())
    method = methods_named(algorithm, model, parsed.options)[0]
    method = on_ladder(method, Ladder(np.array([1, 0.5, 0.1]), np.ones(3)), model)
    tensors = sampling.Tensors(model, method.scheme, method.ladder, 5, "meta")
    tensors.replicas.settle()
    if method.scheme.partial:
        tensors.replicas.choose_set(3)
    tensors.burst()
    tensors.swap(0)
    tensors.swap(1)
    assert tensors.replicas.x.is_meta and tensors.replicas.x.shape == (15, len(model.names))
    with pytest.raises(RuntimeError, match="meta"):
        bool(tensors.loops.left.any())


def test_leaps_run_where_no_value_can_be_read():
    plan = run(RING, steps=10, chains=1).plan
    tensors = sampling.Tensors(plan.model, plan.method.scheme, plan.method.ladder, 5, "meta")
    tensors.leap()
    assert plan.method.scheme.leaping and tensors.loops.leaps.is_meta


def test_after_running_out_of_memory_fewer_chains_run_at_a_time(monkeypatch):
    class Cramped(sampling.Tensors):
        def _advance(self, steps):
            if self.chains > 50:
                raise RuntimeError("CUDA out of memory")
            return super()._advance(steps)

    monkeypatch.setattr(sampling, "Tensors", Cramped)
    outcome = run(DENSE, "torch", chains=128, samples=1024)
    found = outcome.findings
    assert codes(outcome) == ["device_memory"] and outcome.arrays["samples"].shape == (128, 8, 16)
    assert abs(found.mean_value - 22.699178) < LIMIT * found.standard_error


@pytest.mark.parametrize(
    ("problem", "options"),
    [
        (xorsat(0), {"beta": 0.1}),
        ({"type": "discrete", "log_weights": [0, 1]}, {}),
        ({"type": "knapsack", "values": [1, 2], "weights": [1, 1], "capacity": 1}, {}),
        (DENSE, {"keep_jumps": True}),
        (DENSE, {"goal": "optimize", "algorithm": "metropolis"}),
    ],
)
def test_the_rest_runs_on_the_cpu_and_says_so(problem, options):
    outcome = run(problem, "torch", samples=500, **options)
    assert outcome.findings.backend == "numba" and codes(outcome) == ["cpu_fallback"]
