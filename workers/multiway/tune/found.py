"""An answer that is complete when the plan is made."""

from dataclasses import dataclass
from typing import Literal

from workers.arrays import Array


@dataclass(frozen=True)
class Found:
    approach: Literal["walks", "local", "direct"]
    """`walks` if there was nothing left for them to estimate."""
    estimate: Array
    errors: Array
    walks: int = 0
    steps: int = 0


@dataclass(frozen=True)
class Ranking:
    """The states with the largest entries."""

    indices: Array
    unlisted: float | None
    """The most that any other entry is likely to be; None if there is no other."""
