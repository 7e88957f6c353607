# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from typing import Literal

PolynomialProblemVartype = Literal["binary", "spin"]

POLYNOMIAL_PROBLEM_VARTYPE_VALUES: set[PolynomialProblemVartype] = {
    "binary",
    "spin",
}


def check_polynomial_problem_vartype(value: str) -> PolynomialProblemVartype:
    if value in POLYNOMIAL_PROBLEM_VARTYPE_VALUES:
        return value
    raise TypeError(
        f"Unexpected value {value!r}. Expected one of {POLYNOMIAL_PROBLEM_VARTYPE_VALUES!r}"
    )
