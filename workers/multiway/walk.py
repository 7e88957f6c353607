"""The numba kernel: forward and adjoint walks, on alias tables or on the rows as they are."""

from typing import NamedTuple

import numpy as np

from workers.jit import kernel
from workers.sampler import Array
from workers.simd.prefetch import prefetch
from workers.simd.vectors import load, store
from workers.stats.streams import next_bits, open_lanes, open_stream, uniform

# Walks advance in turn, so that each one's next record arrives while the others move.
LANES = 64
NO_LIMIT = -1
# Streams 0 to WIDTH − 1 choose entries, side by side; the next plays roulette; the last, starts.
WIDTH = 8
STREAMS = WIDTH + 2

# The rows of the lanes' one array, which leaves the registers to the work.
_NODE, _U, _PLACE, _LAST_TICK, _BITS, _SLOT, _FLAGGED, _FLOOR = (
    np.uint64(row * LANES) for row in range(8)
)
_CACHED_NODES = 2**15  # the tallies of so many stay in the second-level cache
_LOW_HALF = np.uint64(2**32 - 1)
_ZERO, _ONE, _AHEAD, _HALF, _SIGN = map(np.uint64, (0, 1, 8, 32, 63))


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
    takes an entry like any other, even from an empty row, and a third loop then sets it right.
    """
    word = np.empty(8 * LANES, np.uint64)
    real = word.view(np.float64)
    wide, stream = open_lanes(streams, 0, load(word, 0, WIDTH)), open_stream(streams, WIDTH)
    spread = _LOW_HALF if tally else _ZERO
    live = launched = np.uint64(min(LANES, len(starts)))
    for lane in range(live):
        word[_NODE + lane], real[_U + lane] = starts[lane], weights[lane]
        word[_PLACE + lane], word[_LAST_TICK + lane] = places[lane], limit
    tick, last_entry, last_walk = _ZERO, np.uint64(len(data) - 1), np.uint64(len(starts) - 1)
    steps, scanned, cut = np.int64(0), 0, 0
    cut_weight = 0.0
    while live:
        for first_lane in range(0, np.int64(live), WIDTH):
            wide, bits = next_bits(wide)
            store(word, np.int64(_BITS) + first_lane, bits)

        flagged = _ZERO
        for lane in range(live):
            j, u = word[_NODE + lane], real[_U + lane]
            node = nodes[j]
            first, degree, floor = np.uint64(node.first), np.uint64(node.degree), node.floor
            onward, score = u * node.gain, u * node.score
            out[word[_PLACE + lane] + (j & spread)] += score
            real[_U + lane] = onward
            word[_FLAGGED + flagged], real[_FLOOR + lane] = lane, floor
            flagged += np.uint64((not abs(onward) > floor) | (word[_LAST_TICK + lane] == tick))
            if edges is None:
                prefetch(data, first)
                prefetch(data, first + degree - _ONE)
                prefetch(indices, first)
                prefetch(indices, first + degree - _ONE)
            else:
                slot = first + ((word[_BITS + lane] >> _HALF) * degree >> _HALF)
                word[_SLOT + lane] = slot
                prefetch(edges, slot)
                prefetch(edges, slot + _ONE)  # one entry in eight reaches into the next line

        for lane in range(live):
            coin = word[_BITS + lane] & _LOW_HALF
            if edges is None:
                node = nodes[word[_NODE + lane]]
                mark = (np.int64(coin) + 0.5) * 2.0**-32 * node.gain
                k = first = np.uint64(node.first)
                for entry in range(first + _ONE, first + np.uint64(node.degree)):
                    mark -= abs(data[entry - _ONE])
                    k += np.uint64(mark > 0)
                k = min(k, last_entry)
                scanned += node.degree
                code = (np.uint64(indices[k]) << _ONE) + np.uint64(data[k] < 0)
            else:
                edge = edges[word[_SLOT + lane]]
                own, other = np.uint64(edge.own), np.uint64(edge.other)
                # All ones if the coin is below the threshold. A comparison would become a branch.
                below = np.uint64(np.int64(coin - np.uint64(edge.threshold)) >> 63)
                code = other ^ ((own ^ other) & below)
            word[_NODE + lane] = code >> _ONE
            word[_U + lane] ^= code << _SIGN
            prefetch(nodes, code >> _ONE)
        if tally and len(nodes) > _CACHED_NODES:
            for lane in range(live):
                prefetch(out, word[_PLACE + lane] + word[_NODE + lane])

        steps += np.int64(live)
        while flagged:
            flagged -= _ONE
            lane = word[_FLAGGED + flagged]
            u, floor = real[_U + lane], real[_FLOOR + lane]
            stream, chance = uniform(stream)
            if word[_LAST_TICK + lane] == tick:
                cut, cut_weight = cut + 1, cut_weight + abs(u) / floor
            elif 2 * floor * chance < abs(u):
                real[_U + lane] = np.copysign(2 * floor, u)
                continue
            steps -= 1
            if launched < np.uint64(len(starts)):
                word[_NODE + lane], real[_U + lane] = starts[launched], weights[launched]
                word[_PLACE + lane] = places[launched]
                word[_LAST_TICK + lane] = np.int64(tick) + 1 + limit
                launched += _ONE
                prefetch(nodes, starts[np.minimum(launched + _AHEAD, last_walk)])
            else:
                live -= _ONE
                for row in (_NODE, _U, _PLACE, _LAST_TICK):
                    word[row + lane] = word[row + live]
        tick += _ONE
    return int(steps), scanned, cut, cut_weight
