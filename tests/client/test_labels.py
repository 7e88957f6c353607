"""Labelled data is matched by its labels, or refused."""

import numpy as np
import pandas as pd
import pytest

from manywalks_client import ManywalksError

ROWS = pd.DataFrame([[1, 1]], columns=["up", "out"], index=["total"])


def assert_means(result, **exact):
    for name, value in exact.items():
        place = result.names.index(name)
        assert abs(result.mean[place] - value) < 4 * result.standard_error[place]


def test_a_density_is_matched_by_label(client):
    mean = pd.Series({"out": 5.0, "up": -5.0})
    covariance = pd.DataFrame([[4, 0], [0, 0.01]], index=mean.index, columns=mean.index)
    for spread in (covariance, pd.Series({"out": 4, "up": 0.01}), {"out": 4, "up": 0.01}):
        density = {"type": "gaussian", "mean": mean, "covariance": spread}
        result = client.sample_polytope(ROWS, [100], density=density, seed=1)
        assert_means(result, up=-5, out=5)
        np.testing.assert_allclose(result.sd, [0.1, 2], rtol=0.2)


@pytest.mark.parametrize(
    "bounds",
    [
        pd.DataFrame([[0, 1], [10, 20]], index=["out", "up"]),
        pd.DataFrame({"upper": [1, 20], "lower": [0, 10]}, index=["out", "up"]),
        {"out": (0, 1), "up": (10, 20)},
    ],
)
@pytest.mark.parametrize("rest", [{"names": ["up", "out"]}, {"A_ub": ROWS, "b_ub": [np.inf]}, {}])
def test_bounds_are_matched_by_label(client, bounds, rest):
    assert_means(client.sample_polytope(bounds=bounds, seed=1, **rest), up=15, out=0.5)


def test_rows_and_columns_are_matched_by_label(client):
    table = pd.DataFrame({"salt": [1, 0], "sugar": [0, 1]}, index=["a", "b"])
    fixed = pd.DataFrame({"sugar": [1], "salt": [0]})
    sides = pd.Series({"b": 9, "a": 2})
    result = client.sample_polytope(table, sides, fixed, [5], bounds=(0, None), seed=1)
    assert result.mean[1] == pytest.approx(5)
    assert_means(result, salt=1)
    assert client.sample_polytope(table, sides, bounds=(0, 1), names="xy").names == ["x", "y"]


def test_a_system_is_matched_by_label(client):
    A = pd.DataFrame([[1, 4], [4, 2]], index=["y", "x"], columns=["x", "y"])
    found = client.solve(A, pd.Series({"x": 8, "y": 9}), tolerance=1e-10).to_pandas().estimate
    assert found.to_dict() == pytest.approx({"x": 1, "y": 2})


def test_what_sorting_left_of_an_index_is_no_label(client):
    b = pd.Series([2, 12], index=[1, 0])
    assert client.solve(np.diag([2, 4]), b, tolerance=1e-10).solution == pytest.approx([1, 3])


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"bounds": {"up": (0, 1), "outt": (0, 1)}}, "did you mean 'out'"),
        ({"bounds": {"up": (0, 1)}}, "leaves out 'out'"),
        ({"start": pd.Series({"up": 0, "Out": 0})}, "did you mean 'out'"),
        ({"start": pd.Series([0, 0], index=["up", "up"])}, "'up' twice"),
        ({"A_eq": ROWS.reset_index()[["index", "up"]], "b_eq": [0]}, "only numbers"),
        ({"set_bounds": {"b": (0, 1)}}, "no variable 'b'"),
        ({"constraints": 5}, "/problem"),
        ({"bounds": object()}, "holds a object"),
    ],
)
def test_what_does_not_match_is_refused(client, more, message):
    with pytest.raises(ManywalksError, match=message):
        client.sample_polytope(ROWS, [1], **{"bounds": (0, 1)} | more)


def test_two_jobs_compare(client):
    box = {"bounds": {"a": (0, 1), "b": (0, 1)}, "seed": 1}
    first = client.sample_polytope(**box, label="first", wait=False)
    moved = client.compare(first, client.sample_polytope(**box, set_bounds={"b": (2, 3)}))
    assert list(moved.to_pandas().index) == ["b", "a"]
    assert abs(moved["b"].shift - 2 * 12**0.5) < 4 * moved["b"].standard_error
    assert repr(moved).splitlines()[1].startswith("b ")
    assert moved.histograms("b")[0].series[0].name == "first"
    assert sum(first.histograms("a")[0].series[0].y) == pytest.approx(1)
