"""Estimates and convergence diagnostics of a job's draws, in bounded memory.

Means and standard deviations always come from every draw, and so does everything else while the
draws fit in `KEPT_BYTES`. Beyond that, every chain is cut into batches. The batch means give the
standard error of the mean, still from every draw; one draw of each batch gives R-hat, and tells how
the bulk ESS compares with the ESS of the mean.
"""

from dataclasses import dataclass
from math import ceil, prod

import numpy as np
from scipy.special import fdtri

from schemas.errors import Refusal
from workers.arrays import Array
from workers.context import Context
from workers.sampler import Draws
from workers.stats.draws import ArrayDraws, as_variables, pieces
from workers.stats.mixing import MIN_DRAWS, Mixing, measure
from workers.stats.moments import Moments, merge, moments
from workers.verdict import RHAT_LIMIT

# What is held at once. It also bounds the time spent on ranks, to about a second.
KEPT_BYTES = 2**27
# Draws of one variable that are ranked: enough for an R-hat good to four places.
MAX_RANKED = 2**18
# With fewer, noise would decide the least ESS of thousands of variables; so it takes more passes.
MIN_RANKED = 2**14
# Fewer batches than this in a chain would hide its autocorrelation and its drift.
MIN_BATCHES = 16
# Centring a chain this short biases its autocorrelations, and the ESS comes out up to a third high.
SHORT_CHAIN = 32
# The means of this many chains give a standard error good to an eighth.
MANY_CHAINS = 32
# `rhat_limit` lets chains pass whose draws are worth half as many independent ones,
TOLERATED_AUTOCORRELATION_TIME = 2.0
# and fails such a run about once in a thousand.
FALSE_ALARM = 1e-3


@dataclass(frozen=True)
class Diagnosis:
    """Arrays have one entry per variable, NaN where undefined: for a constant, or too few draws."""

    mean: Array
    sd: Array
    ess: Array
    """The bulk effective sample size."""
    ess_mean: Array
    """The effective sample size behind `standard_error`."""
    rhat: Array
    standard_error: Array
    """Of the mean; 0 for a constant."""
    constant: Array
    low: Array
    high: Array
    min_ess: float | None
    """Over the variables that are not constant; None if there is none, or under 4 draws a chain."""
    max_rhat: float | None
    rhat_limit: float
    """What `max_rhat` stays under in a run that has mixed: 1.01, or more if chains are short."""
    stride: int = 1
    """Ranks were taken of every `stride`-th draw; above 1, `ess` and `rhat` are estimates."""


