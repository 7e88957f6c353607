"""Every estimator against exact answers, through the service, on every backend."""

import networkx as nx
import numpy as np
import pytest

from tests.multiway.systems import (
    ABSORBING,
    BACKENDS,
    H1,
    SIGNED,
    SIGNED_B,
    SIGNED_WEIGHTS,
    components,
    deviations,
    fixed_point,
    functional,
    inline,
    linear_system,
    request,
    run,
    scattered,
    solution,
    with_mean_one,
)
from workers.multiway.kernels.cpu.sparse import locked
from workers.multiway.methods import walks

pytestmark = pytest.mark.parametrize("on", BACKENDS)

X = solution(SIGNED, SIGNED_B)
TARGETS = {
    "solution": (None, X),
    "components": (components(3, 0), X[[3, 0]]),
    "functional": (functional(SIGNED_WEIGHTS), X @ SIGNED_WEIGHTS),
}
TRANSITIONS = {
    "one way": {"ways": 1},
    "three ways": {"ways": 3},
    "guided": {"transitions": "guided", "ways": 3},
    "guided by scores": {"transitions": "guided", "ways": 4, "guide": "scores"},
}
# Rows and columns of very different sizes, and a diagonal of both signs.
A = np.array([[5.0, -2, 1, 0], [30, 80, -40, 5], [0.1, 0.1, -0.4, 0], [0, 0, 0, 7]])


@pytest.mark.parametrize("transitions", TRANSITIONS)
@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize("method", ["forward", "adjoint"])
def test_mean_and_variance_match_the_formulas(service, on, method, target, transitions):
    wanted, truth = TARGETS[target]
    options = {"method": method, "walks": 30_000, "exact_variance": True} | TRANSITIONS[transitions]
    # Without roulette, so that the formula applies as it stands.
    asked = request(fixed_point(SIGNED, SIGNED_B, wanted), on=on, max_length=40, **options)
    result = service.run(asked).result
    assert (result["backend"], result["method"], result["walks"]) == (on["backend"], method, 30_000)
    assert deviations(result, truth).max() < 4
    assert result["sample_variance"] == pytest.approx(result["exact_variance"], rel=0.15, abs=1e-9)


@pytest.mark.parametrize("scaling", ["left", "right"])
@pytest.mark.parametrize("method", ["forward", "adjoint"])
@pytest.mark.parametrize("target", [None, components(2, 1), functional([1, -2, 3, 4])])
def test_both_scalings_solve_the_users_own_system(service, on, scaling, method, target):
    b = [1, -20, 0.3, 2]
    x = np.linalg.solve(A, b)
    truth = x if not target else x[[2, 1]] if "indices" in target else x @ target["weights"]
    options = {"method": method, "scaling": scaling, "walks": 20_000}
    result = service.run(request(linear_system(A, b, target), on=on, **options)).result
    assert deviations(result, truth).max() < 4
    if target is None:
        residual = np.linalg.norm(b - A @ result["estimate"]) / np.linalg.norm(b)
        assert result["residual"] == pytest.approx(residual, rel=1e-6)


def test_roulette_adds_no_bias_and_little_variance(service, on):
    result = service.run(request(with_mean_one(H1), on=on, ways=5, walks=100_000)).result
    assert deviations(result, 1) < 4
    assert result["sample_variance"][0] == pytest.approx(0.359924, rel=0.05)


def test_weights_that_are_half_a_percent_too_small_are_noticed(on, monkeypatch):
    build = walks.build_nodes

    def leaking(matrix, transitions, scores, cutoff):
        nodes = build(matrix, transitions, scores, cutoff).copy()
        nodes["gain"] *= 0.995
        return locked(nodes)

    monkeypatch.setattr(walks, "build_nodes", leaking)
    result = run(with_mean_one(H1), on={"backend": on["backend"]}, ways=5, walks=100_000).result
    assert deviations(result, 1) > 4
    assert not result["converged"]


