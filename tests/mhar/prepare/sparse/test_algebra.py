"""The sparse elimination and projection, against dense linear algebra."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse import csr_array

from workers.context import Context
from workers.mhar.prepare.sparse import elimination
from workers.mhar.prepare.sparse.elimination import reduce_rows
from workers.mhar.prepare.sparse.projector import Factoring


def network(random, rows, columns):
    """Small whole numbers in few places, so that rank is beyond doubt and rows often depend."""
    matrix = random.integers(-3, 4, (rows, columns)) * (random.random((rows, columns)) < 0.15)
    return np.vstack([matrix, random.integers(-1, 2, (3, rows)) @ matrix]).astype(float)


@settings(max_examples=60)
@given(st.integers(0, 2**32), st.integers(1, 30), st.integers(2, 40), st.sampled_from([0, 6]))
def test_elimination_keeps_the_rank_and_each_row_to_its_own_terms(seed, rows, columns, decades):
    random = np.random.default_rng(seed)
    plain, scale = network(random, rows, columns), 10 ** random.uniform(-decades, decades, columns)
    matrix = plain / scale * 10 ** random.uniform(-decades, decades, (len(plain), 1))
    reduction = reduce_rows(csr_array(matrix), scale, Context())
    assert len(reduction.order) == np.linalg.matrix_rank(plain)
    solution = reduction.solved(scale * random.normal(size=columns))
    assert (np.abs(matrix @ solution) <= 1e-10 * np.abs(matrix) @ np.abs(solution)).all()
    assert solution.any() == (len(reduction.order) < columns)


@pytest.mark.parametrize("seed", range(4))
def test_rounding_in_full_rows_adds_no_rank(seed):
    random = np.random.default_rng(seed)
    matrix = random.normal(size=(160, 120)) @ random.normal(size=(120, 400))
    assert len(reduce_rows(csr_array(matrix), random.random(400), Context()).order) == 120


def test_elimination_finds_more_room_when_rows_fill_in(monkeypatch):
    matrix = csr_array(network(np.random.default_rng(1), 60, 80))
    expected = reduce_rows(matrix, np.ones(80), Context()).rows
    monkeypatch.setattr(elimination, "ROOM", 1)
    assert (reduce_rows(matrix, np.ones(80), Context()).rows != expected).nnz == 0


@settings(max_examples=25)
@given(st.integers(0, 2**32), st.sampled_from([0, 1]))
def test_projections_leverages_and_mirrors_are_those_of_the_dense_matrix(seed, decades):
    random = np.random.default_rng(seed)
    reduction = reduce_rows(csr_array(network(random, 20, 45)), np.ones(45), Context())
    rows = reduction.rows[reduction.order]
    factoring = Factoring(rows, Context())
    # With equal scales, sums cancel that do not with others.
    for scale in (np.ones(45), 10 ** random.uniform(-decades, decades, 45)):
        B, sides = rows.toarray() * scale, random.normal(size=rows.shape[0])
        P, points = np.eye(45) - np.linalg.pinv(B) @ B, random.normal(size=(6, 45))
        projector, target = factoring.scaled(scale, sides)
        assert projector.leverages == pytest.approx(P.diagonal(), abs=1e-7)
        expected = points @ P + np.linalg.pinv(B) @ sides
        assert projector.apply(points, target) == pytest.approx(expected, abs=1e-6)
    order, sign = np.argsort(-P.diagonal()), random.choice([-1.0, 1.0], 45)
    near = (sign * P * sign[:, None])[np.ix_(order[:10], order[:10])]
    mirrors = projector.rearranged(order, sign, 10).mirrors
    assert mirrors[:, :10] == pytest.approx(2 * near / near.diagonal()[:, None], abs=1e-6)
