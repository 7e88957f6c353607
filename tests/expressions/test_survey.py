"""Gradients, peaks and tails of expressions whose answers are plain."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from schemas.expressions import BINARY, FOLDED, UNARY, parse
from workers.expressions.gradient import gradient
from workers.expressions.landscape import Landscape
from workers.expressions.postfix import assemble
from workers.expressions.survey import explore
from workers.expressions.tails import flat_tails


def landscape(text):
    return Landscape(assemble(parse(text, ["x", "y"])), np.full(2, -np.inf), np.full(2, np.inf))


def survey(text):
    return explore(landscape(text), np.array([0.3, 0.4]), np.ones(2), np.random.default_rng(0))


@pytest.mark.parametrize(
    "text",
    [
        "-x^2 / y + x * y - y",
        *(f"{name}(x * y)" for name in UNARY),
        *(f"{name}(x, 2 * y)" for name in BINARY + FOLDED),
    ],
)
def test_a_gradient_matches_differences(text):
    land, point, slopes = landscape(text), np.array([0.7, 1.9]), np.empty(2)
    gradient(land.surface, point, slopes)
    steps = 1e-5 * np.eye(2)
    differences = (land.heights(point + steps) - land.heights(point - steps)) / 2e-5
    assert slopes == pytest.approx(differences, rel=1e-5)


@settings(max_examples=20)
@given(x=st.floats(10, 1e6), y=st.floats(-1e6, 1e6), width=st.floats(1e-5, 1))
def test_a_component_is_found_however_narrow_and_far(x, y, width):
    found = survey(f"logaddexp(-x^2 - y^2, -((x - {x})^2 + (y - {y})^2) / (2 * {width}^2))")
    far = max(found.weighty(), key=lambda peak: (not peak.shelf, peak.point[0]))
    assert far.centre == pytest.approx([x, y], abs=width / 10)
    assert far.widths == pytest.approx([width, width], rel=0.05)


@pytest.mark.parametrize(
    "text",
    [
        "-1.5 * log(1 + x^2 + y^2)",
        "-0.55 * log(1 + x^2) - y^2",
        "-(x * (1 + y^2))^2",
        "-0.5 * log(x) - x / 1e12 - y^2",
        "-y^2 / 18 - y / 2 - x^2 / (2 * exp(y))",
        "-(y - x^2)^2 - log(1 + x^2)",
        "-(exp(x) - 5)^2 - (x / 1e9)^2 - y^2",
        "logaddexp(-(x^2 + y^2) / 1e-18, -60 - (x^2 + y^2) / 1e12)",
    ],
)
def test_a_long_tail_of_finite_mass_is_not_called_flat(text):
    assert not list(flat_tails(survey(text)))


def test_a_flat_tail_is_named_by_its_direction():
    assert list(flat_tails(survey("-x^2 - (exp(y) - 1000)^2"))) == [(1, -1, False)]
