"""Removes the loosely bound spins of a spin glass, exactly.

At its best, a spin with couplings a, b, c to s₁, s₂, s₃ adds |a·s₁ + b·s₂ + c·s₃| to f. That does
not change when all three flip, so it is a constant plus a coupling for each pair of them. A field
counts as a coupling to one more spin, the anchor, which is always +1.
"""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.sparse import csr_array

from workers.arrays import Array
from workers.pns.kernels.cpu.spin_annealing import Glass
from workers.pns.problem.binary import BinaryModel

MAX_DEGREE = 3
# A chain or a tree loses a fixed share of its spins in each pass. A trickle is not worth the work.
MAX_PASSES, LEAST_SHARE = 64, 0.001
_PATTERNS = np.array([[1, 1, 1], [1, 1, -1], [1, -1, 1], [1, -1, -1]])
_PAIRS = list(combinations(range(MAX_DEGREE), 2))


@dataclass(frozen=True)
class Removed:
    """Spins that went in one pass, no two of them neighbours."""

    spins: Array
    neighbours: Array
    couplings: Array
    """Like `neighbours`, (spins, 3), filled up with zeros."""


@dataclass(frozen=True)
class Core:
    """What is left. States are int8, 1 where the spin is −1."""

    glass: Glass
    kept: Array
    """The place of each of its spins in the whole."""
    passes: list[Removed]
    size: int
    """Of the whole."""
    offset: float
    """What to add to the f of `glass` to get that of the whole, which is 0 with no spin −1."""

    def whole(self, states: Array) -> Array:
        """The best states of the whole (count, size) that extend these states of the core."""
        spins = np.ones((self.size + 1, len(states)), np.int8)
        spins[self.kept] = 1 - 2 * states.T
        for removed in reversed(self.passes):
            fields = np.einsum("ij,ijk->ik", removed.couplings, spins[removed.neighbours])
            spins[removed.spins] = np.where(fields < 0, -1, 1)
        return np.ascontiguousarray((spins[:-1] < 0).T).view(np.int8)


def glass_of(model: BinaryModel) -> Glass:
    """A quadratic model in the spins sᵢ = 1 − 2xᵢ, but for a constant."""
    bits, n = model.target, model.moves
    if model.form.low:  # from the user's own fields, so that a zero stays exactly that
        fields = -model.sign * model.form.linear
    else:
        rows = np.repeat(np.arange(n), np.diff(bits.starts))
        fields = -(bits.base + np.bincount(rows, bits.couplings, n) / 2) / 2
    return Glass(fields, bits.starts, bits.neighbours, bits.couplings / 4)


def all_up_value(glass: Glass) -> float:
    return float(glass.fields.sum() + glass.couplings.sum() / 2)


def eliminate(glass: Glass) -> Core:
    n = len(glass.fields)
    graph, present, passes = _with_anchor(glass), np.arange(n + 1) < n, []
    # Any scrambled order will do; in their own order, a chain would lose one spin in each pass.
    ranks = np.random.default_rng(0).permutation(n + 1)
    for _ in range(MAX_PASSES):
        loose = present & (np.diff(graph.indptr) <= MAX_DEGREE)
        if loose.sum() <= LEAST_SHARE * present.sum():
            break
        passes.append(_apart(graph, loose, ranks))
        present[passes[-1].spins] = False
        graph = _without(graph, passes[-1])
    # Rows of equal length side by side keep the kernel's branches foreseeable.
    kept = np.flatnonzero(present)
    kept = kept[np.lexsort((ranks[kept], np.diff(graph.indptr)[kept]))]
    rows = graph[kept]
    inner = rows[:, kept]
    starts, neighbours = inner.indptr.astype(np.uint32), inner.indices.astype(np.uint32)
    left = Glass(graph[[n]].toarray()[0, kept], starts, neighbours, inner.data)
    constant = sum(np.abs(one.couplings @ _PATTERNS.T).mean(axis=1).sum() for one in passes)
    return Core(left, kept, passes, n, float(constant) - all_up_value(glass))


def _with_anchor(glass: Glass) -> csr_array:
    n, biased = len(glass.fields), np.flatnonzero(glass.fields)
    anchor, fields = np.full(len(biased), n), glass.fields[biased]
    rows = np.concatenate([np.repeat(np.arange(n), np.diff(glass.starts)), biased, anchor])
    columns = np.concatenate([glass.neighbours, anchor, biased])
    data = np.concatenate([glass.couplings, fields, fields])
    return csr_array((data, (rows, columns)), shape=(n + 1, n + 1))


def _apart(graph: csr_array, loose: Array, ranks: Array) -> Removed:
    """The loose spins that outrank all their loose neighbours."""
    spins = np.flatnonzero(loose)
    entries = graph.indptr[spins, None] + np.arange(MAX_DEGREE)
    real = entries < graph.indptr[spins + 1, None]
    neighbours, couplings = np.full(entries.shape, len(loose) - 1), np.zeros(entries.shape)
    neighbours[real], couplings[real] = graph.indices[entries[real]], graph.data[entries[real]]
    first = ~(loose[neighbours] & (ranks[neighbours] > ranks[spins, None])).any(axis=1)
    return Removed(spins[first], neighbours[first], couplings[first])


def _without(graph: csr_array, removed: Removed) -> csr_array:
    gone = np.zeros(graph.shape[0], bool)
    gone[removed.spins] = True
    old = graph.tocoo()
    stays = ~(gone[old.row] | gone[old.col])
    parts = [(old.data[stays], old.row[stays], old.col[stays])]
    best = np.abs(removed.couplings @ _PATTERNS.T)
    for a, b in _PAIRS:
        real = removed.couplings[:, b] != 0
        added = best[real] @ (_PATTERNS[:, a] * _PATTERNS[:, b]) / len(_PATTERNS)
        one, other = removed.neighbours[real, a], removed.neighbours[real, b]
        parts += [(added, one, other), (added, other, one)]
    data, rows, columns = map(np.concatenate, zip(*parts, strict=True))
    new = csr_array((data, (rows, columns)), shape=graph.shape)
    new.eliminate_zeros()
    return new
