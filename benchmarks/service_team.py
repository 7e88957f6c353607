"""The service: users, quotas and failover"""

import statistics
import tempfile
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

from benchmarks.harness import figure, table
from tests.support import jobs
from tests.support.faults import check_ended_once, under_way
from tests.support.service import Api, RedisServer, Service, eventually
from tests.support.team import (
    Sentinels,
    bytes_below,
    moment,
    started_between,
    through_failover,
    upload_at_once,
)

JOBS, FLOOD, PROBES = 200, 1000, 10
UPLOADS, UPLOAD_BYTES, QUOTA = 40, 3_000_000, 32_000_000


def _failover(folder: str, planned: bool) -> list[object]:
    with (
        Sentinels(folder) as sentinels,
        Service(folder, workers=2, redis_url=sentinels.url, warm_up=False) as service,
    ):
        fail = sentinels.hand_over if planned else sentinels.primary.kill
        accepted, ended = through_failover(service, sentinels, JOBS, fail)
        check_ended_once(service, ended)
        assert "child died" not in service.output()
    times = [moment(job, "created_at") for job in accepted]
    return [
        "`SENTINEL FAILOVER`" if planned else "`kill -9` of the primary",
        len(accepted),
        len({job["id"] for job in accepted} - {job["id"] for job in ended}),
        len(ended),
        sum(job["attempts"] > 1 for job in ended),
        max((later - earlier).total_seconds() for earlier, later in pairwise(times)),
    ]


def _flood(folder: str) -> str:
    with Service(folder, users="ada:a,bo:b", warm_up=False) as ada, (bo := Api(ada.url, "b")).http:
        blocker = under_way(ada, ada.submit(jobs.endless()))
        with ThreadPoolExecutor(4) as pool:
            flood = list(pool.map(lambda n: ada.submit(jobs.brief(n)), range(FLOOD + 200)))
        ada.http.delete(f"/v1/jobs/{blocker['id']}").raise_for_status()

        def ended() -> list[dict[str, str]]:
            query = {"status": "succeeded", "limit": 1000}
            return list(ada.http.get("/v1/jobs", params=query).json()["items"])

        probes = []
        for _ in range(PROBES):
            count = len(ended())
            eventually(lambda count=count: len(ended()) > count, 300, every=0.1)
            probes.append(bo.run(jobs.tiny("mhar")).job)
        waiting = ada.http.get("/v1/workers").json()["queues"][0]["waiting"]
        passed = max(started_between(ada, probe) for probe in probes)
        runs = [
            (moment(j, "finished_at") - moment(j, "started_at")).total_seconds() for j in ended()
        ]
    waits = [(moment(j, "started_at") - moment(j, "created_at")).total_seconds() for j in probes]
    return (
        f"One user queued {len(flood):,} jobs for one worker; they took "
        f"{figure(statistics.median(runs))} s each, and at most {figure(max(runs))} s. While "
        f"{waiting:,} or more waited, another user sent {PROBES} jobs, one at a time. These "
        f"started after {figure(statistics.median(waits))} s, and at most {figure(max(waits))} s. "
        f"The most jobs of the flood that started while one of them waited was {passed}."
    )


def _quota(folder: str) -> str:
    with RedisServer(folder) as redis:
        shared = {"redis_url": redis.url, "users": "ada:a", "max_stored_bytes_per_user": QUOTA}
        with Service(folder, role="api", **shared) as a, Service(folder, role="api", **shared) as b:
            statuses = [one.status_code for one in upload_at_once([a, b], UPLOADS, UPLOAD_BYTES)]
            stored = bytes_below(a.folder / "data/storage")
    return (
        f"{UPLOADS} uploads of {UPLOAD_BYTES:,} bytes at once, through two API processes, against "
        f"a quota of {QUOTA:,}: {statuses.count(201)} were kept and {statuses.count(413)} refused, "
        f"which left {stored:,} bytes in the storage."
    )


def main() -> str:
    with tempfile.TemporaryDirectory() as folder:
        rows = [_failover(f"{folder}/{planned}", planned) for planned in (False, True)]
        paragraphs = [_flood(f"{folder}/flood"), _quota(f"{folder}/quota")]
    header = ["Half way", "Accepted", "Lost", "Ended once, and right", "Started twice", "Pause, s"]
    introduction = (
        "Mixed jobs on two workers, with a primary, a replica and three Sentinels that wait 2 s "
        "before they act. A job is lost if it was accepted but never reached the new primary. The "
        "pause is the longest time between two accepted jobs."
    )
    return "\n\n".join([introduction, table(header, rows), *paragraphs])
