"""Steps along chords in which all chains take one direction, with chains in lanes.

With slack s and rates r = A·direction, the chord is  max(sᵢ/rᵢ : rᵢ < 0) ≤ t ≤ min(sᵢ/rᵢ : rᵢ > 0),
and the move is s −= t·r. Reciprocals and signs depend on the direction alone, so `sort_rows`
finds them once for all chains. A move is put off until the next step reads the row, which leaves
one multiply-add, one multiply and one comparison for each row.
"""

from typing import Any, NamedTuple

import numpy as np

from workers.arrays import Array
from workers.jit import inlined, kernel
from workers.mhar.kernels.bundles import Stretch
from workers.mhar.kernels.cpu.batch import CHAIN_LANES, ENDLESS, Batch, Lines
from workers.mhar.kernels.cpu.variates import exponential_lanes
from workers.mhar.kernels.slices import slice_formula
from workers.simd.vectors import convert, fma, load, maximum, minimum, select, splat, sqrt, store
from workers.stats.streams import close_lanes, open_lanes, uniform_lanes

_slice_ends = inlined(slice_formula(fma, sqrt, select))


class Cycle(NamedTuple):
    """The rows that each step of a cycle reads, in the order in which it reads them."""

    marks: Array
    """Step k has from marks[3k] on the rows that bound t above, then those that bound it below,
    then those that only the previous move changed."""
    places: Array
    """Each row's offset among the slacks of a vector of chains."""
    factors: Array
    """For each row, minus its previous rate, and the reciprocal of its rate."""


@kernel
def sort_rows(rates: Array) -> Cycle:
    """From rates (steps, rows)."""
    steps, rows = rates.shape
    marks = np.empty(3 * steps + 1, np.uint64)
    places = np.empty(steps * rows + 1, np.uint32)
    factors = np.empty((steps * rows + 1, 2), rates.dtype)
    inverse = np.empty(rows, rates.dtype)
    e = np.uint64(0)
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
                places[e] = i * CHAIN_LANES
                factors[e, 0], factors[e, 1] = -rates[before, i], inverse[i]
                if part < 2:
                    e += np.uint64(side * rates[k, i] > 0)
                else:
                    e += np.uint64((rates[k, i] == 0) & (rates[before, i] != 0))
    marks[3 * steps] = e
    return Cycle(marks, places, factors)


@inlined
def _moved(slack: Array, place: Any, t: Any, factor: Any) -> Any:
    s = fma(t, factor, load(slack, place, CHAIN_LANES))
    store(slack, place, s)
    return s


@kernel
def walk_shared(batch: Batch, stretch: Stretch, cycle: Cycle, lines: Lines) -> int:
    """The clock tells where in the cycle to begin. `lines` has an entry for each of its steps."""
    slack, gaps = batch.slack, stretch.gaps
    marks, places, factors = cycle
    slopes, pulls, curvatures = lines
    period, dimension = len(marks) // 3, gaps.shape[2]
    zero = splat(0.0, load(slack, 0, CHAIN_LANES))
    stream = open_lanes(batch.streams, 0, zero)
    for vector in range(len(slack)):
        base = np.uint64(vector * slack.shape[1] * CHAIN_LANES)
        t, k, draw = zero, stretch.clock % period, 0
        for step in range(stretch.steps):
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
                        slope = fma(load(slack, (vector, i, 0), CHAIN_LANES), -pulls[k, i], slope)
                stream, height = exponential_lanes(stream)
                behind, ahead = _slice_ends(slope, curvatures[k], convert(height, slack.dtype))
                low, high = maximum(behind, low), minimum(ahead, high)
            stream, u = uniform_lanes(stream)
            t = fma(convert(u, slack.dtype), high - low, low)
            k = k + 1 if k + 1 < period else 0
            kept = step == stretch.due[draw]
            if kept or step == stretch.steps - 1:
                for e in range(marks[3 * k], marks[3 * k + 3]):
                    _moved(slack, base + places[e], t, factors[e, 0])
                t = zero
            if kept:
                for lane in range(min(CHAIN_LANES, len(gaps) - vector * CHAIN_LANES)):
                    for i in range(dimension):
                        gaps[vector * CHAIN_LANES + lane, draw, i] = slack[vector, i, lane]
                draw += 1
    close_lanes(batch.streams, 0, stream)
    return 0
