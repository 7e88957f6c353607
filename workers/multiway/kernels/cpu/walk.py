"""The numba kernel: forward and adjoint walks, on alias tables or on the rows as they are."""

from typing import Any, NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros

from workers.arrays import Array
from workers.context import Context
from workers.jit import inlined, kernel
from workers.multiway.kernels.cpu.alias import Tables
from workers.multiway.kernels.cpu.sparse import Rows
from workers.simd.prefetch import prefetch
from workers.simd.records import RECORDS, load_fields
from workers.simd.vectors import load, mask_bits, reinterpret, select, store
from workers.stats.streams import next_bits, open_lanes, open_stream, uniform

# Walks advance in turn, so that each one's next record arrives while the others move.
IN_FLIGHT = 64  # one bit each in a word of flags
NO_LIMIT = -1
# Streams 0 to WIDTH − 1 choose entries, side by side; the next plays roulette; the last, starts.
WIDTH = 8
STREAMS = WIDTH + 2

# Tables up to this size stay in the second-level cache, and are not worth prefetching.
CACHED_BYTES = 2**20

# The rows of the one array of walks in flight, which leaves the registers to the work.
_NODE, _U, _SUM, _PLACE, _LAST_TICK, _BITS, _SLOT, _FLOOR = (
    np.uint64(row * IN_FLIGHT) for row in range(8)
)
# Unsigned, or numba would turn their sums with unsigned indices into floats.
_ZERO, _ONE, _HALF, _SIGN, _LOW_HALF = map(np.uint64, (0, 1, 32, 63, 2**32 - 1))
_FOUR, _WIDTH, _IN_FLIGHT = map(np.uint64, (RECORDS, WIDTH, IN_FLIGHT))


class Counts(NamedTuple):
    steps: int
    scanned: int
    """Entries read in walking without tables."""
    cut: int
    """Walks that the limit ended."""
    cut_weight: float
    """The sum of |U|/floor over those."""


class Batch(NamedTuple):
    """The walks of one call: the node, U and first cell of each. They add into `cells` sums."""

    starts: Array
    weights: Array
    places: Array
    cells: int
    tally: bool
    limit: int


def walk(tables: Tables, batch: Batch, streams: Array, context: Context) -> tuple[Array, Counts]:
    out = np.zeros(batch.cells)
    # numba drops the branches on `edges is None` only if that is an argument of its own.
    return out, Counts(*_walk(tables.nodes, tables.edges, tables.rows, batch, streams, out))


