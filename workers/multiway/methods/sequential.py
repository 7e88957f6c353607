"""Sequential Monte Carlo (the paper's section 2.4 and Algorithm 1), for many digits.

A round adds to x its residual r = b + H·x − x, and an estimate of H·r + … + Hᴸ⁻¹·r from adjoint
walks that start from r. So the residual falls geometrically.
"""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from schemas.multiway import MethodName
from workers.arrays import Array
from workers.multiway.methods.adjoint import Adjoint
from workers.multiway.methods.walks import LEAST_WALKS
from workers.multiway.prepare.estimator import Estimator
from workers.multiway.problem.system import System

DEFAULT_TOLERANCE = 1e-8
# A round's cost grows with the square of L and its gain with L, so short walks are best.
DEFAULT_LENGTH = 8
# Walks per unknown and per state of a walk that keep a round's noise well below the residual.
WALKS_PER_TERM = 0.75
# A residual this far above its least is diverging, and not merely noisy.
GROWTH = 10.0
LEAST_PATIENCE = 20
# Recovery doubles the walks so often, and after that halves their length, down to none at all.
MOST_DOUBLINGS = 2
# A residual within so many roundings of the terms that it is summed from cannot shrink further.
ROUNDINGS = 4 * np.finfo(np.float64).eps


@dataclass
class Sequential(Adjoint):
    name: MethodName = "sequential"
    refines = True

    def suitability(self, system: System) -> int:
        return 0  # solving directly is far quicker


def default_walks(size: int, length: int) -> int:
    return int(max(LEAST_WALKS, WALKS_PER_TERM * size * length))


class RoundLimits(NamedTuple):
    tolerance: float
    max_rounds: int | None
    budget: float
    lifetime: float


@dataclass
class Rounds:
    x: Array
    residual: Array
    best: Array
    walks: int
    length: int
    least: float = 1.0
    """The relative residual of `best`."""
    stalled: int = 0
    recoveries: int = 0
    spent: float = 0.0
    history: list[float] = field(default_factory=list)
    """The relative residual after each round."""
    ending: Literal["reached", "rounding", "rounds", "time"] | None = None

    def end_round(self, estimator: Estimator, correction: Array, limits: RoundLimits) -> None:
        """Update x. If the rounds diverge, or end short of the tolerance, go back to the best."""
        self.x = self.x + self.residual + correction
        self.residual = estimator.residual(self.x)
        size = estimator.relative_size(self.residual)
        self.history.append(size)
        self.stalled += 1
        if size < self.least:
            self.best, self.least, self.stalled = self.x, size, 0
        if size <= limits.tolerance:
            self.ending = "reached"
            return
        stuck = self.stalled > max(LEAST_PATIENCE, 2 * limits.lifetime / self.length)
        if self.stalled and self.least <= ROUNDINGS * estimator.relative_size(self.best):
            self.ending = "rounding"
        elif len(self.history) == limits.max_rounds:
            self.ending = "rounds"
        elif self.spent > limits.budget:
            self.ending = "time"
        elif self.length == 1 or (size < GROWTH * self.least and not stuck):
            # Without walks this is Richardson's iteration, which converges, if not at every step.
            if self.stalled <= 100 * max(LEAST_PATIENCE, limits.lifetime):
                return
            self.ending = "rounding"
        else:
            self.recoveries, self.stalled = self.recoveries + 1, 0
            if self.recoveries <= MOST_DOUBLINGS:
                self.walks *= 2
            else:
                self.length //= 2
        self.x, self.residual = self.best, estimator.residual(self.best)
