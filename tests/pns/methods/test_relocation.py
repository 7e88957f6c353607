"""Searches of models whose groups do not cross, against exact optima."""

from itertools import pairwise, product

import numpy as np
import pytest
from scipy.sparse import csr_array

from tests.pns import penalties
from tests.pns.exact import all_bits, qubo_values, random_qubo, request, run
from tests.pns.methods import reference as ref
from tests.support import local
from workers.context import Context
from workers.pns.kernels.bundles import Cooling
from workers.pns.methods.relocation import GuidedRelocation, LaneRelocation, Relocation, places_of
from workers.pns.problem.targets import WIDTH
from workers.stats.streams import generator

N = 17  # the variables that the groups leave out are free
ONE_HOT, TWO_OF_SIX = np.arange(12).reshape(4, 3).T, np.arange(12).reshape(6, 2).T


def choice(groups, ones):
    return penalties.Choice(csr_array(random_qubo(0, 1, N)), list(groups), ones)


def entrant_of(problem):
    plan = run(problem, goal="optimize", sweeps=1).plan
    return plan.model, plan.entrants[0]


def test_sweeps_follow_the_plain_steps():
    model, entrant = entrant_of(choice(TWO_OF_SIX, 2).as_penalties(30))
    runs, beta, sweeps = entrant.method.begin(model, WIDTH, 0, "test"), 0.4, 5
    x, u = runs.best[0].copy(), ref.uniforms(runs.chains.streams[0])
    places = places_of(model.guided, generator(0, "pns relocation", sweeps + 1, 0))

    def set_down(variables, members):
        first = int(next(u) * (len(places.noise) - len(variables)))
        noise = places.noise[first : first + len(variables) + 1] / beta
        states = np.vstack([x | np.eye(N, dtype=np.int8)[variables], x])
        allowed = np.append(members & (x[variables] == 0), True)
        x[:] = states[np.where(allowed, noise - model.values(states), -np.inf).argmax()]

    for _, (first, last) in product(range(sweeps), pairwise(places.starts)):
        variables = places.variables[first:last].ravel()
        members = places.bars[first:last].ravel() == 0
        set_down(variables, members)
        for i in variables[members]:
            if x[i]:
                x[i] = 0
                set_down(variables, members)
    cooling = Cooling(beta, beta, False, sweeps + 1, 0, sweeps)
    entrant.method.cool(model, runs, cooling, np.inf, Context())
    assert np.array_equal(runs.chains.states[0, 0], x)
    assert sorted(places.variables[places.bars == 0]) == list(range(N))


@pytest.mark.parametrize("weight", [30, 1e7])
@pytest.mark.parametrize(
    ("groups", "ones", "method_type"),
    [(ONE_HOT, 1, LaneRelocation), (TWO_OF_SIX, 2, GuidedRelocation)],
)
def test_most_long_runs_reach_the_optimum_under_any_penalty(groups, ones, method_type, weight):
    Q, offset = choice(groups, ones).penalised(weight)
    model, entrant = entrant_of(choice(groups, ones).as_penalties(weight))
    assert type(entrant.method) is method_type
    runs = entrant.method.begin(model, 256, 0, "test")
    cooling = entrant.schedule._replace(length=3000, last=3000)
    entrant.method.cool(model, runs, cooling, np.inf, Context())
    values = model.values(runs.best_states())
    assert np.mean(values < qubo_values(Q.toarray()).min() + offset + 1e-5) > 0.5


@pytest.mark.parametrize(("groups", "ones"), [(ONE_HOT, 1), (TWO_OF_SIX, 2)])
def test_stated_groups_and_fixed_variables_are_kept(groups, ones):
    given, states = choice(groups, ones), all_bits(N)
    outcome = run(given.as_constraints() | {"fixed": {"0": 1, "4": 0, "16": 1}}, goal="optimize")
    method, model = outcome.plan.method, outcome.plan.model
    assert type(method) is Relocation
    feasible = (states[:, groups].sum(axis=2) == ones).all(axis=1)
    feasible &= (states[:, [0, 4, 16]] == [1, 0, 1]).all(axis=1)
    best = qubo_values(given.Q.toarray())[feasible].min()
    assert outcome.findings.best_value == pytest.approx(best) and outcome.findings.converged
    runs = method.begin(model, WIDTH, 0, "test")
    method.cool(model, runs, Cooling(1e-9, 1e-9, False, 9, 0, 8), np.inf, Context())
    assert model.allows(runs.chains.states[:, 0]).all()


def test_a_planted_colouring_is_found_under_a_large_penalty():
    found = run(penalties.colouring(0, 150, 3, 4).as_penalties(1000), target_value=0).findings
    assert found.best_value == 0 and found.diagnostics.method == "annealing within groups"


@pytest.mark.parametrize(
    "given", [penalties.colouring(0, 60, 3, 6), penalties.portfolio(0, 60, 12)], ids=["one", "many"]
)
def test_a_seed_repeats_across_threads_and_checkpoints(given):
    body = request(given.as_penalties(50), sweeps=20, chains=64)
    plain, resumed = local.run(body), local.run(body, threads=2, resume=True)
    assert np.array_equal(plain.arrays["samples"], resumed.arrays["samples"])
