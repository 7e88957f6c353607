"""32 replicas of a binary model in SIMD lanes. All try the same variable, each by its own luck.

The fields are int16 where the coefficients allow it, which is exact; else float32 or float64.
"""

from typing import Any, NamedTuple

import numpy as np

from workers.jit import inlined, kernel
from workers.pns.kernels.flips import Bits
from workers.pns.kernels.walker import LAZINESS
from workers.sampler import Array
from workers.simd.vectors import convert, fma, load, mask_bits, minimum, select, splat, store

LANES = 32
# Floating-point fields are rebuilt after this many flips per variable, at the price of one.
FLIPS_PER_REFRESH = 64
LARGEST_BETA = 1e37  # an infinite float32 times a gain of 0 would be NaN
_LOG_LAZINESS = float(np.log(LAZINESS))


class Tile(NamedTuple):
    signs: Array
    """(n, LANES): 1 − 2x as int8."""
    fields: Array
    """(n, LANES)."""
    values: Array
    loads: Array


@inlined
def gain(tile: Tile, i: int) -> Any:
    """What flipping variable i would add to f."""
    field = load(tile.fields, i * LANES, LANES)
    return select(load(tile.signs, i * LANES, LANES) < 0, -field, field)


@inlined
def fitting(bits: Bits, tile: Tile, i: int, wanted: Any) -> Any:
    """The lanes among `wanted` that flipping i leaves within the capacity."""
    if not len(bits.weights):
        return wanted
    fits = load(tile.loads, 0, LANES) + bits.weights[i] <= bits.capacity
    return wanted & (fits | (load(tile.signs, i * LANES, LANES) < 0))


@inlined
def accepted(gains: Any, betas: Any, log_u: Any) -> Any:
    """Where ln u < ln λ + min(0, βΔf)."""
    return log_u - _LOG_LAZINESS < minimum(convert(gains, np.float32) * betas, 0.0)


@inlined
def flip(bits: Bits, tile: Tile, i: int, where: Any) -> None:
    signs, fields = tile.signs, tile.fields
    gains = gain(tile, i)
    values = load(tile.values, 0, LANES)
    store(tile.values, 0, values + convert(select(where, gains, 0), values))
    sign = load(signs, i * LANES, LANES)
    store(signs, i * LANES, select(where, -sign, sign))
    d = convert(select(where, sign, 0), gains)
    for entry in range(bits.starts[i], bits.starts[i + 1]):
        place = np.int64(bits.neighbours[entry]) * LANES
        store(fields, place, load(fields, place, LANES) + d * bits.couplings[entry])
    if len(bits.weights):
        loads = load(tile.loads, 0, LANES)
        store(tile.loads, 0, fma(convert(d, loads), bits.weights[i], loads))
    for entry in range(bits.term_starts[i], bits.term_starts[i + 1]):
        term = bits.terms[entry]
        first, last = bits.factor_starts[term], bits.factor_starts[term + 1]
        for a in range(first, last):
            if bits.factors[a] != i:
                change = d * bits.slopes[term]
                for b in range(first, last):
                    if b != a and bits.factors[b] != i:
                        is_one = load(signs, np.int64(bits.factors[b]) * LANES, LANES) < 0
                        change = select(is_one, change, change * bits.low)
                place = np.int64(bits.factors[a]) * LANES
                store(fields, place, load(fields, place, LANES) + change)


@kernel(_nrt=False)
def refresh(bits: Bits, tile: Tile) -> None:
    """Builds the fields, values and loads from the signs, by flipping the ones in."""
    n = len(bits.base)
    store(tile.values, 0, splat(0.0, LANES))
    store(tile.loads, 0, splat(0.0, LANES))
    # Until its turn comes, a one waits as the sign 2, which reads as a zero.
    for i in range(n):
        store(tile.fields, i * LANES, splat(bits.base[i], LANES))
        sign = load(tile.signs, i * LANES, LANES)
        store(tile.signs, i * LANES, select(sign < 0, 2, sign))
    for i in range(n):
        sign = load(tile.signs, i * LANES, LANES)
        store(tile.signs, i * LANES, splat(1, sign))
        if mask_bits(sign == 2):
            flip(bits, tile, i, sign == 2)
