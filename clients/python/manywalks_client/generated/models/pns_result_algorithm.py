# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from typing import Literal

PnsResultAlgorithm = Literal[
    "alternating_metropolis",
    "alternating_rejection_free",
    "auto",
    "basic_pns",
    "metropolis",
    "partial_metropolis",
    "pns",
    "rejection_free",
]

PNS_RESULT_ALGORITHM_VALUES: set[PnsResultAlgorithm] = {
    "alternating_metropolis",
    "alternating_rejection_free",
    "auto",
    "basic_pns",
    "metropolis",
    "partial_metropolis",
    "pns",
    "rejection_free",
}


def check_pns_result_algorithm(value: str) -> PnsResultAlgorithm:
    if value in PNS_RESULT_ALGORITHM_VALUES:
        return value
    raise TypeError(f"Unexpected value {value!r}. Expected one of {PNS_RESULT_ALGORITHM_VALUES!r}")
