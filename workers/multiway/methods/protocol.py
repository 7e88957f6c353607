"""All that the rest of the kind knows of a method."""

from collections.abc import Mapping
from typing import Protocol

from schemas.multiway import MethodName
from workers.arrays import Array
from workers.multiway.kernels.backends import Kernel
from workers.multiway.prepare.estimator import Estimator
from workers.multiway.problem.system import System


class Method(Protocol):
    """Each is a dataclass, so that a plan can hold it."""

    name: MethodName
    transposed: bool
    """Whether its walks follow Hᵀ from b, and not H from the target."""
    kernels: Mapping[str, Kernel]
    """By back end. Pilots need the one for numba."""
    refines: bool = False
    """Whether it works in rounds, on the residual."""

    def suitability(self, system: System) -> int:
        """`auto` tries the highest first, and never a method that answers 0."""

    def start_round(self, estimator: Estimator, x: Array, residual: Array) -> tuple[Array, Array]:
        """The x and residual from which the walks of a round set out."""
        return x, residual
