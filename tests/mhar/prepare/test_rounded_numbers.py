"""Rows that are dependent or in conflict only because their numbers were rounded."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from schemas.errors import Refusal
from tests.mhar.bodies import codes, sample, simplex
from workers.mhar.methods.stepper import Stepper

SHARES = {
    "type": "polytope",
    "A_eq": [
        [0.333333, 0.5, 0, 0.25],
        [0.333333, 0.25, 0.5, 0],
        [0.333333, 0.25, 0.5, 0.75],
        [1] * 4,
    ],
    "b_eq": [0.25, 0.25, 0.5, 1],
    "bounds": [0, 1],
}
BRIEF = {"samples": 400, "thinning": 20, "burn_in": 50}


def refusal(problem):
    with pytest.raises(Refusal) as raised:
        sample(problem)
    assert raised.value.code == "infeasible"
    return raised.value.detail


def suggested(text):
    return {"tolerance": float(re.search(r"`tolerance` to ([\de.-]*\d)", text)[1])}


def diet(seed, rounding):
    """Foods whose shares of a few nutrients add up to 1, as the foods themselves do."""
    random = np.random.default_rng(seed)
    nutrients, foods = int(random.integers(2, 6)), int(random.integers(7, 14))
    shares = random.dirichlet([2] * nutrients, foods).T
    rows = np.vstack([shares, np.ones(foods)])
    sides = rows @ random.dirichlet([5] * foods)
    rows, sides = rounding(rows).tolist(), rounding(sides).tolist()
    return {"type": "polytope", "A_eq": rows, "b_eq": sides, "bounds": [0, 1]}, foods - nutrients


def test_rounded_shares_are_named_with_the_tolerance_that_merges_them():
    outcome = sample(SHARES)
    detail = outcome.warnings[0].detail
    assert codes(outcome) == ["nearly_dependent", "single_point"] and not outcome.findings.converged
    assert all(f"A_eq[{row}]" in detail for row in range(4))
    merged = sample(SHARES | suggested(detail))
    assert (merged.findings.dimension, codes(merged)) == (1, [])
    assert codes(sample(SHARES | {"tolerance": 1e-9}))[0] == "nearly_dependent"
    assert codes(sample(SHARES | {"tolerance": 0})) == ["single_point"]


@settings(max_examples=20)
@given(st.integers(0, 2**32), st.sampled_from([lambda a: a.round(6), lambda a: a.astype("f4")]))
def test_a_rounded_diet_keeps_its_dimension_once_the_advice_is_followed(seed, rounding):
    problem, dimension = diet(seed, rounding)
    try:
        outcome = sample(problem, **BRIEF)
        told = " ".join(warning.detail for warning in outcome.warnings)
    except Refusal as error:
        told = error.detail
    if "`tolerance`" in told:
        outcome = sample(problem | suggested(told), **BRIEF)
    assert outcome.findings.dimension == dimension
    assert not {"nearly_dependent", "off_plane"} & set(codes(outcome))


def test_tiny_coefficients_are_no_near_dependence():
    rows = [[1, -1, 0, 0], [1, -1, 1e-7, -2e-7]]
    outcome = sample({"type": "polytope", "A_eq": rows, "b_eq": [0, 0], "bounds": [0, 1]})
    assert (outcome.findings.dimension, codes(outcome)) == (2, [])


@pytest.mark.usefixtures("either_path")
def test_a_conflict_of_rounded_bounds_has_a_size_and_a_tolerance_that_works():
    lows = np.float32([0.1, 0.3, 0.6]).tolist()
    problem = simplex(3) | {"bounds": [[low, 1] for low in lows]}
    detail = refusal(problem)
    assert "together: x0 ≥" in detail and f"give way by {sum(lows) - 1:.3g}" in detail
    outcome = sample(problem | suggested(detail))
    assert codes(outcome) == ["single_point"] and outcome.findings.mean == pytest.approx(lows)


@pytest.mark.parametrize("length", [20, 1500])
def test_a_pathway_that_cannot_run_names_its_bounds_before_its_balances(length):
    steps = np.arange(length).tolist()
    balances = {"type": "coo", "shape": [length, length + 1], "row": steps * 2}
    balances |= {"col": steps + [k + 1 for k in steps], "data": [1] * length + [-1] * length}
    names = ["uptake", *(f"r{k}" for k in steps[1:]), "growth"]
    bounds = [[0, 1], *[[0, 1000]] * (length - 1), [2.5, 1000]]
    problem = {"type": "polytope", "A_eq": balances, "b_eq": [0] * length}
    detail = refusal(problem | {"bounds": bounds, "names": names})
    assert "together: uptake ≤ 1; growth ≥ 2.5; A_eq[0] = 0" in detail
    assert "give way by 1.5 or" in detail and "tolerance" not in detail


def test_draws_off_an_equality_are_not_converged(monkeypatch):
    advance = Stepper.advance
    monkeypatch.setattr(Stepper, "advance", lambda *given: advance(*given) * (1 + 1e-8))
    outcome = sample(simplex(4), **BRIEF)
    assert codes(outcome) == ["off_plane"] and not outcome.findings.converged
    assert "A_eq[0] by 5e-09" in outcome.warnings[0].detail
