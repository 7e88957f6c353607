"""R-hat and the effective sample size of series laid out for speed.

A series is one variable's half chains, interleaved: entry t·m + c is draw t of half chain c, of m.
The autocovariance at a lag, summed over chains, is then one contiguous dot product.
"""

import numpy as np
from scipy import fft

from workers.arrays import Array
from workers.jit import inlined, kernel
from workers.stats.moments import SMALLEST_SCALE

# Chains that each stay at a different value have an infinite R-hat, which JSON cannot carry.
STUCK_RHAT = 1000.0
# Beyond about this many lags one FFT is cheaper than a dot product for each.
DIRECT_LAGS = 128
# Geyer's sum looks at no lag in half chains this short, and would claim more ESS than draws.
TOO_SHORT_FOR_LAGS = 4
_NO_VARIANCE = 1e-30  # rescaled series have a variance near 1, unless they are constant
_LINE = 8  # float64 values in a cache line
_SUMS = {"reassoc", "contract"}


def split(block: Array) -> Array:
    """(chains, draws, variables) as series (variables, size). An odd middle draw is left out."""
    chains, length, width = block.shape
    source = np.ascontiguousarray(block, np.float64).view()
    source.flags.writeable = False  # so that one compiled signature serves every caller
    series = np.empty((width, 2 * chains * (length // 2)))
    _interleave(source, series)
    return series


def reduction(series: Array, halves: int) -> Array:
    """The R-hat of each series, which this overwrites; 1 for a constant one."""
    return rhat_from(*_centre(series, halves), series.shape[1] // halves)


def mix(series: Array, halves: int) -> tuple[Array, Array]:
    """The ESS and the R-hat of each series, which this overwrites."""
    size = series.shape[1]
    length = size // halves
    within, between = _centre(series, halves)
    time = _times(series, halves, within, between, np.empty((0, 0)))
    if len(slow := np.flatnonzero(np.isnan(time))):
        known = autocovariance(series[slow].reshape(len(slow), length, halves))
        time[slow] = _times(series, halves, within[slow], between[slow], known)
    return _ess(time, size), rhat_from(within, between, length)


def ess_from(covariance: Array, within: Array, between: Array, halves: int, length: int) -> Array:
    """From the first autocovariances (variables, lags); NaN where more of them are needed."""
    size = halves * length
    return _ess(_times(np.empty((0, size)), halves, within, between, covariance), size)


def _ess(time: Array, size: int) -> Array:
    return size / np.maximum(time, 1 / np.log10(size))


def autocovariance(centred: Array) -> Array:
    """Σ xₜ·xₜ₊ₗ/draws, averaged over chains: (variables, draws, chains) to (variables, lags)."""
    _, length, chains = centred.shape
    padded = fft.next_fast_len(2 * length, real=True)
    spectrum = fft.rfft(centred, padded, axis=1).view(np.float64)
    power = np.einsum("vfc,vfc->vf", spectrum, spectrum)
    return fft.irfft(power, padded, axis=1)[:, :length] / (length * chains)


def rhat_from(within: Array, between: Array, length: int) -> Array:
    ratio = (between + _NO_VARIANCE / length) / (within + _NO_VARIANCE)
    return np.minimum(np.sqrt(ratio + (length - 1) / length), STUCK_RHAT)


@kernel
def _interleave(x: Array, series: Array) -> None:
    """x is (chains, draws, variables) and series (variables, 2·chains·⌊draws/2⌋)."""
    chains, length, width = x.shape
    n = length // 2
    for first in range(0, width, _LINE):
        last = min(width, first + _LINE)
        for t in range(n):
            for c in range(chains):
                place = np.uint64(2 * (t * chains + c))
                for j in range(np.uint64(first), np.uint64(last)):
                    series[j, place] = x[c, t, j]
                    series[j, place + np.uint64(1)] = x[c, length - n + t, j]


@kernel
def two_valued(series: Array) -> Array:
    """Which series take at most two values, so that their ranks are an affine image of them."""
    found = np.empty(series.shape[0], np.bool_)
    for j in range(series.shape[0]):
        x = series[j]
        i = 0
        while i < len(x) - 1 and x[i] == x[0]:
            i += 1
        one, other, same = x[0], x[i], 0
        for i in range(len(x)):
            same += (x[i] == one) | (x[i] == other)
        found[j] = same == len(x)
    return found


@kernel(fastmath=_SUMS)
def _dot(x: Array, y: Array) -> float:
    total = 0.0
    for i in range(len(y)):
        total += x[i] * y[i]
    return total


@kernel(fastmath=_SUMS)
def _absolute_sum(x: Array) -> float:
    total = 0.0
    for i in range(len(x)):
        total += abs(x[i])
    return total


@kernel
def _centre(series: Array, m: int) -> tuple[Array, Array]:
    """W, the mean of the half chains' variances, and B, the variance of their means.

    series is (variables, n·m). Each is rescaled, so that no square overflows or vanishes, and each
    half chain is centred, in place.
    """
    width, size = series.shape
    n = size // m
    within, between, means = np.empty(width), np.empty(width), np.empty(m)
    for j in range(width):
        x = series[j]
        origin = x[0]
        for i in range(size):
            x[i] -= origin
        scale = 1 / max(_absolute_sum(x) / size, SMALLEST_SCALE)
        for c in range(m):
            means[c] = 0.0
        for t in range(n):
            row = x[t * m : (t + 1) * m]
            for c in range(m):
                means[c] += row[c]
        grand = 0.0
        for c in range(m):
            means[c] /= n
            grand += means[c] / m
        for t in range(n):
            row = x[t * m : (t + 1) * m]
            for c in range(m):
                row[c] = (row[c] - means[c]) * scale
        for c in range(m):
            means[c] = (means[c] - grand) * scale
        within[j] = _dot(x, x) / (size - m)
        between[j] = _dot(means, means) / (m - 1)
    return within, between


@inlined
def _lagged(x: Array, shift: int) -> float:
    return _dot(x, x[shift:]) / len(x)


@kernel
def _times(series: Array, m: int, within: Array, between: Array, known: Array) -> Array:
    """τ = −1 + 2·Σρ, by Geyer's initial monotone sequence, with ρ = 1 − (W − autocovariance)/V.

    series is centred, (variables, n·m). The autocovariances are `known` (variables, lags), or, if
    that is empty, computed as needed, up to DIRECT_LAGS. τ is NaN where more of them are needed.
    """
    n = series.shape[1] // m
    times = np.empty(len(within))
    for j in range(len(within)):
        pooled = within[j] * (n - 1) / n + between[j]
        if pooled == 0 or n <= TOO_SHORT_FOR_LAGS:
            times[j] = max(1.0, n * between[j] / pooled) if pooled else 1.0
            continue
        lag, total, ceiling, even = 0, 0.0, np.inf, 1.0
        while True:
            if lag:
                covariance = known[j, lag] if len(known) else _lagged(series[j], lag * m)
                even = 1 - (within[j] - covariance) / pooled
            covariance = known[j, lag + 1] if len(known) else _lagged(series[j], (lag + 1) * m)
            pair = even + 1 - (within[j] - covariance) / pooled
            if lag + 4 >= n or pair <= 0:
                times[j] = 2 * total - 1 + (even if even > 0 or pair >= 0 else 0.0)
                break
            ceiling = min(ceiling, pair)
            total += ceiling
            lag += 2
            if lag >= (known.shape[1] if len(known) else DIRECT_LAGS):
                times[j] = np.nan
                break
    return times
