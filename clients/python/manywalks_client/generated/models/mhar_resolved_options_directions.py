# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from typing import Literal

MharResolvedOptionsDirections = Literal["independent", "shared"]

MHAR_RESOLVED_OPTIONS_DIRECTIONS_VALUES: set[MharResolvedOptionsDirections] = {
    "independent",
    "shared",
}


def check_mhar_resolved_options_directions(value: str) -> MharResolvedOptionsDirections:
    if value in MHAR_RESOLVED_OPTIONS_DIRECTIONS_VALUES:
        return value
    raise TypeError(
        f"Unexpected value {value!r}. Expected one of {MHAR_RESOLVED_OPTIONS_DIRECTIONS_VALUES!r}"
    )
