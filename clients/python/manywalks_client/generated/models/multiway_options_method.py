# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from typing import Literal

MultiwayOptionsMethod = Literal["adjoint", "auto", "forward", "mcsa", "sequential"]

MULTIWAY_OPTIONS_METHOD_VALUES: set[MultiwayOptionsMethod] = {
    "adjoint",
    "auto",
    "forward",
    "mcsa",
    "sequential",
}


def check_multiway_options_method(value: str) -> MultiwayOptionsMethod:
    if value in MULTIWAY_OPTIONS_METHOD_VALUES:
        return value
    raise TypeError(
        f"Unexpected value {value!r}. Expected one of {MULTIWAY_OPTIONS_METHOD_VALUES!r}"
    )
