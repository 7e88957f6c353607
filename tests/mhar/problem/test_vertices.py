"""Polytopes that are given by their points."""

from itertools import product

import numpy as np
import pytest

from schemas.errors import Refusal
from tests.mhar.bodies import LIMIT, codes, job, sample
from tests.support.local import file_id, run


def hull(points, **fields):
    return {"type": "vertices", "points": np.asarray(points, float).tolist()} | fields


def errors_off(found, mean):
    return (np.abs(np.subtract(found.mean, mean)) / np.add(found.standard_error, 1e-300)).max()


@pytest.mark.parametrize("dimension", [1, 2, 5])
def test_a_simplex_in_a_plane_and_in_odd_units_with_points_inside(dimension):
    random = np.random.default_rng(dimension)
    corners = (random.normal(size=(dimension + 1, 7)) + 50) * 10.0 ** random.uniform(-6, 6, 7)
    corners[:, 3] = 2.0
    inside = random.dirichlet(np.ones(dimension + 1) / 3, 40) @ corners
    found = sample(hull([*inside, *corners]), ranges=True).findings
    assert (found.dimension, found.facets) == (dimension, dimension + 1)
    assert found.converged and errors_off(found, corners.mean(axis=0)) < LIMIT
    assert found.maximum == pytest.approx(corners.max(axis=0), rel=1e-9)


def test_a_cube_from_an_ext_file_keeps_one_row_for_each_face_and_can_be_edited(tmp_path):
    rows = "\n".join(" ".join(("2", *corner)) for corner in product("04", repeat=4))
    (tmp_path / "cube.ext").write_text(f"V-representation\nbegin\n16 5 integer\n{rows}\nend\n")
    problem = {"type": "file", "file": file_id(), "set_bounds": {"x1": [1, None]}}
    outcome = run(job(problem), {file_id(): tmp_path / "cube.ext"})
    assert outcome.plan.study.polytope.A.shape == (8, 4)
    assert errors_off(outcome.findings, [1.5, 1, 1, 1]) < LIMIT


def test_one_point_is_a_polytope():
    outcome = sample(hull([[1, 2], [1, 2]]))
    assert (outcome.findings.mean, codes(outcome)) == ([1, 2], ["single_point"])


def test_rounded_points_are_warned_of_and_the_advice_works():
    points = [[1, 0, 0], [0.5, 0.5, 0], [0.333333, 0.333333, 0.333333], [0.5, 0, 0.5]]
    (notice,) = sample(hull(points)).warnings
    tolerance = float(notice.detail.split()[-1].rstrip("."))
    flat = sample(hull(points, tolerance=tolerance))
    assert (notice.code, flat.findings.dimension, flat.warnings) == ("nearly_dependent", 2, [])


def test_too_intricate_a_hull_is_refused_long_before_it_is_complete():
    with pytest.raises(Refusal, match="the limit is 50,000") as raised:
        sample(hull(np.random.default_rng(0).normal(size=(5000, 9))))
    assert raised.value.code == "limit_exceeded"
