import gzip
import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support import jobs
from tests.support.service import Service, eventually

LIMIT = 100_000


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    limits = {f"max_{what}_bytes": LIMIT for what in ("body", "upload", "result")}
    with Service(tmp_path_factory.mktemp("small"), 0, max_queued_jobs=5, **limits) as running:
        yield running


@pytest.mark.parametrize(("path", "setting"), [("/v1/jobs", "BODY"), ("/v1/files", "UPLOAD")])
@pytest.mark.parametrize(
    "body",
    [
        lambda: b" " * (LIMIT + 1),
        lambda: iter([b" " * 1000] * 101),
        lambda: gzip.compress(b" " * LIMIT) + gzip.compress(b" "),
    ],
    ids=["declared", "chunked", "unzipped"],
)
def test_too_many_bytes_are_refused_and_leave_nothing(small, path, setting, body):
    answer = small.http.post(path, content=body())
    assert (answer.status_code, answer.json()["code"]) == (413, "limit_exceeded")
    assert f"MANYWALKS_MAX_{setting}_BYTES" in answer.json()["detail"]
    assert not list(small.folder.glob("data/storage/files/*"))


@pytest.mark.parametrize(
    ("request_", "setting"),
    [
        (jobs.cube(samples=LIMIT), "MANYWALKS_MAX_RESULT_BYTES"),
        (jobs.cube() | {"timeout_seconds": 86_401}, "MANYWALKS_MAX_TIMEOUT_SECONDS"),
    ],
)
def test_a_request_past_a_limit_names_the_setting(small, request_, setting):
    answer = small.http.post("/v1/jobs", json=request_)
    assert (answer.status_code, answer.json()["code"]) == (422, "limit_exceeded")
    assert setting in answer.json()["detail"]


def test_a_full_queue_answers_429_until_there_is_room(small):
    body = json.dumps(jobs.tiny("pns")).ljust(LIMIT)
    with ThreadPoolExecutor(8) as pool:
        answers = list(pool.map(lambda _: small.http.post("/v1/jobs", content=body), range(8)))
    answers.sort(key=lambda answer: answer.status_code)
    assert [answer.status_code for answer in answers] == [202] * 5 + [429] * 3
    assert "MANYWALKS_MAX_QUEUED_JOBS" in answers[-1].json()["detail"]
    assert answers[-1].headers["retry-after"]
    assert len(list(small.folder.glob("data/storage/jobs/*"))) == 5
    assert "waiting for a cpu worker" in answers[0].json()["progress"]["phase"]
    small.http.post(f"{answers[0].headers['location']}/cancel")
    assert small.http.post("/v1/jobs", content=body).status_code == 202


@pytest.mark.parametrize("kind", ["mhar", "multiway", "pns"])
def test_a_declared_shape_is_checked_before_it_is_allocated(service, kind):
    matrix = {"type": "coo", "shape": [10**11, 10**11], "row": [0], "col": [0], "data": [1]}
    problem = {
        "mhar": {"type": "polytope", "A_ub": matrix, "b_ub": service.upload(b"1\n")},
        "multiway": {"type": "linear_system", "A": matrix},
        "pns": {"type": "qubo", "Q": matrix},
    }[kind]
    answer = service.http.post("/v1/jobs", json={"kind": kind, "problem": problem})
    error = answer.json() if answer.is_error else service.ended(answer.json())["error"]
    assert error["code"] == "limit_exceeded"
    assert "MANYWALKS_MAX_" in error["detail"]


def test_retention_removes_records_with_their_data_but_spares_a_needed_file(tmp_path):
    with Service(tmp_path, 0, retention_seconds=1.5) as service:
        needed = service.upload(b"1\n")
        job = service.submit({"kind": "pns", "problem": needed})
        idle = service.upload(b"2\n")

        def kept():
            return {path.name for path in tmp_path.glob("data/storage/*/*")}

        eventually(lambda: kept() == {needed["file"], job["id"]})
        assert service.http.get(f"/v1/files/{idle['file']}").status_code == 404
        assert service.http.get(f"/v1/files/{needed['file']}").status_code == 200
        service.http.post(f"/v1/jobs/{job['id']}/cancel")
        eventually(lambda: not kept())
        assert service.http.get(f"/v1/jobs/{job['id']}").status_code == 404
        assert service.http.get("/v1/jobs").json()["items"] == []
