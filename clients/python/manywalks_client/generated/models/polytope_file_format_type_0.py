# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from typing import Literal

PolytopeFileFormatType0 = Literal["cobra", "ine", "lp", "mat", "mps", "sbml", "yaml"]

POLYTOPE_FILE_FORMAT_TYPE_0_VALUES: set[PolytopeFileFormatType0] = {
    "cobra",
    "ine",
    "lp",
    "mat",
    "mps",
    "sbml",
    "yaml",
}


def check_polytope_file_format_type_0(value: str) -> PolytopeFileFormatType0:
    if value in POLYTOPE_FILE_FORMAT_TYPE_0_VALUES:
        return value
    raise TypeError(
        f"Unexpected value {value!r}. Expected one of {POLYTOPE_FILE_FORMAT_TYPE_0_VALUES!r}"
    )
