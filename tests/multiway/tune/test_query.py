"""Questions about one uploaded graph, by name and by rank."""

import tracemalloc

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

from tests.multiway.systems import (
    codes,
    components,
    deviations,
    fixed_point,
    linear_system,
    named,
    refusal,
    request,
    ring,
    run,
    scattered,
    solution,
    top,
)
from tests.support import local
from workers.cache import Cache
from workers.multiway.methods.local import Survey

UPLOAD = {"type": "file", "file": local.file_id()}


class Asker:
    """Asks one worker about one file."""

    def __init__(self, path):
        self.files, self.kept = {local.file_id(): path}, Cache(10**9)

    def __call__(self, problem, seed=1, **options):
        return local.run(request(problem, seed, **options), self.files, kept=self.kept).result


@pytest.fixture(scope="module")
def graph():
    """With hubs, weights, and nodes that have no links of their own."""
    random, graph = np.random.default_rng(0), nx.DiGraph()
    ends = random.integers(1500, size=6000), (1500 * random.random(6000) ** 2).astype(int)
    for source, target in zip(*ends, strict=True):
        graph.add_edge(f"n{source}", f"n{target}", weight=int(random.integers(1, 9)))
    assert min(degree for _, degree in graph.out_degree) == 0
    return graph


@pytest.fixture(scope="module")
def path(graph, tmp_path_factory):
    path = tmp_path_factory.mktemp("graph") / "links.edges"
    nx.write_weighted_edgelist(graph, path)
    return path


def pagerank(target, **seeds):
    return {
        "type": "pagerank",
        "graph": UPLOAD,
        "personalization": named(**seeds),
        "target": target,
    }


def by_name(*names):
    return {"type": "components", "names": list(names)}


def ranks(graph, **seeds):
    return nx.pagerank(graph, personalization=seeds or None, tol=1e-17, max_iter=999)


def off(result, exact):
    return deviations(result, np.array([exact[name] for name in result["names"]]))


def test_the_top_ten_from_some_nodes_agree_with_networkx(graph, path):
    exact, result = ranks(graph, n7=1, n90=3), Asker(path)(pagerank(top(10), n7=1, n90=3))
    best = sorted(exact, key=exact.get, reverse=True)
    assert (result["approach"], result["converged"], result["names"]) == ("local", True, best[:10])
    assert off(result, exact).max() < 4
    assert (1.96 * np.array(result["standard_error"]) <= 0.01 * np.array(result["estimate"])).all()
    assert result["unlisted_bound"] == pytest.approx(exact[best[10]], rel=0.02)
    assert result["read_as"]


@pytest.mark.parametrize("options", [{}, {"method": "adjoint", "relative_error": 0.1}])
def test_the_top_of_the_whole_graph_agrees_with_networkx(graph, path, options):
    exact = ranks(graph)
    result = Asker(path)({"type": "pagerank", "graph": UPLOAD, "target": top(5)}, **options)
    assert set(result["names"]) == set(sorted(exact, key=exact.get)[-5:])
    assert result["estimate"] == sorted(result["estimate"], reverse=True)
    assert off(result, exact).max() < 4


@pytest.mark.parametrize("beta", [2.5, named(n7=1.0)])
@pytest.mark.parametrize("target", [top(3), by_name("n3", "n800")])
def test_katz_scores_agree_with_networkx(graph, path, beta, target):
    each = beta if beta == 2.5 else dict.fromkeys(graph, 0) | beta["values"]
    exact = nx.katz_centrality(graph, 0.02, each, tol=1e-18, normalized=False, weight="weight")
    problem = {"type": "katz", "graph": UPLOAD, "alpha": 0.02, "beta": beta, "target": target}
    result = Asker(path)(problem)
    assert result["converged"]
    assert off(result, exact).max() < 4


def coverage(graph, path, seeds):
    exact, ask, problem = ranks(graph, n7=1), Asker(path), pagerank(top(10), n7=1)
    return np.mean([off(ask(problem, seed), exact) <= 1.96 for seed in range(seeds)])


