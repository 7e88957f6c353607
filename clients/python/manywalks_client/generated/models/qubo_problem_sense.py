# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from typing import Literal

QuboProblemSense = Literal["maximize", "minimize"]

QUBO_PROBLEM_SENSE_VALUES: set[QuboProblemSense] = {
    "maximize",
    "minimize",
}


def check_qubo_problem_sense(value: str) -> QuboProblemSense:
    if value in QUBO_PROBLEM_SENSE_VALUES:
        return value
    raise TypeError(f"Unexpected value {value!r}. Expected one of {QUBO_PROBLEM_SENSE_VALUES!r}")
