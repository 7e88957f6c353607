# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from typing import Literal

PolynomialProblemSense = Literal["maximize", "minimize"]

POLYNOMIAL_PROBLEM_SENSE_VALUES: set[PolynomialProblemSense] = {
    "maximize",
    "minimize",
}


def check_polynomial_problem_sense(value: str) -> PolynomialProblemSense:
    if value in POLYNOMIAL_PROBLEM_SENSE_VALUES:
        return value
    raise TypeError(
        f"Unexpected value {value!r}. Expected one of {POLYNOMIAL_PROBLEM_SENSE_VALUES!r}"
    )
