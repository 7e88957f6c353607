# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from typing import Literal

MultiwayOptionsGuide = Literal["auto", "extrapolated", "scores", "uniform"]

MULTIWAY_OPTIONS_GUIDE_VALUES: set[MultiwayOptionsGuide] = {
    "auto",
    "extrapolated",
    "scores",
    "uniform",
}


def check_multiway_options_guide(value: str) -> MultiwayOptionsGuide:
    if value in MULTIWAY_OPTIONS_GUIDE_VALUES:
        return value
    raise TypeError(
        f"Unexpected value {value!r}. Expected one of {MULTIWAY_OPTIONS_GUIDE_VALUES!r}"
    )
