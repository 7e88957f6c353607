# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from typing import Literal

ModelFileProblemFormatType0 = Literal[
    "bqm", "coo", "cqm", "gset", "knapsack", "lp", "mps", "orlib", "qplib", "qubo", "triplets"
]

MODEL_FILE_PROBLEM_FORMAT_TYPE_0_VALUES: set[ModelFileProblemFormatType0] = {
    "bqm",
    "coo",
    "cqm",
    "gset",
    "knapsack",
    "lp",
    "mps",
    "orlib",
    "qplib",
    "qubo",
    "triplets",
}


def check_model_file_problem_format_type_0(value: str) -> ModelFileProblemFormatType0:
    if value in MODEL_FILE_PROBLEM_FORMAT_TYPE_0_VALUES:
        return value
    raise TypeError(
        f"Unexpected value {value!r}. Expected one of {MODEL_FILE_PROBLEM_FORMAT_TYPE_0_VALUES!r}"
    )
