"""Graphs as Python users hold them, against NetworkX."""

import networkx as nx
import numpy as np
import pytest

CLUB = nx.karate_club_graph()
LINKS = nx.MultiDiGraph([("a", "b"), ("a", "b"), ("a", "c"), ("b", "c"), ("c", "a"), ("c", 7)])
LINKS.add_node("alone")


def assert_agrees(result, exact):
    table = result.to_pandas()
    wanted = np.array([{str(node): x for node, x in exact.items()}[name] for name in table.index])
    assert (abs(table.estimate - wanted) <= 4 * table.standard_error + 1e-9).all()
    return list(table.index)


@pytest.mark.parametrize("weight", ["weight", False])
@pytest.mark.parametrize("graph", [CLUB, LINKS], ids=["undirected", "parallel edges"])
def test_pagerank_of_a_networkx_graph(client, graph, weight):
    seeds = {next(iter(graph)): 1}
    exact = nx.pagerank(
        graph, personalization=seeds, weight=weight or None, tol=1e-13, max_iter=999
    )
    assert len(assert_agrees(client.pagerank(graph, seeds, weight=weight, seed=1), exact)) == len(
        graph
    )


@pytest.mark.parametrize("starts", ["/a", ["/a"], ("/a", "/c")])
def test_pagerank_starts_from_nodes_given_by_name(client, starts):
    graph = nx.DiGraph([("/a", "/b"), ("/b", "/c"), ("/c", "/a"), ("/c", "/b")])
    weights = dict.fromkeys([starts] if isinstance(starts, str) else starts, 1)
    exact = nx.pagerank(graph, personalization=weights, tol=1e-13, max_iter=999)
    assert len(assert_agrees(client.pagerank(graph, starts, seed=1), exact)) == 3


def test_the_top_of_a_table_of_edges_and_of_a_stored_graph(client):
    exact = nx.pagerank(CLUB, personalization={33: 1}, tol=1e-13, max_iter=999)
    best = [str(node) for node in sorted(exact, key=exact.get, reverse=True)[:2]]
    edges = nx.to_pandas_edgelist(CLUB)
    for graph, more in ((edges, {"undirected": True}), (client.upload(CLUB), {})):
        assert assert_agrees(client.pagerank(graph, {33: 1}, top=2, seed=1, **more), exact) == best


def test_katz_scores_of_nodes_that_are_numbers(client):
    graph = nx.DiGraph([(5, 0), (0, 9), (9, 5), (5, 9)])
    exact = nx.katz_centrality_numpy(graph, 0.3, 2, normalized=False)
    assert assert_agrees(client.katz(graph, 0.3, 2, components=[0, 9], seed=1), exact) == ["0", "9"]


def test_the_chance_of_winning_a_fair_game(client):
    game = nx.DiGraph()
    game.add_weighted_edges_from((at, at + step, 0.5) for at in (1, 2, 3) for step in (-1, 1))
    game.add_weighted_edges_from([(0, 0, 1), (4, 4, 1)])
    assert_agrees(client.absorbing(game, reach=4, seed=1), {at: at / 4 for at in game})
