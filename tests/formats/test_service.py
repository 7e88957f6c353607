"""Awkward files and labelled data, from the upload to the answer."""

import re

import numpy as np
import pytest

from tests.formats.files import HERE

CASES = HERE / "cases" / "graphs"
STANDARD_ERRORS = 5
ROUNDING = 1e-4  # of the expected values, which NetworkX and NumPy gave


def multiway(service, form, **files):
    problem = {field: service.upload(CASES / name) for field, name in files.items()}
    return {"kind": "multiway", "seed": 1, "problem": {"type": form, **problem}}


def assert_estimates(result, expected):
    assert sorted(result["names"]) == sorted(expected)
    error = np.array(result["estimate"]) - [expected[name] for name in result["names"]]
    assert (abs(error) < STANDARD_ERRORS * np.array(result["standard_error"]) + ROUNDING).all()


@pytest.mark.parametrize(
    ("name", "ranks"),
    [
        ("start_end.edges", {"home": 1 / 3, "start": 1 / 3, "end": 1 / 3}),
        ("from_url.csv", {"a": 0.5, "b": 0.5}),
        ("percent.tsv", {"Dublin": 0.4865, "Europe": 0.4635, "%C3%89ire": 0.05}),
        ("hashtag.csv", {"ann": 0.4865, "bob": 0.4635, "#rust": 0.05}),
        ("hashtag2.csv", {"ann": 0.3509, "#rust": 0.6491}),
        ("undirected.edges", {"a": 0.4328, "b": 0.3792, "c": 0.188}),
        ("nx_default.edgelist", {"a": 0.5, "b": 0.5}),
        ("g.graphml", {"a": 0.2148, "b": 0.3974, "c": 0.3878}),
    ],
)
def test_a_graph_is_ranked_as_networkx_ranks_it(service, name, ranks):
    assert_estimates(service.run(multiway(service, "pagerank", graph=name)).result, ranks)


def test_a_personalization_is_matched_by_name(service):
    request = multiway(service, "pagerank", graph="site.csv", personalization="seed_one.csv")
    assert_estimates(service.run(request).result, {"home": 0.1634, "shop": 0.4522, "blog": 0.3844})


@pytest.mark.parametrize(
    ("name", "sectors"),
    [("two_level_A.txt", ["north/food", "north/steel"]), ("naics.csv", ["11", "21"])],
)
def test_an_input_output_table_is_solved(service, name, sectors):
    result = service.run(multiway(service, "fixed_point", H=name)).result
    assert_estimates(result, dict(zip(sectors, [1.4667, 1.6], strict=True)))


@pytest.mark.parametrize(
    ("form", "files", "words"),
    [
        ("pagerank", {"graph": "site.csv", "personalization": "seed_case.csv"}, "'Shop'.*'shop'"),
        ("linear_system", {"A": "blank_corner.csv"}, "line 1: column 1 is empty"),
        ("pagerank", {"graph": "negative.edges"}, "'2' to .*'3'"),
    ],
)
def test_a_refusal_names_the_fault_in_the_users_words(service, form, files, words):
    assert re.search(words, service.failure(multiway(service, form, **files))["detail"])


def test_a_guess_is_told_and_can_be_overruled(service):
    graph = service.upload(b"page,link\na,b\nb,c\n")
    request = {"kind": "multiway", "seed": 1, "problem": {"type": "pagerank", "graph": graph}}
    guessed = service.run(request)
    assert "layout_guessed" in guessed.warning_codes and "guessed" in guessed.result["read_as"]
    graph |= {"header": True, "undirected": True, "weight": False}
    stated = service.run(request)
    assert "layout_guessed" not in stated.warning_codes
    assert_estimates(stated.result, {"a": 0.2568, "b": 0.4865, "c": 0.2568})
