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
from workers.simd.vectors import (
    convert,
    load,
    mask_bits,
    maximum,
    minimum,
    reinterpret,
    select,
    store,
)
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
_NODE, _U, _SUM, _PLACE, _LAST_TICK, _BITS, _SLOT, _FLOOR, _MARK, _PICK = (
    np.uint64(row * IN_FLIGHT) for row in range(10)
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
    out, rows = np.zeros(batch.cells), tables.rows
    if len(rows.data) < RECORDS:  # the kernel reads so many entries at once, even of an empty row
        indices, data = (np.pad(part, (0, RECORDS)) for part in (rows.indices, rows.data))
        rows = Rows(rows.indptr, indices, data).locked()
    # numba drops the branches on `edges is None` only if that is an argument of its own.
    return out, Counts(*_walk(tables.nodes, tables.edges, rows, batch, streams, out))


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
    word = np.zeros(10 * IN_FLIGHT, np.uint64)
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
                coin = convert(load(word, _BITS + w, RECORDS) & _LOW_HALF, np.float64)
                store(real, _MARK + w, (coin + 0.5) * 2.0**-32 * reinterpret(gain, np.float64))
                store(word, _SLOT + w, extent)
            else:
                offset = (load(word, _BITS + w, RECORDS) >> 32) * (extent >> 32) >> 32
                store(word, _SLOT + w, (extent & _LOW_HALF) + offset)
            if far:
                for k in range(_FOUR):
                    _request_entries(edges, data, word[_SLOT + w + k])
        flagged &= ~_ZERO >> (_IN_FLIGHT - live)

        if tally:
            for w in range(live):
                out[word[_PLACE + w] + word[_NODE + w]] += real[_SUM + w]
        if edges is None:
            for group in range(groups):
                _scan_rows(data, word, group * _FOUR)
                for k in range(_FOUR):
                    prefetch(indices, word[_PICK + group * _FOUR + k])
            for w in range(live):
                pick = word[_PICK + w]
                word[_NODE + w] = onward = indices[pick]
                word[_U + w] ^= np.uint64(data[pick] < 0) << _SIGN
                scanned += int(np.int64(word[_SLOT + w] >> _HALF))
                prefetch(nodes, onward)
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
def _request_entries(edges: Array | None, data: Array, slot: Any) -> None:
    """An alias entry, or both ends of the row whose first entry and degree `slot` holds."""
    if edges is None:
        first = slot & _LOW_HALF
        prefetch(data, first)
        prefetch(data, first + (slot >> _HALF) - _ONE)
    else:
        prefetch(edges, slot)


@inlined
def _scan_rows(data: Array, word: Array, w: Any) -> None:
    """For four walks, puts in _PICK the entry at which the running sum of |data| passes _MARK.

    It reads four entries of each row at a time. Where fewer are left it reads the row's last four,
    and counts as 0 those that come before its turn.
    """
    extent = reinterpret(load(word, _SLOT + w, RECORDS), np.int64)
    mark = reinterpret(load(word, _MARK + w, RECORDS), np.float64)
    pick = turn = extent & 0xFFFFFFFF
    last = turn + (extent >> 32) - 1
    while mask_bits(turn < last):
        place = maximum(minimum(turn, last - (RECORDS - 1)), 0)
        store(word, _PICK + w, reinterpret(place, np.uint64))
        for bits in load_fields(data, word, _PICK + w):
            mark -= select(place < turn, 0.0, abs(reinterpret(bits, np.float64)))
            place += 1
            pick = select(mark > 0, place, pick)
        turn += RECORDS
    store(word, _PICK + w, reinterpret(maximum(minimum(pick, last), 0), np.uint64))
