"""Running central moments of independent bins of walks, merged by Pébay's formulas."""

from dataclasses import dataclass

import numpy as np

from workers.arrays import Array

# A spread below this share of the mean is the rounding of equal scores.
ROUNDING_SPREAD = 1e-13


@dataclass(frozen=True)
class Moments:
    """Per output: the mean, and m_p = Σ size·(bin mean − mean)ᵖ. A bin may hold a single walk."""

    walks: int
    bins: int
    mean: Array
    m2: Array
    m3: Array | None
    m4: Array | None

    @classmethod
    def of(cls, means: Array, size: int, tails: bool) -> "Moments":
        """From the means (bins, outputs) of bins of equal size."""
        if len(means) == 1 and not tails:
            return cls(size, 1, means[0], np.broadcast_to(0.0, means.shape[1]), None, None)
        mean = means.mean(axis=0)
        distance = means - mean
        square = distance * distance
        m3 = size * np.einsum("bi,bi->i", square, distance) if tails else None
        m4 = size * np.einsum("bi,bi->i", square, square) if tails else None
        return cls(size * len(means), len(means), mean, size * square.sum(axis=0), m3, m4)

    def __add__(self, other: "Moments") -> "Moments":
        walks = self.walks + other.walks
        a, b = self.walks / walks, other.walks / walks
        gap = other.mean - self.mean
        between = gap * gap * (walks * a * b)
        m3 = m4 = None
        if not (self.m3 is None or self.m4 is None or other.m3 is None or other.m4 is None):
            m3 = self.m3 + other.m3 + gap * (between * (a - b) + 3 * (a * other.m2 - b * self.m2))
            m4 = self.m4 + other.m4 + 4 * gap * (a * other.m3 - b * self.m3)
            m4 += gap * gap * (between * (1 - 3 * a * b) + 6 * (a * a * other.m2 + b * b * self.m2))
        m2 = self.m2 + other.m2 + between
        return Moments(walks, self.bins + other.bins, self.mean + b * gap, m2, m3, m4)

    @property
    def variance(self) -> Array:
        """Of one walk."""
        variance = self.m2 / max(1, self.bins - 1)
        return np.where(variance > (ROUNDING_SPREAD * self.mean) ** 2, variance, 0.0)

    @property
    def unsteadiness(self) -> Array:
        """The relative variance of `variance`: about 1/k if k bins carry most of it."""
        if self.m4 is None:
            return np.zeros(len(self.mean))
        spread = np.where(self.variance > 0, self.m2, np.inf)
        return self.walks / self.bins * (self.m4 / spread / spread) - 1 / self.bins
