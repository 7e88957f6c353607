"""The vector variates against their laws."""

import numpy as np
import pytest
from scipy import stats

from tests.mhar.bodies import (
    LIMIT,
)
from workers.mhar.kernels.cpu.batch import CHAIN_LANES
from workers.mhar.kernels.cpu.variates import normals
from workers.stats.streams import seed_streams


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_normal_variates_are_normal_and_unrelated(dtype):
    values = normals(20_000, 2 * CHAIN_LANES, seed_streams(1, "test", range(CHAIN_LANES)), dtype)
    assert stats.kstest(values.ravel(), "norm").pvalue > 1e-3
    assert (
        stats.kstest(np.square(values).sum(axis=1), stats.chi2(2 * CHAIN_LANES).cdf).pvalue > 1e-3
    )
    assert np.abs(np.corrcoef(values.T) - np.eye(2 * CHAIN_LANES)).max() < LIMIT / 20_000**0.5
