import tracemalloc

import numpy as np
import pytest

from schemas.errors import Refusal
from tests.stats.chains import autoregressive
from workers.context import Context
from workers.stats import diagnostics, mixing
from workers.stats.diagnostics import diagnose
from workers.stats.draws import ArrayDraws, every, pieces, thinned


def of(array, **more):
    return diagnose(ArrayDraws(array), Context(), **more)


class Stored:
    """Draws that are not an `ArrayDraws`, and note their largest read."""

    def __init__(self, array):
        self.array, self.shape, self.dtype, self.largest = array, array.shape, array.dtype, 0

    def read(self, chains, draws):
        piece = self.array[chains, draws].copy()
        self.largest = max(self.largest, piece.size)
        return piece


@pytest.fixture
def little_memory(monkeypatch):
    monkeypatch.setattr(diagnostics, "KEPT_BYTES", 200_000)
    monkeypatch.setattr(diagnostics, "MIN_RANKED", 1)
    monkeypatch.setattr(diagnostics, "pieces", lambda draws: pieces(draws, 1003))


def test_constant_variables_are_set_aside():
    draws = autoregressive((4, 500, 4), 0.5)
    draws[:, :, 0] = 0.1
    draws[:, :, 1] = 7 + 4e-16 * draws[:, :, 1]
    draws[:, :, 2] = 1e-17 * np.arange(4)[:, None]
    found = of(draws, constant=np.array([False, False, True, False]))
    assert found.constant.tolist() == [True, True, True, False]
    assert (found.mean[0], found.sd[0], found.standard_error[0]) == (0.1, 0, 0)
    assert np.isnan(found.ess[:3]).all()
    assert found.min_ess == pytest.approx(mixing.ess(draws)[3])
    assert found.max_rhat == pytest.approx(mixing.rhat(draws)[3])


@pytest.mark.parametrize("shape", [(1, 1, 2), (1, 3, 2), (50, 1, 2), (50, 3), (4, 10, 0)])
def test_too_few_draws_leave_ess_and_rhat_undefined(shape):
    draws = np.random.default_rng(0).normal(size=shape)
    found = of(draws)
    assert (found.min_ess, found.max_rhat) == (None, None)
    np.testing.assert_allclose(found.mean, draws.mean(axis=(0, 1)))
    assert np.isfinite(found.standard_error).all() == (shape[0] > 1)


def test_a_variable_that_moves_only_in_the_middle_draw_has_an_error():
    draws = np.zeros((2, 11, 1), np.int8)
    draws[0, 5] = 1
    found = of(draws)
    assert found.standard_error == pytest.approx(1 / 22)
    assert found.max_rhat == 1


@pytest.mark.parametrize("bad", [np.nan, np.inf])
@pytest.mark.parametrize("length", [50, 20_000])
def test_draws_that_are_not_finite_are_refused(little_memory, bad, length):
    draws = autoregressive((2, length, 3), 0)
    draws[1, 7, 2] = bad
    with pytest.raises(Refusal, match="variable 2"):
        of(draws)


@pytest.mark.parametrize("streamed", [False, True])
def test_standard_errors_are_the_size_of_the_true_errors(request, streamed):
    if streamed:
        request.getfixturevalue("little_memory")
    found = of(autoregressive((8, 500, 300), 0.7))
    assert (found.stride > 1) == streamed
    assert np.std(found.mean / found.standard_error) == pytest.approx(1, abs=3 / np.sqrt(600))
    assert np.std(found.mean / (found.sd / np.sqrt(4000))) > 2


