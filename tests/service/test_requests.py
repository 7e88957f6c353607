import gzip
import json

import pytest

from tests.support import jobs

POLYTOPE = '{"kind": "mhar", "problem": {"type": "polytope", %s}}'


@pytest.mark.parametrize(
    ("body", "pointer", "words"),
    [
        (POLYTOPE % '"A_ub": [[1, 2]], "b_ub": [1, 2]', "/problem/b_ub", "2"),
        (POLYTOPE % '"A_ub": [[1, 2], [3]], "b_ub": [1, 2]', "/problem/A_ub/1", "first row"),
        (POLYTOPE % '"A_ub": [[1, NaN]], "b_ub": [1]', "/problem/A_ub/0/1", "finite"),
        (POLYTOPE % '"A_ub": [[1, 1]], "b_ub": [-1e999]', "/problem/b_ub/0", "finite"),
        (POLYTOPE % '"A_ub": [[true, 1]], "b_ub": [1]', "/problem/A_ub/0/0", "number"),
        (POLYTOPE % '"a_ub": [[1]], "b_ub": [1]', "/problem/a_ub", "did you mean 'A_ub'"),
        (POLYTOPE % '"bounds": [[0, 1], [0, "1"]]', "/problem/bounds/1/1", "number"),
        (POLYTOPE % '"bounds": [[0, 1]], "a/b~": 1', "/problem/a~1b~0", "unknown"),
        (POLYTOPE % '"A_ub": {"type": "file"}, "b_ub": [1]', "/problem/A_ub/file", "required"),
        (json.dumps(jobs.cube(sample=5)), "/options/sample", "did you mean 'samples'"),
        (json.dumps(jobs.cube(samples=0)), "/options/samples", "greater"),
        (json.dumps(jobs.cube() | {"chains": 5}), "/chains", "inside 'options'"),
        ('{"kind": "pns", "problem": {"type": "quobo"}}', "/problem/type", "'qubo'"),
        (json.dumps(jobs.tiny("pns") | {"options": {"beta": 1e300}}), "/options/beta", "1e+100"),
        ('{"kind": "MHAR"}', "/kind", "'mhar'"),
        ('{"kind": "pns"}', "/problem", "required"),
        ("[]", "", "object"),
    ],
)
def test_a_fault_is_named_with_its_place(service, body, pointer, words):
    answer = service.http.post("/v1/jobs", content=body)
    assert answer.headers["content-type"] == "application/problem+json"
    problem = answer.json()
    assert (answer.status_code, problem["status"], problem["code"]) == (422, 422, "invalid_request")
    assert problem["errors"][0]["pointer"] == pointer
    assert pointer in problem["detail"]
    assert words in problem["detail"]


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (b'{"kind":\n  "mhar",}', "line 2 column 10"),
        (b"", "line 1"),
        (b'{"label": "\xff"}', "line 1"),
        (b'{"label": "\\ud800"}', "line 1"),
        (b"[" * 100_000, "nested too deeply"),
        (b"\x1f\x8b" + b"x" * 20, "gzip"),
    ],
    ids=["comma", "empty", "not utf-8", "surrogate", "nesting", "gzip"],
)
def test_malformed_json_says_where(service, body, words):
    answer = service.http.post("/v1/jobs", content=body)
    assert (answer.status_code, answer.json()["code"]) == (400, "malformed_json")
    assert words in answer.json()["detail"]


def test_a_flood_of_faults_makes_a_short_answer(service):
    request = jobs.cube() | {f"field{n}" * 50: 0 for n in range(500)}
    request["problem"] |= {"A_ub": [["x"] * 20_000]}
    answer = service.http.post("/v1/jobs", json=request)
    assert answer.status_code == 422
    assert len(answer.content) < 12_000


@pytest.mark.parametrize(
    "encode",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: gzip.compress(text.encode()),
        lambda text: text.encode() + b" " * 2_000_000,
    ],
    ids=["byte-order mark", "utf-16", "gzip", "large"],
)
def test_a_request_is_taken_however_it_was_saved(service, encode):
    body = encode(json.dumps(jobs.tiny("mhar") | {"label": "größe"}, ensure_ascii=False))
    done = service.done(service.http.post("/v1/jobs", content=body).json())
    assert done.job["label"] == "größe"
    assert done.download("samples") == service.run(jobs.tiny("mhar")).download("samples")


def test_a_large_body_is_refused_in_the_same_words(service):
    body = POLYTOPE % '"A_ub": [[1, NaN]], "b_ub": [1]'
    small, large = (service.http.post("/v1/jobs", content=body + " " * n) for n in (0, 2_000_000))
    assert (large.status_code, large.json()) == (422, small.json())


@pytest.mark.parametrize(
    ("rows", "code"),
    [
        ({"A_ub": [[1, 1]], "b_ub": [-1]}, "infeasible"),
        ({"A_ub": [[1, -1]], "b_ub": [1]}, "unbounded"),
    ],
)
def test_a_polytope_without_a_uniform_law_fails_its_job(service, rows, code):
    problem = {"type": "polytope", "bounds": [0, None]} | rows
    assert service.failure({"kind": "mhar", "problem": problem})["code"] == code


@pytest.mark.parametrize(
    ("method", "path", "status", "code"),
    [
        ("GET", "/v1/job", 404, "not_found"),
        ("GET", "/v1/jobs/nonesuch", 404, "not_found"),
        ("PUT", "/v1/jobs", 405, "method_not_allowed"),
        ("GET", "/v1/jobs?status=done", 422, "invalid_request"),
        ("GET", "/v1/jobs?cursor=x", 422, "invalid_request"),
    ],
)
def test_other_errors_are_problems_too(service, method, path, status, code):
    answer = service.http.request(method, path)
    assert (answer.status_code, answer.json()["code"]) == (status, code)
