# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from typing import Literal

GetArrayFormat = Literal["csv", "json", "npy", "parquet"]

GET_ARRAY_FORMAT_VALUES: set[GetArrayFormat] = {
    "csv",
    "json",
    "npy",
    "parquet",
}


def check_get_array_format(value: str) -> GetArrayFormat:
    if value in GET_ARRAY_FORMAT_VALUES:
        return value
    raise TypeError(f"Unexpected value {value!r}. Expected one of {GET_ARRAY_FORMAT_VALUES!r}")
