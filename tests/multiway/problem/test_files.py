"""Uploaded matrices give their known answer or their refusal."""

import json
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

from tests.multiway.systems import components, deviations, functional, public_matrix, request
from tests.support import local
from tests.support.data import data_file

CASES = Path(__file__).parents[2] / "formats" / "cases"
EXAMPLE = Path(__file__).parents[3] / "examples" / "multiway.json"


def system(service, source, name=None, **fields):
    return {"type": "linear_system", "A": service.upload(source, name)} | fields


@pytest.mark.parametrize(
    ("name", "total"),
    [
        ("jpwh_991.mtx", -7091.028626),
        ("fs_760_1.mtx", 0.007433341374),
        ("gr_30_30.mtx", 10802.04901),
        ("g20.rua", 6784.837316),
        ("fs_183_6.rua", 1126.504386),
    ],
)
def test_public_systems(service, name, total):
    problem = system(service, data_file(f"matrices/{name}"), target=functional())
    done = service.run(request(problem))
    assert (done.result["converged"], done.warning_codes) == (True, [])
    assert deviations(done.result, total) < 3
    assert 1.96 * done.result["standard_error"][0] <= 0.01 * abs(done.result["estimate"][0])
    refined = service.run(request(problem, tolerance=1e-10)).result
    assert refined["estimate"][0] == pytest.approx(total, rel=1e-8)


@pytest.mark.parametrize(
    ("name", "radius"),
    [
        ("pores_1.mtx", 4.3482096),
        ("utm300.rua", 17.349297),
        ("full_symmetric.mtx", 9.3732336),
        ("bcsstk01.rsa", 1.1321384),
    ],
)
def test_public_systems_that_diverge(service, name, radius):
    error = service.failure(request(system(service, data_file(f"matrices/{name}"))))
    assert error["code"] == "not_convergent"
    bound = float(error["detail"].split("at least ")[1].split()[0])
    assert 0.999 * radius <= bound <= 1.00001 * radius


@pytest.mark.parametrize(
    ("name", "code", "words"),
    [
        ("west0479.mtx", "zero_diagonal", "471 of its 479 rows"),
        ("skew_fp64.mtx", "zero_diagonal", "6 of its 6 rows"),
        ("Erdos971.mtx", "zero_diagonal", "`pagerank`"),
        ("young1c.mtx", "unreadable_file", "complex"),
        ("nos7_nobanner.mtx", "unreadable_file", "symmetry"),
    ],
)
def test_public_systems_that_are_refused(service, name, code, words):
    error = service.failure(request(system(service, data_file(f"matrices/{name}"))))
    assert error["code"] == code
    assert words in error["detail"]


def test_nos7_with_its_banner_has_walks_that_are_too_long(service):
    banner = b"%%MatrixMarket matrix coordinate real symmetric\n"
    content = banner + data_file("matrices/nos7_nobanner.mtx").read_bytes()
    problem = system(service, content, "nos7.mtx", target=functional())
    error = service.failure(request(problem, method="forward"))
    assert error["code"] == "limit_exceeded"
    assert "too long for the timeout" in error["detail"]


def test_pagerank_of_erdos971(service):
    ranks = nx.pagerank(nx.DiGraph(public_matrix("Erdos971")), tol=1e-14, max_iter=999)
    truth = np.array([ranks[node] for node in range(472)])
    problem = {"type": "pagerank", "graph": service.upload(data_file("matrices/Erdos971.mtx"))}
    done = service.run(request(problem))
    errors = (done.array("solution") - truth) / done.array("standard_error")
    assert done.result["converged"]
    assert np.abs(errors).max() < 4.5
    assert 0.92 <= np.mean(np.abs(errors) < 1.96) <= 0.98
    assert done.array("solution").argmax() == 174
    some = service.run(request(problem | {"target": components(174, 5)})).result
    assert deviations(some, truth[[174, 5]]).max() < 4


