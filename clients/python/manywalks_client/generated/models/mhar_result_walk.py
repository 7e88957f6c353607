# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from typing import Literal

MharResultWalk = Literal["billiard", "coordinate", "hit_and_run"]

MHAR_RESULT_WALK_VALUES: set[MharResultWalk] = {
    "billiard",
    "coordinate",
    "hit_and_run",
}


def check_mhar_result_walk(value: str) -> MharResultWalk:
    if value in MHAR_RESULT_WALK_VALUES:
        return value
    raise TypeError(f"Unexpected value {value!r}. Expected one of {MHAR_RESULT_WALK_VALUES!r}")
