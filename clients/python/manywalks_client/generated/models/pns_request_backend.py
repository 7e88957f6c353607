# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from typing import Literal

PnsRequestBackend = Literal["auto", "numba", "torch"]

PNS_REQUEST_BACKEND_VALUES: set[PnsRequestBackend] = {
    "auto",
    "numba",
    "torch",
}


def check_pns_request_backend(value: str) -> PnsRequestBackend:
    if value in PNS_REQUEST_BACKEND_VALUES:
        return value
    raise TypeError(f"Unexpected value {value!r}. Expected one of {PNS_REQUEST_BACKEND_VALUES!r}")
