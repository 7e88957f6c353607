# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from typing import Literal

MatrixFileFormatType0 = Literal[
    "csv", "edgelist", "graphml", "hb", "mat", "mtx", "npy", "npz", "parquet", "tsv", "xlsx"
]

MATRIX_FILE_FORMAT_TYPE_0_VALUES: set[MatrixFileFormatType0] = {
    "csv",
    "edgelist",
    "graphml",
    "hb",
    "mat",
    "mtx",
    "npy",
    "npz",
    "parquet",
    "tsv",
    "xlsx",
}


def check_matrix_file_format_type_0(value: str) -> MatrixFileFormatType0:
    if value in MATRIX_FILE_FORMAT_TYPE_0_VALUES:
        return value
    raise TypeError(
        f"Unexpected value {value!r}. Expected one of {MATRIX_FILE_FORMAT_TYPE_0_VALUES!r}"
    )
