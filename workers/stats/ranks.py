"""Normal scores of ranks, plain and folded about the median, from a single sort.

NumPy sorts integers with SIMD several times faster than it finds a sorting order. So a value's
leading bits and its position share one integer key, and values that agree in those bits are put
in order afterwards.
"""

from functools import lru_cache

import numpy as np
from scipy.special import ndtri

from workers.jit import inlined, kernel
from workers.sampler import Array

BLOM_OFFSET = 3 / 8


def normal_scores(values: Array, plain: Array, folded: Array) -> None:
    """Fill `plain` and `folded` with the scores of x and of |x − median|. Ties share a rank.

    All are float64 (variables, size), with an even size.
    """
    size = values.shape[1]
    mask = (1 << size.bit_length()) - 1
    keys = np.empty(values.shape, np.int64)
    _pack(values, plain, plain.view(np.int64), mask, keys)
    keys.sort(axis=1)
    _score(values, keys, mask, _scores_by_rank(size), plain, folded)


@lru_cache(maxsize=2)
def _scores_by_rank(size: int) -> Array:
    """Entry i + j is the score of a tie that fills the sorted places i to j."""
    lower = ndtri((np.arange(size) / 2 + 1 - BLOM_OFFSET) / (size + 1 - 2 * BLOM_OFFSET))
    return np.concatenate([lower, -lower[-2::-1]])


@kernel
def _pack(x: Array, shifted: Array, bits: Array, mask: int, keys: Array) -> None:
    """key = the leading bits of x − x₀, as an integer of the same order, then the position.

    All are (variables, size); `bits` is the memory of `shifted` read as integers.
    """
    for j in range(x.shape[0]):
        for i in range(x.shape[1]):
            shifted[j, i] = x[j, i] - x[j, 0] + 0.0  # adding 0 turns −0 into +0
        for i in range(x.shape[1]):
            ordered = bits[j, i] ^ ((bits[j, i] >> 63) & 0x7FFF_FFFF_FFFF_FFFF)
            keys[j, i] = (ordered & ~mask) | i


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
def _score(x: Array, keys: Array, mask: int, table: Array, plain: Array, folded: Array) -> None:
    """score = Φ⁻¹((rank − 3/8)/(size + 1/4)). All but `table` are (variables, size)."""
    size = x.shape[1]
    half = size // 2
    values, places = np.empty(size), np.empty(size, np.uint32)
    sides = np.empty(size + 2)
    distances, origins = np.empty(size), np.empty(size, np.uint32)
    for j in range(x.shape[0]):
        for i in range(size):
            places[i] = keys[j, i] & mask
            values[i] = x[j, places[i]]
        i = 1
        while i < size:
            if values[i] < values[i - 1]:
                start, prefix = i, keys[j, i] | mask
                while start > 0 and keys[j, start - 1] | mask == prefix:
                    start -= 1
                while i < size and keys[j, i] | mask == prefix:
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
