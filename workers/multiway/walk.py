"""The numba kernel: forward and adjoint walks, on alias tables or on the rows as they are."""

from typing import Any, NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros

from workers.jit import inlined, kernel
from workers.sampler import Array
from workers.simd.prefetch import prefetch
from workers.simd.records import RECORDS, load_fields
from workers.simd.vectors import load, mask_bits, reinterpret, select, store
from workers.stats.streams import next_bits, open_lanes, open_stream, uniform

# Walks advance in turn, so that each one's next record arrives while the others move.
LANES = 64  # one bit each in a word of flags
NO_LIMIT = -1
# Streams 0 to WIDTH − 1 choose entries, side by side; the next plays roulette; the last, starts.
WIDTH = 8
STREAMS = WIDTH + 2

# Tables up to this size stay in the second-level cache, and are not worth prefetching.
CACHED_BYTES = 2**20

# The rows of the lanes' one array, which leaves the registers to the work.
_NODE, _U, _SUM, _PLACE, _LAST_TICK, _BITS, _SLOT, _FLOOR = (
    np.uint64(row * LANES) for row in range(8)
)
# Unsigned, or numba would turn their sums with unsigned indices into floats.
_ZERO, _ONE, _HALF, _SIGN, _LOW_HALF = map(np.uint64, (0, 1, 32, 63, 2**32 - 1))
_FOUR, _WIDTH, _LANES = map(np.uint64, (RECORDS, WIDTH, LANES))


class Counts(NamedTuple):
    steps: int
    scanned: int
    """Entries read in walking without tables."""
    cut: int
    """Walks that the limit ended."""
    cut_weight: float
    """The sum of |U|/floor over those."""


