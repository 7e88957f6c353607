"""Users, their quotas and their turns, on two API processes and one worker."""

import json
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest
from pydantic import ValidationError

from schemas.settings import Settings
from tests.support import jobs
from tests.support.faults import QUICK, under_way
from tests.support.service import Api, RedisServer, Service, Worker, eventually
from tests.support.team import STORED, assert_room, bytes_below, started_between, upload_at_once

QUOTA, PLACES = 10_000_000, 30
NAMES = ["ada", "bo", "cy", "di", "ed", "flo", "gus", "hal", "ida", "jo"]


@pytest.fixture(scope="module")
def team(tmp_path_factory):
    """Gives a user's clients of the two APIs."""
    folder = tmp_path_factory.mktemp("team")
    with ExitStack() as stack:
        settings = {
            "redis_url": stack.enter_context(RedisServer(folder)).url,
            "data_dir": folder / "data",
            "users": ",".join(f"{name}:{name}:{n}" for name in NAMES for n in (0, 1)),
            "max_stored_bytes_per_user": QUOTA,
            "max_queued_jobs_per_user": PLACES,
        }
        urls = [
            stack.enter_context(Service(folder / name, role="api", **settings)).url for name in "ab"
        ]
        stack.enter_context(Worker(folder / "worker.log", **settings, **QUICK))

        def clients(name):
            apis = [Api(url, f"{name}:{n}") for n, url in enumerate(urls)]
            for api in apis:
                stack.callback(api.http.close)
            return apis

        clients.storage = folder / "data/storage"
        yield clients


def block(api):
    """A job that keeps the worker busy, and stores little."""
    return under_way(api, api.submit(jobs.cube(samples=64, chains=4, thinning=10**10)), -1)


@pytest.mark.parametrize("users", ["secret", "ada:", ":secret", "ada:secret,bo:secret"])
def test_a_bad_list_of_users_is_refused_without_showing_a_key(users):
    with pytest.raises(ValidationError, match=r"entr(y|ies) 1") as caught:
        Settings(users=users)
    assert "secret" not in str(caught.value)


def test_all_keys_of_a_user_reach_the_same_jobs_and_no_others_do(team):
    (first, second), (other, _) = team("ada"), team("bo")
    file, done = first.upload(b"1"), first.run(jobs.tiny("multiway"))
    for path in (f"/v1/files/{file['file']}", f"/v1/jobs/{done.job['id']}"):
        assert [api.http.get(path).status_code for api in (second, other)] == [200, 404]


def test_a_key_brings_its_things_to_a_user_and_can_then_be_replaced(tmp_path):
    with RedisServer(tmp_path) as redis:
        places = {"role": "api", "redis_url": redis.url}
        with Service(tmp_path, api_keys="old,other", **places) as before:
            file = before.upload(b"1,2\n")
            post = {"json": {"kind": "pns", "problem": file}, "headers": {"Idempotency-Key": "k"}}
            job = before.http.post("/v1/jobs", **post).json()
            with Api(before.url, "other").http as other:
                others = other.post("/v1/jobs", json=jobs.tiny("pns")).json()
        with Service(tmp_path, users="ada:old", api_keys="old,other", **places):
            pass
        with Service(tmp_path, users="ada:new", api_keys="other", **places) as after:
            assert after.http.get("/v1/jobs", params={"status": "queued"}).json()["items"] == [job]
            assert after.http.post("/v1/jobs", **post).json() == job
            assert after.http.delete(f"/v1/files/{file['file']}").status_code == 409
            with Api(after.url, "other").http as other, Api(after.url, "old").http as leaked:
                assert other.get("/v1/jobs").json()["items"] == [others]
                assert leaked.get("/v1/jobs").status_code == 401


@pytest.mark.parametrize(("name", "chunked"), [("cy", False), ("di", True)])
def test_uploads_side_by_side_fill_the_quota_and_no_more(team, name, chunked):
    apis, size, before = team(name), 3_000_000, bytes_below(team.storage / "files")
    statuses = [answer.status_code for answer in upload_at_once(apis, 10, size, chunked)]
    kept = statuses.count(201)
    assert statuses.count(413) == 10 - kept
    # Those that do not tell their length may crowd each other out.
    assert kept <= 3 if chunked else kept == 3
    assert bytes_below(team.storage / "files") - before == kept * size
    assert_room(apis[0], QUOTA - kept * size)


