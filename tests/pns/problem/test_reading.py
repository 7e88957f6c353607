"""Faulty models are refused with their cause and place."""

import pytest
from pydantic import ValidationError

from schemas.errors import Refusal
from schemas.pns import PnsRequest
from tests.pns.exact import density, qubo, request, run

ONE = qubo([[1]])


def terms(*factors):
    return {"type": "polynomial", "terms": [{"variables": f, "coefficient": 1} for f in factors]}


def proposing(*rows):
    return {"type": "discrete", "log_weights": [0] * len(rows), "proposal": list(rows)}


@pytest.mark.parametrize(
    ("body", "path", "words"),
    [
        (request({"type": "qubo", "Q": [[1, 2]]}), ["Q"], "square"),
        (request(ONE | {"names": ["a", "b"]}), ["names"], "size 2"),
        (request({"type": "ising"}), [], "h, J or both"),
        (request({"type": "ising", "h": [1, 2], "J": [[0]]}), ["J"], "h has size 2"),
        (request(terms([0, "a"])), ["terms", 0, "variables", 1], "mixes names and indices"),
        (request(terms(["b"]) | {"names": ["a"]}), ["terms", 0, "variables", 0], "not among"),
        (
            request({"type": "knapsack", "values": [1], "weights": [-1], "capacity": 1}),
            ["weights", 0],
            "negative",
        ),
        (request(density("x", bounds=[1, 0])), ["bounds"], "below its upper"),
        (request(density("x", bounds=[0, 1], start=[2])), ["start", 0], "outside"),
        (request(density("1", "a-b")), ["variables", 0], "letter"),
        (request(density("x +")), ["log_density"], "character 4"),
        (request(density("-x^2"), algorithm="rejection_free"), ["options", "algorithm"], "pns"),
        (request(ONE, goal="optimize", algorithm="basic_pns"), ["algorithm"], "only samples"),
        (request(ONE, goal="sample", target_value=1), ["target_value"], "optimize"),
        (request(ONE, steps=2, chains=2, samples=5), ["samples"], "steps times chains"),
        (request(ONE, schedule={"beta_start": 2, "beta_end": 1}), ["beta_end"], "at least"),
    ],
)
def test_refused_at_submission(body, path, words):
    with pytest.raises(ValidationError) as caught:
        PnsRequest.model_validate(body)
    [error] = caught.value.errors()
    assert error["ctx"]["path"] == path and words in error["msg"]


@pytest.mark.parametrize(
    ("body", "code", "words"),
    [
        (request(qubo([[1e308, 1e308], [1e308, 0]])), "numerical_failure", "overflow"),
        (request({"type": "maxcut", "graph": [[0, 1], [2, 0]]}), "invalid_request", "x0 and x1"),
        (request(terms([10**12])), "limit_exceeded", "MANYWALKS_MAX_MEMORY_BYTES"),
        (request(ONE, samples=10**12), "limit_exceeded", "MANYWALKS_MAX_RESULT_BYTES"),
        (request(proposing([0, 1], [0, 1])), "invalid_request", "(1, 0) is 0"),
        (request(proposing([1, 1], [1, 0])), "invalid_request", "row 0 sums to 2"),
        (request(proposing([0, -1], [1, 0])), "invalid_request", "negative"),
        (request(proposing([1, 0], [0, 1])), "invalid_request", "to state 1"),
        (request(density("x^2")), "unbounded", "x goes to infinity"),
        (request(density("-x^2", "x y")), "unbounded", "y goes to infinity"),
        (request(density("-(x - y)^2", "x y")), "unbounded", "its integral is infinite"),
        (request(density("log(x)"), goal="optimize"), "unbounded", "no maximum"),
        (request(density("x"), goal="optimize"), "unbounded", "no maximum"),
        (request(density("exp(x^2)"), goal="optimize"), "unbounded", "no maximum"),
        (request(density("log(-1 - x^2)")), "invalid_request", "give a `start`"),
        (request(density("log(x)", start=[-1])), "invalid_request", "/problem/start"),
    ],
)
def test_refused_once_loaded(body, code, words):
    with pytest.raises(Refusal) as caught:
        run(body["problem"], **body["options"])
    assert caught.value.code == code and words in caught.value.detail


def test_named_variables_keep_their_names_and_order():
    problem = terms(["b", "a"], ["c"]) | {"sense": "maximize", "vartype": "BINARY"}
    outcome = run(problem, goal="optimize")
    assert outcome.findings.names == outcome.columns["samples"] == ["b", "a", "c"]
    assert outcome.findings.best_state == [1, 1, 1]


def test_couplings_and_fields_are_matched_by_label():
    J = {"type": "coo", "shape": [3, 3], "row": [0], "col": [0], "data": [-5]}
    J |= {"row_names": ["c", "a", "b"], "column_names": ["a", "b", "c"]}
    h = {"type": "named", "values": {"c": 1, "b": -2}}
    found = run({"type": "ising", "J": J, "h": h, "names": ["b", "c", "a"]}, goal="optimize")
    assert found.findings.best_state == [1, -1, -1] and found.findings.best_value == -8
    with pytest.raises(Refusal, match="there is no variable 'd'"):
        run({"type": "ising", "J": J, "h": {"type": "named", "values": {"d": 1}}})
