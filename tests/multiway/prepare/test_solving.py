"""Solutions without walks, and the bounds on their errors."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

from tests.multiway.systems import scattered, solution
from workers.context import Context
from workers.multiway.prepare import solving
from workers.multiway.prepare.solving import solve_with_bounds


@settings(max_examples=20)
@given(st.integers(0, 999), st.sampled_from([5, 400]), st.booleans(), st.sampled_from([0, 6]))
def test_the_bounds_hold_and_are_small_at_any_scale(seed, size, signed, decades):
    random = np.random.default_rng(seed)
    H, b = scattered(size, 0.6, seed, signed=signed), random.normal(size=size)
    H = H * min(1, 0.95 / abs(H).sum(axis=1).max())
    units = 2.0 ** np.round(random.uniform(-3.3, 3.3, size) * decades)
    scaled = sparse.csr_array(H * units[:, None] / units)
    values, bounds = solve_with_bounds(scaled, units * b, Context(), closely=True)
    assert (np.abs(values / units - solution(H, b)) <= bounds / units + 1e-15).all()
    assert (bounds / units).max() < 1e-5


def test_the_bound_covers_the_rounding_of_a_nearly_singular_system():
    stay = 1 - 1e-11
    H = sparse.csr_array([[0.1, 0.7], [0, stay]])
    values, bounds = solve_with_bounds(H, np.array([0.3, 0.1]), Context())
    slow = Fraction(0.1) / (1 - Fraction(stay))
    exact = (Fraction(0.3) + Fraction(0.7) * slow) / (1 - Fraction(0.1))
    assert abs(Fraction(values[0]) - exact) <= bounds[0] < 1e-3 * values[0]


def test_a_solver_that_is_wrong_is_not_believed(monkeypatch):
    right = solving._factorised
    monkeypatch.setattr(solving, "_factorised", lambda H: lambda *given: 1.01 * right(H)(*given))
    H = scattered(20, 0.5)
    values, bounds = solve_with_bounds(H, np.ones(20), Context())
    assert (np.abs(values - solution(H)) <= bounds).all()
    assert np.abs(values - solution(H)).max() > 1e-3


def test_a_positive_solution_bounds_its_own_error(monkeypatch):
    H, b = scattered(1000, 0.9), np.random.default_rng(0).random(1000)
    assert H.sum(axis=1).max() > 1
    solves, bicgstab = [], solving.bicgstab
    monkeypatch.setattr(solving, "bicgstab", lambda *a, **k: solves.append(1) or bicgstab(*a, **k))
    values, bounds = solve_with_bounds(H, b, Context())
    assert len(solves) == 1
    assert (np.abs(values - solution(H, b)) <= bounds).all()
    assert (bounds < 1e-6 * values).all()


def test_a_long_line_is_factorised():
    size = 20_000
    line = sparse.diags_array([np.full(size - 1, 0.5)] * 2, offsets=[-1, 1], format="csr")
    values, bounds = solve_with_bounds(line, np.ones(size), Context())
    steps = np.arange(1, size + 1) * np.arange(size, 0, -1)
    assert (np.abs(values - steps) <= bounds).all()
    assert values == pytest.approx(steps, rel=1e-6)
