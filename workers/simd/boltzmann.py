"""Exponentials and logarithms in lanes, as acceptance tests need them."""

from typing import Any

import numpy as np

from workers.jit import inlined
from workers.simd.vectors import convert, fma, maximum, reinterpret, select, splat

_LN2 = 0.6931471805599453
_ROUNDER = 1.5 * 2.0**52  # adding it leaves the nearest integer in the low bits
_UNDERFLOW = -700.0
_ROOT_HALF = 0x3F3504F3  # the bits of √½ as a float32


@inlined
def exp_of_negative(x: Any) -> Any:
    """eˣ for float64 x ≤ 0, to 3 parts in 10¹⁰. Below e⁻⁷⁰⁰, and for NaN, it is 0."""
    safe = maximum(x, _UNDERFLOW)
    shifted = fma(safe, 1 / _LN2, _ROUNDER)
    r = fma(shifted - _ROUNDER, -_LN2, safe)
    series = fma(fma(fma(fma(r, 1 / 40320, 1 / 5040), r, 1 / 720), r, 1 / 120), r, 1 / 24)
    series = fma(fma(fma(fma(series, r, 1 / 6), r, 0.5), r, 1.0), r, 1.0)
    power = reinterpret((reinterpret(shifted, np.int64) + 1023) << 52, np.float64)
    return select(x > _UNDERFLOW, series * power, 0.0)


@inlined
def _float_bits(random_bits: Any) -> Any:
    """The bits of 2³¹·u as a float32, for the uniform u that 32 random bits stand for."""
    return reinterpret(convert(reinterpret(random_bits >> 1, np.int32), np.float32) + 0.5, np.int32)


@inlined
def log_uniform(random_bits: Any, terms: int = 4) -> Any:
    """ln u in float32, from uint32 lanes, down to −22. Four terms err by 3·10⁻⁸; five, less.

    ln(2ᵉ·f) = e·ln 2 + 2·artanh z, with z = (f − 1)/(f + 1) and f between √½ and √2.
    """
    bits = _float_bits(random_bits) - _ROOT_HALF
    f = reinterpret((bits & 0x7FFFFF) + _ROOT_HALF, np.float32)
    z = (f - 1.0) / (f + 1.0)
    square = z * z
    series = fma(square, 2 / 9, 2 / 7) if terms == 5 else splat(2 / 7, square)
    series = fma(fma(fma(series, square, 2 / 5), square, 2 / 3), square, 2.0)
    return fma(convert((bits >> 23) - 31, np.float32), _LN2, series * z)


@inlined
def rough_log_uniform(random_bits: Any) -> Any:
    """ln u to within 0.06, read off the float's bits: good for annealing, not for sampling."""
    return convert(_float_bits(random_bits) - ((127 + 31) << 23), np.float32) * (_LN2 / 2**23)
