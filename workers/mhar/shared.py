"""Hit-and-run and coordinate steps in which all chains take one direction, with chains in lanes.

With slack s and rates r = A·direction, the chord is  max(sᵢ/rᵢ : rᵢ < 0) ≤ t ≤ min(sᵢ/rᵢ : rᵢ > 0),
and the move is s −= t·r. Reciprocals and signs depend on the direction alone, so `compile_steps`
finds them once for all chains. A move is put off until the next step reads the row, which leaves
one multiply-add, one multiply and one comparison for each row.
"""

from typing import Any

import numpy as np

from workers.jit import inlined, kernel
from workers.mhar.variates import LANES, exponential_lanes
from workers.sampler import Array
from workers.simd.vectors import convert, fma, load, maximum, minimum, select, splat, sqrt, store
from workers.stats.streams import close_lanes, open_lanes, uniform_lanes

# The end of a chord that no facet bounds: finite even in float32, and beyond every slice.
ENDLESS = 1e30

Steps = tuple[Array, Array, Array]


@kernel
def compile_steps(rates: Array) -> Steps:
    """From rates (steps, rows), taken as a cycle: marks (3·steps + 1,), places and factors.

    Step k lists from marks[3k] the rows that bound t above, then those that bound it below, then
    those that only the previous move changed. places[e] is a row's offset in a tile, and factors[e]
    holds minus its previous rate and the reciprocal of its rate.
    """
    steps, rows = rates.shape
    marks = np.empty(3 * steps + 1, np.uint64)
    places = np.empty(steps * rows + 1, np.uint32)
    factors = np.empty((steps * rows + 1, 2), rates.dtype)
    inverse = np.empty(rows, rates.dtype)
    one = e = np.uint64(1)
    e -= one
    for k in range(steps):
        before = k - 1 if k else steps - 1
        for i in range(rows):
            inverse[i] = 1 / rates[k, i]
        for part in range(3):
            marks[3 * k + part] = e
            if part == 2 and e - marks[3 * k] == rows:
                break
            side = 1 - 2 * part
            # Every row is written and the wanted ones are kept, since signs cannot be predicted.
            for i in range(rows):
                places[e] = i * LANES
                factors[e, 0], factors[e, 1] = -rates[before, i], inverse[i]
                if part < 2:
                    e += np.uint64(side * rates[k, i] > 0)
                else:
                    e += np.uint64((rates[k, i] == 0) & (rates[before, i] != 0))
    marks[3 * steps] = e
    return marks, places, factors


@inlined
def _moved(slack: Array, place: Any, t: Any, factor: Any) -> Any:
    s = fma(t, factor, load(slack, place, LANES))
    store(slack, place, s)
    return s


@kernel
def walk_shared(
    slack: Array,
    program: Steps,
    density: tuple[Array, Array, Array],
    streams: Array,
    first: int,
    steps: int,
    until: int,
    thinning: int,
    gaps: Array,
) -> None:
    """Take `steps` steps of the program from its step `first`; keep step `until` and so on.

    slack: (tiles, rows, LANES); gaps: (chains, draws, dimension); streams: (4, LANES).
    Along step k the potential is (slopes[k] − pulls[k]·gaps)·t + ½·curvatures[k]·t², and the chord
    is cut to where it stays below an exponential variate. No slopes means the uniform density.
    """
    marks, places, factors = program
    slopes, pulls, curvatures = density
    cycle, dimension = len(marks) // 3, gaps.shape[2]
    zero = splat(0.0, load(slack, 0, LANES))
    stream = open_lanes(streams, 0, zero)
    for tile in range(len(slack)):
        base = np.uint64(tile * slack.shape[1] * LANES)
        t, k, wait, draw = zero, first, until, 0
        for step in range(steps):
            high, low = zero + ENDLESS, zero - ENDLESS
            for e in range(marks[3 * k], marks[3 * k + 1]):
                s = _moved(slack, base + places[e], t, factors[e, 0])
                high = minimum(high, s * factors[e, 1])
            for e in range(marks[3 * k + 1], marks[3 * k + 2]):
                s = _moved(slack, base + places[e], t, factors[e, 0])
                low = maximum(low, s * factors[e, 1])
            for e in range(marks[3 * k + 2], marks[3 * k + 3]):
                _moved(slack, base + places[e], t, factors[e, 0])
            high, low = maximum(high, zero), minimum(low, zero)
            if len(slopes):
                slope = zero + slopes[k]
                for i in range(pulls.shape[1]):
                    if pulls[k, i] != 0:
                        slope = fma(load(slack, (tile, i, 0), LANES), -pulls[k, i], slope)
                stream, height = exponential_lanes(stream)
                twice = convert(height, slack.dtype) * 2.0
                span = sqrt(fma(twice, curvatures[k], slope * slope)) + abs(slope)
                uphill, downhill = twice / span, span / curvatures[k]
                high = minimum(select(slope > 0, uphill, downhill), high)
                low = maximum(-select(slope > 0, downhill, uphill), low)
            stream, u = uniform_lanes(stream)
            t = fma(convert(u, slack.dtype), high - low, low)
            k = k + 1 if k + 1 < cycle else 0
            wait -= 1
            if wait == 0 or step == steps - 1:
                for e in range(marks[3 * k], marks[3 * k + 3]):
                    _moved(slack, base + places[e], t, factors[e, 0])
                t = zero
            if wait == 0:
                for lane in range(min(LANES, len(gaps) - tile * LANES)):
                    for i in range(dimension):
                        gaps[tile * LANES + lane, draw, i] = slack[tile, i, lane]
                wait, draw = thinning, draw + 1
    close_lanes(streams, 0, stream)
