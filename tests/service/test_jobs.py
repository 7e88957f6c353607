import json
import re
import uuid
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from prometheus_client.parser import text_string_to_metric_families

from tests.support import jobs
from tests.support.service import eventually

KINDS = ["mhar", "multiway", "pns"]
EXAMPLES = sorted((Path(__file__).parents[2] / "examples").glob("*.json"))


def running(service, request):
    job = service.submit(request)
    return eventually(lambda: (j := service.job(job))["progress"]["phase"] == "sampling" and j)


@pytest.mark.parametrize("kind", KINDS)
def test_a_job_runs_from_submission_to_result(service, kind):
    answer = service.http.post("/v1/jobs", json=jobs.tiny(kind))
    assert answer.status_code == 202
    assert answer.headers["location"] == f"/v1/jobs/{answer.json()['id']}"
    done = service.done(answer.json())
    jobs.check(done)
    job = done.job
    assert job["created_at"] <= job["started_at"] <= job["finished_at"] < job["expires_at"]
    assert (job["attempts"], job["progress"]["fraction"], job["seed"]) == (1, 1, 1)
    assert (done.result["backend"], done.result["device"]) == ("numba", "cpu")
    assert all(seconds > 0 for seconds in done.result["timings"].values())
    assert service.http.get(f"/v1/jobs/{job['id']}/plots").json()["items"]


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
def test_an_example_can_be_posted_as_it_is(service, path):
    headers = {"Prefer": "wait=60", "Content-Type": "application/x-www-form-urlencoded"}
    job = service.http.post("/v1/jobs", content=path.read_bytes(), headers=headers).json()
    assert service.done(job).result["converged"]


def test_a_job_shows_whether_its_result_can_be_trusted(service):
    stuck = service.run(jobs.cube(30, samples=100, chains=2, thinning=1, burn_in=0))
    assert (stuck.job["converged"], stuck.result["converged"]) == (False, False)
    assert service.run(jobs.cube()).job["converged"] is True


def test_a_job_that_ends_within_the_wait_answers_200(service):
    service.run(jobs.tiny("mhar"))
    answer = service.http.post("/v1/jobs", json=jobs.tiny("mhar"), headers={"Prefer": "wait=60"})
    assert (answer.status_code, answer.json()["status"]) == (200, "succeeded")


@pytest.mark.parametrize("kind", ["mhar", "pns"])
def test_a_drawn_seed_is_reported_and_repeats_the_arrays(service, kind):
    first, other = (service.run(jobs.tiny(kind, seed=None)) for _ in range(2))
    again = service.run(jobs.tiny(kind, seed=first.job["seed"]))
    assert first.result["seed"] == first.job["seed"]
    assert first.download("samples") == again.download("samples") != other.download("samples")


def test_listing_pages_newest_first_through_every_filter(service):
    label = f"ünï {uuid.uuid4()}"
    ids = [service.run(jobs.tiny(kind) | {"label": label}).job["id"] for kind in KINDS * 2]

    def listed(**filters):
        found, page = [], {"next_cursor": ""}
        while page["next_cursor"] is not None:
            cursor = {"cursor": page["next_cursor"]} if found else {}
            query = {"label": label, "limit": 4} | filters | cursor
            page = service.http.get("/v1/jobs", params=query).json()
            found += [job["id"] for job in page["items"]]
        return found

    assert listed() == listed(status="succeeded") == ids[::-1]
    assert listed(kind="pns", status="succeeded") == [ids[5], ids[2]]
    assert listed(status="queued") == listed(status="running") == []


def test_cancel_stops_a_running_and_a_queued_job_and_frees_the_worker(service):
    first = running(service, jobs.endless())
    second = service.submit(jobs.endless())
    assert service.http.get(f"/v1/jobs/{first['id']}/result").status_code == 409
    for job in (second, first):
        assert service.http.post(f"/v1/jobs/{job['id']}/cancel").json()["status"] == "cancelled"
    done = service.run(jobs.tiny("mhar"))
    assert [service.job(job)["status"] for job in (first, second)] == ["cancelled"] * 2
    assert service.job(second)["attempts"] == 0
    assert service.http.post(f"/v1/jobs/{done.job['id']}/cancel").json() == done.job


