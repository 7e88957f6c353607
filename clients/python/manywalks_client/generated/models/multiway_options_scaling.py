# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from typing import Literal

MultiwayOptionsScaling = Literal["auto", "left", "right"]

MULTIWAY_OPTIONS_SCALING_VALUES: set[MultiwayOptionsScaling] = {
    "auto",
    "left",
    "right",
}


def check_multiway_options_scaling(value: str) -> MultiwayOptionsScaling:
    if value in MULTIWAY_OPTIONS_SCALING_VALUES:
        return value
    raise TypeError(
        f"Unexpected value {value!r}. Expected one of {MULTIWAY_OPTIONS_SCALING_VALUES!r}"
    )
