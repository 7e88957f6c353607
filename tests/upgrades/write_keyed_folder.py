"""Writes the data folder of a release that has an API key, with jobs that were made to be repeated.

Run it as `write_folder.py` is, but with this folder on PYTHONPATH too, and give it `keyed1.tar.xz`.
"""

import json
import sys
from pathlib import Path

from write_folder import MATRIX, SETTINGS, archive, request

from tests.support.service import Service

QUEUED = 5


def write(folder):
    with Service(folder, api_keys="old", **SETTINGS) as service:
        deleted, kept = service.upload(MATRIX, "H.csv"), service.upload(MATRIX, "H.csv")
        asked = request("multiway", deleted, 1)
        answer = service.http.post("/v1/jobs", json=asked, headers={"Idempotency-Key": "k"})
        job = service.done(answer.json()).job
        service.http.delete(f"/v1/files/{deleted['file']}").raise_for_status()
    with Service(folder, workers=0, api_keys="old", **SETTINGS) as service:
        queued = [service.submit(request("multiway", kept, 1)) for _ in range(QUEUED)]
    facts = {"request": asked, "job": job, "file": kept, "queued": queued}
    (folder / "jobs.json").write_text(json.dumps(facts))


if __name__ == "__main__":
    archive(write, Path(sys.argv[1]))