def test_a_timeout_fails_the_job_and_frees_the_worker(service):
    error = service.failure(jobs.endless(timeout_seconds=0.5))
    assert error["code"] == "timeout"
    assert "timeout_seconds" in error["detail"]
    jobs.check(service.run(jobs.tiny("mhar")))


def test_delete_removes_a_job_with_its_data_even_while_it_runs(service):
    finished = service.run(jobs.tiny("mhar")).job
    for job in (running(service, jobs.endless()), finished):
        folder = service.folder / "data/storage/jobs" / job["id"]
        assert folder.exists()
        assert service.http.delete(f"/v1/jobs/{job['id']}").status_code == 204
        assert service.http.get(f"/v1/jobs/{job['id']}").status_code == 404
        assert job["id"] not in service.http.get("/v1/jobs").text
        service.run(jobs.tiny("mhar"))
        assert not folder.exists()


def test_concurrent_repeats_of_an_idempotency_key_make_one_job(service):
    key = str(uuid.uuid4())
    request = jobs.tiny("pns", seed=None) | {"label": key}

    def post(body):
        return service.http.post("/v1/jobs", content=body, headers={"Idempotency-Key": key})

    bodies = [json.dumps(request, indent=n, sort_keys=n % 2) for n in range(12)]
    with ThreadPoolExecutor(12) as pool:
        assert len({answer.json()["id"] for answer in pool.map(post, bodies)}) == 1
    assert len(service.http.get("/v1/jobs", params={"label": key}).json()["items"]) == 1
    other = post(json.dumps(request | {"seed": 5}))
    assert (other.status_code, other.json()["code"]) == (422, "idempotency_mismatch")


def test_events_report_progress_until_the_end(service):
    job, text = service.submit(jobs.endless()), ""
    with service.http.stream("GET", f"/v1/jobs/{job['id']}/events") as answer:
        assert answer.headers["content-type"].startswith("text/event-stream")
        for piece in answer.iter_text():
            text += piece
            if re.search(r'"sampling","fraction":(?!0\.0})', text):
                service.http.post(f"/v1/jobs/{job['id']}/cancel")
    events = [block.split("\ndata: ") for block in text.split("\n\n") if "data: " in block]
    assert [name for name, _ in events] == ["event: progress"] * (len(events) - 1) + ["event: end"]
    seen = [json.loads(data) for _, data in events]
    assert any(0 < one["progress"]["fraction"] < 1 for one in seen)
    assert seen[-1] == service.job(job)


def test_metrics_count_what_jobs_did(service):
    def read():
        families = text_string_to_metric_families(service.http.get("/metrics").text)
        return {(s.name, *s.labels.values()): s.value for one in families for s in one.samples}

    before = read()
    service.run(jobs.tiny("multiway"))
    after = read()
    for name in [
        ("manywalks_jobs_submitted_total", "multiway"),
        ("manywalks_jobs_ended_total", "", "multiway", "succeeded"),
        ("manywalks_job_wait_seconds_count", "multiway"),
        ("manywalks_job_duration_seconds_bucket", "multiway", "+Inf"),
    ]:
        assert after[name] == before.get(name, 0) + 1
    assert after["manywalks_queue_depth", "cpu"] == 0
    assert sum(value for name, value in after.items() if name[0] == "manywalks_workers") == 1


def test_the_log_is_json_and_names_the_job(service):
    job = service.run(jobs.tiny("pns")).job

    def events():
        lines = [line for line in service.output().splitlines() if job["id"] in line]
        return {json.loads(line)["event"] for line in lines}

    eventually(lambda: events() == {"job accepted", "task started", "job ended"})
