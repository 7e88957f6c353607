# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from typing import Literal

PnsResultSense = Literal["maximize", "minimize"]

PNS_RESULT_SENSE_VALUES: set[PnsResultSense] = {
    "maximize",
    "minimize",
}


def check_pns_result_sense(value: str) -> PnsResultSense:
    if value in PNS_RESULT_SENSE_VALUES:
        return value
    raise TypeError(f"Unexpected value {value!r}. Expected one of {PNS_RESULT_SENSE_VALUES!r}")
