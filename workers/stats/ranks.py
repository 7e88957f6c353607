"""Normal scores of ranks, plain and folded about the median, from a single sort.

A value's rough place in the distribution and its position share one integer key. Two passes of a
radix sort order the keys, several times faster than comparisons would, and the few values whose
rough places agree are put in order afterwards.
"""

from functools import lru_cache

import numpy as np
from scipy.special import ndtri

from workers.arrays import Array
from workers.jit import inlined, kernel
from workers.stats.moments import SMALLEST_SCALE

BLOM_OFFSET = 3 / 8
# With 64 rough places for each value, few values share one.
SPARE_BITS = 6
_MAX_DIGIT_BITS = 15  # two digits must fit a signed 32-bit integer
_POSITION_BITS = 32
_POSITION = (1 << _POSITION_BITS) - 1


def normal_scores(values: Array, plain: Array, folded: Array) -> None:
    """Fill `plain` and `folded` with the scores of x and of |x − median|. Ties share a rank.

    All are float64 (variables, size), with an even size.
    """
    size = values.shape[1]
    digit_bits = min((size.bit_length() + SPARE_BITS) // 2, _MAX_DIGIT_BITS)
    _score(values, digit_bits, scores_by_rank(size), plain, folded)


@lru_cache(maxsize=3)
def scores_by_rank(size: int) -> Array:
    """Entry i + j is the score of a tie that fills the sorted places i to j."""
    lower = ndtri((np.arange(size) / 2 + 1 - BLOM_OFFSET) / (size + 1 - 2 * BLOM_OFFSET))
    return np.concatenate([lower, -lower[-2::-1]])


@kernel(fastmath={"reassoc"})
def _centre_and_spread(x: Array) -> tuple[float, float]:
    centre, spread = 0.0, 0.0
    for i in range(len(x)):
        centre += x[i]
    centre /= len(x)
    for i in range(len(x)):
        spread += abs(x[i] - centre)
    return centre, spread / len(x)


@inlined
def _pack(x: Array, digit_bits: int, keys: Array) -> None:
    """place = ±(1 − 1/(1 + |u|)), for standardised u; no rounding in it can reverse an order."""
    centre, spread = _centre_and_spread(x)
    scale, middle = 1 / max(spread, SMALLEST_SCALE), float(1 << (2 * digit_bits - 1))
    for i in range(len(x)):
        u = (x[i] - centre) * scale
        place = middle + np.copysign((middle - 1) * (1 - 1 / (1 + abs(u))), u)
        keys[i] = np.int64(np.int32(place)) << _POSITION_BITS | i


@inlined
def _radix_pass(keys: Array, shift: int, starts: Array, ordered: Array) -> None:
    digit = len(starts) - 1
    for i in range(len(starts)):
        starts[i] = 0
    for i in range(len(keys)):
        starts[np.uint64(keys[i] >> shift & digit)] += 1
    total = 0
    for i in range(len(starts)):
        starts[i], total = total, total + starts[i]
    for i in range(len(keys)):
        bucket = np.uint64(keys[i] >> shift & digit)
        ordered[starts[bucket]] = keys[i]
        starts[bucket] += 1


@inlined
def _shell_sort(values: Array, places: Array, start: int, stop: int) -> None:
    gap = stop - start
    while gap > 1:
        gap = max(1, gap * 5 // 11)
        for i in range(start + gap, stop):
            value, place = values[i], places[i]
            while i - gap >= start and values[i - gap] > value:
                values[i], places[i] = values[i - gap], places[i - gap]
                i -= gap
            values[i], places[i] = value, place


@inlined
def _assign(values: Array, places: Array, table: Array, scores: Array) -> None:
    first, size = 0, len(values)
    while first < size:
        last = first
        while last + 1 < size and values[last + 1] == values[first]:
            last += 1
        score = table[np.uint64(first + last)]
        while first <= last:
            scores[places[np.uint64(first)]] = score
            first += 1


@kernel
def _score(x: Array, digit_bits: int, table: Array, plain: Array, folded: Array) -> None:
    """score = Φ⁻¹((rank − 3/8)/(size + 1/4)). x and the scores are (variables, size)."""
    size = x.shape[1]
    half = size // 2
    values, places = np.empty(size), np.empty(size, np.uint32)
    sides = np.empty(size + 2)
    distances, origins = np.empty(size), np.empty(size, np.uint32)
    keys, spare = np.empty(size, np.int64), np.empty(size, np.int64)
    starts = np.empty(1 << digit_bits, np.uint32)
    for j in range(x.shape[0]):
        _pack(x[j], digit_bits, keys)
        _radix_pass(keys, _POSITION_BITS, starts, spare)
        _radix_pass(spare, _POSITION_BITS + digit_bits, starts, keys)
        for i in range(size):
            places[i] = keys[i] & _POSITION
            values[i] = x[j, places[i]]
        i = 1
        while i < size:
            if values[i] < values[i - 1]:
                start, prefix = i, keys[i] | _POSITION
                while start > 0 and keys[start - 1] | _POSITION == prefix:
                    start -= 1
                while i < size and keys[i] | _POSITION == prefix:
                    i += 1
                _shell_sort(values, places, start, i)
            i += 1
        _assign(values, places, table, plain[j])

        # The distances on each side of the median are in order already: merge them.
        median = (values[half - 1] + values[half]) / 2
        sides[0] = sides[size + 1] = np.inf
        for i in range(size):
            sides[i + 1] = abs(values[i] - median)
        left, right = half, half + 1
        for i in range(size):
            below, above = sides[np.uint64(left)], sides[np.uint64(right)]
            from_left = np.int64(below < above)
            distances[i] = min(below, above)
            origins[i] = places[np.uint64(right - 1 - from_left * (right - left))]
            left -= from_left
            right += 1 - from_left
        _assign(distances, origins, table, folded[j])
