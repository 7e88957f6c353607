# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from typing import Literal

PnsRequestDevice = Literal["auto", "cpu", "cuda"]

PNS_REQUEST_DEVICE_VALUES: set[PnsRequestDevice] = {
    "auto",
    "cpu",
    "cuda",
}


def check_pns_request_device(value: str) -> PnsRequestDevice:
    if value in PNS_REQUEST_DEVICE_VALUES:
        return value
    raise TypeError(f"Unexpected value {value!r}. Expected one of {PNS_REQUEST_DEVICE_VALUES!r}")
