# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from typing import Literal

JobKind = Literal["mhar", "multiway", "pns"]

JOB_KIND_VALUES: set[JobKind] = {
    "mhar",
    "multiway",
    "pns",
}


def check_job_kind(value: str) -> JobKind:
    if value in JOB_KIND_VALUES:
        return value
    raise TypeError(f"Unexpected value {value!r}. Expected one of {JOB_KIND_VALUES!r}")
