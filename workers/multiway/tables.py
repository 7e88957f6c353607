"""A rule laid out for the kernels: one record per state and phase, and Walker's alias tables.

A step from i to j multiplies the weight W by Hᵢⱼ/P = sign(Hᵢⱼ)·totalᵢ/guideⱼ. Kernels carry
U = W·guideⱼ instead, so that an entry needs no factor of its own and takes 16 bytes. Node t·n + i
is state i before a transition of phase t, and its entries lead to nodes of the next phase.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from schemas.errors import Refusal
from workers.context import Context
from workers.jit import kernel
from workers.multiway.sparse import MAX_INDEX, parts
from workers.multiway.transitions import Rule
from workers.multiway.walk import STREAMS
from workers.sampler import Array
from workers.stats.streams import below, next_bits, open_stream

NODE = np.dtype(
    [("first", "u4"), ("degree", "u4"), ("score", "f8"), ("gain", "f8"), ("floor", "f8")],
    align=True,
)
# A code is 2·node, plus 1 if the entry is negative. A 32-bit coin below `threshold` takes `own`.
# The spare word keeps an entry within one cache line.
EDGE = np.dtype([("threshold", "u4"), ("own", "u4"), ("other", "u4"), ("spare", "u4")], align=True)

CACHE_LINE = 64
ROWS_PER_TASK = 2**17


def table_bytes(matrix: csr_array, phases: int) -> int:
    """The tables, and the rule's own vectors."""
    return int(phases * (EDGE.itemsize * matrix.nnz + (NODE.itemsize + 32) * matrix.shape[0]))


def require_room(matrix: csr_array, phases: int, context: Context) -> None:
    what = f"Keeping {phases:,} transition tables (guided transitions keep only one)"
    context.limits.require_memory(table_bytes(matrix, phases + 2), what)
    if phases * max(matrix.nnz, matrix.shape[0]) > MAX_INDEX:
        raise Refusal("limit_exceeded", f"{what} takes more than {MAX_INDEX:,} entries.")


def build_nodes(matrix: csr_array, rule: Rule, scores: Array, cutoff: float) -> Array:
    """Roulette is played below `cutoff` = |W|·prospect."""
    size = rule.guides.size * NODE.itemsize
    space = np.empty(size + CACHE_LINE, np.uint8)
    skip = -space.ctypes.data % CACHE_LINE  # so that no record spans two lines
    nodes = space[skip : skip + size].view(NODE)
    _fill_nodes(parts(matrix)[0], rule.arrivals, rule.totals, rule.prospects, scores, cutoff, nodes)
    return nodes


def build_edges(matrix: csr_array, rule: Rule, context: Context) -> Array:
    n, (indptr, indices, data) = matrix.shape[0], parts(matrix)
    edges = np.zeros(rule.phases * matrix.nnz + 1, EDGE)  # an empty last row reads one further

    def fill(task: tuple[int, int]) -> None:
        t, row = task
        table, onward = edges[t * matrix.nnz :], (t + 1) % rule.phases * n
        rows = indptr[row : row + ROWS_PER_TASK + 1]
        _fill_edges(rows, indices, data, rule.guides[t], onward, table)

    tasks = [(t, row) for t in range(rule.phases) for row in range(0, n, ROWS_PER_TASK)]
    if n > ROWS_PER_TASK:
        for done in range(0, len(tasks), 4 * context.threads):
            context.progress("building tables", done / len(tasks))
            context.map(fill, tasks[done : done + 4 * context.threads])
    else:
        for task in tasks:
            fill(task)
    return edges


@dataclass(frozen=True)
class Starts:
    """An alias table over the states that walks may start in, and U for each of them."""

    table: Array
    weights: Array

    @classmethod
    def of(cls, vector: Array, rule: Rule, unit: float) -> "Starts":
        odds = rule.start_odds(vector)
        states = np.flatnonzero(odds)
        table = np.empty(len(states), EDGE)
        row = np.array([0, len(states)], np.uint32)
        _fill_edges(row, states.astype(np.uint32), np.ones(len(states)), odds, 0, table)
        weights = np.zeros(len(vector))
        weights[states] = vector[states] / odds[states] * rule.guides[-1, states]
        return cls(table, weights * (odds.sum() / unit))

    def draw(self, count: int, streams: Array) -> tuple[Array, Array]:
        states, weights = np.empty(count, np.uint32), np.empty(count)
        _draw(self.table, self.weights, streams, states, weights)
        return states, weights


@kernel
def _fill_nodes(
    indptr: Array,
    arrivals: Array,
    totals: Array,
    prospects: Array,
    scores: Array,
    cutoff: float,
    nodes: Array,
) -> None:
    """score = c/arrival, gain = total/arrival, floor = cutoff·total/prospect; all (m, n)."""
    m, n = totals.shape
    for t in range(m):
        for i in range(n):
            node, arrival = nodes[t * n + i], arrivals[t, i]
            node.first = t * np.int64(indptr[n]) + indptr[i]
            node.degree = indptr[i + 1] - indptr[i]
            node.score = scores[i] / arrival
            node.gain = totals[t, i] / arrival
            node.floor = cutoff * (totals[t, i] / prospects[i]) if totals[t, i] > 0 else np.inf


@kernel
def _fill_edges(
    indptr: Array, indices: Array, data: Array, guide: Array, onward: int, edges: Array
) -> None:
    """Vose's alias construction for P(i, j) ∝ |Mᵢⱼ|·guideⱼ, row by row."""
    widest = 0
    for i in range(len(indptr) - 1):
        widest = max(widest, int(np.int64(indptr[i + 1]) - np.int64(indptr[i])))
    q, stack = np.empty(widest), np.empty(widest + 1, np.uint32)
    for i in range(len(indptr) - 1):
        first = np.int64(indptr[i])
        degree = np.int64(indptr[i + 1]) - first
        total = 0.0
        for k in range(degree):
            j, value, edge = indices[first + k], data[first + k], edges[first + k]
            q[k] = abs(value) * guide[j]
            total += q[k]
            edge.own = edge.other = 2 * (onward + j) + (value < 0)
            edge.threshold = 0
        # Slots with room to spare stack up from the left, overfull ones from the right.
        small, large = 0, degree
        for k in range(degree):
            q[k] = q[k] / total * degree
            stack[small] = stack[large - 1] = k
            small += q[k] < 1
            large -= not q[k] < 1
        while small > 0 and large < degree:
            taker, giver = stack[small - 1], stack[large]
            edge = edges[first + taker]
            edge.threshold = np.int64(min(q[taker] * 2.0**32 + 0.5, 2.0**32 - 1))
            edge.other = edges[first + giver].own
            q[giver] -= 1 - q[taker]
            stack[small - 1] = giver
            small -= q[giver] >= 1
            large += q[giver] < 1


@kernel
def _draw(table: Array, by_state: Array, streams: Array, states: Array, weights: Array) -> None:
    stream = open_stream(streams, STREAMS - 1)
    for walk in range(len(states)):
        stream, slot = below(stream, len(table))
        stream, bits = next_bits(stream)
        edge = table[slot]
        own, other = edge.own, edge.other
        states[walk] = (own if bits >> np.uint64(32) < edge.threshold else other) >> 1
    for walk in range(len(states)):
        weights[walk] = by_state[states[walk]]
