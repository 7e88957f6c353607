import numpy as np
import pytest

from workers.jit import kernel
from workers.simd import vectors as v
from workers.stats import streams as s

LANES = 8


@kernel
def formulas(a, b, out):
    x, y = v.load(a, 0, LANES), v.load(b, (1, 0), LANES)
    v.store(out, (0, 0), (x + y) * 2 - x / y)
    v.store(out, (1, 0), v.select((x < y) & ~(x > 0.5), -x, 3.0))
    v.store(out, (2, 0), v.fma(x, y, 1.0) + v.sqrt(abs(x)) + v.floor(y))
    total = v.splat(0, x)
    for _ in range(3):
        total += v.minimum(x, y) - v.maximum(x, 0)
    v.store(out, (3, 0), total)
    v.store(out, (4, 0), v.convert(v.convert(x * 10, np.int32), out.dtype))
    return v.lane_sum(x), v.lane_min(x), v.lane_max(x), x[3], v.mask_bits(x > 0)


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_vector_arithmetic_agrees_with_numpy(dtype):
    rng = np.random.default_rng(0)
    x, b = rng.normal(size=LANES).astype(dtype), rng.normal(size=(2, LANES)).astype(dtype)
    y, out = b[1], np.zeros((5, LANES), dtype)
    *reductions, bits = formulas(x, b, out)
    expected = [
        (x + y) * 2 - x / y,
        np.where((x < y) & ~(x > 0.5), -x, 3),
        x * y + 1 + np.sqrt(abs(x)) + np.floor(y),
        3 * (np.minimum(x, y) - np.maximum(x, 0)),
        np.trunc(x * 10),
    ]
    np.testing.assert_allclose(out, expected, rtol=1e-5)
    np.testing.assert_allclose(reductions, [x.sum(), x.min(), x.max(), x[3]], rtol=1e-5)
    assert bits == sum(1 << lane for lane in range(LANES) if x[lane] > 0)


@kernel
def one_by_one(streams, out):
    for i in range(streams.shape[1]):
        stream = s.open_stream(streams, i)
        for k in range(len(out)):
            stream, out[k, i] = s.uniform(stream)
        s.close_stream(streams, i, stream)


@kernel
def side_by_side(streams, out):
    stream = s.open_lanes(streams, 0, v.splat(0, LANES))
    for k in range(len(out)):
        stream, u = s.uniform_lanes(stream)
        v.store(out, (k, 0), u)
    s.close_lanes(streams, 0, stream)


@kernel
def side_by_side32(streams, out):
    stream = s.open_lanes(streams, 0, v.splat(0, LANES))
    for k in range(len(out)):
        stream, bits = s.next_bits32(stream)
        v.store(out, (k, 0), (v.convert(bits, np.float64) + 0.5) * 2.0**-32)
    s.close_lanes(streams, 0, stream)


def xoshiro(state, width, scramble, shift, turn):
    """The published recurrence, in Python integers."""
    state, ones = [int(word) for word in state], 2**width - 1

    def rotate(x, k):
        return (x << k | x >> width - k) & ones

    while True:
        yield rotate(state[0] + state[3] & ones, scramble) + state[0] & ones
        t = state[1] << shift & ones
        for target, source in [(2, 0), (3, 1), (1, 2), (0, 3)]:
            state[target] ^= state[source]
        state[2] ^= t
        state[3] = rotate(state[3], turn)


@pytest.mark.parametrize(
    ("fill", "words", "floats", "constants", "kept"),
    [
        (one_by_one, np.uint64, np.float64, (64, 23, 17, 45), 52),
        (side_by_side, np.uint64, np.float64, (64, 23, 17, 45), 52),
        (side_by_side32, np.uint32, np.float64, (32, 7, 9, 11), 32),
    ],
)
def test_streams_follow_xoshiro_across_calls(fill, words, floats, constants, kept):
    streams = s.seed_streams(1, "test", range(LANES), words)
    references = [xoshiro(state, *constants) for state in streams.T.copy()]
    out = np.empty((20, LANES), floats)
    fill(streams, out[:7])
    fill(streams, out[7:])
    dropped = constants[0] - kept
    expected = [[((next(r) >> dropped) + 0.5) / 2**kept for r in references] for _ in out]
    np.testing.assert_array_equal(out, expected)


def test_a_stream_depends_on_its_number_seed_and_purpose_alone():
    whole = s.seed_streams(1, "walk", range(10))
    np.testing.assert_array_equal(whole[:, 4:], s.seed_streams(1, "walk", range(4, 10)))
    others = [s.seed_streams(2, "walk", range(10)), s.seed_streams(1, "pilot", range(10))]
    assert len(np.unique([whole, *others])) == 120
