"""Which variables the charts show."""

from tests.mhar.bodies import (
    sample,
)


def test_charts_pass_over_variables_that_repeat_another():
    problem = {"type": "polytope", "A_eq": [[1, 2, 0]], "b_eq": [0], "bounds": [-1, 1]}
    charts = sample(problem).plots
    assert [chart.group for chart in charts] == [
        *["Marginals"] * 2,
        "Pairs",
        *["Traces"] * 2,
        "Mixing",
    ]
    assert "x2" in (charts[0].title, charts[1].title)
