# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from typing import Literal

QueueInfoName = Literal["cpu", "cuda"]

QUEUE_INFO_NAME_VALUES: set[QueueInfoName] = {
    "cpu",
    "cuda",
}


def check_queue_info_name(value: str) -> QueueInfoName:
    if value in QUEUE_INFO_NAME_VALUES:
        return value
    raise TypeError(f"Unexpected value {value!r}. Expected one of {QUEUE_INFO_NAME_VALUES!r}")
