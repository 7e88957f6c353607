# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from typing import Literal

MultiwayResultTransitions = Literal["guided", "multiway"]

MULTIWAY_RESULT_TRANSITIONS_VALUES: set[MultiwayResultTransitions] = {
    "guided",
    "multiway",
}


def check_multiway_result_transitions(value: str) -> MultiwayResultTransitions:
    if value in MULTIWAY_RESULT_TRANSITIONS_VALUES:
        return value
    raise TypeError(
        f"Unexpected value {value!r}. Expected one of {MULTIWAY_RESULT_TRANSITIONS_VALUES!r}"
    )
