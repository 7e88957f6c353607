"""An API and one-thread workers that share nothing but Redis and an S3 server, on loopback."""

import contextlib
import json
import sys
from contextlib import ExitStack
from pathlib import Path

import httpx

from tests.support.service import (
    MANYWALKS,
    Process,
    RedisServer,
    Service,
    environment,
    eventually,
    free_port,
)

BUCKET = "manywalks"
# With credentials at hand, no S3 client goes looking for a cloud's metadata service.
CREDENTIALS = {
    "AWS_ACCESS_KEY_ID": "testing",
    "AWS_SECRET_ACCESS_KEY": "testing",
    "AWS_REGION": "us-east-1",
    "AWS_EC2_METADATA_DISABLED": "true",
}
WITH_CREDENTIALS = ["env", *(f"{name}={text}" for name, text in CREDENTIALS.items())]


class S3Server(Process):
    def __init__(self, folder):
        port = free_port()
        self.url = f"http://127.0.0.1:{port}"
        command = [sys.executable, "-m", "moto.server", "-H", "127.0.0.1", "-p", str(port)]
        super().__init__([*WITH_CREDENTIALS, *command], Path(folder) / "s3.log")

    def create_bucket(self):
        def created():
            with contextlib.suppress(httpx.TransportError):
                return httpx.put(f"{self.url}/{BUCKET}", trust_env=False, timeout=30).is_success
            return False

        eventually(created, every=0.1)


class Cluster(ExitStack):
    """Keywords are settings for all. Each process has a folder of its own for `data_dir`."""

    def __init__(self, folder, workers=2, **settings):
        super().__init__()
        self.folder = Path(folder)
        with ExitStack() as stack:
            self.s3 = stack.enter_context(S3Server(folder))
            self.redis = stack.enter_context(RedisServer(folder))
            shared = settings | {
                "redis_url": self.redis.url,
                "storage_url": f"s3://{BUCKET}/jobs",
                "s3_endpoint": self.s3.url,
            }
            self.workers = [
                stack.enter_context(self._worker(f"worker-{number}", shared))
                for number in range(workers)
            ]
            command = [*WITH_CREDENTIALS, *MANYWALKS]
            self.api = stack.enter_context(Service(folder, role="api", command=command, **shared))
            self.s3.create_bucket()
            self.await_workers()
            self.enter_context(stack.pop_all())

    def _worker(self, name, settings):
        own = environment(data_dir=self.folder / name, threads=1, device="cpu", **settings)
        return Process([*MANYWALKS, "worker"], self.folder / f"{name}.log", own | CREDENTIALS)

    def await_workers(self):
        """Also starts again any that has been killed."""
        for worker in self.workers:
            if worker.process.poll() is not None:
                worker.start()
        for worker in self.workers:
            worker.await_output("worker ready")

    def tasks(self, job):
        """For each worker, the tasks of this job that it has started, in order."""
        return [
            [
                json.loads(line)["task"]
                for line in worker.output().split("\n")[:-1]
                if "task started" in line and job["id"] in line
            ]
            for worker in self.workers
        ]
