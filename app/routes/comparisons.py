from difflib import get_close_matches
from typing import TYPE_CHECKING, Annotated

from fastapi import APIRouter, Path, Query

from app import jobs
from app.access import Owner
from app.comparisons import compare
from app.downloads import result_folder, stored_table
from app.problems import declared
from app.routes.shared import ALWAYS, JobId, TheBroker
from schemas.comparisons import Comparison
from schemas.errors import Refusal, invalid_at
from schemas.mhar import MharResult
from schemas.plots import Plots
from workers.broker.broker import Broker
from workers.broker.records import JobRecord
from workers.broker.versions import require_known

if TYPE_CHECKING:
    from numpy import float64
    from numpy.typing import NDArray

MOST_HISTOGRAMS = 24
OTHER_JOB = "job_0659f3a1c9e1274d03b8a6f5c4e2d1b0"

router = APIRouter(
    prefix="/v1/jobs/{id}",
    tags=["results"],
    responses=ALWAYS | declared("not_found", "newer_format", "conflict"),
)


@router.get("/comparison/{other}")
def compare_jobs(
    id: JobId,
    other: Annotated[str, Path(description="The second job's id.", examples=[OTHER_JOB])],
    broker: TheBroker,
    owner: Owner,
) -> Comparison:
    """How far each variable moved from this polytope job to another, the largest shift first."""
    first, second = (_polytope_result(broker, jobs.find(broker, owner, one)) for one in (id, other))
    return compare(first, second)


@router.get("/histograms")
def get_histograms(
    id: JobId,
    name: Annotated[
        list[str],
        Query(description="A variable; repeat it.", max_length=MOST_HISTOGRAMS, examples=[["x"]]),
    ],
    broker: TheBroker,
    owner: Owner,
    against: Annotated[
        str | None, Query(description="A second job, to overlay.", examples=[OTHER_JOB])
    ] = None,
) -> Plots:
    """A histogram of the `samples` of each named variable, with a series for each job."""
    from app.histograms import overlaid  # NumPy loads when first needed

    records = [jobs.find(broker, owner, one) for one in (id, against) if one]
    draws = [(one.label or one.id, _draws(broker, one, name)) for one in records]
    return Plots(
        items=[
            overlaid(title, [(label, columns[:, place]) for label, columns in draws])
            for place, title in enumerate(name)
        ]
    )


def _polytope_result(broker: Broker, record: JobRecord) -> MharResult:
    if record.kind != "mhar":
        raise Refusal("conflict", f"{record.id} is a {record.kind} job; only mhar jobs compare.")
    text = broker.storage.get(f"{result_folder(record)}result.json")
    return MharResult.model_validate_json(require_known(text, "This result"))


def _draws(broker: Broker, record: JobRecord, names: list[str]) -> "NDArray[float64]":
    from app.histograms import read_columns
    from app.tables import StoredArray

    key, table = stored_table(broker.storage, record, "samples")
    known = table.names or []
    for name in names:
        if name not in known:
            nearest = "".join(
                f"; did you mean {one!r}?" for one in get_close_matches(name, known, 1)
            )
            raise invalid_at("name", f"{record.id} has no variable {name!r}{nearest}")
    array = StoredArray(broker.storage, key, "samples", table)
    return read_columns(array, [known.index(name) for name in names])
