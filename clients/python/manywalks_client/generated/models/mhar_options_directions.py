# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from typing import Literal

MharOptionsDirections = Literal["independent", "shared"]

MHAR_OPTIONS_DIRECTIONS_VALUES: set[MharOptionsDirections] = {
    "independent",
    "shared",
}


def check_mhar_options_directions(value: str) -> MharOptionsDirections:
    if value in MHAR_OPTIONS_DIRECTIONS_VALUES:
        return value
    raise TypeError(
        f"Unexpected value {value!r}. Expected one of {MHAR_OPTIONS_DIRECTIONS_VALUES!r}"
    )
