"""Validates a request, and keeps of it only what admitting it needs.

Run as a module, it does so from standard input: pydantic holds the GIL while it works, so a large
body would stall every other client of the API if it were validated in a thread.
"""

import hashlib
import sys

from pydantic import BaseModel

from schemas.base import uploads
from schemas.errors import Problem, Refusal
from schemas.jobs import Kind
from schemas.requests import parse_request


class Outline(BaseModel):
    kind: Kind
    seed: int | None
    label: str | None
    timeout_seconds: float | None
    device: str
    backend: str
    files: dict[str, str]
    """The id at each JSON pointer."""
    least_result_bytes: int
    digest: str
    """The same for bodies that differ only in spacing, the order of their fields, or file ids."""


class Answer(BaseModel):
    outline: Outline | None = None
    problem: Problem | None = None


def outline(body: bytes, with_digest: bool) -> Outline:
    request = parse_request(body)
    canonical = request.model_dump_json(exclude_defaults=True) if with_digest else ""
    files = {pointer: upload.file for pointer, upload in uploads(request)}
    for file_id in files.values():
        canonical = canonical.replace(file_id, "")
    return Outline(
        kind=request.kind,
        seed=request.seed,
        label=request.label,
        timeout_seconds=request.timeout_seconds,
        device=request.device,
        backend=request.backend,
        files=files,
        least_result_bytes=request.least_result_bytes(),
        digest=hashlib.sha256(canonical.encode()).hexdigest(),
    )


if __name__ == "__main__":
    try:
        answer = Answer(outline=outline(sys.stdin.buffer.read(), "--digest" in sys.argv))
    except Refusal as refusal:
        answer = Answer(problem=refusal.problem())
    sys.stdout.buffer.write(answer.model_dump_json().encode())
