# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from typing import Literal

MultiwayResultBackend = Literal["numba", "torch"]

MULTIWAY_RESULT_BACKEND_VALUES: set[MultiwayResultBackend] = {
    "numba",
    "torch",
}


def check_multiway_result_backend(value: str) -> MultiwayResultBackend:
    if value in MULTIWAY_RESULT_BACKEND_VALUES:
        return value
    raise TypeError(
        f"Unexpected value {value!r}. Expected one of {MULTIWAY_RESULT_BACKEND_VALUES!r}"
    )
