"""Selection among lanes, which serves searches for a target."""

import numpy as np
import pytest

from tests.pns import penalties
from tests.pns.exact import qubo, random_qubo, run
from workers.context import Context
from workers.pns.methods.annealing import LaneAnnealing
from workers.pns.methods.selection import SelectiveAnnealing
from workers.pns.problem.targets import WIDTH

GLASS = {"type": "ising", "J": np.triu(random_qubo(0, 2, 200), 1).round().tolist()}
VECTORS = 16


def annealed(method_type, problem):
    plan = run(problem, algorithm="metropolis", sweeps=1).plan
    model, method = plan.model, method_type.of(plan.model, plan.options)
    runs = method.begin(model, VECTORS * WIDTH, 0, "test")
    cooling = plan.entrants[0].schedule._replace(length=50, last=50)
    method.cool(model, runs, cooling, np.inf, Context())
    return model, runs


@pytest.mark.parametrize(
    "problem", [GLASS, qubo(random_qubo(0, 1, 40)), penalties.knapsack(0, 50, "weak", 0.3)]
)
def test_a_copy_carries_its_value_and_its_load(problem):
    model, runs = annealed(SelectiveAnnealing, problem)
    states = runs.best_states()
    assert model.allows(states).all()
    assert np.allclose(runs.best_f.ravel() * model.unit, model.kernel_f(model.values(states)))


def test_runs_end_lower_than_without_selection():
    means = []
    for method_type in (SelectiveAnnealing, LaneAnnealing):
        model, runs = annealed(method_type, GLASS)
        means.append(model.values(runs.best_states()).reshape(VECTORS, WIDTH).mean(axis=1))
    gains = means[1] - means[0]
    assert gains.mean() > 4 * gains.std(ddof=1) / np.sqrt(VECTORS)


def test_only_a_search_for_a_target_selects_and_its_vector_counts_as_one_run():
    aimed = run(GLASS, target_value=-1000)
    assert type(aimed.plan.method) is SelectiveAnnealing and aimed.findings.converged
    assert aimed.findings.diagnostics.runs == 1
    for options in ({"time_limit_seconds": 0.01}, {"target_value": -1000, "chains": 32}):
        assert type(run(GLASS, **options).plan.method) is LaneAnnealing
