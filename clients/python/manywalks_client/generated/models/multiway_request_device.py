# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from typing import Literal

MultiwayRequestDevice = Literal["auto", "cpu", "cuda"]

MULTIWAY_REQUEST_DEVICE_VALUES: set[MultiwayRequestDevice] = {
    "auto",
    "cpu",
    "cuda",
}


def check_multiway_request_device(value: str) -> MultiwayRequestDevice:
    if value in MULTIWAY_REQUEST_DEVICE_VALUES:
        return value
    raise TypeError(
        f"Unexpected value {value!r}. Expected one of {MULTIWAY_REQUEST_DEVICE_VALUES!r}"
    )
