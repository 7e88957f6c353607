# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from typing import Literal

ModelFileProblemSenseType0 = Literal["maximize", "minimize"]

MODEL_FILE_PROBLEM_SENSE_TYPE_0_VALUES: set[ModelFileProblemSenseType0] = {
    "maximize",
    "minimize",
}


def check_model_file_problem_sense_type_0(value: str) -> ModelFileProblemSenseType0:
    if value in MODEL_FILE_PROBLEM_SENSE_TYPE_0_VALUES:
        return value
    raise TypeError(
        f"Unexpected value {value!r}. Expected one of {MODEL_FILE_PROBLEM_SENSE_TYPE_0_VALUES!r}"
    )
