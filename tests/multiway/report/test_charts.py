"""Charts."""

from tests.multiway.systems import H1, fixed_point, run, with_mean_one


def test_charts_end_at_the_result():
    outcome = run(with_mean_one(H1), ways=2)
    curve = outcome.plots[0].series[0]
    assert len(curve.x) > 4
    assert (curve.x[-1], curve.y[-1]) == (outcome.result["walks"], outcome.result["estimate"][0])
    assert curve.high[-1] - curve.low[-1] < (curve.high[0] - curve.low[0]) / 3
    outcome = run(fixed_point(H1), method="mcsa")
    assert outcome.plots[0].series[0].y[-1] == outcome.result["residual"]
