"""The example answers."""

import hashlib
import json
from pathlib import Path
from typing import Any

from app.openapi.requests import FILE_ID, UPLOAD
from schemas.errors import ErrorCode, Fault, Refusal
from schemas.faults import invalid_request

RESULTS_FILE = Path(__file__).with_name("results.json")
JOB_ID = "job_0659f3a1c2d4e85b7a90c3e1f2a4b6d8"

_QUEUED = {
    "id": JOB_ID,
    "kind": "mhar",
    "label": "first try",
    "status": "queued",
    "progress": {"phase": "queued", "fraction": 0},
    "seed": 1,
    "attempts": 0,
    "converged": None,
    "error": None,
    "created_at": "2026-03-02T09:30:00Z",
    "started_at": None,
    "finished_at": None,
    "expires_at": None,
}
_RUNNING = _QUEUED | {
    "status": "running",
    "progress": {"phase": "sampling", "fraction": 0.4},
    "attempts": 1,
    "started_at": "2026-03-02T09:30:01Z",
}
_ENDED = _RUNNING | {"finished_at": "2026-03-02T09:30:03Z", "expires_at": "2026-03-09T09:30:03Z"}
_SUCCEEDED = _ENDED | {
    "status": "succeeded",
    "converged": True,
    "progress": {"phase": "done", "fraction": 1},
}
_FILE = {
    "id": FILE_ID,
    "name": "triangle.ine",
    "size": len(UPLOAD),
    "sha256": hashlib.sha256(UPLOAD.encode()).hexdigest(),
    "created_at": "2026-03-02T09:29:58Z",
    "expires_at": "2026-03-09T09:29:58Z",
}
_PLOT = {
    "type": "histogram",
    "group": "Marginals",
    "title": "x",
    "x_label": "x",
    "y_label": "density",
    "series": [{"name": "x", "x": [0, 0.25, 0.5, 0.75, 1], "y": [1.75, 1.25, 0.75, 0.25]}],
}
_SHIFT = {
    "name": "x",
    "shift": 2.45,
    "standard_error": 0.1,
    "first_mean": 0,
    "second_mean": 0.5,
    "first_sd": 0,
    "second_sd": 0.289,
}
_COMPARISON = {"items": [_SHIFT], "only_first": [], "only_second": ["y"], "converged": True}
_REQUEST = {"kind": "mhar", "problem": {"type": "polytope", "bounds": [[0, 1], [0, 1]]}}
_WORKER = {
    "name": "node-1:4211",
    "device": "cpu",
    "queue": "cpu",
    "threads": 8,
    "state": "idle",
    "last_seen_at": "2026-03-02T09:30:02Z",
}
_QUEUES = [
    {"name": "cpu", "waiting": 0, "workers": 1},
    {"name": "cuda", "waiting": 0, "workers": 0},
]
_EVENTS = (
    f"event: progress\ndata: {json.dumps(_RUNNING)}\n\n"
    f"event: end\ndata: {json.dumps(_SUCCEEDED)}\n\n"
)

# By operation and status: what the answer is, and an example if it has a body.
ANSWERS: dict[tuple[str, int], tuple[str, Any]] = {
    ("upload_file", 201): ("The file, now stored.", _FILE),
    ("get_file", 200): ("What is known of the file.", _FILE),
    ("delete_file", 204): ("The file is gone.", None),
    ("submit_job", 200): ("The job, which ended within the wait.", _SUCCEEDED),
    ("submit_job", 202): ("The job, which may not have ended yet.", _QUEUED),
    ("list_jobs", 200): ("A page of jobs.", {"items": [_SUCCEEDED], "next_cursor": None}),
    ("get_job", 200): ("The job as it is now.", _RUNNING),
    ("follow_job", 200): ("Events, until the job ends.", _EVENTS),
    ("cancel_job", 200): ("The job, which has now ended.", _ENDED | {"status": "cancelled"}),
    ("delete_job", 204): ("The job and its data are gone.", None),
    ("get_result", 200): ("The summary; `kind` tells which of the three it is.", None),
    ("get_plots", 200): ("The charts.", {"items": [_PLOT]}),
    ("get_request", 200): ("The request.", _REQUEST),
    ("compare_jobs", 200): ("The shifts.", _COMPARISON),
    ("get_histograms", 200): ("A chart for each name, in their order.", {"items": [_PLOT]}),
    ("get_array", 200): ("The array, in the format asked for.", "x,y\n0.125,0.5\n0.625,0.25\n"),
    ("get_array", 206): ("The bytes of the npy file that `Range` asked for.", "NUMPY"),
    ("list_workers", 200): ("The workers and queues.", {"items": [_WORKER], "queues": _QUEUES}),
    ("check_health", 200): ("The process is alive.", {"status": "ok"}),
    ("check_readiness", 200): ("A job would start now.", {"status": "ok"}),
    ("get_metrics", 200): ("Prometheus's text format.", 'manywalks_queue_depth{queue="cpu"} 0\n'),
}

NOTICE = {"code": "few_draws", "detail": "Too few draws to judge mixing. Ask for more."}

PARAMETERS = {
    "status": "succeeded",
    "kind": "mhar",
    "label": "first try",
    "limit": 50,
    "cursor": JOB_ID,
    "format": "csv",
    "index": False,
}

_DETAILS: dict[ErrorCode, str] = {
    "malformed_json": "The body is not valid JSON: trailing comma at line 1 column 17.",
    "unauthorized": "Send an API key as `Authorization: Bearer KEY`.",
    "forbidden": "The service does not answer to 'a.example'; add it to MANYWALKS_ALLOWED_HOSTS.",
    "not_found": "There is no such job. It may have expired or been deleted.",
    "conflict": "The job has no result: its status is running.",
    "range_not_satisfiable": "The array's file has 32128 bytes.",
    "limit_exceeded": "The body is over the 64,000,000 bytes that MANYWALKS_MAX_BODY_BYTES allows.",
    "queue_full": "10,000 jobs are waiting, the most that MANYWALKS_MAX_QUEUED_JOBS allows.",
    "unavailable": "Redis does not answer. Try again in a moment.",
}


def problem(code: ErrorCode, status: int, title: str) -> dict[str, Any]:
    if code == "invalid_request":
        fault = Fault(pointer="/options/sample", detail="unknown field; did you mean 'samples'?")
        return invalid_request([fault]).problem().model_dump()
    return Refusal(code, _DETAILS.get(code, title), status).problem().model_dump()


def results() -> dict[str, Any]:
    """Real results, by the name of their request."""
    recorded: dict[str, Any] = json.loads(RESULTS_FILE.read_bytes())
    return recorded
