"""What the other stages may ask of a method. An instance is an algorithm with all its settings.

Costs are in seconds of one typical core. They are counted from steps and jumps, never timed.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from math import ceil
from typing import Any, ClassVar, Generic, NamedTuple, Protocol, Self, TypeVar, cast

import numpy as np

from schemas.pns import Algorithm, AnnealingSchedule, PnsOptions
from schemas.results import Backend
from workers.arrays import Array
from workers.context import Context
from workers.pns.kernels.bundles import JUMPS, NEVER, TALLY_ROWS, Cooling, Ladder, Span
from workers.pns.methods.chains import CHUNK_BYTES, CHUNK_SECONDS, Chains, Chunk
from workers.pns.prepare.enumeration import Enumeration
from workers.pns.problem.model import Model
from workers.pns.problem.targets import Scheme
from workers.stats.streams import generator, seed_streams

NANOSECOND = 1e-9
BLOCK_STEPS = 100
SWAP_NANOSECONDS = 12
MAX_CHUNK_GROWTH = 16  # a quiet stretch says little about a much longer one
SAMPLING_CHAINS, SEARCH_CHAINS = 16, 8
MIN_CHAINS = 4
USEFUL_DRAWS = 16  # of a chain, for its diagnostics to mean anything

SomeModel = TypeVar("SomeModel", bound=Model)


@dataclass(frozen=True)
class Method(Generic[SomeModel]):
    algorithm: Algorithm
    scheme: Scheme
    ladder: Ladder

    name: ClassVar[str]
    """What a request calls it."""
    rejection_free: ClassVar[bool] = False
    partial: ClassVar[bool] = False
    basic: ClassVar[bool] = False
    in_lanes: ClassVar[bool] = False
    backend: ClassVar[Backend] = "numba"

    @classmethod
    def applies(cls, model: Model, options: PnsOptions) -> bool:
        return True

    @classmethod
    def of(cls, model: Model, options: PnsOptions) -> Self:
        """At the one temperature of `options`, with the sets that they ask for."""
        sets = options.sets or ("random" if options.goal == "optimize" else "systematic")
        in_blocks = cls.partial and not cls.basic
        scheme = Scheme(
            rejection_free=cls.rejection_free,
            partial=cls.partial,
            random_sets=cls.basic or sets == "random",
            basic=cls.basic,
            block_steps=(options.block_steps or BLOCK_STEPS) if in_blocks else NEVER,
            swap_steps=NEVER,
        )
        ladder = Ladder(np.array([options.beta]), np.ones(1))
        return cls(cast(Algorithm, cls.name), model.sized(scheme, options), ladder)

    @property
    def rungs(self) -> int:
        return len(self.ladder.betas)

    @property
    def tempered(self) -> bool:
        return self.rungs > 1

    def bytes_per_chain(self, model: SomeModel) -> int:
        n, (members, offsets) = len(model.names), self._set_room(model)
        state = n * np.dtype(model.dtype).itemsize
        return self.rungs * (3 * state + 4 * members + 8 * offsets * n) + 200

    def chains_at(
        self, model: SomeModel, states: Array, seed: int, purpose: str, first: int = 0
    ) -> Chains:
        """Chains number `first` onwards, starting from `states`: (chains, rungs, variables)."""
        (count, rungs, n), (members, offsets) = states.shape, self._set_room(model)
        return Chains(
            states=np.array(states, model.dtype, order="C"),
            members=np.tile(np.arange(members, dtype=np.uint32), (count, rungs, 1)),
            offsets=np.zeros((count, rungs, offsets, n)),
            streams=seed_streams(seed, purpose, range(first, first + count)).T.copy(),
            held=np.zeros(count, np.int64),
            acceptance=np.ones(rungs),
            at_once=count,
        )

    def _set_room(self, model: SomeModel) -> tuple[int, int]:
        return model.set_room(self.scheme) if self.scheme.partial else (0, 0)


class SamplingMethod(Method[SomeModel], ABC):
    @abstractmethod
    def step_seconds(self, model: SomeModel, chains: int, acceptance: Array) -> float:
        """The cost of one step of all `chains`, given the jumps per step on each rung."""

    @abstractmethod
    def walk(
        self, model: SomeModel, chains: Chains, span: Span, chunk: Chunk, context: Context
    ) -> None:
        """Calls the kernel, which moves `chains` through `span` and fills `chunk`."""

    @property
    def chains_together(self) -> int:
        """The chains that cannot be shared out among threads."""
        return 1

    def usual_chains(self, model: SomeModel, samples: int, context: Context) -> int:
        """Enough to keep every thread busy, but not so many that each gives few draws."""
        busy = self.busy_chains(context.threads * context.shards)
        return min(busy, max(MIN_CHAINS, context.shards, samples // USEFUL_DRAWS), samples)

    def busy_chains(self, threads: int) -> int:
        return max(SAMPLING_CHAINS, 2 * threads)

    def in_step(self, model: SomeModel) -> Array:
        """Which variables move in a rhythm common to all chains, without being trapped."""
        return np.zeros(len(model.names), bool)

    def chunk_steps(self, model: SomeModel, chains: Chains, spacing: int, context: Context) -> int:
        """As many steps as take about `CHUNK_SECONDS`, and whose draws fit in `CHUNK_BYTES`."""
        count = len(chains.states)
        threads = min(context.threads, ceil(count / self.chains_together))
        each = self.step_seconds(model, count, chains.acceptance)
        steps = CHUNK_SECONDS * threads / each
        if chains.last_steps:
            steps = min(steps, MAX_CHUNK_GROWTH * chains.last_steps)
        draws = max(1, CHUNK_BYTES // (chains.states[:, 0].nbytes + 8 * count))
        return max(1, min(int(steps), draws * spacing))

    def advance(
        self, model: SomeModel, chains: Chains, span: Span, context: Context, log_rows: int = 0
    ) -> Chunk:
        """`log_rows` is a guess at the jumps to keep from each thread, or 0 for none."""
        count, rungs, n = chains.states.shape
        draws = max(0, (span.end - span.first_draw) // span.spacing + 1)
        tally = np.zeros((TALLY_ROWS, rungs))
        chunk = Chunk(np.empty((count, draws, n), model.dtype), tally, [], log_rows)
        self.walk(model, chains, span, chunk, context)
        steps = span.end - span.clock
        chains.acceptance = (tally[JUMPS] + 1) / (count * steps + 1)
        chains.clock, chains.last_steps = span.end, max(steps, chains.last_steps)
        return chunk


class Runs(Protocol):
    """The state of some runs of a search."""

    best_f: Array
    """A row for each part that can have a thread of its own."""

    def best_states(self) -> Array: ...


class Lesson(NamedTuple):
    """What a round found, and the counted seconds that may go into learning from it."""

    states: Array
    scores: Array
    cooling: Cooling
    seconds: float
    seed: int


class SearchMethod(Method[SomeModel], ABC):
    """A run has a length in *iterations*, and each method says what one of those is."""

    label: ClassVar[str] = "annealing"
    """What a result calls it."""
    complete: ClassVar[bool] = True
    """Whether its moves can reach every allowed state. If not, another method runs as well."""

    @property
    def eliminated(self) -> int | None:
        """The variables that it has removed exactly."""
        return None

    def begin(self, model: SomeModel, count: int, seed: int, purpose: str) -> Runs:
        """At least `count` runs, from scattered states."""
        states = model.disperse(generator(seed, purpose, "starts"), count)
        return self.begin_at(model, states, seed, purpose)

    @abstractmethod
    def begin_at(self, model: SomeModel, states: Array, seed: int, purpose: str) -> Runs:
        """A run from each state. Any spare runs go through the states again."""

    @abstractmethod
    def cool(
        self, model: SomeModel, runs: Any, cooling: Cooling, enough: float, context: Context
    ) -> tuple[int, float]:
        """Calls the kernel, and returns the steps made and their cost. `enough` is an f."""

    @abstractmethod
    def iteration_seconds(self, model: SomeModel) -> float: ...

    @abstractmethod
    def first_length(self, model: SomeModel, seconds: float) -> int:
        """Of the runs of the first round, when the search has so many seconds left."""

    def steps_per_iteration(self, model: SomeModel) -> int:
        return 1

    def busy_chains(self, threads: int) -> int:
        return max(SEARCH_CHAINS, 2 * threads)

    def schedule(self, model: SomeModel, usual: Cooling, context: Context) -> Cooling:
        """Its temperatures when the user gave none, given those that suit single moves."""
        return usual

    def shown_schedule(self, cooling: Cooling) -> AnnealingSchedule | None:
        """As a request would give it, if one can."""
        return AnnealingSchedule(
            type="geometric" if cooling.geometric else "linear",
            beta_start=cooling.beta_start,
            beta_end=cooling.beta_end,
        )

    def independent(self, runs: Any, scores: Array) -> Array:
        """Of the `scores` of finished runs, what each reached without help from another."""
        return scores

    def learn(self, model: SomeModel, memory: Any, lesson: Lesson) -> tuple[Any, Array, float]:
        """What to remember after a round, any new states that came of it, and their cost.

        `memory` is what it returned the last time, or None.
        """
        return None, lesson.states[:0], 0.0

    def proof(self, model: SomeModel) -> Enumeration | None:
        """A way to the exact optimum, if there is one that may be affordable."""
        return None
