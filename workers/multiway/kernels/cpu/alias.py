"""The tables that walks read: one record per state and phase, and Walker's alias tables.

A step from i to j multiplies the weight W by Hᵢⱼ/P = sign(Hᵢⱼ)·totalᵢ/guideⱼ. Kernels carry
U = W·guideⱼ instead, so that an entry needs no factor of its own and takes 16 bytes. Node t·n + i
is state i before a transition of phase t, and its entries lead to nodes of the next phase.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from workers.arrays import Array
from workers.jit import kernel
from workers.multiway.kernels.cpu.sparse import Rows, look_ahead
from workers.stats.streams import below, next_bits, open_stream

NODE = np.dtype(
    [("first", "u4"), ("degree", "u4"), ("score", "f8"), ("gain", "f8"), ("floor", "f8")],
    align=True,
)
# A code is 2·node, plus 1 if the entry is negative. A 32-bit coin below `threshold` takes `own`.
# The spare word keeps an entry within one cache line.
EDGE = np.dtype([("threshold", "u4"), ("own", "u4"), ("other", "u4"), ("spare", "u4")], align=True)


class Tables(NamedTuple):
    nodes: Array
    edges: Array | None
    rows: Rows
    """Walked as they are if there are no `edges`."""


class Factors(NamedTuple):
    arrivals: Array
    totals: Array
    prospects: Array


def table_bytes(matrix: csr_array, phases: int) -> int:
    """The tables, and the vectors that they are built from."""
    return int(phases * (EDGE.itemsize * matrix.nnz + (NODE.itemsize + 32) * matrix.shape[0]))


@kernel
def fill_nodes(indptr: Array, factors: Factors, scores: Array, cutoff: float, nodes: Array) -> None:
    """score = c/arrival, gain = total/arrival, floor = cutoff·total/prospect; all (m, n)."""
    arrivals, totals, prospects = factors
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
def fill_edges(rows: Rows, guide: Array, onward: int, edges: Array) -> None:
    """Vose's alias construction for P(i, j) ∝ |Mᵢⱼ|·guideⱼ, row by row."""
    indptr, indices, data = rows
    widest = 0
    for i in range(len(indptr) - 1):
        widest = max(widest, int(np.int64(indptr[i + 1]) - np.int64(indptr[i])))
    q, stack = np.empty(widest), np.empty(widest + 1, np.uint32)
    for i in range(len(indptr) - 1):
        first = np.int64(indptr[i])
        degree = np.int64(indptr[i + 1]) - first
        total = 0.0
        for k in range(degree):
            look_ahead(guide, indices, first + k)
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
def draw_starts(table: Array, streams: Array, states: Array) -> None:
    stream = open_stream(streams, 0)
    for walk in range(len(states)):
        stream, slot = below(stream, len(table))
        stream, bits = next_bits(stream)
        edge = table[slot]
        own, other = edge.own, edge.other
        states[walk] = (own if bits >> np.uint64(32) < edge.threshold else other) >> 1
