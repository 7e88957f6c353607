"""Normal and exponential variates, a vector at a time.

They have single precision, which is many times faster than a scalar ziggurat. They choose
directions and slice heights, where an error of 1e-7 changes no law by more than that.
"""

from typing import Any

import numpy as np

from workers.jit import inlined, kernel
from workers.sampler import Array
from workers.simd.vectors import convert, fma, load, reinterpret, select, sqrt, store
from workers.stats.streams import Stream, close_lanes, next_bits, open_lanes

# Chains in a tile, and streams in a team. Wider tiles would spill AVX2's sixteen registers.
LANES = 16
_ROOT_HALF_BITS = 0x3F3504F3


@inlined
def _minus_log(u: Any) -> Any:
    """−log(2ᵉ·f) = −e·log 2 − 2·artanh((f − 1)/(f + 1)), with f between √½ and √2."""
    bits = reinterpret(u, np.int32)
    e = (bits - _ROOT_HALF_BITS) >> 23
    f = reinterpret(bits - (e << 23), np.float32)
    s = (f - 1.0) / (f + 1.0)
    t = s * s
    series = fma(fma(fma(fma(t, 2 / 9, 2 / 7), t, 2 / 5), t, 2 / 3), t, 2.0)
    return abs(fma(convert(e, np.float32), 0.6931471805599453, s * series))


@inlined
def _exponential(bits: Any) -> Any:
    top = convert(convert(bits >> 33, np.int32), np.float32)
    return _minus_log((top + 0.5) * 2.0**-31)


@inlined
def exponential_lanes(stream: Stream) -> tuple[Stream, Any]:
    """A float32 with the density exp(−x) in each lane of uint64 streams."""
    stream, bits = next_bits(stream)
    return stream, _exponential(bits)


@kernel
def fill_normal(out: Array, streams: Array) -> None:
    """Box–Muller: √(2E)·(cos φ, sin φ). out: (a multiple of 2·LANES,); streams: (4, LANES)."""
    stream = open_lanes(streams, 0, load(streams, 0, LANES))
    for i in range(0, len(out), 2 * LANES):
        stream, bits = next_bits(stream)
        radius = sqrt(_exponential(bits) * 2.0)
        low = convert(bits, np.int32)
        # Half of an angle of the right half-plane, by Taylor's series; the last bit mirrors it.
        half = (convert(low >> 8, np.float32) + 0.5) * (np.pi / 2**25)
        t = half * half
        sine = half * fma(fma(fma(fma(t, 1 / 362880, -1 / 5040), t, 1 / 120), t, -1 / 6), t, 1.0)
        cosine = fma(fma(fma(fma(t, 1 / 40320, -1 / 720), t, 1 / 24), t, -1 / 2), t, 1.0)
        across = (cosine - sine) * (cosine + sine) * select((low & 1) == 0, radius, -radius)
        store(out, i, convert(across, out.dtype))
        store(out, i + LANES, convert(sine * cosine * radius * 2.0, out.dtype))
    close_lanes(streams, 0, stream)


def normals(count: int, dimension: int, streams: Array, dtype: Any) -> Array:
    size = count * dimension
    out = np.empty(size + -size % (2 * LANES), dtype)
    fill_normal(out, streams)
    return out[:size].reshape(count, dimension)
