"""Everything that is settled before a job's shards start, for each goal."""

from dataclasses import dataclass

from schemas.pns import PnsOptions
from workers.arrays import Array
from workers.pns.kernels.bundles import Cooling
from workers.pns.methods.protocol import Method, SamplingMethod, SearchMethod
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
    """The pilot's last states; None for dispersed ones."""
    settled: bool | None
    """Whether the pilot's chains agreed; None if there was no pilot."""
    pilot_steps: int
    best_state: Array | None
    best_score: float

    @property
    def spacing(self) -> int:
        return self.steps // self.draws


@dataclass(frozen=True)
class SearchPlan(Plan):
    method: SearchMethod
    schedule: Cooling
    goal: float
    """The score that ends the search: the target's, or else the best conceivable."""
    enough: float
    """The target in the kernels' f. Reaching it cuts all runs short; a proof lets them finish."""
    budget: float
