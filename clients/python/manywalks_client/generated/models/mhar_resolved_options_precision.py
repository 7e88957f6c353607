# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from typing import Literal

MharResolvedOptionsPrecision = Literal["float32", "float64"]

MHAR_RESOLVED_OPTIONS_PRECISION_VALUES: set[MharResolvedOptionsPrecision] = {
    "float32",
    "float64",
}


def check_mhar_resolved_options_precision(value: str) -> MharResolvedOptionsPrecision:
    if value in MHAR_RESOLVED_OPTIONS_PRECISION_VALUES:
        return value
    raise TypeError(
        f"Unexpected value {value!r}. Expected one of {MHAR_RESOLVED_OPTIONS_PRECISION_VALUES!r}"
    )
