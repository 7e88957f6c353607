"""What every later stage may ask of a model, whatever its type."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from schemas.pns import PnsOptions, Sense
from workers.arrays import Array
from workers.pns.problem.targets import Scheme, Target
from workers.sampler import Draws

MAX_TOTAL = 1e150  # the variance of the values must still be a float64
TIE = 1e-12  # values that differ by this share of their scale differ by rounding alone
MAX_SET_SIZE = 64


class Costs(NamedTuple):
    """Nanoseconds of one typical core. They are counted, so a seed repeats on a busy machine."""

    proposing: float
    weighing: float
    """All moves of a set, and picking one of them."""
    moving: float
    choosing: float
    """A new partial set."""
    leaping: float = 0.0
    unseen: float = 0.0
    """The work between steps that no method can skip, for each step."""


@dataclass(frozen=True, kw_only=True)
class Model(ABC):
    """A target and its moves. A *score* is a value times `sign`, so that higher is better."""

    target: Target
    names: list[str]
    moves: int = 0
    """How many there are to make partial sets of."""
    sense: Sense = "maximize"
    read_as: str | None = None
    best_possible: float = np.inf
    """A value that no state can beat."""
    rounding: float = 0.0
    """The error that a value may have even near 0."""
    starts: Array | None = None
    """The user's initial states."""
    known: Array | None = None
    """Allowed states from an exact solver, for a search to fall back on."""
    structure: tuple[tuple[Array, int], ...] = ()
    """The variables of each group that was found among penalties, and how many of them are 1."""
    doubt: str | None = None
    """Why the moves may not connect all states."""

    dtype: ClassVar[type] = np.float64
    two_valued: ClassVar[bool] = False
    continuous: ClassVar[bool] = False

    @property
    def sign(self) -> float:
        return sign_of(self.sense)

    @abstractmethod
    def values(self, states: Array) -> Array:
        """In the user's sign and scale, computed afresh."""

    @abstractmethod
    def disperse(self, random: np.random.Generator, count: int) -> Array:
        """Scattered states to start from."""

    @abstractmethod
    def costs(self, scheme: Scheme) -> Costs: ...

    def shown(self, states: Array) -> Array:
        """As the user gets them."""
        return states

    def allows(self, states: Array) -> Array:
        """Which of them meet the model's constraints."""
        return np.ones(states.shape[:-1], bool)

    @property
    def levels(self) -> tuple[int, int]:
        """The two values that a variable is shown with, if the model is `two_valued`."""
        return 0, 1

    def tables(self, samples: Draws) -> dict[str, Array]:
        """Further arrays to publish."""
        return {}

    @property
    def mode_count(self) -> int | None:
        """The modes that hold a share of the mass, if they were searched for."""
        return None

    def kernel_f(self, value: float) -> float:
        """The f by which the kernels know a value."""
        return value

    def tie(self, score: float) -> float:
        """Scores this close to `score` count as equal to it."""
        return self.rounding + TIE * abs(score)

    def sized(self, scheme: Scheme, options: PnsOptions) -> Scheme:
        """`scheme` with the number of moves, and of those that are in use at once."""
        size = min(self.moves, options.set_size or usual_set_size(self.moves, options))
        return scheme._replace(moves=self.moves, set_size=size if scheme.partial else self.moves)

    def set_room(self, scheme: Scheme) -> tuple[int, int]:
        """The numbered moves, and the offsets, that a replica keeps for its partial set."""
        return scheme.moves, 0

    def field_size(self) -> int:
        """The numbers that a replica keeps up to date as it moves."""
        return len(self.names)

    def stack_shape(self, scheme: Scheme) -> tuple[int, int]:
        """The room for the candidates that a kernel weighs, one in each column."""
        return 0, 0

    @abstractmethod
    def torch_obstacle(self) -> str | None:
        """What about this model has no torch kernel. If nothing, the next two are needed."""

    def torch_work(self, weighed: int) -> tuple[int, int]:
        """The operations of an iteration that weighs so many moves, and a replica's numbers."""
        raise NotImplementedError

    def torch_bytes(self, scheme: Scheme) -> int:
        """Of one replica."""
        raise NotImplementedError


def usual_set_size(moves: int, options: PnsOptions) -> int:
    if options.goal == "optimize":
        return max(2, moves // 4)
    return min(max(1, moves // 2), MAX_SET_SIZE)


def choosing_cost(scheme: Scheme) -> float:
    """Of a partial set of numbered moves."""
    return scheme.partial * scheme.set_size * (3.0 if scheme.random_sets else 1.0)


def sign_of(sense: Sense) -> float:
    return 1.0 if sense == "maximize" else -1.0
