# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from typing import Literal

MharRequestBackend = Literal["auto", "numba", "torch"]

MHAR_REQUEST_BACKEND_VALUES: set[MharRequestBackend] = {
    "auto",
    "numba",
    "torch",
}


def check_mhar_request_backend(value: str) -> MharRequestBackend:
    if value in MHAR_REQUEST_BACKEND_VALUES:
        return value
    raise TypeError(f"Unexpected value {value!r}. Expected one of {MHAR_REQUEST_BACKEND_VALUES!r}")
