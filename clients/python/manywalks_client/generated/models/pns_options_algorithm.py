# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from typing import Literal

PnsOptionsAlgorithm = Literal[
    "alternating_metropolis",
    "alternating_rejection_free",
    "auto",
    "basic_pns",
    "metropolis",
    "partial_metropolis",
    "pns",
    "rejection_free",
]

PNS_OPTIONS_ALGORITHM_VALUES: set[PnsOptionsAlgorithm] = {
    "alternating_metropolis",
    "alternating_rejection_free",
    "auto",
    "basic_pns",
    "metropolis",
    "partial_metropolis",
    "pns",
    "rejection_free",
}


def check_pns_options_algorithm(value: str) -> PnsOptionsAlgorithm:
    if value in PNS_OPTIONS_ALGORITHM_VALUES:
        return value
    raise TypeError(f"Unexpected value {value!r}. Expected one of {PNS_OPTIONS_ALGORITHM_VALUES!r}")
