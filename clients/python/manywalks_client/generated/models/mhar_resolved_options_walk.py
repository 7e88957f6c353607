# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from typing import Literal

MharResolvedOptionsWalk = Literal["billiard", "coordinate", "hit_and_run"]

MHAR_RESOLVED_OPTIONS_WALK_VALUES: set[MharResolvedOptionsWalk] = {
    "billiard",
    "coordinate",
    "hit_and_run",
}


def check_mhar_resolved_options_walk(value: str) -> MharResolvedOptionsWalk:
    if value in MHAR_RESOLVED_OPTIONS_WALK_VALUES:
        return value
    raise TypeError(
        f"Unexpected value {value!r}. Expected one of {MHAR_RESOLVED_OPTIONS_WALK_VALUES!r}"
    )
