"""Normal and exponential variates, a vector at a time.

They have single precision, which is many times faster than a scalar ziggurat. They choose
directions and slice heights, where an error of 1e-7 changes no law by more than that.
"""

from typing import Any

import numpy as np

from workers.arrays import Array
from workers.jit import inlined, kernel
from workers.mhar.kernels.cpu.batch import CHAIN_LANES
from workers.simd.boltzmann import log_uniform
from workers.simd.vectors import convert, fma, load, select, sqrt, store
from workers.stats.streams import Stream, close_lanes, next_bits, open_lanes


@inlined
def _exponential(bits: Any) -> Any:
    return abs(log_uniform(convert(bits >> 32, np.uint32), 5))


@inlined
def exponential_lanes(stream: Stream) -> tuple[Stream, Any]:
    """A float32 with the density exp(−x) in each lane of uint64 streams."""
    stream, bits = next_bits(stream)
    return stream, _exponential(bits)


@kernel
def fill_normal(out: Array, streams: Array) -> None:
    """Box–Muller: √(2E)·(cos φ, sin φ). out: (a multiple of 2·CHAIN_LANES,)."""
    stream = open_lanes(streams, 0, load(streams, 0, CHAIN_LANES))
    for i in range(0, len(out), 2 * CHAIN_LANES):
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
        store(out, i + CHAIN_LANES, convert(sine * cosine * radius * 2.0, out.dtype))
    close_lanes(streams, 0, stream)


def normals(count: int, dimension: int, streams: Array, dtype: Any) -> Array:
    size = count * dimension
    out = np.empty(size + -size % (2 * CHAIN_LANES), dtype)
    fill_normal(out, streams)
    return out[:size].reshape(count, dimension)
