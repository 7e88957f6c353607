"""32 replicas of a binary model in SIMD lanes. All try one variable, each with its own test.

The fields are int16 where the coefficients allow it, which is exact; else float32 or float64.
"""

from typing import Any, NamedTuple

import numpy as np

from workers.arrays import Array
from workers.jit import inlined, kernel
from workers.pns.kernels.bundles import LAZINESS
from workers.pns.problem.targets import WIDTH, Bits
from workers.simd.vectors import convert, fma, load, mask_bits, minimum, select, splat, store

LARGEST_BETA = 1e37  # an infinite float32 times a gain of 0 would be NaN
_LOG_LAZINESS = float(np.log(LAZINESS))


class Lanes(NamedTuple):
    signs: Array
    """(n, WIDTH): 1 − 2x as int8."""
    fields: Array
    """(n, WIDTH)."""
    values: Array
    loads: Array


@inlined
def gain(lanes: Lanes, i: int) -> Any:
    """What flipping variable i would add to f."""
    field = load(lanes.fields, i * WIDTH, WIDTH)
    return select(load(lanes.signs, i * WIDTH, WIDTH) < 0, -field, field)


@inlined
def fitting(bits: Bits, lanes: Lanes, i: int, wanted: Any) -> Any:
    """The lanes among `wanted` that flipping i leaves within the capacity."""
    if not len(bits.weights):
        return wanted
    fits = load(lanes.loads, 0, WIDTH) + bits.weights[i] <= bits.capacity
    return wanted & (fits | (load(lanes.signs, i * WIDTH, WIDTH) < 0))


@inlined
def accepted(gains: Any, betas: Any, log_u: Any) -> Any:
    """Where ln u < ln λ + min(0, βΔf)."""
    return log_u - _LOG_LAZINESS < minimum(convert(gains, np.float32) * betas, 0.0)


@inlined
def flip(bits: Bits, lanes: Lanes, i: int, where: Any) -> None:
    signs, fields = lanes.signs, lanes.fields
    gains = gain(lanes, i)
    values = load(lanes.values, 0, WIDTH)
    store(lanes.values, 0, values + convert(select(where, gains, 0), values))
    sign = load(signs, i * WIDTH, WIDTH)
    store(signs, i * WIDTH, select(where, -sign, sign))
    d = convert(select(where, sign, 0), gains)
    for entry in range(bits.starts[i], bits.starts[i + 1]):
        place = np.int64(bits.neighbours[entry]) * WIDTH
        store(fields, place, load(fields, place, WIDTH) + d * bits.couplings[entry])
    if len(bits.weights):
        loads = load(lanes.loads, 0, WIDTH)
        store(lanes.loads, 0, fma(convert(d, loads), bits.weights[i], loads))
    for entry in range(bits.term_starts[i], bits.term_starts[i + 1]):
        term = bits.terms[entry]
        first, last = bits.factor_starts[term], bits.factor_starts[term + 1]
        for a in range(first, last):
            if bits.factors[a] != i:
                change = d * bits.slopes[term]
                for b in range(first, last):
                    if b != a and bits.factors[b] != i:
                        is_one = load(signs, np.int64(bits.factors[b]) * WIDTH, WIDTH) < 0
                        change = select(is_one, change, change * bits.low)
                place = np.int64(bits.factors[a]) * WIDTH
                store(fields, place, load(fields, place, WIDTH) + change)


@kernel(_nrt=False)
def refresh(bits: Bits, lanes: Lanes) -> None:
    """Builds the fields, values and loads from the signs, by flipping the ones in."""
    n = len(bits.base)
    store(lanes.values, 0, splat(0.0, WIDTH))
    store(lanes.loads, 0, splat(0.0, WIDTH))
    # Until its turn comes, a one waits as the sign 2, which reads as a zero.
    for i in range(n):
        store(lanes.fields, i * WIDTH, splat(bits.base[i], WIDTH))
        sign = load(lanes.signs, i * WIDTH, WIDTH)
        store(lanes.signs, i * WIDTH, select(sign < 0, 2, sign))
    for i in range(n):
        sign = load(lanes.signs, i * WIDTH, WIDTH)
        store(lanes.signs, i * WIDTH, splat(1, sign))
        if mask_bits(sign == 2):
            flip(bits, lanes, i, sign == 2)
