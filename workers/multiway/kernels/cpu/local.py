"""Pushes and walks that touch only a patch of a large matrix, and keep nothing of its size."""

from typing import Any, NamedTuple

import numpy as np

from workers.arrays import Array
from workers.jit import inlined, kernel
from workers.multiway.kernels.cpu.sparse import Rows
from workers.simd.prefetch import prefetch
from workers.stats.streams import next_bits, open_stream, uniform

# Each pass pushes all entries within this factor of the largest.
SPAN = 4.0
# Walks that advance in turn, so that each one's next record arrives while the others move.
IN_FLIGHT = 256
_GOLDEN, _HALF, _LOW_HALF = map(np.uint64, (0x9E3779B97F4A7C15, 32, 2**32 - 1))


class Patch(NamedTuple):
    """Values for the states met so far. Each has a slot, in the order of meeting."""

    table: Array
    """A hash table with linear probing, of slot + 1. Its length is a power of two."""
    states: Array
    solved: Array
    residual: Array
    worth: Array

    @classmethod
    def for_up_to(cls, count: int) -> "Patch":
        table = np.zeros(1 << (3 * count // 2).bit_length(), np.int32)
        return cls(table, np.empty(count, np.uint32), *np.zeros((3, count)))


class Visits(NamedTuple):
    """Every state that some walk was in, with the walk's number and its weight there."""

    states: Array
    walks: Array
    weights: Array
    earlier: Array
    """The last visit to the same state before this one, or −1."""

    @classmethod
    def for_up_to(cls, count: int) -> "Visits":
        return cls(*(np.empty(count, kind) for kind in ("u4", "u4", "f8", "i4")))


class Tallies(NamedTuple):
    """By slot of a patch: the sums of the visits' weights and of their sizes, and the last one."""

    sums: Array
    sizes: Array
    last: Array

    @classmethod
    def for_up_to(cls, count: int) -> "Tallies":
        return cls(np.zeros(count), np.zeros(count), np.full(count, -1, np.int32))


@inlined
def _place(table: Array, states: Array, state: Any) -> Any:
    """Where in the table a state is, or else belongs."""
    mask = np.uint64(len(table) - 1)
    place = (np.uint64(state) * _GOLDEN >> _HALF) & mask
    while table[place] and states[table[place] - 1] != state:
        place = (place + np.uint64(1)) & mask
    return place


@kernel
def spread(rows: Rows, worths: Array, patch: Patch, count: int, budget: int, least: float) -> int:
    """Push as `push.push` does, from the first `count` states and residuals of the patch.

    The largest |residual|·worth goes first, until it has fallen to the share `least` or `budget`
    entries are read. A row too long for the budget is left as it is. Returns the slots in use.
    """
    indptr, indices, data = rows
    table, states, solved, residual, worth = patch
    table[:] = 0
    for slot in range(count):
        table[_place(table, states, states[slot])] = slot + 1
        solved[slot], worth[slot] = 0.0, worths[states[slot]]
    first = 0.0
    while budget > 0:
        peak = 0.0
        for slot in range(count):
            peak = max(peak, abs(residual[slot]) * worth[slot])
        first = max(first, peak)
        if not peak > least * first:
            break
        budget -= count // 16
        slot = -1
        while slot + 1 < count:
            slot += 1
            if not abs(residual[slot]) * worth[slot] > peak / SPAN:
                continue
            begin, end = np.int64(indptr[states[slot]]), np.int64(indptr[states[slot] + 1])
            if end - begin >= budget:
                worth[slot] = 0.0
                continue
            mass, residual[slot] = residual[slot], 0.0
            solved[slot] += mass
            budget -= 1 + int(end - begin)
            for k in range(begin, end):
                prefetch(worths, indices[k])
            for k in range(begin, end):
                place = _place(table, states, indices[k])
                if not table[place]:
                    states[count], worth[count] = indices[k], worths[indices[k]]
                    solved[count] = residual[count] = 0.0
                    count += 1
                    table[place] = count
                residual[table[place] - 1] += data[k] * mass
    return count


@kernel
def wander(
    nodes: Array, edges: Array, starts: Array, signs: Array, streams: Array, visits: Visits
) -> int:
    """The walks of `walk._walk`, from U = ±1. Returns the visits made, or −1 if they do not fit."""
    states, walks, weights, _ = visits
    stream, made = open_stream(streams, 0), 0
    at, number = np.empty(IN_FLIGHT, np.uint32), np.empty(IN_FLIGHT, np.uint32)
    U, coins = np.empty(IN_FLIGHT), np.empty(IN_FLIGHT, np.uint32)
    live = launched = 0
    while live or launched < len(starts):
        while live < IN_FLIGHT and launched < len(starts):
            at[live], number[live], U[live] = starts[launched], launched, signs[launched]
            prefetch(nodes, at[live])
            live, launched = live + 1, launched + 1
        if made + live > len(states):
            return -1
        kept = 0
        for w in range(live):
            node = nodes[at[w]]
            states[made], walks[made], weights[made] = at[w], number[w], U[w] * node.score
            made += 1
            u = U[w] * node.gain
            stream, chance = uniform(stream)
            stream, bits = next_bits(stream)
            heavy = abs(u) > node.floor
            entry = np.uint64(node.first) + ((bits >> _HALF) * np.uint64(node.degree) >> _HALF)
            prefetch(edges, entry)
            at[kept], number[kept], coins[kept] = entry, number[w], bits & _LOW_HALF
            U[kept] = u if heavy else np.copysign(2 * node.floor, u)
            kept += heavy | (2 * node.floor * chance < abs(u))
        live = kept
        for w in range(live):
            edge = edges[at[w]]
            own, other = edge.own, edge.other
            code = own if coins[w] < edge.threshold else other
            at[w], U[w] = code >> 1, -U[w] if code & 1 else U[w]
            prefetch(nodes, at[w])
    return made


@kernel
def tally(visits: Visits, made: int, patch: Patch, count: int, tallies: Tallies) -> int:
    """Adds the visits up by state, giving slots to new states. Returns the slots in use."""
    table, states = patch.table, patch.states
    visited, _, weights, earlier = visits
    sums, sizes, last = tallies
    for visit in range(made):
        place = _place(table, states, visited[visit])
        if not table[place]:
            states[count] = visited[visit]
            count += 1
            table[place] = count
        slot = table[place] - 1
        sums[slot] += weights[visit]
        sizes[slot] += abs(weights[visit])
        earlier[visit], last[slot] = last[slot], visit
    return count


@kernel
def meet(
    near: Patch, count: int, worths: Array, far: Patch, last: Array, visits: Visits, bins: Array
) -> tuple[float, float]:
    """Joins the `count` states pushed from a target, `near`, to those pushed from the source.

    Adds near.residual × weight of each visit to the bin of its walk. Returns the part that is
    exact, far.solved[target] + near.solved·far.residual, and the largest |near.residual|·worth.
    """
    table, states, solved, residual = far.table, far.states, far.solved, far.residual
    walks, weights, earlier = visits.walks, visits.weights, visits.earlier
    exact = peak = 0.0
    for own in range(count):
        state, left = near.states[own], near.residual[own]
        peak = max(peak, abs(left) * worths[state])
        slot = table[_place(table, states, state)] - 1
        if slot < 0:
            continue
        exact += near.solved[own] * residual[slot] + (solved[slot] if own == 0 else 0.0)
        visit = last[slot] if left else -1
        while visit >= 0:
            bins[walks[visit] & (len(bins) - 1)] += left * weights[visit]
            visit = earlier[visit]
    return exact, peak