@pytest.mark.parametrize("length", [0, 1, 4])
@pytest.mark.parametrize("method", ["forward", "adjoint"])
def test_cut_walks_sum_that_many_terms_and_bound_the_rest(service, on, method, length):
    H, b = np.array(ABSORBING), np.array([1, 2, 3])
    partial = sum(np.linalg.matrix_power(H, k) @ b for k in range(length + 1))
    options = {"method": method, "max_length": length, "walks": 20_000}
    done = service.run(request(fixed_point(H, b), on=on, **options))
    assert deviations(done.result, partial).max() < 4
    bias, bound = solution(H, b) - partial, done.array("bias_bound")
    assert (bias <= bound + 1e-12).all()
    assert bound[0] < 4 * bias[0]
    assert not done.result["converged"]
    assert "truncation_bias" in done.warning_codes


@pytest.mark.parametrize("method", ["sequential", "mcsa"])
@pytest.mark.parametrize("scaling", ["left", "right"])
def test_refinement_reaches_the_tolerance_and_knows_its_error(service, on, method, scaling):
    size = 60
    random = np.random.default_rng(0)
    matrix = (np.eye(size) - scattered(size, 0.8, signed=True)) * random.uniform(1, 9, size)
    b = random.normal(size=size)
    options = {"method": method, "scaling": scaling, "tolerance": 1e-10}
    done = service.run(request(linear_system(matrix, b), on=on, **options))
    x = done.array("solution")
    residual = np.linalg.norm(b - matrix @ x) / np.linalg.norm(b)
    assert done.result["converged"]
    assert done.result["backend"] == on["backend"]
    assert done.result["residual"] == pytest.approx(residual, rel=1e-2)
    assert residual <= 1e-10
    error = np.linalg.norm(x - np.linalg.solve(matrix, b))
    assert error / 2 < np.linalg.norm(done.array("standard_error")) < 3 * error
    # Richardson's iteration is the same rounds without their walks.
    assert (
        done.result["rounds"]
        < run(linear_system(matrix, b), max_length=1, **options).result["rounds"]
    )


@pytest.mark.parametrize("method", ["auto", "forward", "sequential"])
def test_pagerank_agrees_with_networkx(service, on, method):
    graph = nx.gnp_random_graph(25, 0.07, seed=1, directed=True)
    nx.set_edge_attributes(graph, {edge: 1 + k % 3 for k, edge in enumerate(graph.edges)}, "weight")
    assert min(degree for _, degree in graph.out_degree) == 0
    jumps = [node % 4 for node in graph]
    ranks = nx.pagerank(graph, 0.7, dict(enumerate(jumps)), tol=1e-14, max_iter=999)
    problem = {"type": "pagerank", "graph": inline(nx.to_scipy_sparse_array(graph).astype(float))}
    problem |= {"damping": 0.7, "personalization": jumps}
    options = {"tolerance": 1e-12} if method == "sequential" else {"relative_error": 0.03}
    result = service.run(request(problem, on=on, method=method, **options)).result
    assert result["converged"]
    assert deviations(result, [ranks[node] for node in graph]).max() < 4


@pytest.mark.parametrize("method", ["forward", "adjoint"])
def test_shards_merge_into_one_estimate(service, on, method):
    problem = fixed_point(SIGNED, SIGNED_B, components(0, 1))
    whole, parts = (
        service.run(request(problem, on=on | {"shards": n}, method=method, walks=30_001)).result
        for n in (1, 3)
    )
    assert (parts["shards"], parts["walks"]) == (3, 30_001)
    assert parts["estimate"] != whole["estimate"]
    assert parts["standard_error"] == pytest.approx(whole["standard_error"], rel=0.15)
    assert deviations(parts, X[:2]).max() < 4

    goal = service.run(request(problem, on=on | {"shards": 3}, method=method)).result
    assert goal["converged"]
    assert (1.96 * np.array(goal["standard_error"]) <= 0.01 * np.abs(goal["estimate"])).all()
