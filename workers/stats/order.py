"""Order statistics of many variables at once, without sorting or transposing their draws.

One pass counts each variable's values in bins, which tells the bin of each wanted rank. A second
gathers the values of those few bins, and only they are sorted. The result is exact for any bins.
"""

from typing import NamedTuple

import numpy as np

from workers.arrays import Array
from workers.jit import inlined, kernel
from workers.simd.prefetch import prefetch
from workers.stats.moments import SMALLEST_SCALE

# The bins span the range of about so many draws; the first and the last take what lies beyond.
SPANNED_DRAWS = 128
# More bins would leave less to sort, but their counts would not stay in cache.
# With a power of two, like variables would compete for one set of it.
MOST_BINS = 500
DRAWS_PER_BIN = 16
# Values whose bins are found at once. A single short row would not fill the vectors.
BLOCK_VALUES = 256
_LINE = 8  # float64 values in a cache line


class Bins(NamedTuple):
    """Value k of a block of whole rows falls into bin first[k] + (x − low[k])·scale[k]."""

    low: Array
    scale: Array
    first: Array
    each: int
    """The number of bins of one variable."""


def order_statistics(rows: Array, ranks: Array) -> Array:
    """`np.sort(rows, axis=0)[ranks]`, for finite rows (draws, variables)."""
    values = np.ascontiguousarray(rows, np.float64).reshape(-1)
    values.flags.writeable = False  # so that one compiled signature serves every caller
    (count, width), bins = rows.shape, _bins(rows)
    counts = np.zeros(width * bins.each, np.uint32)
    _count(values, bins, counts)

    # With the sorted variables laid end to end, each rank has one place among all values.
    places, ends = ranks[:, None] + count * np.arange(width), counts.cumsum(dtype=np.int64)
    holding = np.searchsorted(ends, places, side="right")
    wanted = np.zeros(len(counts), np.bool_)
    wanted[holding] = True
    kept_ends = (counts * wanted).cumsum(dtype=np.int64)
    kept = np.empty(kept_ends[-1])
    _gather(values, bins, wanted, kept_ends - counts, kept)
    for of_variable in np.split(kept, kept_ends[bins.each - 1 :: bins.each]):
        of_variable.sort()
    return kept[kept_ends[holding] - (ends[holding] - places)]


def _bins(rows: Array) -> Bins:
    count, width = rows.shape
    spanned = rows[:: 1 + count // SPANNED_DRAWS].astype(np.float64)
    each, low = min(MOST_BINS, 1 + count // DRAWS_PER_BIN), spanned.min(axis=0)
    scale = each / np.maximum(spanned.max(axis=0) - low, SMALLEST_SCALE)
    variables = np.tile(np.arange(width, dtype=np.int32), 1 + BLOCK_VALUES // width)
    return Bins(low[variables], scale[variables], each * variables, each)


@inlined
def _find(values: Array, start: int, bins: Bins, found: Array) -> Array:
    """Fills `found` with the bins of the block from `start` on, and gives that block."""
    low, scale, first, each = bins
    block = values[start : start + len(found)]
    for ahead in range(start + len(found), start + 2 * len(found), _LINE):
        prefetch(values, ahead)
    for k in range(len(block)):
        place = (block[k] - low[k]) * scale[k]
        place = place if place > 0 else 0.0
        found[k] = first[k] + np.int32(place if place < each - 1 else each - 1.0)
    return block


@kernel
def _count(values: Array, bins: Bins, counts: Array) -> None:
    found = np.empty(len(bins.first), np.uint32)
    for start in range(0, len(values), len(found)):
        block = _find(values, start, bins, found)
        for k in range(len(block)):
            counts[found[k]] += 1


@kernel
def _gather(values: Array, bins: Bins, wanted: Array, places: Array, kept: Array) -> None:
    """The values of each `wanted` bin go to `kept`, from that bin's entry of `places` on."""
    found = np.empty(len(bins.first), np.uint32)
    for start in range(0, len(values), len(found)):
        block = _find(values, start, bins, found)
        for k in range(len(block)):
            if wanted[found[k]]:
                kept[places[found[k]]] = block[k]
                places[found[k]] += 1
