# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from typing import Literal

MharRequestDevice = Literal["auto", "cpu", "cuda"]

MHAR_REQUEST_DEVICE_VALUES: set[MharRequestDevice] = {
    "auto",
    "cpu",
    "cuda",
}


def check_mhar_request_device(value: str) -> MharRequestDevice:
    if value in MHAR_REQUEST_DEVICE_VALUES:
        return value
    raise TypeError(f"Unexpected value {value!r}. Expected one of {MHAR_REQUEST_DEVICE_VALUES!r}")
