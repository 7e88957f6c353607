import numpy as np
import pytest

from workers.stats import plots
from workers.stats.draws import ArrayDraws

LABELS = {"title": "t", "group": "g", "x_label": "x", "y_label": "y"}


def test_a_histogram_has_numpys_counts():
    values = np.random.default_rng(0).normal(size=5000)
    [series] = plots.histogram(values, title="x").series
    np.testing.assert_allclose(series.y, np.histogram(values, series.x)[0] / 5000)
    assert len(series.y) == plots.MAX_BINS


@pytest.mark.parametrize(
    "values", [[0.0], [0.25] * 9, [1e300], [1.5, 1.5 + 2e-16], [-1e308, 1e308], [1, np.nan, np.inf]]
)
def test_a_histogram_of_awkward_values_has_rising_edges_and_all_the_mass(values):
    [series] = plots.histogram(values, title="x").series
    assert len(series.x) == len(series.y) + 1
    assert series.x == sorted(set(series.x))
    assert sum(series.y) == pytest.approx(1)


def test_whole_numbers_in_steps_leave_no_false_gaps():
    [series] = plots.histogram(np.arange(-6, 10, 4, dtype=np.int8), title="x").series
    assert (series.x, series.y) == ([-8, -4, 0, 4, 8], [0.25] * 4)
    [series] = plots.histogram(np.arange(0, 240, 2), title="x").series
    assert set(series.y) == {1 / 40}


def test_large_draws_give_small_plots_that_span_them():
    draws = np.broadcast_to(np.arange(100_000.0)[:, None], (64, 100_000, 3))
    seen = plots.preview(ArrayDraws(draws), [0, 2])
    trace = plots.trace(seen[:, :, 0], title="x", length=100_000)
    assert len(trace.series) == plots.TRACED_CHAINS
    assert trace.series[0].x == trace.series[0].y
    assert trace.series[0].x[-1] == 99_999
    [points] = plots.scatter(seen[:, :, 0], seen[:, :, 1], x_label="a", y_label="b").series
    assert len(points.x) == plots.MAX_SCATTER_POINTS


def test_a_line_drops_what_its_axes_cannot_show_and_keeps_its_band_aligned():
    y = np.array([1, np.nan, 0, 4])
    [series] = plots.line(range(4), y, low=y - 1, high=y + 1, log_y=True, **LABELS).series
    assert (series.x, series.y, series.low, series.high) == ([0, 3], [1, 4], [0, 3], [2, 5])


def test_a_logarithmic_axis_keeps_its_early_points():
    x = np.arange(1, 100_001)
    [series] = plots.line(x, {"only": 1 / x}, log_x=True, **LABELS).series
    assert (series.name, series.x[:3], series.x[-1]) == ("only", [1, 2, 3], 100_000)
    assert len(series.x) <= plots.MAX_POINTS


def test_bars_keep_their_names_and_say_when_they_are_cut():
    values = np.arange(1000.0)
    values[1] = np.nan
    plot = plots.bars([f"x{i}" for i in range(1000)], values, **LABELS)
    assert plot.title == "t (first 100 of 1,000)"
    assert plot.categories == [f"x{value:.0f}" for value in plot.series[0].y]
    assert plot.series[0].x == list(range(99))
