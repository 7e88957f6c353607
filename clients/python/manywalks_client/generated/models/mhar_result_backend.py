# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from typing import Literal

MharResultBackend = Literal["numba", "torch"]

MHAR_RESULT_BACKEND_VALUES: set[MharResultBackend] = {
    "numba",
    "torch",
}


def check_mhar_result_backend(value: str) -> MharResultBackend:
    if value in MHAR_RESULT_BACKEND_VALUES:
        return value
    raise TypeError(f"Unexpected value {value!r}. Expected one of {MHAR_RESULT_BACKEND_VALUES!r}")
