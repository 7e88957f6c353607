"""The walks that all methods make: where they start, and what their sums mean."""

from dataclasses import dataclass, replace
from functools import partial
from math import ceil

import numpy as np

from workers.arrays import Array
from workers.context import Context
from workers.multiway.kernels import costs
from workers.multiway.kernels.backends import NUMBA, Backend
from workers.multiway.kernels.cpu.alias import Tables
from workers.multiway.kernels.cpu.moments import Moments
from workers.multiway.kernels.cpu.sparse import Rows
from workers.multiway.kernels.cpu.walk import NO_LIMIT, STREAMS, Batch, Counts
from workers.multiway.methods.protocol import Method
from workers.multiway.prepare.estimator import Estimator
from workers.multiway.prepare.multiway_transitions import Transitions
from workers.multiway.prepare.tables import Starts, build_edges, build_nodes
from workers.multiway.problem.shelf import Shelf
from workers.stats.streams import seed_streams

# Skewed scores need about this many walks before their mean is normal enough for an interval.
LEAST_WALKS = 1000
# Roulette below this share of the starting weight adds under 1% of the answer's square in variance.
ROULETTE_CUTOFF = 0.05
# Walks of a fixed length play only where their weight would soon be denormal, and slow.
NEGLIGIBLE_WEIGHT = 1e-150


@dataclass(frozen=True)
class WalkSetup:
    """All that decides how a walk goes."""

    method: Method
    backend: Backend
    estimator: Estimator
    transitions: Transitions
    tables: bool
    max_length: int | None = None

    @property
    def tallies(self) -> bool:
        return self.estimator.scores is None

    @property
    def groups(self) -> int:
        """How many walks it takes to give every output one."""
        return self.estimator.outputs if self.estimator.starts is None else 1

    def on(self, estimator: Estimator) -> "WalkSetup":
        return replace(self, estimator=estimator)

    def seconds(self, length: float, scanned: float = 0.0) -> float:
        """The cost with numba of one walk for every output, by its transitions and entries read."""
        step = costs.step(self.estimator.matrix, self.transitions.phases)
        step *= 1 if self.tables else costs.WITHOUT_TABLES
        return self.groups * (costs.WALK + length * step + scanned * costs.SCANNED_ENTRY)


class WalkRunner:
    """A setup with its tables. `like` lends those that a change of source leaves as they are.

    `shelf` keeps the nodes for later jobs, and must stand for the transitions and the scores.
    """

    tables: Tables

    def __init__(
        self,
        setup: WalkSetup,
        context: Context,
        like: "WalkRunner | None" = None,
        shelf: Shelf | None = None,
    ) -> None:
        self.setup, self._context = setup, context
        self._limit = NO_LIMIT if setup.max_length is None else setup.max_length
        estimator, transitions = setup.estimator, setup.transitions
        like = like if like and like.setup.transitions is transitions else None
        edges = like.tables.edges if like and setup.tables else None
        if setup.tables and edges is None:
            edges = build_edges(estimator.matrix, transitions, context)
        same_scores = like and like.setup.estimator.scores is estimator.scores
        if like and same_scores and like.setup.max_length == setup.max_length:
            self.tables = like.tables._replace(edges=edges)
        else:
            scores = np.ones(estimator.size) if estimator.scores is None else estimator.scores
            cutoff = ROULETTE_CUTOFF if setup.max_length is None else NEGLIGIBLE_WEIGHT
            build = partial(build_nodes, estimator.matrix, transitions, scores, cutoff)
            nodes = shelf.under(cutoff).keep("nodes", build, context) if shelf else build()
            self.tables = Tables(nodes, edges, Rows.of(estimator.matrix))
        # Weights count in units of what a walk is worth as it leaves its start.
        self._starts: Starts | None = None
        self._unit: Array | float
        if (vector := estimator.starts) is None:
            worth = transitions.prospects[estimator.components]
            self._unit = np.where(worth > NEGLIGIBLE_WEIGHT, worth, 1.0)
        else:
            total = float((np.abs(vector) * transitions.prospects).sum())
            self._unit = total if total > NEGLIGIBLE_WEIGHT else 1.0
            self._starts = Starts.of(vector, transitions, self._unit)

    def sample(
        self, walks: int, bin_size: int, streams: Array, backend: Backend = NUMBA
    ) -> tuple[Moments, Counts]:
        """`walks` walks for each output, in a whole number of bins."""
        target, nodes = self.setup.estimator.target, len(self.tables.nodes)
        starts, weights = self._launch(walks, streams)
        if self.setup.tallies:
            cells = walks // bin_size * nodes
            places = np.arange(0, cells, nodes, dtype=np.uint32).repeat(bin_size)
        else:
            cells, places = len(starts), np.arange(len(starts), dtype=np.uint32)
        batch = Batch(starts, weights, places, cells, self.setup.tallies, self._limit)
        out, counts = self._walk(batch, streams, backend)
        if self.setup.tallies:
            means = target.pick(self._by_state(out)) * (self._unit / bin_size)
        else:
            means = out.reshape(-1, walks).T * self._unit
        return Moments.of(means, bin_size, tails=not target.whole), counts

    def later_visits(self, walks: int, streams: Array) -> tuple[Array, Counts]:
        """The tallies of these walks together, without their first visits."""
        setup, places = self.setup, np.zeros(walks, np.uint32)
        starts, weights = self._launch(walks, streams)
        batch = Batch(starts, weights, places, len(self.tables.nodes), True, self._limit)
        out, counts = self._walk(batch, streams, setup.backend)
        first = np.bincount(starts, weights, setup.estimator.size) / setup.transitions.guides[-1]
        return (self._by_state(out)[0] - first) * self._unit, counts

    def probe(self, walks: int, limit: int) -> tuple[Moments | None, Counts]:
        """What becomes of a few walks within `limit` transitions.

        If they all ended, and all score the one output, they are a sample as well.
        """
        streams = self.streams("probe")
        starts, weights = self._launch(ceil(walks / self.setup.groups), streams)
        some = np.arange(walks) * len(starts) // walks
        places = np.arange(walks, dtype=np.uint32)
        batch = Batch(starts[some], weights[some], places, walks, False, limit)
        out, counts = self._walk(batch, streams, NUMBA)
        if counts.cut or self.setup.tallies or self.setup.groups > 1:
            return None, counts
        return Moments.of(out[:, None] * self._unit, 1, tails=True), counts

    def streams(self, purpose: str, number: int = 0) -> Array:
        numbers = range(STREAMS * number, STREAMS * (number + 1))
        return seed_streams(self._context.seed, purpose, numbers)

    def _by_state(self, out: Array) -> Array:
        phases, size = self.setup.transitions.guides.shape
        return out.reshape(-1, size) if phases == 1 else out.reshape(-1, phases, size).sum(axis=1)

    def _launch(self, walks: int, streams: Array) -> tuple[Array, Array]:
        if self._starts is not None:
            return self._starts.draw(walks, streams)
        states = self.setup.estimator.components
        weights = self.setup.transitions.guides[-1, states] / self._unit
        return states.astype(np.uint32).repeat(walks), weights.repeat(walks)

    def _walk(self, batch: Batch, streams: Array, backend: Backend) -> tuple[Array, Counts]:
        return self.setup.method.kernels[backend.name](self.tables, batch, streams, self._context)
