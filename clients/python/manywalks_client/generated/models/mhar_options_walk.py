# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from typing import Literal

MharOptionsWalk = Literal["auto", "billiard", "coordinate", "hit_and_run"]

MHAR_OPTIONS_WALK_VALUES: set[MharOptionsWalk] = {
    "auto",
    "billiard",
    "coordinate",
    "hit_and_run",
}


def check_mhar_options_walk(value: str) -> MharOptionsWalk:
    if value in MHAR_OPTIONS_WALK_VALUES:
        return value
    raise TypeError(f"Unexpected value {value!r}. Expected one of {MHAR_OPTIONS_WALK_VALUES!r}")
