"""Steps along chords, with a direction for each chain and rows in lanes."""

import numpy as np

from workers.arrays import Array
from workers.jit import inlined, kernel
from workers.mhar.kernels.bundles import TINY, Stretch
from workers.mhar.kernels.cpu.batch import ENDLESS, ROW_LANES, Batch, Lines
from workers.mhar.kernels.slices import slice_formula
from workers.simd.vectors import fma, lane_max, lane_min, load, maximum, minimum, splat, store
from workers.stats.streams import close_stream, open_stream, uniform

_multiply_add = inlined(lambda a, b, c: a * b + c)
_where = inlined(lambda condition, yes, no: yes if condition else no)
_slice_ends = inlined(slice_formula(_multiply_add, np.sqrt, _where))


@kernel
def walk_independent(batch: Batch, stretch: Stretch, rates: Array, lines: Lines) -> int:
    """s −= t·r, with t uniform between 1/min(rᵢ/sᵢ) and 1/max(rᵢ/sᵢ), and within the slice.

    rates: (steps·chains, rows), and `lines` has an entry for each of its rows.
    """
    slack, gaps = batch.slack, stretch.gaps
    slopes, pulls, curvatures = lines
    chains, rows = slack.shape
    stream, draw = open_stream(batch.streams, 0), 0
    zero = splat(0.0, load(slack, 0, ROW_LANES))
    for step in range(stretch.steps):
        kept = step == stretch.due[draw]
        for chain in range(chains):
            k = step * chains + chain
            most, least = zero + 1 / ENDLESS, zero - 1 / ENDLESS
            for i in range(0, rows, ROW_LANES):
                s = maximum(load(slack, (chain, i), ROW_LANES), TINY)
                q = load(rates, (k, i), ROW_LANES) / s
                most, least = maximum(most, q), minimum(least, q)
            high, low = 1.0 / lane_max(most), 1.0 / lane_min(least)
            if len(slopes):
                slope = float(slopes[k])
                for i in range(pulls.shape[1]):
                    slope -= pulls[k, i] * slack[chain, i]
                stream, u = uniform(stream)
                behind, ahead = _slice_ends(slope, curvatures[k], -np.log(u))
                low, high = max(low, behind), min(high, ahead)
            stream, u = uniform(stream)
            t = low + u * (high - low)
            for i in range(0, rows, ROW_LANES):
                s = fma(load(rates, (k, i), ROW_LANES), -t, load(slack, (chain, i), ROW_LANES))
                store(slack, (chain, i), s)
            if kept:
                for i in range(gaps.shape[2]):
                    gaps[chain, draw, i] = slack[chain, i]
        draw += kept
    close_stream(batch.streams, 0, stream)
    return 0
