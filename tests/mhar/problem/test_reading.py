"""Requests and files that do not fit together."""

import json

import numpy as np
import pytest
from pydantic import ValidationError

from schemas.errors import Refusal
from schemas.mhar import MharRequest
from tests.mhar.bodies import (
    cube,
    gaussian,
    job,
    sample,
)
from tests.support.local import file_id, run


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"start": [0, 1.01]}, "/options/start: does not satisfy x1 ≤ 1"),
        (gaussian([[1, 0.5], [0.4, 1]]), "should be symmetric, but has 0.5 at (0, 1)"),
        (gaussian([[1, 2], [2, 1]]), "covariance: is not positive definite"),
        (gaussian([[1, 0], [0, 0]]), "has 0 at (1, 1)"),
    ],
)
def test_values_that_only_a_worker_can_check_are_refused_by_place(options, message):
    with pytest.raises(Refusal) as raised:
        sample(cube(2), **options)
    assert raised.value.code == "invalid_request" and message in raised.value.detail


@pytest.mark.parametrize(
    ("problem", "options", "path"),
    [
        ({"A_ub": [[1, 1]]}, {}, ["b_ub"]),
        ({"A_ub": [[1, 1]], "b_ub": [1, 2]}, {}, ["b_ub"]),
        ({"A_ub": [[1, 1]], "b_ub": [1], "A_eq": [[1]], "b_eq": [1]}, {}, ["A_eq"]),
        ({"bounds": [[0, 1]], "names": ["a", "b"]}, {}, ["names"]),
        ({"bounds": [0, 1]}, {}, ["problem"]),
        ({"A_ub": [[]], "b_ub": [1]}, {}, ["A_ub"]),
        ({"bounds": [[0, 1]]}, {"start": [0, 0]}, ["options", "start"]),
        ({"bounds": [[0, 1]]}, gaussian([[1, 0]]), ["covariance"]),
    ],
)
def test_mismatched_shapes_are_refused_at_submission(problem, options, path):
    with pytest.raises(ValidationError) as raised:
        MharRequest.model_validate_json(json.dumps(job({"type": "polytope"} | problem, **options)))
    assert raised.value.errors()[0]["ctx"]["path"] == path


def test_matrices_come_from_files_and_are_checked_against_each_other(tmp_path):
    (tmp_path / "A.csv").write_text("flour,sugar\n1,1\n")
    (tmp_path / "B.csv").write_text("sugar,flour\n1,-2\n")
    np.save(tmp_path / "b.npy", [3.0])
    files = {file_id(k): tmp_path / name for k, name in enumerate(["A.csv", "B.csv", "b.npy"])}
    A, B, b = ({"type": "file", "file": name} for name in files)
    problem = {"type": "polytope", "A_ub": A, "b_ub": b, "bounds": [0, None]}
    found = run(job(problem), files).findings
    assert found.names == ["flour", "sugar"] and found.mean == pytest.approx([1, 1], abs=0.12)
    found = run(job(problem | {"A_eq": B, "b_eq": [0]}), files).findings
    assert found.mean[1] == pytest.approx(2 * found.mean[0])
    for change, message in [
        ({"b_ub": [1, 2]}, "/problem/b_ub: has 2 entries, but A_ub has 1 rows"),
        ({"names": ["flour", "suggar"]}, "no variable 'sugar'; did you mean 'suggar'"),
        ({"names": ["a"]}, "/problem/names: is for 1 variables, but /problem/A_ub is for 2"),
    ]:
        with pytest.raises(Refusal, match=message):
            run(job(problem | change), files)