def test_local_intervals_cover_as_they_should(graph, path):
    # The entries of one run err together, so the standard error is that of 400 draws: 0.011.
    assert 0.92 <= coverage(graph, path, 400) <= 0.98


def test_local_intervals_that_are_a_quarter_too_short_are_noticed(graph, path, monkeypatch):
    right = Survey.estimates
    monkeypatch.setattr(Survey, "estimates", lambda *given: right(*given) * np.array([[1], [0.75]]))
    assert coverage(graph, path, 60) < 0.92


def test_a_pair_in_a_signed_system_with_a_diagonal_of_its_own():
    H, diagonal = scattered(400, 0.7, signed=True), np.linspace(-3, 5, 400)
    b = np.eye(400)[9] - 2 * np.eye(400)[300]
    A = sparse.csr_array((sparse.eye_array(400) - H) * diagonal)
    result = run(linear_system(A, b, components(11, 9))).result
    assert (result["approach"], result["converged"]) == ("local", True)
    assert deviations(result, (solution(H, b) / diagonal)[[11, 9]]).max() < 4


def test_equal_entries_are_noted_and_so_is_one_that_is_left_out():
    H, b = ring(100, 0.8), np.eye(100)[50]
    result = run(fixed_point(H, b, top(4)), seed=2).result
    assert (result["converged"], codes(result)) == (True, ["close_ranks"])
    assert (result["names"][0], set(result["indices"][1:3])) == ("50", {49, 51})
    assert "Places 2 and 3 cannot be told apart" in result["warnings"][0]["detail"]
    assert "as high as place 4" in result["warnings"][0]["detail"]
    assert codes(run(fixed_point(H, b, top(1))).result) == []


def test_a_seed_that_reaches_few_nodes_lists_zeros_after_them():
    H = sparse.block_diag([ring(100, 0.8), [[0, 0.5], [0, 0]]], format="csr")
    result = run(fixed_point(H, np.eye(102)[101], top(3))).result
    assert (result["approach"], result["converged"]) == ("local", True)
    assert (result["indices"][:2], result["estimate"]) == ([101, 100], [1, 0.5, 0])


def test_a_count_beyond_the_size_lists_everything():
    result = run(fixed_point([[0.5, 0], [0, 0.75]], target=top(9))).result
    assert (result["indices"], result["unlisted_bound"]) == ([1, 0], None)
    assert result["estimate"] == pytest.approx([4, 2])


def test_an_unknown_name_is_refused():
    error = refusal(fixed_point([[0.5]], target=by_name("x")))
    assert (error.code, error.faults[0].pointer) == ("invalid_request", "/problem/target/names")


def test_what_is_kept_changes_no_result(path):
    katz = {"type": "katz", "graph": UPLOAD, "target": by_name("n3")}
    problems = [
        pagerank(top(3), n7=1),
        pagerank(by_name("n3"), n8=1) | {"damping": 0.5},
        pagerank(None, n8=1),
        pagerank(None, n9=1),
        katz | {"alpha": 0.001},
        katz | {"alpha": 0.001, "beta": 2},
        katz | {"alpha": 0.02},
    ]
    ask = Asker(path)
    first = [ask(problem) for problem in problems]
    assert first == [Asker(path)(problem) for problem in problems]
    assert first == [ask(problem) for problem in problems]


@pytest.mark.parametrize(
    "problem",
    [
        pagerank(top(10), **{"5": 1}),
        pagerank(components(9), **{"5": 1}),
        {"type": "pagerank", "graph": UPLOAD, "target": top(10)},
        {"type": "fixed_point", "H": UPLOAD, "target": components(9)},
    ],
    ids=["top from a node", "pair", "top of all", "component"],
)
def test_a_repeated_query_allocates_no_more_on_a_larger_graph(tmp_path, problem):
    def peak_bytes(size):
        sparse.save_npz(path := tmp_path / f"{size}.npz", ring(size, 0.5), compressed=False)
        ask = Asker(path)
        ask(problem)
        tracemalloc.start()
        try:
            assert ask(problem, seed=2)["converged"]
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak_bytes(300_000) - peak_bytes(100_000) < 100_000  # half a byte for each node
