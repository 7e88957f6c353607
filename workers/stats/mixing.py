"""How well chains have mixed, from an array (chains, draws, variables) held in memory.

R-hat and the effective sample size (ESS) are those of Vehtari, Gelman, Simpson, Carpenter and
Bürkner (2021), and equal ArviZ's except that one chain has an R-hat too, from its halves, and that
chains of under ten draws get their ESS from the variance of their means. Many long series take the
quicker way of `binned`, which agrees with ArviZ to about a hundredth. Each function gives one
value per variable, NaN where it is undefined: for a constant, or with too few draws.
"""

from functools import partial
from typing import Literal, NamedTuple

import numpy as np

from workers.arrays import Array
from workers.context import Context
from workers.stats import binned, series
from workers.stats.draws import as_variables
from workers.stats.moments import SMALLEST_SCALE, moments
from workers.stats.ranks import normal_scores

# Each half of a chain needs two draws to have a variance.
MIN_DRAWS = 4
# Variables are taken in blocks that stay in cache, yet fill a cache line of each draw.
BLOCK_VALUES = 2**16
MIN_BLOCK_VARIABLES = 8


class Mixing(NamedTuple):
    ess: Array
    """The bulk ESS: that of the ranks' normal scores."""
    ess_mean: Array
    """The ESS of the values themselves, which gives the standard error of their mean."""
    rhat: Array
    """Split R-hat of the normal scores, plain or folded about the median, whichever is larger."""


def measure(
    draws: Array, context: Context | None = None, *, ranks: bool = True, skip: Array | None = None
) -> Mixing:
    """Everything at once, on the context's threads. Without `ranks`, only `ess_mean`.

    Variables in the mask `skip` may be left undefined.
    """
    draws = as_variables(draws)
    chains, length, width = draws.shape
    context, found = context or Context(), np.full((3, width), np.nan)
    if ranks and binned.suits(draws):
        # The last block overlaps the one before it.
        firsts = [*range(0, width - binned.LANES, binned.LANES), width - binned.LANES]
        blocks = context.map(partial(binned.measure_lanes, draws), firsts)
        for first, block in zip(firsts, blocks, strict=True):
            found[:, first : first + binned.LANES] = block
    undefined = np.isnan(found[0])
    left = np.flatnonzero(undefined if skip is None else undefined & ~skip)
    step = max(MIN_BLOCK_VARIABLES, BLOCK_VALUES // max(1, chains * length))

    def work(first: int) -> None:
        which = left[first : first + step]
        block = draws[:, :, first : first + step] if len(left) == width else draws.take(which, 2)
        if length >= MIN_DRAWS:
            found[:, which] = _measure_block(block, ranks)
        elif chains > 1 and length:
            found[1, which] = _ess_from_chain_means(block)

    context.map(work, range(0, len(left), step))
    return Mixing(*found)


def ess(
    draws: Array, context: Context | None = None, *, method: Literal["bulk", "mean"] = "bulk"
) -> Array:
    """The effective sample size. That of the `mean` needs no sort, and is far faster."""
    found = measure(draws, context, ranks=method == "bulk")
    return found.ess if method == "bulk" else found.ess_mean


def rhat(draws: Array, context: Context | None = None) -> Array:
    """Rank-normalised split R-hat; `series.STUCK_RHAT` for chains that stand still apart."""
    return measure(draws, context).rhat


def autocorrelation(draws: Array, max_lag: int = 50) -> Array:
    """(lags, variables) from lag 0: the chains' mean autocovariance over their mean variance.

    Chains that never move, but differ, have 1 at every lag.
    """
    draws = as_variables(draws)
    chains, length, width = draws.shape
    found = np.empty((min(length, max_lag + 1), width))
    step = max(1, BLOCK_VALUES // (chains * length))
    for first in range(0, width, step):
        block = draws[:, :, first : first + step].astype(np.float64)
        scale = np.ptp(block, axis=(0, 1))
        block -= block[:, :1]
        block /= np.maximum(scale, SMALLEST_SCALE)
        block -= block.mean(axis=1, keepdims=True)
        covariance = series.autocovariance(block.T)[:, : len(found)].T
        part = found[:, first : first + step]
        part[:] = np.where(scale > 0, 1.0, np.nan)
        np.divide(covariance, covariance[0], out=part, where=covariance[0] > 0)
    return found


def geweke(
    draws: Array, context: Context | None = None, *, first: float = 0.1, last: float = 0.5
) -> Array:
    """Geweke's z: the mean of the chains' `first` part less that of their `last`, in errors.

    It is close to standard normal if the burn-in was long enough.
    """
    if not (first > 0 and last > 0 and first + last <= 1):
        raise ValueError(f"The parts {first} and {last} must be positive and must not overlap.")
    draws = as_variables(draws)
    length, width = draws.shape[1:]
    if length < 2:
        return np.full(width, np.nan)
    means, errors = [], []
    early, late = max(1, int(first * length)), max(1, int(last * length))
    for part in (draws[:, :early], draws[:, length - late :]):
        found = moments(part)
        error = found.sd / np.sqrt(ess(part, context, method="mean"))
        means.append(found.mean)
        errors.append(np.where(found.constant, 0.0, error))
    error = np.hypot(*errors)
    return np.divide(means[0] - means[1], error, out=np.full(width, np.nan), where=error > 0)


def _measure_block(block: Array, ranks: bool) -> Array:
    halves, found = 2 * block.shape[0], np.full((3, block.shape[2]), np.nan)
    values = series.split(block)
    varying = (values != values[:, :1]).any(axis=1)
    rich = np.flatnonzero(~series.two_valued(values)) if ranks else np.empty(0, np.int64)
    if len(rich):
        plain, folded = np.empty((2, len(rich), values.shape[1]))
        normal_scores(values if len(rich) == len(values) else values[rich], plain, folded)
    found[1], reduction = series.mix(values, halves)
    if ranks:
        found[0], found[2] = found[1], reduction
    if len(rich):
        found[0, rich], reduction = series.mix(plain, halves)
        found[2, rich] = np.maximum(reduction, series.reduction(folded, halves))
    found[:, ~varying] = np.nan
    return found


def _ess_from_chain_means(block: Array) -> Array:
    chains, length, width = block.shape
    values = block.astype(np.float64) - block[0, 0]
    whole, means = moments(values).sd, moments(values.mean(axis=1, keepdims=True)).sd
    least = np.maximum(means, whole / length**0.5)  # never more ESS than draws
    return chains * np.divide(whole, least, out=np.full(width, np.nan), where=whole > 0) ** 2
