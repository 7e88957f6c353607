# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from typing import Literal

KnapsackProblemSense = Literal["maximize", "minimize"]

KNAPSACK_PROBLEM_SENSE_VALUES: set[KnapsackProblemSense] = {
    "maximize",
    "minimize",
}


def check_knapsack_problem_sense(value: str) -> KnapsackProblemSense:
    if value in KNAPSACK_PROBLEM_SENSE_VALUES:
        return value
    raise TypeError(
        f"Unexpected value {value!r}. Expected one of {KNAPSACK_PROBLEM_SENSE_VALUES!r}"
    )
