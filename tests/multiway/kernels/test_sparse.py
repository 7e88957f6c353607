"""Our operations on sparse matrices, against SciPy's."""

import numpy as np
import pytest
from scipy import sparse

from workers.multiway.kernels.cpu.sparse import BAND_BITS, absolute_product, product, transpose

BAND = 2**BAND_BITS


@pytest.mark.parametrize("entries", [0, 3, 100_000])
@pytest.mark.parametrize("shape", [(1, 1), (7, BAND), (500, 2 * BAND + 1), (3 * BAND, 40)])
def test_transposes_and_products_are_those_of_scipy(shape, entries):
    random = np.random.default_rng(0)
    places = [random.integers(size, size=entries) for size in shape]
    matrix = sparse.csr_array((random.normal(size=entries), places), shape=shape)
    ours, theirs = transpose(matrix), matrix.T.tocsr()
    assert ours.shape == theirs.shape
    for part in ("indptr", "indices", "data"):
        assert np.array_equal(getattr(ours, part), getattr(theirs, part))
    vector = random.normal(size=shape[1])
    assert np.allclose(product(matrix, vector), matrix @ vector)
    assert np.allclose(absolute_product(matrix, vector), abs(matrix) @ vector)
