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
from workers.multiway.problem.precision import ROUNDING

Z95 = 1.959964
DEFAULT_RELATIVE_ERROR = 0.01
# A long walk's score is itself a sum of many terms, so fewer of them will do.
LONG_WALK, LEAST_LONG_WALKS = 2000, 192
# An error bar is steady once some ten walks share the variance, as in particle transport codes.
STEADY = 0.1
# A predicted variance is trusted down to this share of the squared mean that was taken from it.
PREDICTION_NOISE = 1e-4
# An estimate this many standard errors from a mean that is known has missed the walks that matter.
ASTRAY = 4.5
# An estimate within this many standard errors of 0 may be 0.
NEAR_ZERO = 3.0


class Prediction(NamedTuple):
    """What is known of each output apart from the walks, before `factor`."""

    variance: Array | None = None
    """No more than the variance of one walk."""
    certain: Array | None = None
    """Whether no path joins it to the source, so that all walks score 0."""
    mean: Array | None = None
    slack: Array | None = None
    """The most by which `mean` may be off."""
    bias: Array | None = None
    """The most by which cutting walks moves their mean."""
    low: Array | None = None
    high: Array | None = None
    """Whatever path a walk has taken, the rest of it is worth between `low` and this."""

    @classmethod
    def of(cls, mean: Array, variance: Array) -> "Prediction":
        noise = PREDICTION_NOISE * mean**2
        slack = PREDICTION_NOISE * np.abs(mean)
        return cls(np.maximum(variance - noise, 0.0), None, mean, slack)

    @property
    def vouches(self) -> bool:
        """Whether it can tell how far off the walks may be."""
        return self.mean is not None or bool(self.high is not None and self.high.max() < np.inf)

    def part(self, outputs: slice) -> "Prediction":
        return Prediction(*(None if array is None else array[outputs] for array in self))

    def swing(self, mean: Array) -> Array | None:
        """The most that a path which no walk took can differ from those that they did take."""
        if self.low is None or self.high is None:
            return None
        return np.maximum(self.high - mean, mean - self.low)

    def doubt(self, moments: Moments, errors: Array) -> Array:
        """An error that the walks may have without showing it; 0 where there is none.

        N walks can miss a path whose chance is about 1/N, and that moves their mean by swing/N.
        """
        swing = self.swing(moments.mean)
        unseen = np.inf if swing is None else swing / moments.walks
        if self.mean is None or self.slack is None:
            return np.where(np.isfinite(unseen), unseen, np.zeros(len(errors)))
        gap = np.abs(moments.mean - self.mean)
        gap = gap if self.bias is None else np.maximum(gap - self.bias, 0.0)
        most = np.minimum(gap + self.slack, np.maximum(gap - self.slack, unseen))
        return np.where(most > ASTRAY * errors + ROUNDING * np.abs(self.mean), most, 0.0)


@dataclass(frozen=True)
class Reading:
    """Moments in the user's units."""

    walks: int
    estimate: Array
    observed: Array
    """The sample deviation of one walk."""
    predicted: Array
    """The deviation of one walk as far as it is known without the walks, or 0."""
    swing: Array
    """See `Prediction.swing`; 0 if nothing is known of it."""
    blank: Array
    """Whether all walks scored alike, though they might not have."""
    unseen: Array
    """Whether, moreover, they scored nothing."""
    unsteady: Array
    whole: bool

    @classmethod
    def of(cls, estimator: Estimator, moments: Moments, prediction: Prediction) -> "Reading":
        size, variance = np.abs(estimator.factor), moments.variance
        formula = np.zeros(len(size)) if prediction.variance is None else prediction.variance
        root, certain = moments.walks**0.5, prediction.certain
        doubt = prediction.doubt(moments, np.sqrt(np.maximum(variance, formula)) / root)
        if prediction.mean is not None:
            certain = (doubt == 0) & (formula == 0)
        swing = prediction.swing(moments.mean)
        blank = variance == 0 if certain is None else (variance == 0) & ~certain
        return cls(
            moments.walks,
            estimator.offset + estimator.factor * moments.mean,
            size * np.sqrt(variance),
            size * np.maximum(np.sqrt(formula), doubt * root),
            np.zeros(len(size)) if swing is None else size * swing,
            blank,
            blank & (moments.mean == 0),
            moments.unsteadiness > STEADY,
            estimator.target.whole,
        )

    @property
    def deviation(self) -> Array:
        return np.maximum(self.observed, self.predicted)

    @property
    def telling(self) -> float:
        """The walks from which on no single one could move an estimate by a standard error."""
        if self.whole:
            swing, spread = self.swing.max(), norm(self.observed, check_finite=False)
            return float((swing / spread) ** 2) if swing else 0.0
        open_ = (self.swing > 0) & ((self.observed > 0) | self.blank)
        return float(((self.swing[open_] / self.observed[open_]) ** 2).max(initial=0.0))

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

    @property
    def share(self) -> float:
        """The relative error that is enough; with a fixed number of walks, the default."""
        return DEFAULT_RELATIVE_ERROR if self.fixed else self.relative or 0.0

    def allowed(self, estimate: Array) -> Array:
        """The standard error that each of these estimates may have."""
        return np.maximum(self.share * np.abs(estimate), self.absolute or 0.0) / Z95

    def met(self, estimate: Array, errors: Array, whole: bool = False) -> bool:
        if not whole:
            return bool((errors <= self.allowed(estimate)).all())
        spread, size = (norm(part, check_finite=False) for part in (Z95 * errors, estimate))
        return bool(spread <= self.share * size or Z95 * errors.max() <= (self.absolute or 0.0))

    def needed(self, reading: Reading, benefit: float = 0.0) -> float:
        """The walks that meet the goal, if the answer is `benefit` standard errors larger."""
        relative, deviation, root = self.share, reading.deviation, reading.walks**0.5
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
