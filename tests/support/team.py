"""What the tests and the benchmark of users, quotas and failover share."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from datetime import datetime
from functools import partial
from pathlib import Path

from redis import Redis

from tests.support import jobs
from tests.support.faults import insist
from tests.support.service import (
    PATIENCE_SECONDS,
    Process,
    RedisServer,
    eventually,
    free_port,
    redis_program,
)

NAME, PASSWORD = "walks", "se/same"
STORED = "MANYWALKS_MAX_STORED_BYTES_PER_USER"


class Sentinels(ExitStack):
    """A primary and its replica, which ask for a password, and the Sentinels that watch them."""

    def __init__(self, folder, count=3):
        super().__init__()
        options = ["--requirepass", PASSWORD, "--masterauth", PASSWORD]
        options += ["--repl-diskless-sync-delay", 0]
        with ExitStack() as stack:
            self.primary = stack.enter_context(RedisServer(Path(folder, "primary"), *options))
            options += ["--replicaof", "127.0.0.1", self.primary.port]
            self.replica = stack.enter_context(RedisServer(Path(folder, "replica"), *options))
            self.replica.await_output("sync: Finished with success")
            self.ports = []
            for _ in range(count):
                self.ports.append(port := free_port())
                watcher = stack.enter_context(self._sentinel(folder, port, count // 2 + 1))
                watcher.await_output(r"\+slave")
            for port in self.ports:
                eventually(partial(self._knows_all, port, count))
            self.enter_context(stack.pop_all())
        hosts = ",".join(f"127.0.0.1:{port}" for port in self.ports)
        self.url = f"redis+sentinel://:se%2Fsame@{hosts}/{NAME}/1"

    def _sentinel(self, folder, port, quorum):
        lines = [
            f"port {port}",
            "bind 127.0.0.1",
            f"sentinel monitor {NAME} 127.0.0.1 {self.primary.port} {quorum}",
            f"sentinel auth-pass {NAME} {PASSWORD}",
            f"sentinel down-after-milliseconds {NAME} 2000",
            f"sentinel failover-timeout {NAME} 5000",
        ]
        (config := Path(folder, f"sentinel-{port}.conf")).write_text("\n".join(lines))
        return Process([redis_program(), config, "--sentinel"], config.with_suffix(".log"))

    @staticmethod
    def _knows_all(port, count):
        with Redis("127.0.0.1", port) as sentinel:
            replicas = sentinel.sentinel_slaves(NAME)
            others = sentinel.sentinel_master(NAME)["num-other-sentinels"]
        return others == count - 1 and replicas[0].get("master-link-status") == "ok"

    def hand_over(self):
        """A planned failover: the old primary runs on, and does not know for some seconds."""
        with Redis("127.0.0.1", self.ports[0]) as sentinel:
            sentinel.execute_command("SENTINEL", "FAILOVER", NAME)

    def known_jobs(self):
        """The ids that the former replica holds, once it is the primary."""
        with Redis("127.0.0.1", self.replica.port, db=1, password=PASSWORD) as redis:
            eventually(lambda: redis.info("replication")["role"] == "master")
            return {key.decode().rpartition(":")[2] for key in redis.keys("manywalks:job:*")}


def through_failover(service, sentinels, count, fail):
    """Submits jobs and calls `fail` half way. Returns those accepted, and those kept as ended."""

    def submit(number):
        kind = ["mhar", "multiway", "pns"][number % 3]
        request = jobs.brief(number) if number % 10 == 8 else jobs.tiny(kind, number)
        post = {"json": request, "headers": {"Idempotency-Key": f"failover-{number}"}}
        answer = insist(lambda: service.http.post("/v1/jobs", **post))
        assert answer.status_code == 202, answer.text
        return answer.json()

    def all_ended():
        listed = insist(lambda: service.http.get("/v1/jobs", params={"limit": 1000})).json()
        ids = {job["id"] for job in listed["items"] if job["finished_at"]}
        return ids == sentinels.known_jobs() and listed["items"][::-1]

    accepted = [submit(number) for number in range(count // 2)]
    fail()
    accepted += [submit(number) for number in range(count // 2, count - 1)]
    sentinels.known_jobs()
    # The last goes on until the service has followed.
    accepted.append(eventually(lambda: (j := submit(count))["id"] in sentinels.known_jobs() and j))
    return accepted, eventually(all_ended, PATIENCE_SECONDS, every=0.5)


def moment(job, field):
    return datetime.fromisoformat(job[field])


def started_between(api, job):
    """How many of this user's jobs started while another's `job` waited."""
    theirs, cursor = [], {}
    while cursor is not None:
        page = api.http.get("/v1/jobs", params={"limit": 1000} | cursor).json()
        theirs += [moment(one, "started_at") for one in page["items"] if one["started_at"]]
        cursor = page["next_cursor"] and {"cursor": page["next_cursor"]}
    return sum(moment(job, "created_at") < time < moment(job, "started_at") for time in theirs)


def upload_at_once(apis, count, size, chunked=False):
    """The answers to uploads that are spread over these APIs."""

    def upload(number):
        content = iter([b"1" * (size // 2)] * 2) if chunked else b"1" * size
        return apis[number % len(apis)].http.post("/v1/files", content=content)

    with ThreadPoolExecutor(count) as pool:
        return list(pool.map(upload, range(count)))


def assert_room(api, size):
    """This user's quota has room for exactly so many more bytes."""
    refused = api.http.post("/v1/files", content=b"1" * (size + 1))
    assert (refused.status_code, refused.json()["code"]) == (413, "limit_exceeded")
    assert STORED in refused.json()["detail"]
    api.http.delete(f"/v1/files/{api.upload(b'1' * size)['file']}").raise_for_status()


def bytes_below(folder):
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file())
