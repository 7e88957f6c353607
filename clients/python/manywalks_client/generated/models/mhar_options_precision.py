# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from typing import Literal

MharOptionsPrecision = Literal["float32", "float64"]

MHAR_OPTIONS_PRECISION_VALUES: set[MharOptionsPrecision] = {
    "float32",
    "float64",
}


def check_mhar_options_precision(value: str) -> MharOptionsPrecision:
    if value in MHAR_OPTIONS_PRECISION_VALUES:
        return value
    raise TypeError(
        f"Unexpected value {value!r}. Expected one of {MHAR_OPTIONS_PRECISION_VALUES!r}"
    )
