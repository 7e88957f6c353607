"""Monte Carlo synthetic acceleration, after Evans et al. (2014), whom the paper cites.

It is sequential Monte Carlo with one step x ← H·x + b before each round.
"""

from dataclasses import dataclass

from schemas.multiway import MethodName
from workers.arrays import Array
from workers.multiway.methods.sequential import Sequential
from workers.multiway.prepare.estimator import Estimator


@dataclass
class Mcsa(Sequential):
    name: MethodName = "mcsa"

    def start_round(self, estimator: Estimator, x: Array, residual: Array) -> tuple[Array, Array]:
        x = x + residual
        return x, estimator.residual(x)
