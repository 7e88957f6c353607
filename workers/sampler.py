"""The shape that every kind of job has, so that one driver runs them all.

    model = read(request, context)
    plan = prepare(model, request, context)
    for each shard:
        state = start(plan, shard, context)
        repeat: step = advance(plan, state, context); state = step.state; until step.done
    summary = summarize(plan, states, draws, context)

The driver may store the plan and any state, and go on from them in another process. So both are
dataclasses of arrays, SciPy sparse arrays, scalars, pydantic models, and lists, tuples, dicts and
dataclasses of those. Random streams are part of the state, and no decision rests on the clock.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, Protocol, TypeVar

from numpy import dtype

from schemas.plots import Plot
from schemas.results import Findings
from workers.arrays import Array as Array
from workers.context import Context


class Sharded(Protocol):
    @property
    def shards(self) -> int:
        """The number of parts to run: as asked, or fewer if the work cannot be split so far."""


Request = TypeVar("Request")
Model = TypeVar("Model")
Plan = TypeVar("Plan", bound=Sharded)
State = TypeVar("State")


@dataclass(frozen=True)
class Shard:
    """Part `index` of `count`."""

    index: int = 0
    count: int = 1

    def share(self, total: int) -> range:
        """This shard's range among `total` chains, tiles or batches."""
        return range(total * self.index // self.count, total * (self.index + 1) // self.count)


@dataclass(frozen=True)
class Step(Generic[State]):
    """The outcome of one `advance`: at most about half a second of work and 32 MB of output.

    `advance` may update the old state in place. The output arrays become the driver's, and may be
    larger if the state held them until now.
    """

    state: State
    fraction: float
    done: bool
    phase: str = "sampling"
    draws: Mapping[str, Array] = field(default_factory=dict)
    """Each (this shard's chains, new draws, ...). All shards must end with equally many draws."""
    records: Mapping[str, Array] = field(default_factory=dict)
    """Each (new rows, ...), for output of no regular shape. Joined shard after shard."""


class Draws(Protocol):
    """The draws of all shards, (chains, draws, ...), which may be far larger than memory."""

    @property
    def shape(self) -> tuple[int, ...]: ...

    @property
    def dtype(self) -> dtype[Any]: ...

    def read(self, chains: slice, draws: slice) -> Array:
        """`array[chains, draws]`, for slices without a stride. Do not write to it."""


@dataclass(frozen=True)
class Summary:
    findings: Findings
    arrays: Mapping[str, Array] = field(default_factory=dict)
    """Arrays to publish beside the streamed ones."""
    columns: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """For each array whose last axis runs over variables, their names."""
    plots: Sequence[Plot] = ()


@dataclass(frozen=True)
class Sampler(Generic[Request, Model, Plan, State]):
    read: Callable[[Request, Context], Model]
    prepare: Callable[[Model, Request, Context], Plan]
    start: Callable[[Plan, Shard, Context], State]
    advance: Callable[[Plan, State, Context], Step[State]]
    summarize: Callable[[Plan, Sequence[State], Mapping[str, Draws], Context], Summary]
    rehearsals: Sequence[Mapping[str, Any]]
    """Tiny requests that together reach every kernel. A worker runs the first as it starts."""
