# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from typing import Literal

MaxCutProblemSense = Literal["maximize", "minimize"]

MAX_CUT_PROBLEM_SENSE_VALUES: set[MaxCutProblemSense] = {
    "maximize",
    "minimize",
}


def check_max_cut_problem_sense(value: str) -> MaxCutProblemSense:
    if value in MAX_CUT_PROBLEM_SENSE_VALUES:
        return value
    raise TypeError(f"Unexpected value {value!r}. Expected one of {MAX_CUT_PROBLEM_SENSE_VALUES!r}")
