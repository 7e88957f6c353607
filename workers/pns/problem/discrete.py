"""A target on states 0 to N − 1, with any proposal that can be reversed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Self

import numpy as np
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import connected_components
from scipy.special import softmax

from schemas.errors import Refusal, invalid_at
from schemas.pns import PnsOptions
from workers.arrays import Array
from workers.pns.problem.model import MAX_TOTAL, Costs, Model, choosing_cost, usual_set_size
from workers.pns.problem.targets import Edges, Scheme
from workers.sampler import Draws
from workers.stats.draws import pieces

LEAP_NANOSECONDS = 80
ROW_SUM_TOLERANCE = 0.005  # probabilities typed to three places; the excess is scaled away


@dataclass(frozen=True, kw_only=True)
class DiscreteModel(Model):
    """A state is an array of one number: its index. The `moves` are the classes of edges."""

    target: Edges
    degree: int
    """The most neighbours that a state has."""
    in_turn: bool
    """Whether each class is one of the user's own proposals."""

    def values(self, states: Array) -> Array:
        return self.target.log_weights[states[..., 0].astype(np.int64)]

    def shown(self, states: Array) -> Array:
        return states.astype(np.int64)

    def disperse(self, random: np.random.Generator, count: int) -> Array:
        return random.integers(len(self.target.log_weights), size=(count, 1)).astype(np.float64)

    def law(self, beta: float) -> Array:
        return softmax(beta * self.target.log_weights)

    def with_leaps(self, beta: float) -> Self:
        aims = self.law(beta).cumsum()
        return replace(self, target=self.target._replace(aims=aims, aim_beta=beta))

    def tables(self, samples: Draws) -> dict[str, Array]:
        counts = np.zeros(len(self.target.log_weights))
        for _, _, piece in pieces(samples):
            counts += np.bincount(piece.ravel(), minlength=len(counts))
        return {"frequencies": counts / counts.sum()}

    def sized(self, scheme: Scheme, options: PnsOptions) -> Scheme:
        moves = self.moves if scheme.partial and not scheme.basic else self.degree
        size = options.set_size or (1 if self.in_turn else usual_set_size(moves, options))
        size = min(size, moves) if scheme.partial else moves
        return scheme._replace(moves=moves, set_size=size, leaping=len(self.target.aims) > 0)

    def stack_shape(self, scheme: Scheme) -> tuple[int, int]:
        return 1, max(scheme.set_size, self.degree)

    def costs(self, scheme: Scheme) -> Costs:
        if not len(self.target.starts):
            return Costs(15, 50 + 5 * scheme.set_size, 5, choosing_cost(scheme), LEAP_NANOSECONDS)
        degree = len(self.target.ends) / len(self.target.log_weights)
        searching = 10 * scheme.set_size if scheme.partial else 0
        weighing = 50 + searching + 10 * degree * scheme.set_size / scheme.moves
        return Costs(25 + searching / 2, weighing, 5, choosing_cost(scheme), LEAP_NANOSECONDS)

    def torch_obstacle(self) -> str:
        return "discrete targets"


def discrete_model(log_weights: Array, proposals: Sequence[tuple[str, csr_array]]) -> DiscreteModel:
    """Each proposal comes with its JSON pointer. With none, the proposal is uniform."""
    states = len(log_weights)
    if np.abs(log_weights).max() > MAX_TOTAL:
        # People write -1e308 for "never", which loses nothing by being merely enormous.
        log_weights = np.maximum(log_weights, -MAX_TOTAL)
        if np.abs(log_weights.max()) >= MAX_TOTAL:
            raise Refusal(
                "numerical_failure",
                f"The largest log weight is beyond ±{MAX_TOTAL:g}. Subtract it from all of them.",
            )
    model = partial(DiscreteModel, names=["state"], best_possible=float(log_weights.max()))
    if not proposals or states == 1:
        none, nothing = np.empty(0, np.int64), np.empty(0)
        edges = Edges(
            log_weights, none, none, none, nothing, nothing, nothing, 1.0, 1.0, 1.0, nothing, 0.0
        )
        return model(target=edges, moves=states, degree=max(1, states - 1), in_turn=False)

    parts = [_entries(matrix, pointer, states) for pointer, matrix in proposals]
    x, y, forward, reverse = (np.concatenate(column) for column in zip(*parts, strict=True))
    _require_connected(x, y, states, proposals[0][0])
    degrees = np.bincount(x, minlength=states)
    in_turn = len(parts) > 1
    count = len(parts) if in_turn else int(degrees.max()) | 1  # odd, since x + y is odd on a path
    sizes = [len(part[0]) for part in parts]
    classes = np.repeat(np.arange(count), sizes) if in_turn else (x + y) % count
    order = np.lexsort((classes, x))
    x, y, classes, forward, reverse = (one[order] for one in (x, y, classes, forward, reverse))
    starts = np.append(0, degrees.cumsum())
    running = forward.cumsum(dtype=np.longdouble)
    cumulative = (running - np.append(0, running)[starts[x]]).astype(np.float64)
    row_mass = float(cumulative.max())
    class_mass = float(csr_array((forward, (x, classes))).max())
    if in_turn:
        class_mass = max(1.0, class_mass)
        row_mass = count * class_mass
    log_reverse, mixed = np.log(reverse) - np.log(forward), 1 / max(1.0, row_mass)
    edges = Edges(
        log_weights, starts, y, classes, forward, log_reverse, cumulative,
        row_mass, class_mass, mixed, np.empty(0), 0.0,
    )  # fmt: skip
    return model(target=edges, moves=count, degree=int(degrees.max()), in_turn=in_turn)


def _entries(matrix: csr_array, pointer: str, states: int) -> tuple[Array, Array, Array, Array]:
    """x, y, q(x, y) and q(y, x) for each proposed move."""
    if matrix.shape != (states, states):
        rows, columns = matrix.shape
        raise invalid_at(pointer, f"is {rows} by {columns}, but there are {states} log weights")
    entries = matrix.tocoo()
    x, y, q = entries.row.astype(np.int64), entries.col.astype(np.int64), entries.data
    if (q < 0).any():
        at = np.argmax(q < 0)
        raise invalid_at(
            pointer, f"entry ({x[at]}, {y[at]}) is {q[at]:g}; a probability is not negative"
        )
    sums = np.bincount(x, q, states)
    if sums.max() > 1 + ROW_SUM_TOLERANCE:
        raise invalid_at(
            pointer, f"row {sums.argmax()} sums to {sums.max():g}; scale it to a sum of at most 1"
        )
    moving = (x != y) & (q > 0)
    x, y, q = x[moving], y[moving], q[moving]
    reverse = matrix[y, x] if len(x) else q
    if not reverse.all():
        at = np.argmin(reverse)
        raise invalid_at(
            pointer,
            f"entry ({x[at]}, {y[at]}) is positive but ({y[at]}, {x[at]}) is 0, so that move "
            "could never be accepted; make both positive, or both 0",
        )
    return x, y, q, reverse


def _require_connected(x: Array, y: Array, states: int, pointer: str) -> None:
    graph = coo_array((np.ones(len(x)), (x, y)), shape=(states, states))
    count, labels = connected_components(graph, directed=False)
    if count > 1:
        raise invalid_at(
            pointer,
            f"no sequence of moves leads from state 0 to state {np.argmax(labels != labels[0])}; "
            "add moves that connect all states",
        )