def test_a_broken_upload_frees_its_room(team):
    api, _ = team("ed")
    head = (
        "POST /v1/files HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer ed:0\r\n"
        f"Content-Length: {QUOTA}\r\n\r\n"
    )

    def fits():
        answer = api.http.post("/v1/files", content=b"1")
        return answer.is_success and api.http.delete(answer.headers["location"]).is_success

    before = bytes_below(team.storage / "files")
    with socket.create_connection(("127.0.0.1", api.http.base_url.port)) as connection:
        connection.sendall(head.encode() + b"1" * 2_000_000)
        eventually(lambda: bytes_below(team.storage / "files") > before)
        assert not fits()
    eventually(fits)
    assert_room(api, QUOTA)


def test_requests_and_results_count_until_they_are_deleted(team):
    api, _ = team("flo")
    large = api.http.post("/v1/jobs", json=jobs.cube(samples=QUOTA // 20))
    assert (large.status_code, STORED in large.json()["detail"]) == (413, True)
    job = api.run(jobs.tiny("multiway")).job
    taken = bytes_below(team.storage / "jobs" / job["id"])
    assert_room(api, QUOTA - taken)

    api.http.delete(f"/v1/jobs/{job['id']}")
    api.upload(b"1" * (QUOTA - taken // 2))
    job = api.ended(api.submit(jobs.tiny("multiway")))
    assert (job["status"], job["error"]["code"]) == ("failed", "limit_exceeded")
    assert STORED in job["error"]["detail"]
    folder = team.storage / "jobs" / job["id"]
    eventually(lambda: [path.name for path in folder.iterdir()] == ["request.json"])


def test_a_flood_fills_only_its_own_places_and_takes_turns_with_others(team):
    flooder, (second, _), (third, _) = team("gus"), team("hal"), team("ida")
    blocker, tiny = block(flooder[0]), jobs.tiny("multiway")
    with ThreadPoolExecutor(16) as pool:
        posts = [flooder[n % 2].http.post for n in range(PLACES + 10)]
        answers = list(pool.map(lambda post: post("/v1/jobs", json=tiny), posts))
    answers.sort(key=lambda answer: answer.status_code)
    assert [answer.status_code for answer in answers] == [202] * PLACES + [429] * 10
    assert "MANYWALKS_MAX_QUEUED_JOBS_PER_USER" in answers[-1].json()["detail"]

    later = [api.submit(tiny) for api in (second, third) for _ in range(3)]
    flooder[0].http.post(f"/v1/jobs/{blocker['id']}/cancel")
    later = [second.ended(job) for job in later[:3]] + [third.ended(job) for job in later[3:]]
    assert [started_between(flooder[0], job) for job in later] == [0, 1, 2] * 2
    flood = [flooder[0].done(answer.json()).job for answer in answers[:PLACES]]
    by_start = sorted(flood, key=lambda job: job["started_at"])
    assert by_start == sorted(flood, key=lambda job: job["created_at"])


def test_a_repeated_request_finds_its_job_after_its_uploads_are_gone(team):
    api, _ = team("jo")

    def post(matrix, vector, **fields):
        problem = {"type": "fixed_point", "H": matrix, "b": vector}
        body = json.dumps({"kind": "multiway", "problem": problem} | fields)
        return api.http.post("/v1/jobs", content=body, headers={"Idempotency-Key": "k"}).json()

    matrix, vector = api.upload(b"0,0.5\n0.25,0\n"), api.upload(b"1\n2\n")
    job = api.ended(post(matrix, vector))
    for file in (matrix, vector):
        api.http.delete(f"/v1/files/{file['file']}").raise_for_status()
    assert post(matrix, vector) == post(matrix, api.upload(b"1\n2\n")) == job
    unknown = {"type": "file", "file": "file_" + "0" * 32}
    others = [post(matrix, one) for one in (api.upload(b"1\n3\n"), unknown, matrix)]
    others.append(post(matrix, vector, seed=5))
    assert {answer["code"] for answer in others} == {"idempotency_mismatch"}
