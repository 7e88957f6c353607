import re
import subprocess

import httpx
import pytest

from tests.support import jobs
from tests.support.service import MANYWALKS, Api, Service, environment

PARTNER = "https://partner.example"


@pytest.fixture(scope="module")
def keyed(tmp_path_factory):
    with Service(tmp_path_factory.mktemp("keyed"), 0, api_keys="key-of-a, key-of-b") as running:
        yield running


@pytest.fixture(scope="module")
def keyless(tmp_path_factory):
    folder = tmp_path_factory.mktemp("keyless")
    with Service(folder, 0, cors_origins=PARTNER, allowed_hosts="walks.example") as running:
        yield running


@pytest.mark.parametrize(
    "header", ["", "Bearer key-of", "Bearer", "Basic key-of-a", b"Bearer \xe9"]
)
def test_every_route_with_data_needs_a_key(keyed, header):
    paths = keyed.http.get("/openapi.json").json()["paths"]
    with httpx.Client(base_url=keyed.url, headers={"Authorization": header}) as stranger:
        for path in set(paths) - {"/healthz", "/readyz"}:
            for method in paths[path]:
                answer = stranger.request(method, re.sub(r"{\w+}", "x", path))
                assert (answer.status_code, answer.headers["www-authenticate"]) == (401, "Bearer")
        assert [stranger.get(path).status_code for path in ("/healthz", "/", "/docs")] == [200] * 3


def test_a_key_sees_only_its_own_jobs_and_files(keyed):
    file = keyed.upload(b"1,2\n3,4\n")
    post = {"json": jobs.tiny("pns"), "headers": {"Idempotency-Key": "same"}}
    job = keyed.http.post("/v1/jobs", **post).json()
    with Api(keyed.url, "key-of-b").http as other:
        assert other.get("/v1/jobs").json()["items"] == []
        for tail in ("", "/events", "/result", "/plots", "/arrays/samples"):
            assert other.get(f"/v1/jobs/{job['id']}{tail}").status_code == 404
        assert other.post(f"/v1/jobs/{job['id']}/cancel").status_code == 404
        assert other.delete(f"/v1/jobs/{job['id']}").status_code == 404
        for method in ("GET", "DELETE"):
            assert other.request(method, f"/v1/files/{file['file']}").status_code == 404
        assert other.post("/v1/jobs", json={"kind": "pns", "problem": file}).status_code == 422
        assert other.post("/v1/jobs", **post).json()["id"] != job["id"]
    assert keyed.job(job)["status"] == "queued"
    kept = [path.read_bytes() for path in keyed.folder.rglob("*") if path.is_file()]
    assert not any(b"key-of" in contents for contents in kept)


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Origin": "https://elsewhere.example"}, 403),
        ({"Origin": "null"}, 403),
        ({"Origin": "http://127.0.0.1:1"}, 403),
        ({"Host": "elsewhere.example", "Origin": "http://elsewhere.example"}, 403),
        ({"Host": "127.0.0.1.elsewhere.example"}, 403),
        ({"Host": "localhost:8", "Origin": "http://localhost:8"}, 202),
        ({"Host": "[::1]:8"}, 202),
        ({"Host": "walks.example"}, 202),
        ({"Origin": PARTNER}, 202),
    ],
)
def test_other_sites_cannot_drive_a_service_without_keys(keyless, headers, status):
    answer = keyless.http.post("/v1/jobs", json=jobs.tiny("pns"), headers=headers)
    assert answer.status_code == status
    allowed = answer.headers.get("access-control-allow-origin")
    assert allowed == (PARTNER if headers.get("Origin") == PARTNER else None)


@pytest.mark.parametrize("role", ["serve", "api"])
def test_without_keys_it_will_not_listen_beyond_loopback(tmp_path, role):
    env = environment(data_dir=tmp_path, redis_url=f"unix://{tmp_path}/none")
    command = [*MANYWALKS, role, "--host", "0.0.0.0", "--port", "0"]
    ended = subprocess.run(command, env=env, capture_output=True, text=True, timeout=60)
    assert ended.returncode == 1
    assert "MANYWALKS_API_KEYS" in ended.stderr
