"""R-hat and the ESS of many long series at once, without sorting or transposing them.

A few thousand evenly spaced draws give each variable a table from value to normal score. One pass
over all draws, with a variable in each lane, then looks up the scores and sums their products at
the first lags. The results differ from those of exact ranks by a few parts in a thousand.
"""

from typing import Any, NamedTuple

import numpy as np

from workers.arrays import Array
from workers.jit import inlined, kernel
from workers.simd.memory import aligned_zeros
from workers.simd.vectors import convert, fma, load, maximum, minimum, splat, store
from workers.stats import series
from workers.stats.moments import SMALLEST_SCALE
from workers.stats.ranks import scores_by_rank

LANES = 16
BINS = 512
LAGS = 24
TABLE_DRAWS = 4096
# With fewer draws than this, exact ranks take little longer.
LEAST_DRAWS = 4 * TABLE_DRAWS
# A bin with a larger share of the draws would hide their order.
FULLEST_BIN = 0.03
RAW, PLAIN, FOLDED = range(3)


class Tables(NamedTuple):
    """For each lane, u = (x − centre)·scale falls into the bin BINS/2·(1 + u/(1 + |u|))."""

    centre: Array
    scale: Array
    scores: Array
    """(LANES, BINS, 2): plain, and folded about the median."""


def suits(draws: Array) -> bool:
    chains, length, width = draws.shape
    plain_array = draws.dtype == np.float64 and draws.flags.c_contiguous
    return plain_array and chains * length >= LEAST_DRAWS and length > 4 * LAGS and width >= LANES


@np.errstate(invalid="ignore", over="ignore")  # an outlier beyond float32 gives NaN
def measure_lanes(draws: Array, first: int) -> Array:
    """The bulk ESS, the ESS of the mean and R-hat of LANES variables from `first` on.

    They are NaN for a variable that needs exact ranks: one with many ties, or a long memory.
    """
    chains, length, width = draws.shape
    halves, n = 2 * chains, length // 2
    rows = np.linspace(0, chains * length - 1, TABLE_DRAWS).astype(np.int64)
    tables, spread_out = _tables(draws.reshape(-1, width)[rows, first : first + LANES])
    found = np.full((3, LANES), np.nan)
    if not spread_out.any():
        return found
    source = draws.view()
    source.flags.writeable = False  # so that one compiled signature serves every caller
    means, sums = np.empty((3, halves, LANES)), np.zeros((3, LAGS, LANES))
    _accumulate(source, first, tables, aligned_zeros((3, n + LAGS, LANES), np.float32), means, sums)
    covariance = sums.transpose(0, 2, 1).copy() / (halves * n)
    within, between = covariance[:, :, 0] * n / (n - 1), means.var(axis=1, ddof=1)
    for place, kind in enumerate((PLAIN, RAW)):
        found[place] = series.ess_from(covariance[kind], within[kind], between[kind], halves, n)
    found[2] = series.rhat_from(within[PLAIN:], between[PLAIN:], n).max(axis=0)
    return np.where(spread_out & np.isfinite(found).all(axis=0), found, np.nan)


def _bin_of(u: Array) -> Array:
    return np.fmin(BINS / 2 * (1 + u / (1 + np.abs(u))), BINS - 1).astype(np.int64)


def _tables(sample: Array) -> tuple[Tables, Array]:
    """From (TABLE_DRAWS, LANES) draws; and which lanes they serve."""
    values = np.ascontiguousarray(sample.T)
    centre = np.partition(values, TABLE_DRAWS // 2, axis=1)[:, TABLE_DRAWS // 2].copy()
    values -= centre[:, None]
    scale = 1 / np.maximum(np.abs(values).mean(axis=1), SMALLEST_SCALE)
    bins = _bin_of(values * scale[:, None]) + BINS * np.arange(LANES)[:, None]
    counts = np.bincount(bins.ravel(), minlength=LANES * BINS).reshape(LANES, BINS)
    # The bins lie symmetrically about the median, so folding pairs them off.
    outward = _scores(counts[:, BINS // 2 :] + counts[:, BINS // 2 - 1 :: -1])
    scores = np.stack([_scores(counts), np.hstack([outward[:, ::-1], outward])], axis=-1)
    spread_out = counts.max(axis=1) <= FULLEST_BIN * TABLE_DRAWS
    return Tables(centre, scale, np.ascontiguousarray(scores, np.float32)), spread_out


def _scores(counts: Array) -> Array:
    """The normal score of each bin's middle rank."""
    return scores_by_rank(TABLE_DRAWS).take(2 * counts.cumsum(axis=1) - counts - 1, mode="clip")


@kernel
def _accumulate(x: Array, first: int, tables: Tables, y: Array, means: Array, sums: Array) -> None:
    """Each half chain's mean, and Σ (yₜ − mean)(yₜ₊ₗ − mean) over all half chains.

    y is the value, its score or its folded score. x is (chains, draws, variables), y starts as
    zeros (3, draws/2 + LAGS, LANES), means is (3, halves, LANES) and sums (3, LAGS, LANES). Folded
    scores get only the first lags.
    """
    chains, length, _ = x.shape
    n = length // 2
    bins = np.empty((n, LANES), np.int32)
    centre, scale, scores = (
        load(tables.centre, 0, LANES),
        load(tables.scale, 0, LANES),
        tables.scores,
    )
    for half in range(2 * chains):
        start = (length - n) * (half % 2)
        for t in range(n):
            u = convert(
                (load(x, (half // 2, start + t, first), LANES) - centre) * scale, np.float32
            )
            place = fma(u / (abs(u) + 1.0), BINS / 2, BINS / 2)
            store(y, (RAW, t, 0), u)
            store(bins, (t, 0), convert(maximum(minimum(place, BINS - 1), 0.0), np.int32))
        for t in range(n):
            for j in range(LANES):
                found = np.uint32(bins[t, j])
                y[PLAIN, t, j], y[FOLDED, t, j] = scores[j, found, 0], scores[j, found, 1]
        for kind in range(3):
            store(means, (kind, half, 0), convert(_centre(y[kind], n), np.float64))
            for lag in range(0, 1 if kind == FOLDED else LAGS, 6):
                _add_products(y[kind], n, lag, sums[kind])


@inlined
def _centre(y: Array, n: int) -> Any:
    total = splat(np.float32(0), LANES)
    for t in range(n):
        total += load(y, (t, 0), LANES)
    mean = total / n
    for t in range(n):
        store(y, (t, 0), load(y, (t, 0), LANES) - mean)
    return mean


@inlined
def _add_products(y: Array, n: int, lag: int, sums: Array) -> None:
    """Six lags from `lag` on. y ends in zeros."""
    a = b = c = d = e = f = splat(np.float32(0), LANES)
    for t in range(n):
        value = load(y, (t, 0), LANES)
        a = fma(value, load(y, (t + lag, 0), LANES), a)
        b = fma(value, load(y, (t + lag + 1, 0), LANES), b)
        c = fma(value, load(y, (t + lag + 2, 0), LANES), c)
        d = fma(value, load(y, (t + lag + 3, 0), LANES), d)
        e = fma(value, load(y, (t + lag + 4, 0), LANES), e)
        f = fma(value, load(y, (t + lag + 5, 0), LANES), f)
    for k, total in enumerate((a, b, c, d, e, f)):
        store(sums, (lag + k, 0), load(sums, (lag + k, 0), LANES) + convert(total, np.float64))
