# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from typing import Literal

MultiwayRequestBackend = Literal["auto", "numba", "torch"]

MULTIWAY_REQUEST_BACKEND_VALUES: set[MultiwayRequestBackend] = {
    "auto",
    "numba",
    "torch",
}


def check_multiway_request_backend(value: str) -> MultiwayRequestBackend:
    if value in MULTIWAY_REQUEST_BACKEND_VALUES:
        return value
    raise TypeError(
        f"Unexpected value {value!r}. Expected one of {MULTIWAY_REQUEST_BACKEND_VALUES!r}"
    )