@kernel
def walk(
    nodes: Array,
    edges: Array | None,
    indices: Array,
    data: Array,
    starts: Array,
    weights: Array,
    places: Array,
    tally: bool,
    limit: int,
    streams: Array,
    out: Array,
) -> tuple[int, int, int, float]:
    """Walk w starts in node starts[w] with U = weights[w], and in each node j that it visits

        out[places[w] + (j if tally else 0)] += U·score_j;
        U ← ±U·gain_j, as it takes an entry of row j with that sign;
        if |U| ≤ floor_j, it ends, or with probability |U|/(2·floor_j) goes on at |U| = 2·floor_j.

    It makes at most `limit` transitions. Without `edges`, entries are taken in proportion to
    |data|, whose row sum is the gain. Returns the fields of `Counts`.

    The loops over all lanes have no branch that depends on a walk. So a walk that is about to end
    takes an entry like any other, even from an empty row, and a last loop then sets it right.
    """
    lane: Any
    word = np.zeros(8 * LANES, np.uint64)
    real = word.view(np.float64)
    wide, stream = open_lanes(streams, 0, load(word, 0, WIDTH)), open_stream(streams, WIDTH)
    live = launched = np.uint64(min(LANES, len(starts)))
    for lane in range(live):
        word[_NODE + lane], real[_U + lane] = starts[lane], weights[lane]
        word[_PLACE + lane], word[_LAST_TICK + lane] = places[lane], limit
    far = nodes.nbytes + (data.nbytes if edges is None else edges.nbytes) > CACHED_BYTES
    tick, last_walk = _ZERO, np.uint64(len(starts) - 1)
    steps, scanned, cut, cut_weight = np.int64(0), 0, 0, 0.0
    while live:
        for group in range((live + _WIDTH - _ONE) // _WIDTH):
            wide, bits = next_bits(wide)
            store(word, _BITS + group * _WIDTH, bits)

        groups, flagged = (live + _FOUR - _ONE) // _FOUR, _ZERO
        for group in range(groups):
            lane = group * _FOUR
            extent, score, gain, floor = load_fields(nodes, word, _NODE + lane)
            u, earlier = load(real, _U + lane, RECORDS), load(real, _SUM + lane, RECORDS)
            scored = u * reinterpret(score, np.float64)
            store(real, _SUM + lane, scored if tally else earlier + scored)
            u = u * reinterpret(gain, np.float64)
            store(real, _U + lane, u)
            store(word, _FLOOR + lane, floor)
            light = ~(abs(u) > reinterpret(floor, np.float64))
            due = load(word, _LAST_TICK + lane, RECORDS) == tick
            flagged |= np.uint64(mask_bits(light | due)) << lane
            if edges is None:
                store(word, _SLOT + lane, extent)
            else:
                offset = (load(word, _BITS + lane, RECORDS) >> 32) * (extent >> 32) >> 32
                store(word, _SLOT + lane, (extent & _LOW_HALF) + offset)
            if far:
                for k in range(_FOUR):
                    _request_entries(edges, indices, data, word[_SLOT + lane + k])
        flagged &= ~_ZERO >> (_LANES - live)

        if tally:
            for lane in range(live):
                out[word[_PLACE + lane] + word[_NODE + lane]] += real[_SUM + lane]
        if edges is None:
            for lane in range(live):
                node = nodes[word[_NODE + lane]]
                code = _scan_row(node, indices, data, word[_BITS + lane] & _LOW_HALF)
                word[_NODE + lane] = code >> _ONE
                word[_U + lane] ^= code << _SIGN
                scanned += node.degree
                prefetch(nodes, code >> _ONE)
        else:
            for group in range(groups):
                lane = group * _FOUR
                threshold, own, other, _ = load_fields(edges, word, _SLOT + lane)
                coin = load(word, _BITS + lane, RECORDS) & _LOW_HALF
                codes = select(coin < threshold, own, other)
                store(word, _NODE + lane, codes >> 1)
                store(word, _U + lane, load(word, _U + lane, RECORDS) ^ (codes << 63))
                if far:
                    for k in range(_FOUR):
                        prefetch(nodes, word[_NODE + lane + k])
        if far and tally:
            for lane in range(live):
                prefetch(out, word[_PLACE + lane] + word[_NODE + lane])

        steps += np.int64(live)
        while flagged:
            lane = _SIGN - leading_zeros(flagged)
            flagged ^= _ONE << lane
            weight, least = real[_U + lane], real[_FLOOR + lane]
            stream, chance = uniform(stream)
            if word[_LAST_TICK + lane] == tick:
                cut, cut_weight = cut + 1, cut_weight + abs(weight) / least
            elif 2 * least * chance < abs(weight):
                real[_U + lane] = np.copysign(2 * least, weight)
                continue
            steps -= 1
            if not tally:
                out[word[_PLACE + lane]] += real[_SUM + lane]
            if launched <= last_walk:
                word[_NODE + lane], real[_U + lane] = starts[launched], weights[launched]
                word[_PLACE + lane], real[_SUM + lane] = places[launched], 0.0
                word[_LAST_TICK + lane] = np.int64(tick) + 1 + limit
                launched += _ONE
                prefetch(nodes, starts[np.minimum(launched + _WIDTH, last_walk)])
            else:
                live -= _ONE
                for row in (_NODE, _U, _SUM, _PLACE, _LAST_TICK):
                    word[row + lane] = word[row + live]
                real[_U + live] = 0.0
        tick += _ONE
    return int(steps), scanned, cut, cut_weight


@inlined
def _request_entries(edges: Array | None, indices: Array, data: Array, slot: Any) -> None:
    """An alias entry, or both ends of the row whose first entry and degree `slot` holds."""
    if edges is None:
        first = slot & _LOW_HALF
        for end in (first, first + (slot >> _HALF) - _ONE):
            prefetch(data, end)
            prefetch(indices, end)
    else:
        prefetch(edges, slot)


@inlined
def _scan_row(node: Any, indices: Array, data: Array, coin: Any) -> Any:
    """The code of the entry at which the running sum of |data| passes coin/2³² of the gain."""
    mark = (np.int64(coin) + 0.5) * 2.0**-32 * node.gain
    k = first = np.uint64(node.first)
    for entry in range(first + _ONE, first + np.uint64(node.degree)):
        mark -= abs(data[entry - _ONE])
        k += np.uint64(mark > 0)
    k = min(k, np.uint64(len(data) - 1))
    return (np.uint64(indices[k]) << _ONE) + np.uint64(data[k] < 0)
