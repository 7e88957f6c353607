import secrets

from fastapi import APIRouter, Response
from fastapi.responses import PlainTextResponse
from prometheus_client import generate_latest

from app.access import Owner
from app.metrics import ServiceCollector
from app.problems import declared
from app.routes.shared import ALWAYS, TheBroker
from schemas.errors import Refusal
from schemas.jobs import Health, QueueInfo, Workers

router = APIRouter(tags=["system"], responses=declared("forbidden"))


@router.get("/v1/workers", responses=ALWAYS)
def list_workers(broker: TheBroker, _: Owner) -> Workers:
    """The live workers with their devices, and what waits in each queue."""
    live = broker.roster.live()
    queues = [
        QueueInfo(name=name, waiting=len(queue), workers=sum(one.queue == name for one in live))
        for name, queue in broker.jobs.queues.items()
    ]
    return Workers(items=live, queues=queues)


@router.get("/healthz")
async def check_health() -> Health:
    """Passes while this process answers."""
    return Health(status="ok")


@router.get("/readyz", responses=declared("unavailable"))
def check_readiness(broker: TheBroker) -> Health:
    """Passes when Redis answers, the storage can be written and a worker is warm."""
    states = {worker.state for worker in broker.roster.live()}
    if not states - {"starting"}:
        cause = "The workers are loading their kernels." if states else "No worker is running."
        raise Refusal("unavailable", cause)
    try:
        broker.storage.put(key := f"probes/{secrets.token_hex(8)}", b"ready")
        broker.storage.remove(key)
    except OSError as error:
        raise Refusal("unavailable", f"The storage cannot be written: {error.strerror}.") from None
    return Health(status="ok")


@router.get("/metrics", response_class=PlainTextResponse, responses=ALWAYS)
def get_metrics(broker: TheBroker, _: Owner) -> Response:
    """Queue depths, waits, durations, outcomes and workers, for Prometheus."""
    return Response(
        generate_latest(ServiceCollector(broker)), media_type="text/plain; version=0.0.4"
    )
