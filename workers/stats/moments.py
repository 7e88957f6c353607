"""Means, standard deviations and ranges of all draws, whatever their offset and scale."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from workers.arrays import Array
from workers.jit import kernel

# A variable that equalities fix still wavers in its last few bits.
CONSTANT_TOLERANCE = 8 * np.finfo(np.float64).eps
# The least scale whose reciprocal is finite.
SMALLEST_SCALE = 1e-300


@dataclass(frozen=True)
class Moments:
    """Per variable, over `count` draws."""

    count: int
    mean: Array
    deviation: Array
    """The root of the mean squared distance from the mean."""
    low: Array
    high: Array

    @property
    def sd(self) -> Array:
        """The sample standard deviation; 0 for a single draw."""
        return self.deviation * (self.count / max(1, self.count - 1)) ** 0.5

    @property
    def constant(self) -> Array:
        return self.high - self.low <= CONSTANT_TOLERANCE * np.abs(self.mean)


def moments(piece: Array) -> Moments:
    """The moments of an array (chains, draws, variables)."""
    count = piece.shape[0] * piece.shape[1]
    rows = np.ascontiguousarray(piece, np.float64).reshape(count, piece.shape[2])
    rows.flags.writeable = False  # so that one compiled signature serves every caller
    found = np.zeros((4, piece.shape[2]))
    _describe(rows, found[0], found[1], found[2], found[3])
    return Moments(count, *found)


@np.errstate(invalid="ignore")  # draws that are not finite give NaN, for the caller to judge
def merge(parts: Iterable[Moments]) -> Moments:
    """The moments of the parts' draws together."""
    rest = iter(parts)
    whole = next(rest)
    for part in rest:
        count = whole.count + part.count
        old, new = whole.count / count, part.count / count
        gap = part.mean - whole.mean
        within = np.hypot(old**0.5 * whole.deviation, new**0.5 * part.deviation)
        whole = Moments(
            count,
            whole.mean + new * gap,
            np.hypot(within, (old * new) ** 0.5 * gap),
            np.minimum(whole.low, part.low),
            np.maximum(whole.high, part.high),
        )
    return whole


@kernel
def _describe(x: Array, mean: Array, deviation: Array, low: Array, high: Array) -> None:
    """mean = x₀ + Σ(x − x₀)/n and deviation = r·sqrt(Σ((x − mean)/r)²/n), r being the range.

    x is (n, variables); the others are (variables,) and start at 0.
    """
    n, width = x.shape
    for j in range(width):
        low[j] = high[j] = x[0, j]
    for i in range(n):
        for j in range(width):
            value = x[i, j]
            mean[j] += value - x[0, j]
            low[j] = value if value < low[j] else low[j]
            high[j] = value if value > high[j] else high[j]
    scale = np.empty(width)
    for j in range(width):
        mean[j] = x[0, j] + mean[j] / n
        scale[j] = 1 / max(high[j] - low[j], SMALLEST_SCALE)
    for i in range(n):
        for j in range(width):
            distance = (x[i, j] - mean[j]) * scale[j]
            deviation[j] += distance * distance
    for j in range(width):
        deviation[j] = np.sqrt(deviation[j] / n) / scale[j]
