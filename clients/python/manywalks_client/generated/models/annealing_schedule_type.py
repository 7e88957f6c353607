# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from typing import Literal

AnnealingScheduleType = Literal["geometric", "linear"]

ANNEALING_SCHEDULE_TYPE_VALUES: set[AnnealingScheduleType] = {
    "geometric",
    "linear",
}


def check_annealing_schedule_type(value: str) -> AnnealingScheduleType:
    if value in ANNEALING_SCHEDULE_TYPE_VALUES:
        return value
    raise TypeError(
        f"Unexpected value {value!r}. Expected one of {ANNEALING_SCHEDULE_TYPE_VALUES!r}"
    )
