"""This release, started on the data folder of an earlier one. `write_folder.py` makes those."""

import hashlib
import json
import tarfile
from pathlib import Path

import pytest

from tests.support import jobs
from tests.support.service import Service

KINDS = ["mhar", "multiway", "pns"]
ARCHIVES = sorted(Path(__file__).parent.glob("version*.tar.xz"))


@pytest.fixture(scope="module", params=ARCHIVES, ids=lambda path: path.name.partition(".")[0])
def upgraded(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("upgraded")
    with tarfile.open(request.param) as archive:
        archive.extractall(folder, filter="data")
    # The kill costs each running job one attempt. Were the restart another, the job would fail.
    with Service(folder, max_attempts=2, lease_seconds=3) as service:
        service.before = json.loads((folder / "jobs.json").read_text())
        yield service


def earlier(service, state, kind):
    entries = service.before["jobs"]
    (entry,) = [one for one in entries if (one["state"], one["request"]["kind"]) == (state, kind)]
    return entry


@pytest.mark.parametrize("kind", KINDS)
def test_a_result_opens_whole(upgraded, kind):
    entry = earlier(upgraded, "succeeded", kind)
    done = upgraded.done(upgraded.job(entry))
    assert entry["job"].items() <= done.job.items()
    assert done.result == entry["result"]
    for name, digest in entry["sha256"].items():
        assert hashlib.sha256(done.download(name)).hexdigest() == digest
        assert done.download(name, format="csv")
    assert upgraded.http.get(f"/v1/jobs/{entry['id']}/plots").status_code == 200


def test_other_ended_jobs_and_files_are_as_they_were(upgraded):
    for entry in (earlier(upgraded, "failed", "mhar"), earlier(upgraded, "cancelled", "pns")):
        assert entry["job"].items() <= upgraded.job(entry).items()
    file = upgraded.before["file"]
    assert upgraded.http.get(f"/v1/files/{file['id']}").json() == file


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("state", ["queued", "running", "sharded"])
def test_an_unfinished_job_ends_with_the_right_answer(upgraded, state, kind):
    entry = earlier(upgraded, state, kind)
    assert entry["tasks"]["1" if state == "sharded" else "main"] == state.replace(
        "sharded", "running"
    )
    done = upgraded.done(upgraded.job(entry))
    jobs.check(done)
    assert done.result["shards"] == entry["request"].get("shards", 1)
    if state == "queued":
        assert done.job["attempts"] == 1
