# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from typing import Literal

MharResolvedOptionsDensity = Literal[
    "exponential", "expression", "gaussian", "measurements", "uniform"
]

MHAR_RESOLVED_OPTIONS_DENSITY_VALUES: set[MharResolvedOptionsDensity] = {
    "exponential",
    "expression",
    "gaussian",
    "measurements",
    "uniform",
}


def check_mhar_resolved_options_density(value: str) -> MharResolvedOptionsDensity:
    if value in MHAR_RESOLVED_OPTIONS_DENSITY_VALUES:
        return value
    raise TypeError(
        f"Unexpected value {value!r}. Expected one of {MHAR_RESOLVED_OPTIONS_DENSITY_VALUES!r}"
    )
