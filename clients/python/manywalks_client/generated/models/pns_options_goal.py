# Written by scripts/generate-client; do not edit.
# mypy: ignore-errors
from typing import Literal

PnsOptionsGoal = Literal["optimize", "sample"]

PNS_OPTIONS_GOAL_VALUES: set[PnsOptionsGoal] = {
    "optimize",
    "sample",
}


def check_pns_options_goal(value: str) -> PnsOptionsGoal:
    if value in PNS_OPTIONS_GOAL_VALUES:
        return value
    raise TypeError(f"Unexpected value {value!r}. Expected one of {PNS_OPTIONS_GOAL_VALUES!r}")
