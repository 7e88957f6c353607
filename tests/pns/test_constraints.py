"""Draws and optima under constraints, against enumeration."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from schemas.errors import Refusal
from tests.pns.exact import (
    LIMIT,
    all_bits,
    boltzmann,
    codes,
    misfit,
    numbered,
    qubo,
    qubo_values,
    random_qubo,
    request,
    run,
)
from tests.pns.penalties import best_packing, knapsack, lines, row
from tests.support import local
from workers.pns.problem.constrained import ConstrainedModel


def one_hot(groups):
    return [[str(variable) for variable in group] for group in groups]


def feasible(extras, n, spins=False):
    """Of every state, straight from the request."""
    states = 2 * all_bits(n) - 1 if spins else all_bits(n)
    allowed = np.ones(len(states), bool)
    for group in extras.get("one_hot", []):
        allowed &= (states[:, list(map(int, group))] == 1).sum(axis=1) == 1
    for name, value in extras.get("fixed", {}).items():
        allowed &= states[:, int(name)] == value
    for one in extras.get("constraints", []):
        total = states[:, list(map(int, one["terms"]))] @ list(one["terms"].values())
        allowed &= one["low"] is None or total >= one["low"] - 1e-9
        allowed &= one["high"] is None or total <= one["high"] + 1e-9
    return allowed


def assert_exact(outcome, values, allowed, beta=1.0):
    states = numbered(outcome.arrays["samples"])
    assert allowed[states].all()
    assert outcome.arrays["values"] == pytest.approx(values[states])
    assert misfit(states, boltzmann(np.where(allowed, values, -np.inf), beta)) < LIMIT
    assert outcome.findings.converged, outcome.warnings


SQUARE, OBLONG, TEAMS = lines(3, 3), lines(3, 4), lines(4, 3)
STRUCTURES = {
    "one hot": (9, {"one_hot": one_hot([[0, 4, 2], [1, 3, 5, 8]])}),
    "exactly k": (8, {"constraints": [row(range(7), 1, 3, 3)]}),
    "assignment": (16, {"one_hot": one_hot(np.concatenate(lines(4, 4)))}),
    "derangement": (
        9,
        {"one_hot": one_hot(np.concatenate(SQUARE)), "fixed": {"0": 0, "4": 0, "8": 0}},
    ),
    "spare column": (
        12,
        {"one_hot": one_hot(OBLONG[0]), "constraints": [row(c, high=1) for c in OBLONG[1]]},
    ),
    "teams": (
        12,
        {
            "one_hot": one_hot(TEAMS[0]),
            "constraints": [row(c, 1, k, k) for c, k in zip(TEAMS[1], [2, 1, 1], strict=True)],
        },
    ),
    "overlapping": (7, {"one_hot": one_hot([[0, 1, 2], [2, 3, 4], [4, 5, 0, 6]])}),
    "budget": (7, {"constraints": [row(range(7), [0.1, 0.2, 0.3, 0.1, 0.4, 0.2, 0.3], high=0.6)]}),
    "equality": (8, {"constraints": [row(range(8), [3, 5, -2, 7, 4, 1, 6, 2], 11, 11)]}),
    "fixed": (6, {"fixed": {"1": 1, "4": 0}}),
    "mixture": (
        12,
        {
            "one_hot": one_hot([[0, 1, 2]]),
            "constraints": [
                row(range(3, 8), 2, 4, 4),
                row([0, 3, 4, 8, 9, 10], [2, 1, -1, 3**0.5, 1, 1], 1, 3.5),
            ],
            "fixed": {"10": 1},
        },
    ),
}


@pytest.mark.parametrize("algorithm", ["metropolis", "rejection_free", "pns"])
@pytest.mark.parametrize("name", STRUCTURES)
def test_draws_follow_the_constrained_law(name, algorithm):
    n, extras = STRUCTURES[name]
    Q = random_qubo(1, 0.5, n)
    outcome = run(qubo(Q) | extras, algorithm=algorithm, samples=3200, chains=32)
    assert_exact(outcome, qubo_values(Q), feasible(extras, n))


def test_the_comparison_rejects_a_sampler_that_is_slightly_wrong():
    n, extras = STRUCTURES["mixture"]
    Q = random_qubo(1, 0.5, n)
    outcome = run(qubo(Q) | extras, beta=0.7, samples=6400, chains=32)
    law = boltzmann(np.where(feasible(extras, n), qubo_values(Q), -np.inf))
    assert misfit(numbered(outcome.arrays["samples"]), law) > LIMIT


def test_excursions_that_are_cut_short_leave_the_law_exact(monkeypatch):
    roaming = ConstrainedModel.roaming

    def impatient(model, share):
        return roaming(replace(model, target=model.target._replace(longest_excursion=2)), share)

    monkeypatch.setattr(ConstrainedModel, "roaming", impatient)
    n, extras = STRUCTURES["mixture"]
    Q = random_qubo(2, 0.5, n)
    outcome = run(qubo(Q) | extras, algorithm="pns", samples=6400, chains=32)
    assert outcome.plan.model.target.longest_excursion == 2
    assert_exact(outcome, qubo_values(Q), feasible(extras, n))


def test_a_tempered_job_in_shards_resumes_to_the_same_exact_draws():
    n, extras = STRUCTURES["mixture"]
    Q = random_qubo(3, 1, n)
    body = request(qubo(Q) | extras, tempering=True, samples=1024, chains=16) | {"shards": 2}
    outcome = local.run(body, resume=True)
    assert_exact(outcome, qubo_values(Q), feasible(extras, n))
    assert (outcome.arrays["samples"] == local.run(body).arrays["samples"]).all()


@pytest.mark.parametrize("vartype", ["binary", "spin"])
@pytest.mark.parametrize("name", ["assignment", "mixture", "fixed"])
def test_terms_of_any_order_in_bits_or_spins(name, vartype):
    (n, extras), random, spins = STRUCTURES[name], np.random.default_rng(4), vartype == "spin"
    if spins:
        extras = extras | {"fixed": {k: 2 * v - 1 for k, v in extras.get("fixed", {}).items()}}
        extras["constraints"] = [row(range(3, 6), [1, 1, -1], -1, 1)]
    factors = [random.choice(n, order, replace=False) for order in [1, 2, 3, 4] * 6]
    weights = random.normal(0, 0.2 if spins else 0.7, len(factors))
    terms = [
        {"variables": f.tolist(), "coefficient": w} for f, w in zip(factors, weights, strict=True)
    ]
    problem = {"type": "polynomial", "terms": terms, "vartype": vartype, "sense": "maximize"}
    states = 2 * all_bits(n) - 1 if spins else all_bits(n)
    values = weights @ [states[:, f].prod(axis=1) for f in factors]
    outcome = run(problem | extras, samples=3200, chains=32)
    assert_exact(outcome, values, feasible(extras, n, spins))


def test_a_cut_counts_its_sides_as_0_and_1_and_takes_names():
    ring = np.roll(np.eye(6), 1, axis=1).tolist()
    side = {"terms": dict.fromkeys("abcdef", 1), "low": 3, "high": 3}
    problem = {"type": "maxcut", "graph": ring, "names": list("abcdef"), "sense": "minimize"}
    outcome = run(problem | {"constraints": [side], "fixed": {"a": 1, "c": 1}}, goal="optimize")
    assert outcome.findings.best_value == 2 and outcome.findings.best_state == [1, 1, 1, 0, 0, 0]


@st.composite
def small_constraints(draw, n=7):
    subsets = st.lists(st.integers(0, n - 1), min_size=2, max_size=5, unique=True)
    rows = []
    for variables in draw(st.lists(subsets, max_size=3)):
        numbers = [draw(st.sampled_from([1, 1, 1, -1, 2, 0.5, 0, 1 / 3])) for _ in variables]
        low = draw(st.integers(-1, 2))
        sides = draw(st.sampled_from([(low, low), (low, None), (None, low), (low, low + 1)]))
        rows.append(row(variables, numbers, *sides))
    fixed = draw(st.dictionaries(st.integers(0, n - 1).map(str), st.integers(0, 1), max_size=2))
    return {
        "constraints": rows,
        "one_hot": one_hot(draw(st.lists(subsets, max_size=3))),
        "fixed": fixed,
    }


@settings(max_examples=60, deadline=None, derandomize=True)
@given(small_constraints(), st.booleans())
def test_any_constraints_give_the_optimum_or_a_proof_that_there_is_none(extras, linear):
    Q = np.diag(random_qubo(5, 1, 7).diagonal()) if linear else random_qubo(5, 1, 7)
    allowed = feasible(extras, 7)
    if not allowed.any():
        with pytest.raises(Refusal, match="It is proved") as refusal:
            run(qubo(Q) | extras, goal="optimize")
        assert refusal.value.code == "infeasible"
        return
    outcome = run(qubo(Q) | extras, goal="optimize")
    assert outcome.findings.best_value == pytest.approx(qubo_values(Q)[allowed].max())
    assert allowed[numbered(outcome.arrays["samples"])].all()


@pytest.mark.parametrize("goal", ["sample", "optimize"])
def test_a_contradiction_names_only_the_rows_that_it_needs(goal):
    extras = {"one_hot": one_hot([[0, 1], [3, 4], [1, 2], [2, 0]])}
    with pytest.raises(
        Refusal, match=r"proved.*one_hot/0, /problem/one_hot/2, /problem/one_hot/3 c"
    ):
        run(qubo(random_qubo(0, 1, 5)) | extras, goal=goal)


def test_finding_nothing_is_not_called_a_proof(monkeypatch):
    monkeypatch.setattr("workers.pns.prepare.integer_programs.NODES", 1)
    monkeypatch.setattr("workers.pns.tune.feasibility.FINDING_SECONDS", 0.01)
    weights = np.random.default_rng(0).integers(1, 1000, (4, 24))
    rows = [row(range(24), w, int(w.sum() // 2), int(w.sum() // 2)) for w in weights]
    with pytest.raises(Refusal, match="not proved") as refusal:
        run(qubo(np.eye(24)) | {"constraints": rows})
    assert refusal.value.code == "infeasible"


def test_states_that_no_move_joins_are_not_called_converged(monkeypatch):
    monkeypatch.setattr("workers.pns.tune.feasibility.CHECKING_SECONDS", 0.02)
    all_or_none = row(range(41), [1] * 40 + [-40], 0, 0)
    problem = qubo(np.zeros((41, 41))) | {"constraints": [all_or_none]}
    outcome = run(problem, samples=16, steps=16, chains=4)
    assert "not_connected" in codes(outcome) and not outcome.findings.converged


@pytest.mark.parametrize(
    ("extras", "message"),
    [
        ({"one_hot": [["apple", "peer"]]}, "/problem/one_hot/0: .*did you mean 'pear'"),
        ({"fixed": {"pear": 0}}, "/problem/fixed/pear: is 0, but .* are -1 or 1"),
        ({"constraints": [row(["0"], high=1)]}, "/problem/constraints/0/terms: there is no"),
        ({"constraints": [row(["apple", "pear"], [1e20, 1], high=0.5)]}, "differ by a factor"),
        ({"one_hot": [["apple", "pear"]], "fixed": {"apple": 1, "pear": 1}}, "one_hot/0 cannot"),
    ],
)
def test_a_faulty_constraint_is_refused_with_its_place(extras, message):
    with pytest.raises(Refusal, match=message):
        run({"type": "ising", "h": [1, 2], "names": ["apple", "pear"]} | extras)


@pytest.mark.parametrize("correlation", ["none", "weak", "strong"])
@pytest.mark.parametrize("items", [500, 5000])
def test_a_large_knapsack_is_solved(items, correlation):
    problem = knapsack(0, items, correlation, 0.01)
    found = run(problem, goal="optimize").findings
    assert found.best_value == best_packing(problem) and found.diagnostics.stopped_by == "bound"
    assert np.dot(found.best_state, problem["weights"]) <= problem["capacity"]


@pytest.mark.parametrize("reads", [1, 10, 100])
def test_a_few_reads_do_not_warn(reads):
    assert codes(run(qubo(random_qubo(0, 1)), samples=reads)) == []
