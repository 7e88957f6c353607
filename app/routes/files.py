from typing import Annotated

from fastapi import APIRouter, Path, Query, Request, Response

from app.access import Owner
from app.problems import declared
from app.routes.shared import ALWAYS, BINARY, TheBroker
from app.uploads import receive_file
from schemas.base import MAX_NAME_LENGTH
from schemas.errors import Refusal
from schemas.jobs import StoredFile
from workers.broker import keys

router = APIRouter(prefix="/v1/files", tags=["files"], responses=ALWAYS)

FileId = Annotated[
    str, Path(description="The file's id.", examples=["file_7c1e5b0a9d3f4862b5a0c4d7e9f13268"])
]
FileName = Annotated[
    str,
    Query(
        min_length=1,
        max_length=MAX_NAME_LENGTH,
        description="The file's name. Its extension helps to tell the format.",
        examples=["triangle.ine"],
    ),
]


@router.post(
    "",
    status_code=201,
    responses=declared(("limit_exceeded", 413), "storage_full"),
    openapi_extra={"requestBody": {"required": True, "content": BINARY}},
)
async def upload_file(
    request: Request, response: Response, broker: TheBroker, owner: Owner, name: FileName = "upload"
) -> StoredFile:
    """Stores the body as a file, for requests to refer to. It may be gzipped."""
    file = await receive_file(broker, request, owner, name)
    response.headers["Location"] = f"/v1/files/{file.id}"
    return file


@router.get("/{id}", responses=declared("not_found", "newer_format"))
def get_file(id: FileId, broker: TheBroker, owner: Owner) -> StoredFile:
    """A file's name, size, hash and expiry."""
    if file := broker.files.get(owner, id):
        return file
    raise Refusal("not_found", "There is no such file. It may have expired or been deleted.")


@router.delete(
    "/{id}", status_code=204, responses=declared("not_found", "newer_format", "conflict")
)
def delete_file(id: FileId, broker: TheBroker, owner: Owner) -> None:
    """Removes a file, unless a job that has not ended needs it."""
    if user := broker.files.delete(get_file(id, broker, owner).id):
        raise Refusal("conflict", f"{user} needs this file. Wait for that job, or cancel it.")
    broker.discard(keys.stored_file(id))
