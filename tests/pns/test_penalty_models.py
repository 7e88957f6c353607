"""Groups are found in penalty models, and the answer stays that of the model as given."""

import json
from pathlib import Path

import dimod
import numpy as np
import pytest

from tests.pns import penalties
from tests.pns.exact import LIMIT, boltzmann, misfit, numbered, qubo_values, random_qubo, run
from tests.support import local

CASES = Path(__file__).parent / "cases"


def groups_found(problem):
    found = run(problem, goal="optimize", steps=1).findings
    place = {name: index for index, name in enumerate(found.names)}
    return {(frozenset(map(place.get, group.names)), group.ones) for group in found.structure}


@pytest.mark.parametrize("spins", [False, True])
@pytest.mark.parametrize(
    ("choice", "weight"),
    [
        (penalties.tour(0, 4), 200),
        (penalties.tour(0, 20), 40),
        (penalties.tour(1, 12), 1e4 / 3),
        (penalties.assignment(0, 8), 5000),
        (penalties.colouring(0, 30, 3, 4), 1),
        (penalties.portfolio(0, 40, 8), 100),
    ],
)
def test_groups_are_found_in_any_order_of_bits_or_spins(choice, weight, spins):
    order = np.random.default_rng(0).permutation(choice.Q.shape[0])
    problem = choice.as_penalties(weight, order)
    if spins:
        model = dimod.BQM(choice.penalised(weight, order)[0].toarray(), "BINARY").spin
        h, (row, column, values), _ = model.to_numpy_vectors(range(len(order)))
        J = np.zeros((len(h), len(h)))
        J[row, column] = values
        problem = {"type": "ising", "h": h.tolist(), "J": penalties.coo(J)}
    moved = np.argsort(order)
    assert groups_found(problem) == {(frozenset(moved[g]), choice.ones) for g in choice.groups}


def test_a_group_of_all_variables_is_found_under_a_penalty_that_some_pairs_outweigh():
    choice = penalties.portfolio(0, 100, 25)
    assert (choice.penalised(0.08)[0].toarray()[np.triu_indices(100, 1)] < 0).any()
    ((members, ones),) = groups_found(choice.as_penalties(0.08))
    assert len(members) == 100 and ones in (25, 26)


def test_plain_models_have_no_groups():
    random = np.random.default_rng(0)
    graph = np.triu(random.random((200, 200)) < 0.05, 1) * 1.0
    assert not groups_found({"type": "maxcut", "graph": penalties.coo(graph)})
    assert not groups_found({"type": "qubo", "Q": random_qubo(0, 1, 60).tolist()})


@pytest.mark.parametrize(
    ("name", "best"), [("tsp12_penalty10", 286), ("portfolio60_choose10", -1.59172)]
)
def test_defaults_cross_large_penalties(name, best):
    found = local.run(json.loads((CASES / f"{name}.json").read_text())).findings
    assert found.best_value <= best + 1e-5 and found.converged


def test_an_infeasible_state_wins_if_it_is_better():
    Q, offset = penalties.tour(2, 4).penalised(15)
    values = qubo_values(Q.toarray()) + offset
    found = run(penalties.tour(2, 4).as_penalties(15), goal="optimize", sweeps=200).findings
    assert found.best_value == values.min() and sum(found.best_state) < 4


@pytest.mark.parametrize(
    ("choice", "weight", "beta"),
    [(penalties.tour(0, 4), 200, 0.016), (penalties.portfolio(0, 12, 4), 1, 3.5)],
)
def test_draws_keep_the_law_of_the_model_as_given(choice, weight, beta):
    outcome = run(choice.as_penalties(weight), beta=beta, samples=12_800, chains=32)
    assert outcome.plan.model.layout.groups and outcome.findings.converged
    values = qubo_values(choice.penalised(weight)[0].toarray())
    law, states = boltzmann(-values, beta), numbered(outcome.arrays["samples"])
    feasible = np.ones(len(law), bool)
    for group in choice.groups:
        feasible &= ((np.arange(len(law))[:, None] >> group) & 1).sum(axis=1) == choice.ones
    assert law[~feasible].sum() > 0.02
    assert misfit(states, law) < LIMIT
    assert misfit(feasible[states] * 1, np.bincount(feasible, law)) < LIMIT
