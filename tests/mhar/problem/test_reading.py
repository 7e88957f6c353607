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
from workers.context import Context, LocalFile
from workers.mhar.problem.reading import read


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


def problem_of(problem, tmp_path, content="", **options):
    """`FILE` stands for an upload of `content`."""
    (tmp_path / "upload").write_text(content)
    request = MharRequest.model_validate_json(json.dumps(job(problem, **options)))
    return read(request, Context(files={file_id(): LocalFile("upload", tmp_path / "upload")}))


FILE = {"type": "file", "file": file_id()}
PAIR = {"type": "polytope", "names": ["up", "out"], "bounds": [-100, 100]}


def named(**values):
    return {"type": "named", "values": values}


@pytest.mark.parametrize(
    ("covariance", "content"),
    [
        (FILE, ",out,up\nout,0.01,0\nup,0.0,4\n"),
        (FILE, ",out,up\nup,0,4\nout,0.01,0\n"),
        (FILE, "out,0.01\nup,4\n"),
        (named(out=0.01, up=4), ""),
        ([4, 0.01], ""),
    ],
)
def test_a_covariance_or_variances_are_matched_by_label(covariance, content, tmp_path):
    density = {"type": "gaussian", "mean": named(out=5, up=-5), "covariance": covariance}
    found = problem_of(PAIR, tmp_path, content, density=density, start=named(out=1, up=2))
    assert found.density.sd.tolist() == [2, 0.1] and found.density.mean.tolist() == [-5, 5]
    assert found.start.tolist() == [2, 1]


@pytest.mark.parametrize(
    ("density", "message"),
    [
        ({"type": "gaussian", "covariance": FILE}, "no variable 'outt'; did you mean 'out'"),
        ({"type": "gaussian", "mean": named(up=1)}, "leaves out 'out'"),
        ({"type": "gaussian", "covariance": named(up=1, out=-1)}, r"-1 at \(out, out\)"),
        ({"type": "exponential", "c": named(Up=1)}, "did you mean 'up'"),
    ],
)
def test_labels_that_do_not_match_are_refused(density, message, tmp_path):
    with pytest.raises(Refusal, match=message):
        problem_of(PAIR, tmp_path, ",outt,up\noutt,1,0\nup,0,4\n", density=density)


def test_a_problem_without_names_takes_those_of_a_table_and_matches_the_rest(tmp_path):
    density = {"type": "gaussian", "mean": named(a=1, b=2), "covariance": FILE}
    found = problem_of(cube(2), tmp_path, ",b,a\nb,1,0\na,0,4\n", density=density)
    assert found.polytope.names == ["b", "a"] and found.density.mean.tolist() == [2, 1]


@pytest.mark.parametrize("none", [None, np.inf, "inf", "Infinity"])
def test_a_side_or_a_bound_may_be_null_or_infinite(none, tmp_path):
    problem = {"type": "polytope", "A_ub": [[1, 1], [1, 0]], "b_ub": [1, none]}
    edits = {
        "set_bounds": {"1": ["-inf", none]},
        "constraints": [{"terms": {"x0": 1}, "high": none}],
    }
    found = problem_of(problem | {"bounds": [0, none]} | edits, tmp_path).polytope
    assert found.row_high.tolist() == [1, np.inf, np.inf]
    assert (found.low.tolist(), found.high.tolist()) == ([0, -np.inf], [np.inf, np.inf])


@pytest.mark.parametrize(
    ("bounds", "message"),
    [([[0, 0, 0], [1, 1, 1]], r"one \[low, high\] for each"), ([[np.inf, None]], "finite")],
)
def test_bounds_the_wrong_way_round_are_refused(bounds, message, tmp_path):
    with pytest.raises(ValidationError, match=message):
        problem_of({"type": "polytope", "bounds": bounds}, tmp_path)


def test_a_conflict_has_the_signs_of_the_file(tmp_path):
    (tmp_path / "sign.ine").write_text("begin\n2 2 integer\n-2 1\n1 -1\nend\n")
    with pytest.raises(Refusal, match="row 1 ≥ 2"):
        run(job(FILE), {file_id(): tmp_path / "sign.ine"})
