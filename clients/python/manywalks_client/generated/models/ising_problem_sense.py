# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from typing import Literal

IsingProblemSense = Literal["maximize", "minimize"]

ISING_PROBLEM_SENSE_VALUES: set[IsingProblemSense] = {
    "maximize",
    "minimize",
}


def check_ising_problem_sense(value: str) -> IsingProblemSense:
    if value in ISING_PROBLEM_SENSE_VALUES:
        return value
    raise TypeError(f"Unexpected value {value!r}. Expected one of {ISING_PROBLEM_SENSE_VALUES!r}")
