"""The numba kernel: forward and adjoint walks, on alias tables or on the rows as they are."""

from typing import NamedTuple

import numpy as np

from workers.jit import kernel
from workers.sampler import Array
from workers.simd.prefetch import prefetch
from workers.stats.streams import close_stream, next_bits, open_stream, uniform

# Walks advance in turn, so that each one's next record arrives while the others move.
LANES = 64
NO_LIMIT = -1

_SIGNS = np.array([1.0, -1.0])
_LOW_HALF = np.uint64(2**32 - 1)
_HALF = np.uint64(32)
_ONE = np.uint64(1)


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
        if |U| ≤ floor_j, it ends, or with probability |U|/(2·floor_j) goes on at |U| = 2·floor_j;
        U ← ±U·gain_j, as it takes an entry of row j with that sign.

    It makes at most `limit` transitions. Without `edges`, entries are taken in proportion to
    |data|, whose row sum is the gain. Returns the fields of `Counts`.
    """
    stream = open_stream(streams, 0)
    spread = _LOW_HALF if tally else np.uint64(0)
    code, place = np.empty(LANES, np.uint64), np.empty(LANES, np.uint64)
    slot, coin = np.empty(LANES, np.uint64), np.empty(LANES, np.uint64)
    U, last_tick = np.empty(LANES), np.empty(LANES, np.int64)
    launched = min(LANES, len(starts))
    for w in range(launched):
        code[w], U[w], place[w], last_tick[w] = 2 * starts[w], weights[w], places[w], limit
    live = np.uint64(launched)
    tick = steps = scanned = cut = 0
    cut_weight = 0.0
    while live:
        lane = np.uint64(0)
        while lane < live:
            j = code[lane] >> _ONE
            node = nodes[j]
            u = U[lane] * _SIGNS[code[lane] & _ONE]
            out[place[lane] + (j & spread)] += u * node.score
            if not abs(u) > node.floor or last_tick[lane] == tick:
                stream, chance = uniform(stream)
                if last_tick[lane] != tick and 2 * node.floor * chance < abs(u):
                    u = np.copysign(2 * node.floor, u)
                else:
                    if last_tick[lane] == tick:
                        cut += 1
                        cut_weight += abs(u) / node.floor
                    if launched < len(starts):
                        code[lane], U[lane] = 2 * starts[launched], weights[launched]
                        place[lane], last_tick[lane] = places[launched], tick + limit
                        launched += 1
                        prefetch(nodes, starts[min(launched + 8, len(starts) - 1)])
                    else:
                        live -= _ONE
                        code[lane], U[lane] = code[live], U[live]
                        place[lane], last_tick[lane] = place[live], last_tick[live]
                    continue
            U[lane] = u * node.gain
            stream, bits = next_bits(stream)
            coin[lane] = bits & _LOW_HALF
            if edges is None:
                prefetch(data, node.first)
                prefetch(data, node.first + node.degree - 1)
                prefetch(indices, node.first)
            else:
                slot[lane] = node.first + ((bits >> _HALF) * np.uint64(node.degree) >> _HALF)
                prefetch(edges, slot[lane])
            lane += _ONE
        for lane in range(live):
            if edges is None:
                node = nodes[code[lane] >> _ONE]
                mark = (np.int64(coin[lane]) + 0.5) * 2.0**-32 * node.gain
                k = first = np.uint64(node.first)
                for entry in range(first, first + np.uint64(node.degree) - _ONE):
                    mark -= abs(data[entry])
                    k += np.uint64(mark > 0)
                scanned += np.int64(node.degree)
                onward = (np.uint64(indices[k]) << _ONE) + np.uint64(data[k] < 0)
            else:
                edge = edges[slot[lane]]
                # A mask, since a branch here would be mispredicted every other step.
                other = np.uint64(0) - np.uint64(coin[lane] >= edge.threshold)
                onward = np.uint64(edge.own) ^ (np.uint64(edge.own ^ edge.other) & other)
            code[lane] = onward
            prefetch(nodes, onward >> _ONE)
            if tally:
                prefetch(out, place[lane] + (onward >> _ONE))
        steps += np.int64(live)
        tick += 1
    close_stream(streams, 0, stream)
    return steps, scanned, cut, cut_weight
