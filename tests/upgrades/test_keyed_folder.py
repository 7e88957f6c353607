"""A folder of a release without users, opened with users and quotas, and its key replaced."""

import json
import tarfile
from pathlib import Path

from tests.support import jobs
from tests.support.faults import QUICK
from tests.support.service import Api, Service, Worker
from tests.support.team import assert_room, bytes_below, started_between

QUOTA = 1_000_000


def test_what_a_key_had_is_its_users_counts_and_takes_turns(tmp_path):
    with tarfile.open(Path(__file__).with_name("keyed1.tar.xz")) as archive:
        archive.extractall(tmp_path, filter="data")
    before, data = json.loads((tmp_path / "jobs.json").read_text()), tmp_path / "data"
    with Service(tmp_path, workers=0, users="ada:old"):
        pass
    settings = {"users": "ada:new,bo:other", "max_stored_bytes_per_user": QUOTA}
    with Service(tmp_path, workers=0, **settings) as ada, (bo := Api(ada.url, "other")).http:
        listed = ada.http.get("/v1/jobs").json()["items"][::-1]
        assert [job["id"] for job in listed] == [
            j["id"] for j in (before["job"], *before["queued"])
        ]
        stored = [*data.glob("storage/jobs/*"), data / "storage/files"]
        assert_room(ada, QUOTA - sum(map(bytes_below, stored)))

        def repeat(request):
            return ada.http.post("/v1/jobs", json=request, headers={"Idempotency-Key": "k"}).json()

        assert repeat(before["request"])["id"] == before["job"]["id"]
        assert repeat(before["request"] | {"seed": 2})["code"] == "idempotency_mismatch"

        late = bo.submit(jobs.tiny("multiway"))
        places = {"redis_url": f"unix://{data}/redis/socket", "data_dir": data}
        with Worker(tmp_path / "worker.log", **places, **QUICK):
            for job in before["queued"]:
                jobs.check(ada.done(job))
            assert started_between(ada, bo.done(late).job) <= 1