@pytest.mark.parametrize(
    ("name", "x"),
    [
        ("bigint.mtx", [1 / 3e9]),
        ("fortran_D.mtx", [1 / 1500, 1 / 2.5e-101]),
        ("trail_space_no_newline.mtx", [0.25]),
        ("rhs.rua", [0.25, 0.75]),
        ("sym.rsa", [4 / 11, 5 / 11]),
        ("decimal_comma.mtx", [1 / 1.5]),
        ("int_with_exp.mtx", [1e-16, 1 / 2.7]),
        ("sym_both.mtx", [1 / 3, 1 / 3]),
    ],
)
def test_awkward_files(service, name, x):
    problem = system(service, CASES / name)
    refined = service.run(request(problem, tolerance=1e-12))
    assert refined.array("solution") == pytest.approx(x, rel=1e-10, abs=0)
    walked = service.run(request(problem)).result
    assert walked["converged"]
    assert deviations(walked, x).max() < 4


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("one_percent.mtx", "zero_diagonal"),
        ("skew_coord.mtx", "zero_diagonal"),
        ("no_banner.mtx", "unreadable_file"),
        ("truncated.mtx", "unreadable_file"),
        ("one_based.npz", "unreadable_file"),
    ],
)
def test_awkward_files_that_are_refused(service, name, code):
    assert service.failure(request(system(service, CASES / name)))["code"] == code


@pytest.mark.parametrize(
    ("fields", "pointer"),
    [
        ({"b": [1, 2, 3]}, "/problem/b"),
        ({"target": components(0, 2)}, "/problem/target/indices/1"),
        ({"target": functional([1])}, "/problem/target/weights"),
    ],
)
def test_sizes_that_disagree_with_a_file(service, fields, pointer):
    error = service.failure(request(system(service, CASES / "sym.rsa", **fields)))
    assert (error["code"], error["errors"][0]["pointer"]) == ("invalid_request", pointer)


def test_a_vector_that_names_its_entries_in_another_order_is_matched_by_name(service):
    problem = system(service, b",x,y\nx,4,-1\ny,-1,4\n", "A.csv")
    right, swapped = (
        service.upload(text, "b.csv") for text in (b"name,b\nx,2\ny,7\n", b"name,b\ny,7\nx,2\n")
    )
    for b in (right, swapped, {"type": "named", "values": {"y": 7, "x": 2}}):
        solved = service.run(request(problem | {"b": b}, tolerance=1e-10)).result
        assert solved["estimate"] == pytest.approx([1, 2])
    problem |= {"b": right, "target": {"type": "functional", "weights": swapped}}
    assert service.run(request(problem, tolerance=1e-10)).result["estimate"] == pytest.approx([16])


def test_an_edge_list_keeps_its_node_names(service):
    graph = service.upload(b"# who cites whom\nada bob\nbob cy\ncy ada\ndee ada\n", "cites.txt")
    done = service.run(request({"type": "pagerank", "graph": graph}, tolerance=1e-10))
    links = [("ada", "bob"), ("bob", "cy"), ("cy", "ada"), ("dee", "ada")]
    ranks = dict(zip(done.result["names"], done.result["estimate"], strict=True))
    assert ranks == pytest.approx(nx.pagerank(nx.DiGraph(links), tol=1e-13, max_iter=999))
    assert b"dee" in done.download("solution", format="csv")


def test_the_example(service):
    example = json.loads(EXAMPLE.read_text())
    problem = example["problem"]
    x = np.linalg.solve(problem["A"], problem["b"])
    result = service.run(example).result
    assert result["converged"]
    assert deviations(result, x[problem["target"]["indices"]]).max() < 4


def test_the_examples_that_ask_by_name():
    ranking, chain = (
        local.run(json.loads(EXAMPLE.with_stem(f"multiway_{name}").read_text())).result
        for name in ("top", "absorbing")
    )
    assert ranking["names"] == ["shop", "blog", "home"]
    assert deviations(chain, [0.3, 0.75]).max() < 4