def diagnose(draws: Draws, context: Context, constant: Array | None = None) -> Diagnosis:
    """Diagnose draws (chains, draws, ...). `constant` marks variables that only rounding moves."""
    chains, length = draws.shape[:2]
    width = prod(draws.shape[2:])
    size = chains * length
    if size * width * draws.dtype.itemsize <= KEPT_BYTES and (
        size <= MAX_RANKED or length < 2 * MIN_BATCHES
    ):
        array = as_variables(draws.read(slice(0, chains), slice(0, length)))
        whole = merge(context.map(moments, [piece for _, _, piece in pieces(ArrayDraws(array))]))
        _require_finite(whole)
        stride, mixing = 1, _tempered(measure(array, context, skip=constant), array, whole.sd)
    else:
        room = KEPT_BYTES // (width * _bytes_per_batch(draws))
        ranked = min(MAX_RANKED, max(MIN_RANKED, room))
        stride = max(1, min(ceil(size / ranked), length // MIN_BATCHES))
        whole, mixing = _measure_in_passes(draws, stride, context)

    fixed = whole.constant if constant is None else whole.constant | constant
    found = np.array(mixing)
    if length >= MIN_DRAWS:
        # A variable may leave its value so rarely that the draws which were ranked never show it.
        found[1, np.isnan(found[1])] = size
        np.copyto(found[0], found[1], where=np.isnan(found[0]))
        found[2, np.isnan(found[2])] = 1.0
    found[:, fixed] = np.nan
    ess, ess_mean, rhat = found
    moving = width - int(fixed.sum())
    defined = moving > 0 and length >= MIN_DRAWS
    return Diagnosis(
        mean=whole.mean,
        sd=whole.sd,
        ess=ess,
        ess_mean=ess_mean,
        rhat=rhat,
        standard_error=np.where(fixed & (size > 1), 0.0, whole.sd / np.sqrt(ess_mean)),
        constant=fixed,
        low=whole.low,
        high=whole.high,
        min_ess=float(np.fmin.reduce(ess)) if defined else None,
        max_rhat=float(np.fmax.reduce(rhat)) if defined else None,
        rhat_limit=rhat_limit(chains, length // stride, moving),
        stride=stride,
    )


def rhat_limit(chains: int, draws: int, variables: int) -> float:
    """The bound for the largest R-hat of so many variables, over chains of `draws` draws.

    Split R-hat² is (n − 1 + F)/n, with n draws in a half chain and F the statistic of an analysis
    of variance, which autocorrelation multiplies by its time. So chance alone takes short chains
    past 1.01. A pass says little unless the ESS is large too.
    """
    halves, n = 2 * chains, draws // 2
    if draws < MIN_DRAWS or not variables:
        return RHAT_LIMIT
    quantile = fdtri(halves - 1, halves * (n - 1), 1 - FALSE_ALARM / variables)
    return max(RHAT_LIMIT, float((n - 1 + TOLERATED_AUTOCORRELATION_TIME * quantile) / n) ** 0.5)


def _tempered(mixing: Mixing, array: Array, sd: Array) -> Mixing:
    """Many short chains get no larger an ESS of the mean than the scatter of their means shows."""
    chains, length, width = array.shape
    if chains < MANY_CHAINS or not MIN_DRAWS <= length < SHORT_CHAIN:
        return mixing
    chain_means = array.mean(axis=1, dtype=np.float64, keepdims=True)
    standard_error = moments(chain_means).sd / chains**0.5
    ratio = np.divide(sd, standard_error, out=np.full(width, np.inf), where=standard_error > 0)
    return mixing._replace(ess_mean=np.minimum(mixing.ess_mean, ratio**2))


def _bytes_per_batch(draws: Draws) -> int:
    return draws.dtype.itemsize + np.dtype(np.float64).itemsize


def _require_finite(whole: Moments) -> None:
    if not np.isfinite(whole.deviation).all():
        variable = int(np.argmin(np.isfinite(whole.deviation)))
        raise Refusal(
            "numerical_failure",
            f"The draws of variable {variable} (counting from 0) are not all finite numbers. "
            "Rescale the problem, or give that variable bounds.",
        )


def _measure_in_passes(draws: Draws, stride: int, context: Context) -> tuple[Moments, Mixing]:
    """One pass over the draws; more, each for some variables, if the fewest batches overflow."""
    chains, length = draws.shape[:2]
    width = prod(draws.shape[2:])
    each = draws.dtype.itemsize if stride == 1 else _bytes_per_batch(draws)
    step = max(1, KEPT_BYTES // (chains * (length // stride) * each))
    wholes, mixings = [], []
    for first in range(0, width, step):
        whole, kept, sums = _batch(draws, range(width)[first : first + step], stride, context)
        wholes.append((whole.mean, whole.deviation, whole.low, whole.high))
        _require_finite(whole := Moments(whole.count, *np.concatenate(wholes, axis=1)))
        mixing = measure(kept, context)
        if stride > 1:
            # The mean of all draws is that of the batch means, so both have one standard error.
            spread = merge(moments(piece) for _, _, piece in pieces(ArrayDraws(sums))).sd / stride
            gain = np.full(len(spread), np.nan)
            np.divide(whole.sd[first:], spread, out=gain, where=spread > 0)
            most = whole.count * np.log10(whole.count)
            of_sums = _tempered(measure(sums, context, ranks=False), sums, spread * stride)
            ess_mean = np.minimum(of_sums.ess_mean * gain**2, most)
            mixing = Mixing(mixing.ess * ess_mean / mixing.ess_mean, ess_mean, mixing.rhat)
        else:
            mixing = _tempered(mixing, kept, whole.sd[first:])
        mixings.append(mixing)
        del kept, sums
    return whole, Mixing(*np.concatenate(mixings, axis=1))


def _batch(
    draws: Draws, variables: range, stride: int, context: Context
) -> tuple[Moments, Array, Array]:
    """The moments of all draws, and the first draw and the sum of each whole batch."""
    chains, length = draws.shape[:2]
    batches = length // stride
    kept = np.empty((chains, batches, len(variables)), draws.dtype)
    sums = np.zeros((chains, batches if stride > 1 else 0, len(variables)))
    whole: list[Moments] = []
    for which, when, piece in pieces(draws):
        context.progress("summarizing", _fraction(draws, variables, which, when))
        piece = piece[:, :, variables.start : variables.stop]
        whole = [merge([*whole, moments(piece)])]
        piece = piece[:, : max(0, batches * stride - when.start)]
        firsts, place = piece[:, -when.start % stride :: stride], ceil(when.start / stride)
        kept[which, place : place + firsts.shape[1]] = firsts
        if stride > 1 and piece.size:
            _add_batches(piece, when.start, stride, sums[which])
    return whole[0], kept, sums


def _add_batches(piece: Array, start: int, stride: int, sums: Array) -> None:
    """Add draws `start` onwards to their batches, the first and last of which they may not fill."""
    chains, length, width = piece.shape
    head = min(length, -start % stride)
    count, place = (length - head) // stride, ceil(start / stride)
    tail = head + count * stride
    if head:
        sums[:, place - 1] += piece[:, :head].sum(axis=1, dtype=np.float64)
    body = piece[:, head:tail].reshape(chains, count, stride, width)
    sums[:, place : place + count] = body.sum(axis=2, dtype=np.float64)
    if tail < length:
        sums[:, place + count] += piece[:, tail:].sum(axis=1, dtype=np.float64)


def _fraction(draws: Draws, variables: range, which: slice, when: slice) -> float:
    chains, length = draws.shape[:2]
    of_pass = (which.start * length + when.start) / (chains * length)
    return (variables.start + of_pass * len(variables)) / prod(draws.shape[2:])
