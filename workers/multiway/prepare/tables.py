"""Transition probabilities and starting states as the tables that kernels read."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from schemas.errors import Refusal
from workers.arrays import Array
from workers.context import Context
from workers.multiway.kernels.cpu import alias
from workers.multiway.kernels.cpu.sparse import Rows, locked
from workers.multiway.kernels.cpu.walk import STREAMS
from workers.multiway.prepare.multiway_transitions import Transitions
from workers.multiway.problem.matrices import MAX_INDEX
from workers.simd.memory import aligned_zeros

ROWS_PER_PIECE = 2**17


def require_room(matrix: csr_array, phases: int, context: Context) -> None:
    what = f"Keeping {phases:,} transition tables (guided transitions keep only one)"
    context.limits.require_memory(alias.table_bytes(matrix, phases + 2), what)
    if phases * max(matrix.nnz, matrix.shape[0]) > MAX_INDEX:
        raise Refusal("limit_exceeded", f"{what} takes more than {MAX_INDEX:,} entries.")


def build_nodes(matrix: csr_array, transitions: Transitions, scores: Array, cutoff: float) -> Array:
    """Roulette is played below `cutoff` = |W|·prospect."""
    nodes = aligned_zeros((transitions.guides.size,), alias.NODE)
    parts = transitions.arrivals, transitions.totals, transitions.prospects
    factors = alias.Factors(*map(locked, parts))
    alias.fill_nodes(Rows.of(matrix).indptr, factors, locked(scores), cutoff, nodes)
    return locked(nodes)


def build_edges(matrix: csr_array, transitions: Transitions, context: Context) -> Array:
    n, rows = matrix.shape[0], Rows.of(matrix)
    # The spare entry is for an empty last row, which reads one further.
    edges = np.zeros(transitions.phases * matrix.nnz + 1, alias.EDGE)

    def fill(piece: tuple[int, int]) -> None:
        t, row = piece
        table, onward = edges[t * matrix.nnz :], (t + 1) % transitions.phases * n
        some = rows._replace(indptr=rows.indptr[row : row + ROWS_PER_PIECE + 1])
        alias.fill_edges(some, locked(transitions.guides[t]), onward, table)

    pieces = [(t, row) for t in range(transitions.phases) for row in range(0, n, ROWS_PER_PIECE)]
    if n > ROWS_PER_PIECE:
        for done in range(0, len(pieces), 4 * context.threads):
            context.progress("building tables", done / len(pieces))
            context.map(fill, pieces[done : done + 4 * context.threads])
    else:
        for piece in pieces:
            fill(piece)
    return locked(edges)


@dataclass(frozen=True)
class Starts:
    """An alias table over the states that walks may start in, and U for each of them."""

    table: Array
    weights: Array

    @classmethod
    def of(cls, vector: Array, transitions: Transitions, unit: float) -> "Starts":
        odds = transitions.start_odds(vector)
        states = np.flatnonzero(odds)
        table = np.empty(len(states), alias.EDGE)
        ends = np.array([0, len(states)], np.uint32)
        row = Rows(ends, states.astype(np.uint32), np.ones(len(states))).locked()
        alias.fill_edges(row, locked(odds), 0, table)
        weights = np.zeros(len(vector))
        weights[states] = vector[states] / odds[states] * transitions.guides[-1, states]
        return cls(table, weights * (odds.sum() / unit))

    def draw(self, count: int, streams: Array) -> tuple[Array, Array]:
        states = np.empty(count, np.uint32)
        alias.draw_starts(self.table, streams[:, STREAMS - 1 :].copy(), states)
        return states, self.weights.take(states)
