import json
from typing import Annotated

from fastapi import APIRouter, Header, Query, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import StreamingResponse
from redis import RedisError

from app import jobs
from app.access import Owner
from app.bodies import pieces
from app.problems import declared
from app.routes.shared import ALWAYS, JobId, TheBroker, TheEndings, WaitSeconds
from app.submission import BODY_SETTING, submit
from schemas.jobs import Job, JobPage, Kind, Status
from schemas.requests import JobRequest
from workers.broker import keys, lifecycle

router = APIRouter(prefix="/v1/jobs", tags=["jobs"], responses=ALWAYS)

# Without a type: some tools apply this schema to the whole text, and others to each event.
EVENT = {"description": "Events named `progress` or `end`, whose data is the job as JSON."}
IdempotencyKey = Annotated[
    str | None,
    Header(
        alias="Idempotency-Key",
        min_length=1,
        max_length=256,
        description="Makes a retry safe: the same key and request give the same job.",
        examples=["run-42"],
    ),
]
Cursor = Annotated[
    str | None,
    Query(pattern=r"^job_[0-9a-f]{32}$", description="The `next_cursor` of the page before."),
]


@router.post(
    "",
    status_code=202,
    response_description="The job, which has not ended yet.",
    responses={200: {"model": Job, "description": "The job, which ended within the wait."}}
    | declared("malformed_json", "conflict", ("limit_exceeded", 413), "queue_full", "storage_full"),
)
async def submit_job(
    request: Request,
    response: Response,
    broker: TheBroker,
    endings: TheEndings,
    owner: Owner,
    wait: WaitSeconds,
    key: IdempotencyKey = None,
) -> Job:
    """Validates a request and puts it in a queue."""
    body = [piece async for piece in pieces(request, broker.settings.max_body_bytes, BODY_SETTING)]
    record = await run_in_threadpool(submit, broker, owner, body, key)
    body.clear()
    try:
        job = await jobs.wait(broker, endings, owner, record.id, wait, new=True)
    except RedisError:
        job = record.public()  # it was accepted, and an error would invite a duplicate
    response.status_code = 200 if wait and job.finished_at else 202
    response.headers["Location"] = f"/v1/jobs/{job.id}"
    return job


@router.get("")
def list_jobs(
    broker: TheBroker,
    owner: Owner,
    status: Annotated[Status | None, Query(description="Only jobs with this status.")] = None,
    kind: Annotated[Kind | None, Query(description="Only jobs of this kind.")] = None,
    label: Annotated[str | None, Query(description="Only jobs with exactly this label.")] = None,
    limit: Annotated[int, Query(ge=1, le=1000, description="The most jobs on a page.")] = 50,
    cursor: Cursor = None,
) -> JobPage:
    """Your jobs, newest first."""
    records, following = broker.jobs.page(keys.index(owner, status, kind, label), cursor, limit)
    return JobPage(items=jobs.shown(broker, records), next_cursor=following)


@router.get("/{id}", responses=declared("not_found", "newer_format"))
async def get_job(
    id: JobId, broker: TheBroker, endings: TheEndings, owner: Owner, wait: WaitSeconds
) -> Job:
    """A job's status and progress."""
    return await jobs.wait(broker, endings, owner, id, wait)


@router.get(
    "/{id}/request", response_model=JobRequest, responses=declared("not_found", "newer_format")
)
def get_request(id: JobId, broker: TheBroker, owner: Owner) -> Response:
    """The request as it was sent, to change and send again."""
    body = broker.storage.get(keys.stored_request(jobs.find(broker, owner, id).id))
    return Response(body.decode(json.detect_encoding(body)), media_type="application/json")


@router.get(
    "/{id}/events",
    response_class=StreamingResponse,
    responses={200: {"content": {"text/event-stream": {"schema": EVENT}}}}
    | declared("not_found", "newer_format"),
)
def follow_job(id: JobId, broker: TheBroker, endings: TheEndings, owner: Owner) -> Response:
    """Server-sent events: `progress` at each change, then `end`. The data of each is the job."""
    jobs.find(broker, owner, id)
    return StreamingResponse(
        jobs.events(broker, endings, owner, id),
        headers={"Cache-Control": "no-store", "X-Accel-Buffering": "no"},
        media_type="text/event-stream",
    )


@router.post("/{id}/cancel", responses=declared("not_found", "newer_format"))
def cancel_job(id: JobId, broker: TheBroker, owner: Owner) -> Job:
    """Stops a job. One that has already ended stays as it is."""
    record = jobs.find(broker, owner, id)
    return (
        broker.jobs.change(id, lambda job, _: lifecycle.end(job, "cancelled")) or record
    ).public()


@router.delete("/{id}", status_code=204, responses=declared("not_found", "newer_format"))
def delete_job(id: JobId, broker: TheBroker, owner: Owner) -> None:
    """Removes a job and its data, and stops it first if need be."""
    cancel_job(id, broker, owner)
    broker.jobs.delete(id)
    broker.storage.remove(keys.stored_job(id))