@kernel
def _walk(
    nodes: Array, edges: Array | None, rows: Rows, batch: Batch, streams: Array, out: Array
) -> tuple[int, int, int, float]:
    """Walk i starts in node starts[i] with U = weights[i], and in each node j that it visits

        out[places[i] + (j if tally else 0)] += U·score_j;
        U ← ±U·gain_j, as it takes an entry of row j with that sign;
        if |U| ≤ floor_j, it ends, or with probability |U|/(2·floor_j) goes on at |U| = 2·floor_j.

    It makes at most `limit` transitions. Without `edges`, entries are taken in proportion to
    |data|, whose row sum is the gain. Returns the fields of `Counts`.

    The loops over the walks in flight have no branch that depends on a walk. So one about to end
    takes an entry like any other, even from an empty row, and a last loop then sets it right.
    """
    w: Any
    _, indices, data = rows
    starts, weights, places, _, tally, limit = batch
    word = np.zeros(8 * IN_FLIGHT, np.uint64)
    real = word.view(np.float64)
    wide, stream = open_lanes(streams, 0, load(word, 0, WIDTH)), open_stream(streams, WIDTH)
    live = launched = np.uint64(min(IN_FLIGHT, len(starts)))
    for w in range(live):
        word[_NODE + w], real[_U + w] = starts[w], weights[w]
        word[_PLACE + w], word[_LAST_TICK + w] = places[w], limit
    far = nodes.nbytes + (data.nbytes if edges is None else edges.nbytes) > CACHED_BYTES
    tick, last_walk = _ZERO, np.uint64(len(starts) - 1)
    steps, scanned, cut, cut_weight = np.int64(0), 0, 0, 0.0
    while live:
        for group in range((live + _WIDTH - _ONE) // _WIDTH):
            wide, bits = next_bits(wide)
            store(word, _BITS + group * _WIDTH, bits)

        groups, flagged = (live + _FOUR - _ONE) // _FOUR, _ZERO
        for group in range(groups):
            w = group * _FOUR
            extent, score, gain, floor = load_fields(nodes, word, _NODE + w)
            u, earlier = load(real, _U + w, RECORDS), load(real, _SUM + w, RECORDS)
            scored = u * reinterpret(score, np.float64)
            store(real, _SUM + w, scored if tally else earlier + scored)
            u = u * reinterpret(gain, np.float64)
            store(real, _U + w, u)
            store(word, _FLOOR + w, floor)
            light = ~(abs(u) > reinterpret(floor, np.float64))
            due = load(word, _LAST_TICK + w, RECORDS) == tick
            flagged |= np.uint64(mask_bits(light | due)) << w
            if edges is None:
                store(word, _SLOT + w, extent)
            else:
                offset = (load(word, _BITS + w, RECORDS) >> 32) * (extent >> 32) >> 32
                store(word, _SLOT + w, (extent & _LOW_HALF) + offset)
            if far:
                for k in range(_FOUR):
                    _request_entries(edges, indices, data, word[_SLOT + w + k])
        flagged &= ~_ZERO >> (_IN_FLIGHT - live)

        if tally:
            for w in range(live):
                out[word[_PLACE + w] + word[_NODE + w]] += real[_SUM + w]
        if edges is None:
            for w in range(live):
                node = nodes[word[_NODE + w]]
                code = _scan_row(node, indices, data, word[_BITS + w] & _LOW_HALF)
                word[_NODE + w] = code >> _ONE
                word[_U + w] ^= code << _SIGN
                scanned += node.degree
                prefetch(nodes, code >> _ONE)
        else:
            for group in range(groups):
                w = group * _FOUR
                threshold, own, other, _ = load_fields(edges, word, _SLOT + w)
                coin = load(word, _BITS + w, RECORDS) & _LOW_HALF
                codes = select(coin < threshold, own, other)
                store(word, _NODE + w, codes >> 1)
                store(word, _U + w, load(word, _U + w, RECORDS) ^ (codes << 63))
                if far:
                    for k in range(_FOUR):
                        prefetch(nodes, word[_NODE + w + k])
        if far and tally:
            for w in range(live):
                prefetch(out, word[_PLACE + w] + word[_NODE + w])

        steps += np.int64(live)
        while flagged:
            w = _SIGN - leading_zeros(flagged)
            flagged ^= _ONE << w
            weight, least = real[_U + w], real[_FLOOR + w]
            stream, chance = uniform(stream)
            if word[_LAST_TICK + w] == tick:
                cut, cut_weight = cut + 1, cut_weight + abs(weight) / least
            elif 2 * least * chance < abs(weight):
                real[_U + w] = np.copysign(2 * least, weight)
                continue
            steps -= 1
            if not tally:
                out[word[_PLACE + w]] += real[_SUM + w]
            if launched <= last_walk:
                word[_NODE + w], real[_U + w] = starts[launched], weights[launched]
                word[_PLACE + w], real[_SUM + w] = places[launched], 0.0
                word[_LAST_TICK + w] = np.int64(tick) + 1 + limit
                launched += _ONE
                prefetch(nodes, starts[np.minimum(launched + _WIDTH, last_walk)])
            else:
                live -= _ONE
                for row in (_NODE, _U, _SUM, _PLACE, _LAST_TICK):
                    word[row + w] = word[row + live]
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
