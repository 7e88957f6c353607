# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from typing import Literal

MultiwayResultMethod = Literal["adjoint", "forward", "mcsa", "sequential"]

MULTIWAY_RESULT_METHOD_VALUES: set[MultiwayResultMethod] = {
    "adjoint",
    "forward",
    "mcsa",
    "sequential",
}


def check_multiway_result_method(value: str) -> MultiwayResultMethod:
    if value in MULTIWAY_RESULT_METHOD_VALUES:
        return value
    raise TypeError(
        f"Unexpected value {value!r}. Expected one of {MULTIWAY_RESULT_METHOD_VALUES!r}"
    )
