"""What the handlers are given."""

from typing import Annotated

from fastapi import Depends, Header, Path, Request

from app.problems import declared
from app.waiting import Endings, wait_seconds
from workers.broker.broker import Broker

ALWAYS = declared("unauthorized", "forbidden", "invalid_request", "unavailable")
BINARY = {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}


async def _broker(request: Request) -> Broker:
    broker: Broker = request.app.state.broker
    return broker


async def _endings(request: Request) -> Endings:
    endings: Endings = request.app.state.endings
    return endings


async def _wait(
    prefer: Annotated[
        str | None,
        Header(
            alias="Prefer",
            description="`wait=N` holds the answer until the job ends, for at most N ≤ 60 seconds.",
            examples=["wait=30"],
        ),
    ] = None,
) -> float:
    return wait_seconds(prefer)


TheBroker = Annotated[Broker, Depends(_broker)]
TheEndings = Annotated[Endings, Depends(_endings)]
WaitSeconds = Annotated[float, Depends(_wait)]
JobId = Annotated[
    str, Path(description="The job's id.", examples=["job_0659f3a1c2d4e85b7a90c3e1f2a4b6d8"])
]
