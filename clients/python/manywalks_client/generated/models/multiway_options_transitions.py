# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from typing import Literal

MultiwayOptionsTransitions = Literal["auto", "guided", "multiway"]

MULTIWAY_OPTIONS_TRANSITIONS_VALUES: set[MultiwayOptionsTransitions] = {
    "auto",
    "guided",
    "multiway",
}


def check_multiway_options_transitions(value: str) -> MultiwayOptionsTransitions:
    if value in MULTIWAY_OPTIONS_TRANSITIONS_VALUES:
        return value
    raise TypeError(
        f"Unexpected value {value!r}. Expected one of {MULTIWAY_OPTIONS_TRANSITIONS_VALUES!r}"
    )
