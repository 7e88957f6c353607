"""Everything that is settled before a job's shards start, for each goal."""

from dataclasses import dataclass

from schemas.pns import PnsOptions
from workers.arrays import Array
from workers.pns.kernels.bundles import Cooling
from workers.pns.methods.protocol import Method, SamplingMethod, SearchMethod
from workers.pns.prepare.enumeration import Enumeration
from workers.pns.problem.model import Model


@dataclass(frozen=True)
class Plan:
    model: Model
    options: PnsOptions
    method: Method
    chains: int
    shards: int


@dataclass(frozen=True)
class SamplePlan(Plan):
    method: SamplingMethod
    burn_in: int
    steps: int
    draws: int
    starts: Array | None
    """The user's states, or else the pilot's last; None for dispersed ones."""
    settled: bool | None
    """Whether the pilot's chains agreed; None if there was no pilot."""
    memory: float
    """The autocorrelation time in steps that the pilot measured; infinite if it did not."""
    pilot_steps: int
    best_state: Array | None
    best_score: float

    @property
    def spacing(self) -> int:
        return self.steps // self.draws


@dataclass(frozen=True)
class Entrant:
    """One of the methods that race for the work of a search."""

    method: SearchMethod
    schedule: Cooling
    length: int | None = None
    """Of its one round, if the request sets that."""
    waits: float = 0.0
    """The counted seconds that the others have before it joins."""


@dataclass(frozen=True)
class SearchPlan(Plan):
    method: SearchMethod
    """The first entrant whose moves reach every state."""
    entrants: list[Entrant]
    proof: Enumeration | None
    goal: float
    """The score that ends the search: the target's, or else the best conceivable."""
    enough: float
    """The target in the kernels' f. Reaching it cuts all runs short; a proof lets them finish."""
    budget: float

    @property
    def main(self) -> int:
        """The place of `method` among the entrants."""
        return [entrant.method.complete for entrant in self.entrants].index(True)
