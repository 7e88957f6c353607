"""Writes the data folder that a release leaves behind when it is killed in the midst of its work.

Run it in a checkout of that release:  PYTHONPATH=. python -P PATH/write_folder.py version1.tar.xz
The archive holds `data/`, and `jobs.json` with what the release itself said of each job.
"""

import hashlib
import json
import signal
import sys
import tarfile
import tempfile
from pathlib import Path

from redis import Redis

from tests.support.service import Service, Worker, eventually

KINDS = ("mhar", "multiway", "pns")
SETTINGS = {"retention_seconds": 3e9, "lease_seconds": 200, "threads": 1, "warm_up": False}
MATRIX = b"0,0.5\n0.25,0\n"


def request(kind, matrix, effort):
    """An effort of 1,000 takes about a second."""
    if kind == "mhar":
        problem = {"type": "polytope", "bounds": [[0, 1]] * 3}
        options = {"samples": 960, "chains": 96, "walk": "hit_and_run", "burn_in": 100}
        options["thinning"] = 200 * effort
    elif kind == "multiway":
        problem = {"type": "fixed_point", "H": matrix, "b": [1, 1.5]}
        problem["target"] = {"type": "components", "indices": [0]}
        options = {"method": "forward", "ways": 1, "walks": 20_000 * effort}
    else:
        problem = {"type": "qubo", "Q": [[1, 0], [0, -1]]}
        options = {"algorithm": "rejection_free", "chains": 6, "samples": 600, "burn_in": 50}
        options |= {"steps": 4000 * effort, "tempering": False}
    return {"kind": kind, "problem": problem, "options": options, "seed": 1}


def write(folder):
    with Service(folder, workers=0, **SETTINGS) as service:
        socket = folder / "data/redis/socket"
        redis, matrix, jobs = (
            Redis(unix_socket_path=str(socket)),
            service.upload(MATRIX, "H.csv"),
            [],
        )

        def worker():
            places = {"redis_url": f"unix://{socket}", "data_dir": folder / "data"}
            return Worker(folder / "worker.log", checkpoint_seconds=0.01, **places, **SETTINGS)

        def submit(state, asked):
            job = service.submit(asked | {"label": f"{state} {asked['kind']}"})
            jobs.append({"state": state, "id": job["id"], "request": asked})
            return job

        def interrupt(job, name):
            """Kills a worker once this task has saved a checkpoint."""

            def saved():
                task = json.loads(redis.get(f"manywalks:job:{job['id']}"))["tasks"].get(name)
                assert not task or task["state"] != "done"
                return task and task["checkpoint"]

            running = worker()
            eventually(saved, 300, every=0.005)
            running.process.send_signal(signal.SIGSTOP)
            running.kill()

        with worker():
            for kind in KINDS:
                done = service.done(submit("succeeded", request(kind, matrix, 1)))
                names = [array["name"] for array in done.result["arrays"]]
                hashes = {name: hashlib.sha256(done.download(name)).hexdigest() for name in names}
                jobs[-1] |= {"job": done.job, "result": done.result, "sha256": hashes}
            empty = {"type": "polytope", "A_ub": [[1]], "b_ub": [-1], "bounds": [0, 1]}
            failed = service.ended(submit("failed", {"kind": "mhar", "problem": empty}))
            jobs[-1]["job"] = failed
        job = submit("cancelled", request("pns", matrix, 1))
        jobs[-1]["job"] = service.http.post(f"/v1/jobs/{job['id']}/cancel").json()
        for kind in KINDS:
            interrupt(submit("running", request(kind, matrix, 1000)), "main")
        for kind in KINDS:
            # One shard is done and one is running. The last job has a third, which waits.
            shards = 3 if kind == KINDS[-1] else 2
            interrupt(submit("sharded", request(kind, matrix, 2000) | {"shards": shards}), "1")
        for kind in KINDS:
            submit("queued", request(kind, matrix, 1))
        for entry in jobs:
            record = json.loads(redis.get(f"manywalks:job:{entry['id']}"))
            entry["tasks"] = {name: task["state"] for name, task in record["tasks"].items()}
        file = service.http.get(f"/v1/files/{matrix['file']}").json()
    (folder / "jobs.json").write_text(json.dumps({"jobs": jobs, "file": file}))


def anonymous(member):
    kept = not member.name.endswith((".log", "socket"))
    return member.replace(uid=0, gid=0, uname="", gname="", deep=False) if kept else None


def archive(write, target):
    with tempfile.TemporaryDirectory() as scratch:
        write(Path(scratch))
        with tarfile.open(target, "w:xz") as packed:
            for name in ("data", "jobs.json"):
                packed.add(Path(scratch, name), name, filter=anonymous)


if __name__ == "__main__":
    archive(write, Path(sys.argv[1]))
