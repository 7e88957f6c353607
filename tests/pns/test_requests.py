"""Faulty models are refused with their cause and place; expressions mean what they say."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from schemas import expressions
from schemas.errors import Refusal
from schemas.pns import ContinuousProblem, PnsOptions, PnsRequest
from tests.pns.exact import density, qubo, request, run
from workers.pns.kernels.programs import evaluate_one
from workers.pns.methods import method_for
from workers.pns.models.continuous import continuous_model
from workers.pns.tensors.walks import Batch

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
        (request(density("-(x - y)^2", "x y")), "unbounded", "run off to infinity"),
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


@pytest.mark.parametrize(
    ("text", "position", "words"),
    [
        ("2x", 1, "write products with *"),
        ("x(1)", 1, "write products with *"),
        ("exp(x", 3, "never closed"),
        ("x)", 1, "closes nothing"),
        ("1 + sqr(x)", 4, "did you mean 'sqrt'"),
        ("X + 1", 0, "did you mean 'x'"),
        ("log(x, 2)", 0, "one argument"),
        ("max(x)", 0, "two arguments or more"),
        ("x % 2", 2, "'%' is not allowed"),
        ("x.real", 1, "'.' is not allowed"),
        ("__import__('os')", 0, "not a function"),
        ("1e999 * x", 0, "too large"),
        ("(" * 5000 + "x", 50, "nested"),
        ("-" * 5000 + "x", 50, "nested"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_an_error_points_at_its_character(text, position, words):
    with pytest.raises(expressions.ExpressionError) as caught:
        expressions.parse(text, ["x"])
    assert caught.value.position == position and words in str(caught.value)


@given(st.text("xe.1()+-*/^, _minlog'[", max_size=12))
def test_any_text_is_a_program_or_a_located_error(text):
    try:
        assert expressions.parse(text, ["x"])
    except expressions.ExpressionError as error:
        assert 0 <= error.position <= len(text)


X, Y = 0.7, 1.9
MEANINGS = [
    ("-x^2", -(X**2)),
    ("2^-x**3", 2 ** -(X**3)),
    ("y^(1 + 2) - y^(1*2)", Y**3 - Y**2),
    ("x - y - 1 + x/y/2", X - Y - 1 + X / Y / 2),
    ("−x × .5e1 + pi*ln(e)", -X * 5 + math.pi),
    ("min(y, x, 3) + max(x, y) + abs(-x)", 2 * X + Y),
    ("logaddexp(x, y, 1000) - pow(x, y) + atan2(x, y)", 1000 - X**Y + math.atan2(X, Y)),
    ("+".join(["x"] * 3000), 3000 * X),
    *((f"{name}(y)", getattr(math, name)(Y)) for name in expressions.UNARY if name != "abs"),
]


@pytest.mark.parametrize(("text", "value"), MEANINGS, ids=lambda value: str(value)[:20])
def test_every_evaluator_agrees_with_python(text, value):
    model = continuous_model(ContinuousProblem.model_validate(density(text, "x y")))
    stack = np.array([X, Y, *[0.0] * model.depth])[:, None].copy()
    replicas = Batch(model, method_for(model, "pns", "torch", PnsOptions()), 1, "cpu").replicas
    replicas.x[0, 0], replicas.x[0, 1] = X, Y
    replicas.settle()
    assert model.values(np.array([X, Y])) == pytest.approx(value)
    assert evaluate_one(*model.target[:2], stack, 2) == pytest.approx(value)
    assert replicas.f.item() == pytest.approx(value)
