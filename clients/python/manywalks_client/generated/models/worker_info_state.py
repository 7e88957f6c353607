# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from typing import Literal

WorkerInfoState = Literal["busy", "idle", "starting"]

WORKER_INFO_STATE_VALUES: set[WorkerInfoState] = {
    "busy",
    "idle",
    "starting",
}


def check_worker_info_state(value: str) -> WorkerInfoState:
    if value in WORKER_INFO_STATE_VALUES:
        return value
    raise TypeError(f"Unexpected value {value!r}. Expected one of {WORKER_INFO_STATE_VALUES!r}")
