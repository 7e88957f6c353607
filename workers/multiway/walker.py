"""Runs walks on either backend, and turns them into moments."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
from scipy.sparse import csr_array

from workers import devices
from workers.context import Context
from workers.multiway.estimator import Estimator
from workers.multiway.moments import Moments
from workers.multiway.sparse import parts
from workers.multiway.tables import Starts, build_edges, build_nodes
from workers.multiway.transitions import Rule
from workers.multiway.walk import NO_LIMIT, STREAMS, Counts, walk
from workers.sampler import Array
from workers.stats.streams import seed_streams

if TYPE_CHECKING:
    from workers.multiway.walk_torch import DeviceTables, Lanes

# Roulette below this share of the starting weight adds under 1% of the answer's square in variance.
ROULETTE_CUTOFF = 0.05
# Walks of a fixed length play only where their weight would soon be denormal, and slow.
NEGLIGIBLE_WEIGHT = 1e-150
# Enough lanes to hide torch's overhead per call, and to fill a GPU.
CPU_LANES, GPU_LANES = 2**13, 2**20
BYTES_PER_LANE = 256


@dataclass(frozen=True)
class Course:
    """All that decides how a walk goes."""

    estimator: Estimator
    rule: Rule
    tables: bool
    max_length: int | None = None

    @property
    def tallies(self) -> bool:
        return self.estimator.scores is None

    @property
    def groups(self) -> int:
        """How many walks it takes to give every output one."""
        return self.estimator.outputs if self.estimator.starts is None else 1

    def on(self, estimator: Estimator) -> "Course":
        return replace(self, estimator=estimator)


class Walker:
    """A course with its tables. `like` lends those that a change of source leaves as they are."""

    def __init__(self, course: Course, context: Context, like: "Walker | None" = None) -> None:
        self.course, self._context = course, context
        estimator, rule = course.estimator, course.rule
        like = like if like and like.course.rule is rule else None
        self.edges: Array | None = like.edges if like and course.tables else None
        if course.tables and self.edges is None:
            self.edges = build_edges(estimator.matrix, rule, context)
        self._tensors: DeviceTables | None = None
        self._lanes: Lanes | None = None
        self.nodes: Array
        if (
            like
            and like.course.estimator.scores is estimator.scores
            and like.course.max_length == course.max_length
        ):
            self.nodes, self._tensors, self._lanes = like.nodes, like._tensors, like._lanes
        else:
            scores = np.ones(estimator.size) if estimator.scores is None else estimator.scores
            cutoff = ROULETTE_CUTOFF if course.max_length is None else NEGLIGIBLE_WEIGHT
            self.nodes = build_nodes(estimator.matrix, rule, scores, cutoff)
        # The kernel reads an entry even of a matrix that has none.
        _, self._indices, self._data = parts(
            estimator.matrix if estimator.matrix.nnz else csr_array([[1.0]])
        )
        # Weights count in units of what a walk is worth as it leaves its start.
        self._starts: Starts | None = None
        self._unit: Array | float
        if (vector := estimator.starts) is None:
            worth = rule.prospects[estimator.components]
            self._unit = np.where(worth > NEGLIGIBLE_WEIGHT, worth, 1.0)
        else:
            total = float((np.abs(vector) * rule.prospects).sum())
            self._unit = total if total > NEGLIGIBLE_WEIGHT else 1.0
            self._starts = Starts.of(vector, rule, self._unit)

    def sample(
        self, walks: int, batch: int, purpose: str, number: int, on_torch: bool = False
    ) -> tuple[Moments, Counts]:
        """`walks` walks for each output, a whole number of batches, on stream `number`."""
        estimator = self.course.estimator
        streams = self._streams(purpose, number)
        starts, weights = self._launch(walks, streams)
        if self.course.tallies:
            cells = walks // batch * len(self.nodes)
            places = np.arange(0, cells, len(self.nodes), dtype=np.uint32).repeat(batch)
        else:
            cells, places = len(starts), np.arange(len(starts), dtype=np.uint32)
        out, counts = self._walk(starts, weights, places, cells, streams, on_torch)
        if self.course.tallies:
            means = estimator.pick(self._by_state(out)) * (self._unit / batch)
        else:
            means = out.reshape(-1, walks).T * self._unit
        return Moments.of(means, batch, tails=not estimator.whole), counts

    def later_visits(
        self, walks: int, purpose: str, number: int, on_torch: bool
    ) -> tuple[Array, Counts]:
        """The tallies of these walks together, without their first visits."""
        streams = self._streams(purpose, number)
        starts, weights = self._launch(walks, streams)
        places = np.zeros(walks, np.uint32)
        out, counts = self._walk(starts, weights, places, len(self.nodes), streams, on_torch)
        size = self.course.estimator.size
        first = np.bincount(starts, weights, size) / self.course.rule.guides[-1]
        return (self._by_state(out)[0] - first) * self._unit, counts

    def probe(self, walks: int, limit: int) -> Counts:
        """What becomes of a few walks within `limit` transitions."""
        streams = self._streams("probe", 0)
        starts, weights = self._launch(-(-walks // self.course.groups), streams)
        some = np.arange(walks) * len(starts) // walks
        places, out = np.zeros(walks, np.uint32), np.zeros(1)
        arguments = starts[some], weights[some], places, False, limit, streams, out
        return Counts(*walk(self.nodes, self.edges, self._indices, self._data, *arguments))

    def _streams(self, purpose: str, number: int) -> Array:
        numbers = range(STREAMS * number, STREAMS * (number + 1))
        return seed_streams(self._context.seed, purpose, numbers)

    def _by_state(self, out: Array) -> Array:
        phases, size = self.course.rule.guides.shape
        return out.reshape(-1, size) if phases == 1 else out.reshape(-1, phases, size).sum(axis=1)

    def _launch(self, walks: int, streams: Array) -> tuple[Array, Array]:
        if self._starts is not None:
            return self._starts.draw(walks, streams)
        states = self.course.estimator.components
        weights = self.course.rule.guides[-1, states] / self._unit
        return states.astype(np.uint32).repeat(walks), weights.repeat(walks)

    def _walk(
        self,
        starts: Array,
        weights: Array,
        places: Array,
        cells: int,
        streams: Array,
        on_torch: bool,
    ) -> tuple[Array, Counts]:
        tally = self.course.tallies
        limit = NO_LIMIT if self.course.max_length is None else self.course.max_length
        if not on_torch:
            out = np.zeros(cells)
            arguments = starts, weights, places, tally, limit, streams, out
            return out, Counts(*walk(self.nodes, self.edges, self._indices, self._data, *arguments))

        context = self._context
        device = devices.torch_device(context)
        from workers.multiway.walk_torch import DeviceTables, Lanes

        first_tally = float(np.abs(weights * self.nodes["score"][starts]).mean()) if tally else 1.0

        def attempt(width: int) -> tuple[Array, int]:
            assert self.edges is not None
            self._tensors = self._tensors or DeviceTables(self.nodes, self.edges, device)
            lanes, self._lanes = self._lanes, None
            if not (
                lanes
                and lanes.width == width
                and lanes.capacity >= len(starts)
                and lanes.cells >= cells
            ):
                del lanes
                lanes = Lanes(self._tensors, width, len(starts), cells, tally, limit)
            found = lanes.run(starts, weights, places, first_tally, int(streams[0, 0]))
            self._lanes = lanes
            return found

        if "lanes" not in context.cache:
            most = CPU_LANES if device.type == "cpu" else GPU_LANES
            tables = 2 * (self.nodes.nbytes + (0 if self.edges is None else self.edges.nbytes))
            context.cache["lanes"] = devices.chains_that_fit(context, BYTES_PER_LANE, most, tables)
        wanted = min(context.cache["lanes"], len(starts))
        (out, steps), width = devices.halving(attempt, wanted, context)
        if width < wanted:
            context.cache["lanes"] = width
        return out[:cells], Counts(steps, 0, 0, 0.0)
