"""Random streams as plain arrays, so that they are part of a sampler's state.

Column i of a (4, n) array is the state of one xoshiro generator (Blackman and Vigna): xoshiro256++
for uint64, xoshiro128++ for uint32. A kernel keeps it in registers while it works:

    stream = open_stream(streams, i)          # or open_lanes(streams, i, any_vector)
    stream, u = uniform(stream)               # or uniform_lanes
    close_stream(streams, i, stream)          # or close_lanes

A stream depends on the seed, a purpose and its own number alone, so it is the same whichever
thread or shard runs it.
"""

import hashlib
from typing import Any

import numpy as np

from workers.arrays import Array
from workers.jit import inlined
from workers.simd.vectors import load, reinterpret, store

Stream = tuple[Any, Any, Any, Any]

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)


def derive_seed(seed: int, *purpose: str | int) -> int:
    """A 63-bit seed, unrelated to that of any other purpose."""
    text = "/".join(map(str, (seed, *purpose)))
    return int.from_bytes(hashlib.blake2b(text.encode(), digest_size=8).digest(), "little") >> 1


def generator(seed: int, *purpose: str | int) -> np.random.Generator:
    """A NumPy generator, for work outside kernels."""
    return np.random.default_rng(derive_seed(seed, *purpose))


def seed_streams(seed: int, purpose: str, numbers: range, dtype: Any = np.uint64) -> Array:
    """The states (4, len(numbers)) of the streams with these numbers, filled by SplitMix64."""
    places = 4 * np.arange(numbers.start, numbers.stop, numbers.step, dtype=np.uint64)
    z = (places + np.arange(1, 5, dtype=np.uint64)[:, None]) * _GOLDEN
    z += np.uint64(derive_seed(seed, purpose))
    z = (z ^ (z >> 30)) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> 27)) * np.uint64(0x94D049BB133111EB)
    return (z ^ (z >> 31)).astype(dtype)


@inlined
def open_stream(streams: Array, i: int) -> Stream:
    """One uint64 stream."""
    return streams[0, i], streams[1, i], streams[2, i], streams[3, i]


@inlined
def close_stream(streams: Array, i: int, stream: Stream) -> None:
    streams[0, i], streams[1, i], streams[2, i], streams[3, i] = stream


@inlined
def open_lanes(streams: Array, i: int, like: Any) -> Stream:
    """Streams i, i + 1, … side by side, as many as the vector `like` has lanes."""
    return (
        load(streams, (0, i), like),
        load(streams, (1, i), like),
        load(streams, (2, i), like),
        load(streams, (3, i), like),
    )


@inlined
def close_lanes(streams: Array, i: int, stream: Stream) -> None:
    store(streams, (0, i), stream[0])
    store(streams, (1, i), stream[1])
    store(streams, (2, i), stream[2])
    store(streams, (3, i), stream[3])


@inlined
def _rotate(x: Any, left: int, right: int) -> Any:
    return (x << np.uint64(left)) | (x >> np.uint64(right))


@inlined
def next_bits(stream: Stream) -> tuple[Stream, Any]:
    """64 random bits, from one uint64 stream or from each of its lanes."""
    a, b, c, d = stream
    bits = _rotate(a + d, 23, 41) + a
    c, d = c ^ a, d ^ b
    return (a ^ d, b ^ c, c ^ (b << np.uint64(17)), _rotate(d, 45, 19)), bits


@inlined
def next_bits32(stream: Stream) -> tuple[Stream, Any]:
    """32 random bits from each lane of uint32 streams."""
    a, b, c, d = stream
    bits = _rotate(a + d, 7, 25) + a
    c, d = c ^ a, d ^ b
    return (a ^ d, b ^ c, c ^ (b << 9), _rotate(d, 11, 21)), bits


@inlined
def uniform(stream: Stream) -> tuple[Stream, float]:
    """A float64 strictly between 0 and 1."""
    stream, bits = next_bits(stream)
    return stream, (np.int64(bits >> np.uint64(12)) + 0.5) * 2.0**-52


@inlined
def below(stream: Stream, count: int) -> tuple[Stream, int]:
    """An integer from 0 to count − 1."""
    stream, u = uniform(stream)
    return stream, int(u * count)


@inlined
def normal(stream: Stream) -> tuple[Stream, float]:
    """A standard normal float64, by the Box–Muller transform."""
    stream, u = uniform(stream)
    stream, v = uniform(stream)
    return stream, np.sqrt(-2.0 * np.log(u)) * np.cos(2.0 * np.pi * v)


@inlined
def uniform_lanes(stream: Stream) -> tuple[Stream, Any]:
    """A float64 strictly between 0 and 1 in each lane of uint64 streams."""
    stream, bits = next_bits(stream)
    one_to_two = reinterpret((bits >> 12) | 0x3FF0000000000000, np.float64)
    return stream, one_to_two - (1.0 - 2.0**-53)
