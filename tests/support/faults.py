"""What the fault tests and the fault benchmark share."""

import contextlib
import random
import threading
import time
from collections import Counter
from functools import partial

import httpx
import psutil

from tests.support import jobs
from tests.support.service import PATIENCE_SECONDS, eventually

QUICK = {"threads": 1, "warm_up": False, "lease_seconds": 3, "checkpoint_seconds": 0.1}

# A word from the command line of each part of `manywalks serve`.
PARTS = {
    "worker": "app.cli.main worker",
    "compute": "workers.runtime.compute",
    "api": "app.cli.main api",
    "redis": "unixsocket",
}


def part(service, name):
    return eventually(lambda: service.descendants(PARTS[name]))[0]


def under_way(api, job, fraction=0):
    """Waits until the job is sampling, and is further than `fraction`."""

    def reached():
        seen = api.job(job)
        assert not seen["finished_at"], seen
        progress = seen["progress"]
        return progress["phase"] == "sampling" and progress["fraction"] > fraction and seen

    return eventually(reached, PATIENCE_SECONDS)


def insist(call):
    """Repeats a call through lost connections and 503s, as a careful client does."""

    def answered():
        with contextlib.suppress(httpx.TransportError):
            return (answer := call()).status_code != 503 and answer

    return eventually(answered, every=0.1)


def storm(service, count, seconds_between_kills, effort=0.5, seed=0):
    """Submits mixed jobs while killing parts of the service. Returns the jobs and the kills.

    It goes on past `count` jobs until every part has been killed. Every tenth is `lasting(effort)`.
    """
    rng, kills, calm = random.Random(seed), Counter(), threading.Event()

    def kill():
        victims = []
        while not calm.wait(seconds_between_kills * rng.uniform(0.5, 1.5)):
            victims = victims or rng.sample(list(PARTS), len(PARTS))
            name = victims.pop()
            with contextlib.suppress(psutil.Error, IndexError):
                rng.choice(service.descendants(PARTS[name])).kill()
                kills[name] += 1
            # Or on a slow machine the API would never be up for long enough to take a job.
            insist(lambda: service.http.get("/v1/workers"))

    def submit(number):
        kind = ["mhar", "multiway", "pns"][number % 3]
        request = jobs.lasting(effort, number) if number % 10 == 9 else jobs.tiny(kind, number)
        request["shards"] = 2 if number % 20 == 9 else 1
        post = {"json": request, "headers": {"Idempotency-Key": f"storm-{number}"}}
        answer = insist(lambda: service.http.post("/v1/jobs", **post))
        assert answer.status_code == 202, answer.text
        return answer.json()

    def ended(job):
        path, headers = f"/v1/jobs/{job['id']}", {"Prefer": "wait=5"}
        seen = insist(lambda: service.http.get(path, headers=headers)).json()
        return seen["finished_at"] and seen

    killer = threading.Thread(target=kill)
    killer.start()
    try:
        accepted = []
        while len(accepted) < count or (len(kills) < len(PARTS) and killer.is_alive()):
            accepted.append(submit(len(accepted)))
            time.sleep(max(0.2, 6 * seconds_between_kills / count))
    finally:
        calm.set()
        killer.join()
    eventually(service.ready)
    return [eventually(partial(ended, job), PATIENCE_SECONDS) for job in accepted], kills


def check_ended_once(service, ended):
    """Every job is there once, kept the end first seen, and has a whole and right result."""
    listed = service.http.get("/v1/jobs", params={"limit": 1000}).json()["items"]
    assert listed[::-1] == ended
    for job in ended:
        jobs.check(service.done(job))
    lines = service.http.get("/metrics").text.splitlines()
    ends = [float(line.split()[-1]) for line in lines if line.startswith("manywalks_jobs_ended")]
    assert sum(ends) == len(ended)
