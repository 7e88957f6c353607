# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from typing import Literal

PnsResultBackend = Literal["numba", "torch"]

PNS_RESULT_BACKEND_VALUES: set[PnsResultBackend] = {
    "numba",
    "torch",
}


def check_pns_result_backend(value: str) -> PnsResultBackend:
    if value in PNS_RESULT_BACKEND_VALUES:
        return value
    raise TypeError(f"Unexpected value {value!r}. Expected one of {PNS_RESULT_BACKEND_VALUES!r}")
