"""Comparing jobs, on boxes, whose means and deviations are known."""

import numpy as np
import pytest

from tests.support import jobs


def box(seed=1, label=None, **bounds):
    problem = {"type": "polytope", "names": list(bounds), "bounds": list(bounds.values())}
    options = {"samples": 2000, "walk": "coordinate"}
    return {"kind": "mhar", "problem": problem, "options": options, "seed": seed, "label": label}


@pytest.fixture(scope="module")
def pair(service):
    first = box(
        1, "before", same=[0, 1], far=[0, 1], set=[2, 2], off=[0, 0], gone=[0, 1], on=[0, 0]
    )
    second = box(
        2, "after", on=[0, 1], off=[0, 0], set=[3, 3], far=[-5, -4], same=[0, 1], new=[0, 1]
    )
    return [service.run(request).job["id"] for request in (first, second)]


def test_shifts_are_matched_by_name_and_sorted(service, pair):
    found = service.http.get(f"/v1/jobs/{pair[0]}/comparison/{pair[1]}").json()
    shifts = {item["name"]: item for item in found["items"]}
    assert list(shifts) == ["set", "far", "on", "same", "off"]
    assert (found["only_first"], found["only_second"]) == (["gone"], ["new"])
    assert (shifts["set"]["shift"], shifts["off"]["shift"]) == (None, 0)
    for name, exact in {"far": -5 * 12**0.5, "on": 0.5 * 24**0.5, "same": 0}.items():
        assert abs(shifts[name]["shift"] - exact) < 4 * shifts[name]["standard_error"]


def test_the_error_of_no_shift_is_its_scatter(service):
    bounds = {f"x{index}": [0, 1] for index in range(200)}
    first, second = (service.run(box(seed, **bounds)).job["id"] for seed in (1, 2))
    items = service.http.get(f"/v1/jobs/{first}/comparison/{second}").json()["items"]
    scores = [item["shift"] / item["standard_error"] for item in items]
    assert abs(np.std(scores) - 1) < 4 / (2 * len(scores)) ** 0.5


def test_histograms_share_their_bins(service, pair):
    query = {"name": ["far", "off"], "against": pair[1]}
    far, off = service.http.get(f"/v1/jobs/{pair[0]}/histograms", params=query).json()["items"]
    before, after = far["series"]
    assert (before["name"], after["name"], before["x"]) == ("before", "after", after["x"])
    middles = np.convolve(before["x"], [0.5, 0.5], "valid")
    np.testing.assert_allclose([middles @ before["y"], middles @ after["y"]], [0.5, -4.5], atol=0.1)
    assert [series["y"] for series in off["series"]] == [[1], [1]]


def test_what_cannot_be_compared_is_refused_with_the_cause(service, pair):
    def detail(path, **query):
        return service.http.get(f"/v1/jobs/{pair[0]}/{path}", params=query).json()["detail"]

    assert "did you mean 'same'" in detail("histograms", name="sane")
    assert "no variable 'gone'" in detail("histograms", name="gone", against=pair[1])
    assert "multiway job" in detail(f"comparison/{service.run(jobs.tiny('multiway')).job['id']}")
    assert "share no variable" in detail(f"comparison/{service.run(jobs.tiny('mhar')).job['id']}")


def test_a_request_comes_back_as_it_was_sent(service):
    job = service.submit(request := jobs.tiny("mhar"))
    assert service.http.get(f"/v1/jobs/{job['id']}/request").json() == request
