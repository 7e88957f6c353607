"""From the body of `POST /v1/jobs` to a job in its queue."""

import logging
import secrets
import subprocess
import threading
from typing import cast

from app.bodies import GZIP_MAGIC, DamagedGzip, Unzipper
from app.outline import Answer, Outline, outline
from schemas.base import MAX_SEED
from schemas.errors import ErrorCode, Fault, Refusal, invalid_at
from schemas.jobs import QueueName, StoredFile
from workers.broker import keys
from workers.broker.broker import Broker
from workers.broker.jobs import mismatch
from workers.broker.processes import python_module
from workers.broker.records import JobRecord, new_job_id
from workers.broker.routing import choose_queue

log = logging.getLogger(__name__)

BODY_SETTING = "MANYWALKS_MAX_BODY_BYTES"
IN_PROCESS_BYTES = 2**20  # about 20 ms of validation; more goes to another process
_validators = threading.Semaphore(2)  # each may take ten times its body in memory


def submit(broker: Broker, owner: str, pieces: list[bytes], key: str | None) -> JobRecord:
    body = _unzipped(b"".join(pieces), broker.settings.max_body_bytes)
    request = _validate(body, with_digest=key is not None)
    idempotency_key = keys.idempotency(owner, key) if key is not None else None
    if earlier := broker.jobs.with_key(idempotency_key):
        if not _repeats(broker, request, earlier):
            raise mismatch(earlier)
        return earlier
    files = _files(broker, owner, request)
    _check_limits(broker, request)
    settings = broker.settings
    record = JobRecord(
        id=new_job_id(),
        owner=owner,
        kind=request.kind,
        label=request.label,
        seed=secrets.randbelow(MAX_SEED) if request.seed is None else request.seed,
        timeout_seconds=request.timeout_seconds
        or min(settings.default_timeout_seconds, settings.max_timeout_seconds),
        queue=_queue(broker, request),
        any_device=request.device == "auto",
        any_backend=request.backend == "auto",
        files={file.id: file.name for file in files},
        file_hashes={file.id: file.sha256 for file in files},
        idempotency_key=idempotency_key,
        request_digest=_digest(request, [file.sha256 for file in files]),
        request_bytes=len(body) if settings.max_stored_bytes_per_user else 0,
        result_bytes=request.least_result_bytes,
    )
    broker.reserve(keys.stored_job(record.id))
    try:
        broker.storage.put(keys.stored_request(record.id), body)
        created = broker.jobs.create(record)
    except (Refusal, OSError):  # not a Redis error, after which the job may exist after all
        broker.discard(keys.stored_job(record.id))
        raise
    if created.id == record.id:
        log.info("job accepted", extra={"job": record.id, "kind": record.kind})
    else:
        broker.discard(keys.stored_job(record.id))
    return created


def _digest(request: Outline, file_hashes: list[str]) -> str:
    """By contents, so that a script which is run again, and uploads again, finds its job."""
    return keys.digest(request.digest + "".join(file_hashes))


def _repeats(broker: Broker, request: Outline, earlier: JobRecord) -> bool:
    def contents(file_id: str) -> str:
        """The file's hash, or where that is lost, its id."""
        file = broker.files.get(earlier.owner, file_id)
        return file.sha256 if file else earlier.file_hashes.get(file_id, file_id)

    def digest(one: Outline) -> str:
        return _digest(one, [contents(file_id) for file_id in one.files.values()])

    if (given := digest(request)) == earlier.request_digest:
        return True
    # An earlier release kept no hashes, and may have had other defaults.
    first = broker.storage.get(keys.stored_request(earlier.id))
    return given == digest(_validate(first, with_digest=True))


def _unzipped(body: bytes, limit: int) -> bytes:
    if not body.startswith(GZIP_MAGIC):
        return body
    try:
        return b"".join(Unzipper(limit, BODY_SETTING).expand(body))
    except DamagedGzip as error:
        raise Refusal("malformed_json", f"The body is damaged gzip: {error}.") from None


def _validate(body: bytes, with_digest: bool) -> Outline:
    if len(body) <= IN_PROCESS_BYTES:
        return outline(body, with_digest)
    command = [*python_module("app.outline"), *(["--digest"] if with_digest else [])]
    with _validators:
        process = subprocess.run(command, input=body, stdout=subprocess.PIPE, check=False)
    if process.returncode != 0:
        detail = "The API has too little memory to check this body. Send large matrices as files."
        raise Refusal("limit_exceeded", detail, status=413)
    answer = Answer.model_validate_json(process.stdout)
    if problem := answer.problem:
        raise Refusal(cast(ErrorCode, problem.code), problem.detail, problem.status, problem.errors)
    assert answer.outline is not None
    return answer.outline


def _check_limits(broker: Broker, request: Outline) -> None:
    settings = broker.settings
    if (request.timeout_seconds or 0) > settings.max_timeout_seconds:
        pointer = "/timeout_seconds"
        detail = f"is over the {settings.max_timeout_seconds:g} of MANYWALKS_MAX_TIMEOUT_SECONDS"
    elif request.least_result_bytes > settings.max_result_bytes:
        pointer = "/options"
        detail = (
            f"the result would take at least {request.least_result_bytes:,} bytes, but "
            f"MANYWALKS_MAX_RESULT_BYTES allows {settings.max_result_bytes:,}"
        )
    else:
        return
    raise Refusal(
        "limit_exceeded",
        f"{pointer}: {detail}. Ask for less, or raise that setting.",
        faults=[Fault(pointer=pointer, detail=detail)],
    )


def _queue(broker: Broker, request: Outline) -> QueueName:
    if request.device != "auto":
        return cast(QueueName, request.device)
    return choose_queue(broker, request.backend)


def _files(broker: Broker, owner: str, request: Outline) -> list[StoredFile]:
    files = []
    for pointer, file_id in request.files.items():
        if not (file := broker.files.get(owner, file_id)):
            detail = f"there is no file {file_id}; it may have expired. POST it to /v1/files"
            raise invalid_at(f"{pointer}/file", detail)
        files.append(file)
    return files
