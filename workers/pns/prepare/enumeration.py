"""The exact optimum of a small binary model, or of one that falls into small pieces."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from workers.arrays import Array
from workers.pns.kernels.cpu.enumeration import largest_sums
from workers.pns.prepare.elimination import Core, glass_of
from workers.pns.problem.binary import BinaryModel
from workers.simd.memory import aligned_copy

# The most variables that take about a second, with pairs alone and with any terms.
MAX_QUADRATIC, MAX_GENERAL = 33, 22
MAX_SECONDS = 1.5
STATE_SECONDS, PIECE_SECONDS = 1.5e-10, 4e-4
# A quadratic model is cut in three parts, a, b and c. The table of a against b stays in the cache.
A_SPINS, B_SPINS = 5, 7
BLOCK_BITS = 10  # the states in one block of work


@dataclass(frozen=True)
class Enumeration(ABC):
    seconds: float
    """Counted."""

    @abstractmethod
    def optimum(self, model: Any) -> Array: ...


class OfStates(Enumeration):
    """For any terms and any limit."""

    def optimum(self, model: BinaryModel) -> Array:
        n, low = model.moves, min(model.moves, BLOCK_BITS)
        states = np.empty((2**low, n), np.int8)
        states[:, :low] = _all_bits(low)
        best, top = states[0], -np.inf
        for high in _all_bits(n - low):
            states[:, low:] = high
            scores = np.where(model.allows(states), model.sign * model.values(states), -np.inf)
            if scores.max() > top:
                best, top = states[scores.argmax()].copy(), scores.max()
        return best


class OfSpins(Enumeration):
    """For a quadratic model."""

    def optimum(self, model: BinaryModel) -> Array:
        fields, starts, neighbours, couplings = glass_of(model)
        J = csr_array((couplings, neighbours, starts), shape=(model.moves, model.moves))
        return _best_bits(fields, J.toarray())


@dataclass(frozen=True)
class OfPieces(Enumeration):
    """For a quadratic model, each connected piece of its core on its own."""

    core: Core
    J: csr_array
    pieces: Array
    """The piece of each spin of the core."""

    def optimum(self, model: BinaryModel) -> Array:
        state = np.zeros(len(self.pieces), np.int8)
        for piece in range(self.pieces.max(initial=-1) + 1):
            spins = np.flatnonzero(self.pieces == piece)
            J = self.J[spins][:, spins].toarray()
            state[spins] = _best_bits(self.core.glass.fields[spins], J)
        return self.core.whole(state[None])[0]


def enumeration_of(model: BinaryModel) -> Enumeration | None:
    n, bits = model.moves, model.target
    if n <= MAX_QUADRATIC and model.free and not len(bits.terms):
        return OfSpins(PIECE_SECONDS + STATE_SECONDS * 2**n)
    if n > MAX_GENERAL:
        return None
    seconds = 2**n * (4 * n + 0.1 * (len(bits.couplings) + len(bits.factors))) * 1e-9
    return OfStates(seconds) if seconds <= MAX_SECONDS else None


def enumeration_of_pieces(core: Core) -> Enumeration | None:
    fields, starts, neighbours, couplings = core.glass
    if np.diff(starts).max(initial=0) >= MAX_QUADRATIC:
        return None
    J = csr_array((couplings, neighbours, starts), shape=(len(fields), len(fields)))
    pieces = connected_components(J, connection="strong")[1]
    sizes = np.minimum(np.bincount(pieces), 2 * MAX_QUADRATIC)
    seconds = float(np.sum(PIECE_SECONDS + STATE_SECONDS * 2.0**sizes))
    return OfPieces(seconds, core, J, pieces) if seconds <= MAX_SECONDS else None


def _all_bits(n: int) -> Array:
    return (np.arange(2**n)[:, None] >> np.arange(n)) & 1


def _best_bits(fields: Array, couplings: Array) -> Array:
    """Where the spins are −1 in the state with the largest h·s + sᵀJs/2."""
    given, inner = len(fields), A_SPINS + B_SPINS
    n = max(given, inner)
    h, J = np.zeros(n), np.zeros((n, n))
    h[:given], J[:given, :given] = fields, couplings
    a, b, c = slice(0, A_SPINS), slice(A_SPINS, inner), slice(inner, n)

    def alone(spins: Array, part: slice) -> Array:
        return ((h[part] + spins @ J[part, part] / 2) * spins).sum(axis=1, keepdims=True)

    A, B = 1.0 - 2 * _all_bits(A_SPINS), 1.0 - 2 * _all_bits(B_SPINS)
    ab = aligned_copy(B @ J[b, a] @ A.T + alone(B, b) + alone(A, a).T)
    to_a, to_b, low = J[c, a] @ A.T, J[c, b] @ B.T, min(n - inner, BLOCK_BITS)
    C, largest = np.empty((2**low, n - inner)), np.empty(2**low)
    C[:, :low] = 1 - 2 * _all_bits(low)
    best, top = np.ones(n), -np.inf
    for high in _all_bits(n - inner - low):
        C[:, low:] = 1 - 2 * high
        ca, cb = C @ to_a + alone(C, c), C @ to_b
        largest_sums(ab, ca, cb, largest)
        if largest[row := largest.argmax()] > top:
            in_b, in_a = np.unravel_index((ab + cb[row, :, None] + ca[row]).argmax(), ab.shape)
            best, top = np.concatenate([A[in_a], B[in_b], C[row]]), largest[row]
    return (best[:given] < 0).view(np.int8)
