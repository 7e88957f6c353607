"""Hit-and-run and coordinate steps with a direction for each chain, and rows in lanes."""

import numpy as np

from workers.jit import kernel
from workers.mhar.shared import ENDLESS
from workers.sampler import Array
from workers.simd.vectors import fma, lane_max, lane_min, load, maximum, minimum, splat, store
from workers.stats.streams import close_stream, open_stream, uniform

# Rows in a vector. Rows are padded to a multiple of it with slack 1 and rate 0.
WIDTH = 8
# The least slack that a rate is divided by, so that rounding never flips a sign.
TINY = 1e-30


@kernel
def walk_independent(
    slack: Array,
    rates: Array,
    density: tuple[Array, Array, Array],
    streams: Array,
    until: int,
    thinning: int,
    gaps: Array,
) -> None:
    """s −= t·r, with t uniform between 1/min(rᵢ/sᵢ) and 1/max(rᵢ/sᵢ).

    slack: (chains, rows); rates: (steps·chains, rows); gaps: (chains, draws, dimension).
    `density` has one entry for each row of `rates`, with the meaning it has in `walk_shared`.
    """
    slopes, pulls, curvatures = density
    chains, rows = slack.shape
    stream = open_stream(streams, 0)
    zero = splat(0.0, load(slack, 0, WIDTH))
    wait, draw = until, 0
    for step in range(len(rates) // chains):
        wait -= 1
        for chain in range(chains):
            k = step * chains + chain
            most, least = zero + 1 / ENDLESS, zero - 1 / ENDLESS
            for i in range(0, rows, WIDTH):
                q = load(rates, (k, i), WIDTH) / maximum(load(slack, (chain, i), WIDTH), TINY)
                most, least = maximum(most, q), minimum(least, q)
            high, low = 1.0 / lane_max(most), 1.0 / lane_min(least)
            if len(slopes):
                slope = float(slopes[k])
                for i in range(pulls.shape[1]):
                    slope -= pulls[k, i] * slack[chain, i]
                stream, u = uniform(stream)
                twice = -2 * np.log(u)
                span = np.sqrt(slope * slope + twice * curvatures[k]) + abs(slope) + TINY
                uphill, downhill = twice / span, span / curvatures[k]
                high = min(high, uphill if slope > 0 else downhill)
                low = max(low, -downhill if slope > 0 else -uphill)
            stream, u = uniform(stream)
            t = low + u * (high - low)
            for i in range(0, rows, WIDTH):
                s = fma(load(rates, (k, i), WIDTH), -t, load(slack, (chain, i), WIDTH))
                store(slack, (chain, i), s)
            if wait == 0:
                for i in range(gaps.shape[2]):
                    gaps[chain, draw, i] = slack[chain, i]
        if wait == 0:
            wait, draw = thinning, draw + 1
    close_stream(streams, 0, stream)