@pytest.mark.parametrize("shape", [(4, 20_011, 3), (64, 1001, 3), (1500, 12, 5), (700, 200, 3)])
@pytest.mark.parametrize("correlation", [0, 0.8])
@pytest.mark.parametrize("bits", [False, True])
def test_draws_beyond_memory_give_exact_moments_and_close_diagnostics(
    little_memory, monkeypatch, shape, correlation, bits
):
    draws = autoregressive(shape, correlation)
    draws = (draws > 0.5).astype(np.int8) if bits else 1e6 + draws
    stored = Stored(draws)
    found = diagnose(stored, Context())
    monkeypatch.undo()
    expected = of(draws)
    assert stored.largest <= 1003 or draws.nbytes <= 200_000
    np.testing.assert_allclose(found.mean, draws.mean(axis=(0, 1)), rtol=1e-12)
    np.testing.assert_allclose(found.sd, draws.std(axis=(0, 1), ddof=1), rtol=1e-9)
    np.testing.assert_array_equal(found.high, draws.max(axis=(0, 1)))
    np.testing.assert_allclose(found.ess_mean, expected.ess_mean, rtol=0.15)
    np.testing.assert_allclose(found.ess, expected.ess, rtol=0.15)
    np.testing.assert_allclose(found.rhat, expected.rhat, rtol=0.05)


def test_many_short_chains_do_not_understate_their_error():
    draws = autoregressive((200, 16, 100), 0)
    assert np.mean(of(draws).standard_error) * np.sqrt(3200) == pytest.approx(1, abs=0.02)
    assert np.mean(mixing.ess(draws, method="mean")) > 1.2 * 3200


def test_one_stray_chain_is_seen_in_draws_beyond_memory(little_memory):
    draws = autoregressive((16, 20_000, 2), 0.3)
    assert (found := of(draws)).max_rhat < found.rhat_limit
    draws[11, :, 1] += 2
    assert (found := of(draws)).max_rhat > found.rhat_limit
    assert found.min_ess < 1000


def test_memory_does_not_grow_with_the_draws(monkeypatch):
    monkeypatch.setattr(diagnostics, "KEPT_BYTES", 2**22)
    monkeypatch.setattr(diagnostics, "MIN_RANKED", 1)
    chain = autoregressive((1, 50_000, 20), 0)
    of(chain[:, :100])
    tracemalloc.start()
    diagnose(Stored(np.broadcast_to(chain, (32, 50_000, 20))), Context())
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 32 * chain.nbytes / 8


@pytest.mark.parametrize("shape", [(4, 250, 100), (64, 16, 100), (2000, 8, 20), (4, 5000, 5)])
def test_the_rhat_limit_passes_mixed_chains_and_fails_slow_ones(shape):
    assert (found := of(autoregressive(shape, 0.3))).max_rhat < found.rhat_limit
    slow = autoregressive(shape, 1 - 3 / shape[1])
    assert (found := of(slow)).max_rhat > found.rhat_limit


def test_long_chains_are_held_to_the_usual_limit():
    assert diagnostics.rhat_limit(8, 2000, 100) == 1.01


@pytest.mark.parametrize("kind", [ArrayDraws, Stored])
def test_thinning_picks_evenly_spaced_draws(kind):
    draws = np.arange(5 * 4001 * 4).reshape(5, 4001, 4)
    found = thinned(kind(draws), 3, 11, np.array([3, 1]))
    np.testing.assert_array_equal(found, draws[::2, ::400, [3, 1]])
    np.testing.assert_array_equal(thinned(kind(draws), 3, 11, slice(1, 3)), draws[::2, ::400, 1:3])


@pytest.mark.parametrize("kind", [ArrayDraws, Stored])
@pytest.mark.parametrize("shape", [(5, 401, 4), (70, 3, 4)])
def test_strides_run_on_across_chains_and_pieces(monkeypatch, kind, shape):
    monkeypatch.setattr("workers.stats.draws.pieces", lambda draws: pieces(draws, 103))
    draws = np.arange(np.prod(shape)).reshape(shape)
    found = every(kind(draws), 7, slice(1, 3))
    np.testing.assert_array_equal(found, draws.reshape(-1, 4)[::7, 1:3])
