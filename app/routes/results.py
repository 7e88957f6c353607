from typing import Annotated

from fastapi import APIRouter, Header, Path, Query, Response

from app import jobs
from app.access import Owner
from app.downloads import ArrayFormat, download, result_folder
from app.problems import declared
from app.routes.shared import ALWAYS, BINARY, JobId, TheBroker
from schemas.plots import Plots
from schemas.requests import JobResult
from workers.broker.versions import require_known

router = APIRouter(
    prefix="/v1/jobs/{id}",
    tags=["results"],
    responses=ALWAYS | declared("not_found", "newer_format", "conflict"),
)


@router.get("/result", response_model=JobResult)
def get_result(id: JobId, broker: TheBroker, owner: Owner) -> Response:
    """The summary of a job that succeeded. Read `converged` and `warnings` before relying on it."""
    folder = result_folder(jobs.find(broker, owner, id))
    text = require_known(broker.storage.get(f"{folder}result.json"), "This result")
    return Response(text, media_type="application/json")


@router.get("/plots", response_model=Plots)
def get_plots(id: JobId, broker: TheBroker, owner: Owner) -> Response:
    """Small summaries of a result, ready to draw."""
    folder = result_folder(jobs.find(broker, owner, id))
    require_known(broker.storage.get(f"{folder}tables.json"), "This result")
    return Response(broker.storage.get(f"{folder}plots.json"), media_type="application/json")


@router.get(
    "/arrays/{name}",
    response_class=Response,
    responses={
        200: {
            "description": "The array, in the format asked for.",
            "content": BINARY | {"*/*": {}},
        },
        206: {
            "description": "The bytes of the npy file that `Range` asked for.",
            "content": BINARY,
        },
    }
    | declared("range_not_satisfiable"),
)
def get_array(
    id: JobId,
    name: Annotated[str, Path(description="One of the result's `arrays`.", examples=["samples"])],
    broker: TheBroker,
    owner: Owner,
    format: Annotated[
        ArrayFormat,
        Query(description="npy and json keep the shape; csv and parquet have a row for each draw."),
    ] = "npy",
    index: Annotated[
        bool, Query(description="For csv and parquet: begin each row with its chain and draw.")
    ] = False,
    span: Annotated[
        str | None,
        Header(alias="Range", description="For npy: the bytes to send.", examples=["bytes=0-127"]),
    ] = None,
) -> Response:
    """One array of a result, streamed."""
    return download(broker.storage, jobs.find(broker, owner, id), name, format, index, span)
