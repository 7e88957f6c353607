"""The name of everything that we keep in Redis and in storage."""

import hashlib

LEASES = "manywalks:leases"  # running tasks, by when their lease ends
JOB_EXPIRY = "manywalks:expiry:jobs"
FILE_EXPIRY = "manywalks:expiry:files"
TRASH = "manywalks:trash"  # storage keys, by when to remove them
WORKERS = "manywalks:workers"
METRICS = "manywalks:metrics"
ENDED = "manywalks:ended"  # a channel that carries the id of each job as it ends
EVERYONE = "*"


def digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="surrogatepass")).hexdigest()[:32]


def job(job_id: str) -> str:
    return f"manywalks:job:{job_id}"


def index(owner: str, status: str | None, kind: str | None = None, label: str | None = None) -> str:
    """The ids of the jobs that match these filters. Ids sort by age."""
    return f"manywalks:index:{owner}:{status or ''}:{kind or ''}:{digest(label) if label else ''}"


def movable(queue: str) -> str:
    """The jobs in a queue that have not started, and would take either device."""
    return f"manywalks:movable:{queue}"


def spillable(queue: str) -> str:
    """Those of the movable jobs that any idle worker may have."""
    return f"manywalks:spillable:{queue}"


def turns(queue: str) -> str:
    """The owners who use a queue, by when a task of theirs last started."""
    return f"manywalks:turns:{queue}"


def line(queue: str, owner: str) -> str:
    """An owner's tasks in a queue, in the order in which they should start."""
    return f"manywalks:line:{queue}:{owner}"


def usage(owner: str) -> str:
    """The bytes of each job and file of an owner, and their total."""
    return f"manywalks:usage:{owner}"


def holds(owner: str) -> str:
    """The room that is kept for each of an owner's uploads under way."""
    return f"manywalks:holds:{owner}"


def idempotency(owner: str, key: str) -> str:
    return f"manywalks:idempotency:{owner}:{digest(key)}"


def moved_idempotency(name: str, owner: str) -> str:
    """What `idempotency` gives for the same key and another owner."""
    return f"manywalks:idempotency:{owner}:{name.rpartition(':')[2]}"


def file(file_id: str) -> str:
    return f"manywalks:file:{file_id}"


def file_users(file_id: str) -> str:
    """The jobs that have not ended and need this file."""
    return f"manywalks:file-users:{file_id}"


def stored_file(file_id: str) -> str:
    return f"files/{file_id}"


def stored_job(job_id: str) -> str:
    return f"jobs/{job_id}/"


def stored_request(job_id: str) -> str:
    return f"jobs/{job_id}/request.json"


def stored_work(job_id: str) -> str:
    """Plans, checkpoints and unmerged draws: removed when the job ends."""
    return f"jobs/{job_id}/work/"


def stored_result(job_id: str, token: str) -> str:
    """Each attempt has its own folder, so one that lost its lease can overwrite nothing."""
    return f"jobs/{job_id}/result-{token}/"
