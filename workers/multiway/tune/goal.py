"""The accuracy asked for, and how far a set of walks is from it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.linalg import norm

from schemas.multiway import MultiwayOptions
from workers.arrays import Array
from workers.multiway.kernels.cpu.moments import Moments
from workers.multiway.methods.walks import LEAST_WALKS
from workers.multiway.prepare.estimator import Estimator

Z95 = 1.959964
DEFAULT_RELATIVE_ERROR = 0.01
# A long walk's score is itself a sum of many terms, so fewer of them will do.
LONG_WALK, LEAST_LONG_WALKS = 2000, 400
# An error bar is steady once some ten walks share the variance, as in particle transport codes.
STEADY = 0.1
# A predicted variance is trusted down to this share of the squared mean that was taken from it.
PREDICTION_NOISE = 1e-4
# No sound estimate lies this many standard errors from the mean that the formula came with.
ASTRAY = 10.0
# An estimate within this many standard errors of 0 may be 0.
NEAR_ZERO = 3.0


class Prediction(NamedTuple):
    """What is known of each output apart from the walks, before `factor`."""

    mean: Array | None = None
    variance: Array | None = None
    """No more than the variance of one walk."""
    certain: Array | None = None
    """Whether all walks would score alike, but for roulette."""

    @classmethod
    def of(cls, mean: Array, variance: Array) -> "Prediction":
        noise = PREDICTION_NOISE * mean**2
        return cls(mean, np.maximum(variance - noise, 0.0), variance <= 1e-8 * noise)


@dataclass(frozen=True)
class Reading:
    """Moments in the user's units."""

    walks: int
    estimate: Array
    observed: Array
    """The sample deviation of one walk."""
    predicted: Array
    """The deviation of one walk as far as it is known without the walks, or 0."""
    blank: Array
    """Whether all walks scored alike, though they might not have."""
    unseen: Array
    """Whether, moreover, they scored nothing."""
    unsteady: Array
    whole: bool

    @classmethod
    def of(cls, estimator: Estimator, moments: Moments, prediction: Prediction) -> "Reading":
        size, variance = np.abs(estimator.factor), moments.variance
        predicted, certain = np.zeros(len(size)), prediction.certain
        if prediction.mean is not None and prediction.variance is not None:
            # The formula knows nothing of roulette, which can make a needed walk too rare to see.
            predicted, gap = np.sqrt(prediction.variance), np.abs(moments.mean - prediction.mean)
            error = np.sqrt(np.maximum(variance, prediction.variance) / moments.walks)
            astray = gap > ASTRAY * error + PREDICTION_NOISE * np.abs(prediction.mean)
            predicted = np.where(astray, gap * moments.walks**0.5, predicted)
            certain = certain & ~astray
        blank = variance == 0 if certain is None else (variance == 0) & ~certain
        return cls(
            moments.walks,
            estimator.offset + estimator.factor * moments.mean,
            size * np.sqrt(variance),
            size * predicted,
            blank,
            blank & (moments.mean == 0),
            moments.unsteadiness > STEADY,
            estimator.target.whole,
        )

    @property
    def deviation(self) -> Array:
        return np.maximum(self.observed, self.predicted)

    @property
    def lost(self) -> bool:
        """Whether some estimate rests on no score at all."""
        return bool(self.unseen.all() if self.whole else self.unseen.any())

    @property
    def shaky(self) -> bool:
        """Whether some error bar rests on too few walks to be believed."""
        return self.lost if self.whole else bool((self.blank | self.unsteady).any())

    @property
    def near_zero(self) -> bool:
        errors = self.deviation / self.walks**0.5
        return not self.whole and bool((np.abs(self.estimate) < NEAR_ZERO * errors).any())


@dataclass(frozen=True)
class Goal:
    """Stop at either error, or after `walks` walks, whichever comes first."""

    walks: int | None
    relative: float | None
    absolute: float | None

    @classmethod
    def of(cls, options: MultiwayOptions) -> "Goal":
        if options.walks or options.relative_error or options.absolute_error:
            return cls(options.walks, options.relative_error, options.absolute_error)
        return cls(None, DEFAULT_RELATIVE_ERROR, None)

    @property
    def fixed(self) -> bool:
        return self.relative is None and self.absolute is None

    def needed(self, reading: Reading, benefit: float = 0.0) -> float:
        """The walks that meet the goal, if the answer is `benefit` standard errors larger."""
        relative = DEFAULT_RELATIVE_ERROR if self.fixed else self.relative or 0.0
        deviation, root = reading.deviation, reading.walks**0.5
        if not deviation.any():
            return 0.0
        if reading.whole:
            spread, size = norm(deviation, check_finite=False), solution_size(reading)
            allowed = relative * (size / spread + benefit / root)
            allowed = max(allowed, (self.absolute or 0.0) / deviation.max())
        else:
            varies = deviation > 0
            size = np.abs(reading.estimate[varies]) + benefit * deviation[varies] / root
            allowed = (np.maximum(relative * size, self.absolute or 0.0) / deviation[varies]).min()
        return float((Z95 / max(allowed, 1e-100)) ** 2)


def least_walks(length: float) -> int:
    return LEAST_WALKS if length < LONG_WALK else LEAST_LONG_WALKS


def solution_size(reading: Reading) -> float:
    """‖x‖₂, without the share that noise adds to the norm of an estimate."""
    size = float(norm(reading.estimate, check_finite=False))
    if not size:
        return 0.0
    noise = norm(reading.observed, check_finite=False) / size / reading.walks**0.5
    by_mean = abs(reading.estimate.mean()) * len(reading.estimate) ** 0.5
    return float(max(size * max(0.0, 1 - min(noise, 1.0) ** 2) ** 0.5, by_mean))
