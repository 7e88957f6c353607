# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from typing import Literal

WorkerInfoQueue = Literal["cpu", "cuda"]

WORKER_INFO_QUEUE_VALUES: set[WorkerInfoQueue] = {
    "cpu",
    "cuda",
}


def check_worker_info_queue(value: str) -> WorkerInfoQueue:
    if value in WORKER_INFO_QUEUE_VALUES:
        return value
    raise TypeError(f"Unexpected value {value!r}. Expected one of {WORKER_INFO_QUEUE_VALUES!r}")
