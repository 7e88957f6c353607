"""Expressions mean what they say, and a faulty one is refused at its character."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from schemas import expressions
from schemas.pns import ContinuousProblem, PnsOptions
from tests.pns.exact import density
from workers.expressions.cpu import evaluate_one
from workers.pns.kernels.torch.sampling import Tensors
from workers.pns.methods.partial_neighbor_search import PartialNeighborSearch
from workers.pns.problem.continuous import continuous_model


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
    stack = np.array([X, Y, *[0.0] * model.target.expression.depth])[:, None].copy()
    method = PartialNeighborSearch.of(model, PnsOptions())
    replicas = Tensors(model, method.scheme, method.ladder, 1, "cpu").replicas
    replicas.x[0, 0], replicas.x[0, 1] = X, Y
    replicas.settle()
    assert model.values(np.array([X, Y])) == pytest.approx(value)
    assert evaluate_one(*model.target.expression[:2], stack, 2) == pytest.approx(value)
    assert replicas.f.item() == pytest.approx(value)
