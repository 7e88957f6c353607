"""Whether the spectral radius is below 1."""

import numpy as np
import pytest
from hypothesis import given
from scipy import sparse

from tests.multiway.systems import MATRICES, radius_of, ring, scattered
from workers.context import Context
from workers.multiway.kernels.cpu.sparse import absolute_product
from workers.multiway.prepare import admission


def bounds(matrix):
    matrix = sparse.csr_array(matrix)
    return admission.bound_radius(matrix, absolute_product(matrix), Context())


@given(MATRICES)
def test_admission_brackets_the_spectral_radius(dense):
    found, radius = bounds(dense), radius_of(dense)
    # Eigenvalues of a defective matrix are only accurate to a root of the rounding.
    assert found.lower - 1e-2 <= radius <= found.upper + 1e-2
    if abs(radius - 1) > 1e-2:
        assert found.verdict == ("below" if radius < 1 else "not below")


def test_rows_that_sum_to_one_only_by_rounding_are_refused():
    stochastic = np.full((10, 10), 0.1)
    assert absolute_product(sparse.csr_array(stochastic)).max() < 1
    assert bounds(stochastic).verdict == "not below"


def test_a_long_line_that_leaks_only_at_its_ends_is_admitted_by_its_pattern():
    line = sparse.diags_array([np.full(49_999, 0.5)] * 2, offsets=[-1, 1])
    assert bounds(line).verdict == "below"
    assert bounds(ring(50_000, 1.0)).verdict == "not below"


@pytest.mark.parametrize(("radius", "verdict"), [(0.99, "below"), (1.01, "not below")])
def test_a_large_well_mixed_matrix_is_admitted_without_its_components(monkeypatch, radius, verdict):
    matrix = scattered(60_000, 1.0)
    units = np.random.default_rng(0).uniform(1, 5, 60_000)
    matrix = sparse.diags_array(radius * units / matrix.sum(axis=1)) @ matrix / units
    if verdict == "below":
        monkeypatch.delattr(admission, "connected_components")
    found = bounds(matrix)
    assert found.verdict == verdict
    assert found.lower <= radius <= found.upper


def test_a_small_divergent_part_of_a_large_matrix_is_found():
    matrix = ring(50_000, 0.9).tolil()
    matrix[10, 11] = matrix[11, 10] = 1.1
    found = bounds(matrix)
    assert found.verdict == "not below"
    assert 1 <= found.lower <= 1.3


@pytest.mark.parametrize(("radius", "verdict"), [(1.0001, "not below"), (1 + 1e-9, "undecided")])
def test_a_slowly_mixing_matrix_is_judged_when_the_iteration_gives_up(monkeypatch, radius, verdict):
    monkeypatch.setattr(admission, "VERDICT_VISITS", 10**6)
    found = bounds(sparse.diags_array([np.full(19_999, radius / 2)] * 2, offsets=[-1, 1]))
    assert found.verdict == verdict
    assert found.lower <= radius * np.cos(np.pi / 20_001) <= found.upper


@pytest.mark.parametrize(("radius", "verdict"), [(1 - 1e-7, "below"), (1 + 1e-7, "not below")])
def test_a_radius_very_near_one_is_decided(radius, verdict):
    scale = np.random.default_rng(0).uniform(1, 2, 1000)
    assert bounds(ring(1000, radius) * scale[:, None] / scale).verdict == verdict
