import gzip
import hashlib

from tests.support import jobs

MATRIX = b"%%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 0.5\n2 1 0.25\n"


def with_matrix(reference):
    request = jobs.tiny("multiway")
    request["problem"]["H"] = reference
    return request


def test_a_file_is_stored_described_and_deleted(service):
    name = '../../up\r\n"load".mtx'
    answer = service.http.post("/v1/files", params={"name": name}, content=iter([MATRIX] * 50_000))
    file = answer.json()
    assert (answer.status_code, file["name"], file["size"]) == (201, name, 50_000 * len(MATRIX))
    assert file["sha256"] == hashlib.sha256(MATRIX * 50_000).hexdigest()
    assert service.http.get(answer.headers["location"]).json() == file
    stored = service.folder / "data/storage/files" / file["id"]
    assert stored.read_bytes() == MATRIX * 50_000
    assert service.http.delete(answer.headers["location"]).status_code == 204
    assert service.http.get(answer.headers["location"]).status_code == 404
    assert not stored.exists()


def test_a_gzipped_file_gives_the_plain_one_s_answer(service):
    plain, zipped = (
        service.run(with_matrix(service.upload(content)))
        for content in (MATRIX, gzip.compress(MATRIX))
    )
    jobs.check(plain)
    assert zipped.result["estimate"] == plain.result["estimate"]


def test_a_missing_file_is_refused_at_submission(service):
    answer = service.http.post(
        "/v1/jobs", json=with_matrix({"type": "file", "file": "file_" + "0" * 32})
    )
    assert (answer.status_code, answer.json()["errors"][0]["pointer"]) == (422, "/problem/H/file")


def test_a_damaged_file_fails_its_job_by_name_and_line(service):
    error = service.failure(with_matrix(service.upload(MATRIX.replace(b"0.25", b"x"), "mine.mtx")))
    assert error["code"] == "unreadable_file"
    assert "mine.mtx" in error["detail"]
    assert "line 4" in error["detail"]


def test_a_file_cannot_be_deleted_under_a_waiting_job(service):
    reference = service.upload(MATRIX)
    blocker, job = service.submit(jobs.endless()), service.submit(with_matrix(reference))
    answer = service.http.delete(f"/v1/files/{reference['file']}")
    service.http.post(f"/v1/jobs/{blocker['id']}/cancel")
    assert answer.status_code == 409
    assert job["id"] in answer.json()["detail"]
    jobs.check(service.done(job))
    assert service.http.delete(f"/v1/files/{reference['file']}").status_code == 204


def test_a_form_or_an_empty_body_is_not_taken_for_a_file(service):
    form = service.http.post("/v1/files", files={"file": ("a.mtx", MATRIX)})
    assert (form.status_code, service.http.post("/v1/files").status_code) == (422, 422)
    assert "--data-binary" in form.json()["detail"]


def test_an_idempotency_key_knows_a_file_by_its_contents(service):
    first, again, other = (
        service.http.post(
            "/v1/jobs",
            json=with_matrix(service.upload(content)),
            headers={"Idempotency-Key": "by contents"},
        ).json()
        for content in (MATRIX, MATRIX, MATRIX.replace(b"0.5", b"0.4"))
    )
    assert (again["id"], other["code"]) == (first["id"], "idempotency_mismatch")
