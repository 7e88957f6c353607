import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from tests.stats.chains import autoregressive
from workers.context import Context
from workers.stats import binned, mixing
from workers.stats.ranks import normal_scores
from workers.stats.series import STUCK_RHAT

with warnings.catch_warnings():
    warnings.simplefilter("ignore")
    import arviz


def assert_like_arviz(draws, tolerance=1e-8):
    found = mixing.measure(draws)
    for variable in range(draws.shape[2]):
        x = draws[:, :, variable].astype(float)
        with np.errstate(all="ignore"):
            expected = arviz.ess(x), arviz.ess(x, method="mean"), arviz.rhat(x)
        assert [each[variable] for each in found] == pytest.approx(expected, rel=tolerance)


CASES = {
    "independent": lambda: autoregressive((4, 1000, 11), 0),
    "correlated": lambda: autoregressive((4, 1001, 3), 0.9),
    "slow": lambda: autoregressive((2, 4000, 3), 0.998),
    "antithetic": lambda: autoregressive((4, 500, 3), -0.8),
    "many short chains": lambda: autoregressive((2000, 10, 2), 0.5),
    "chains apart": lambda: autoregressive((4, 600, 2), 0.3) + np.arange(4)[:, None, None],
    "unequal spreads": lambda: autoregressive((4, 600, 2), 0.3) * np.arange(1, 5)[:, None, None],
    "heavy tails": lambda: np.exp(12 * autoregressive((4, 600, 2), 0.6)),
    "float32": lambda: autoregressive((4, 600, 2), 0.6).astype(np.float32),
    "bits": lambda: (autoregressive((8, 300, 20), 0.7) > 1).astype(np.int8),
    "ties": lambda: (3 * autoregressive((8, 300, 4), 0.7)).astype(np.int8),
    "strided": lambda: np.asfortranarray(autoregressive((4, 600, 6), 0.5))[:, ::2, ::2],
}


@pytest.mark.parametrize("case", CASES)
def test_ess_and_rhat_equal_arviz(case):
    assert_like_arviz(CASES[case]())


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.integers(2, 9), st.integers(10, 90), st.floats(-0.95, 0.99), st.integers(0, 999))
def test_any_shape_equals_arviz(chains, length, correlation, seed):
    draws = autoregressive((chains, length, 2), correlation, seed)
    draws[:, :, 1] = np.round(4 * draws[:, :, 1])
    assert_like_arviz(draws)


def test_ranks_are_exact_where_values_differ_in_their_last_bits():
    random = np.random.default_rng(1)
    values = random.choice([-1e9, -0.0, 0.0, 1.0, 1e9], (3, 2000))
    values *= 1 + 2e-16 * random.integers(0, 300, values.shape)
    plain, folded = np.empty((2, *values.shape))
    normal_scores(values, plain, folded)
    distances = abs(values - np.median(values, axis=1, keepdims=True))
    for found, x in [(plain, values), (folded, distances)]:
        expected = stats.norm.ppf((stats.rankdata(x, axis=1) - 3 / 8) / 2000.25)
        np.testing.assert_allclose(found, expected, atol=1e-10)


@pytest.mark.parametrize(("scale", "offset"), [(1e-200, 0), (1e200, 0), (1, 1e9)])
def test_units_do_not_matter(scale, offset):
    draws = autoregressive((4, 400, 2), 0.6)
    for function in (mixing.measure, mixing.autocorrelation, mixing.geweke):
        np.testing.assert_allclose(
            function(draws * scale + offset), function(draws), rtol=1e-4, atol=1e-4
        )


@pytest.mark.parametrize("length", [4, 9, 10, 1000])
@pytest.mark.parametrize("levels", [[0, 1, 1, 0], [0.1, 0.2, 0.7, 0.3]])
def test_chains_stuck_apart_have_a_large_rhat_and_no_more_ess_than_halves(length, levels):
    draws = np.repeat(np.array(levels)[:, None], length, axis=1)
    assert mixing.rhat(draws) == STUCK_RHAT
    assert mixing.ess(draws) <= 11
    assert (mixing.autocorrelation(draws) == 1).all()


def test_constants_and_too_few_draws_are_undefined():
    for function in (mixing.ess, mixing.rhat, mixing.geweke, mixing.autocorrelation):
        assert np.isnan(function(np.full((3, 50, 2), 0.1))).all()
    assert np.isnan(mixing.measure(autoregressive((1, 3, 2), 0))).all()


def test_a_single_chain_that_drifts_is_caught():
    steady = autoregressive((1, 2000, 1), 0)
    assert mixing.rhat(steady) < 1.01
    assert mixing.rhat(steady + np.linspace(0, 2, 2000)[:, None]) > 1.1


@pytest.mark.parametrize("length", [1, 2, 3, 4, 8])
def test_very_short_chains_do_not_overstate_their_ess(length):
    found = mixing.ess(autoregressive((4000, length, 1), 0.999), method="mean")
    assert 0.9 * 4000 < found < 2.1 * 4000


def test_threads_change_nothing():
    draws = autoregressive((8, 2000, 20), 0.5)
    np.testing.assert_array_equal(mixing.measure(draws, Context(threads=2)), mixing.measure(draws))


def test_autocorrelation_equals_arviz_and_the_true_one():
    draws = autoregressive((20, 5000, 2), 0.8)
    found = mixing.autocorrelation(draws, max_lag=10)
    covariance = arviz.autocov(draws, axis=1).mean(axis=0)[:11]
    np.testing.assert_allclose(found, covariance / covariance[0])
    np.testing.assert_allclose(found[:, 0], 0.8 ** np.arange(11), atol=0.03)


def test_geweke_is_standard_normal_unless_the_start_shows():
    draws = autoregressive((4, 2000, 200), 0.6)
    assert stats.kstest(mixing.geweke(draws), "norm").pvalue > 0.01
    assert (mixing.geweke(draws + 2 * 0.995 ** np.arange(2000)[:, None]) > 3).all()
    with pytest.raises(ValueError, match="overlap"):
        mixing.geweke(draws, first=0.6)


def test_many_long_series_agree_with_arviz_without_exact_ranks():
    draws = autoregressive((8, 2101, 19), 0.4)
    draws[:, :, 1] = np.exp(draws[:, :, 1])
    draws[:, :, 2] = 1e4 + draws[:, :, 2]
    draws[0, :, 3] *= 3  # only the folded scores show this
    draws[0, :, 4] += 1
    draws[:, :, 5] = np.exp(12 * draws[:, :, 5])
    draws[:, :, 6] = draws[:, :, 6].round()
    draws[0, 7, 7] = 1e100
    draws[:, :, 18] = autoregressive((8, 2101), 0.99)
    needs_ranks = np.isnan(binned.measure_lanes(draws, 0)[0])
    assert needs_ranks[4:8].all() and needs_ranks.sum() < 8
    assert_like_arviz(draws, tolerance=0.01)
