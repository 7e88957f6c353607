"""The adjoint method (the paper's section 2.2), for all of x at once.

A walk starts in state i with probability pᵢ and weight W = bᵢ/pᵢ. In each state it adds W to that
state's tally, moves to j with probability Pᵢⱼ, and multiplies W by Hⱼᵢ/Pᵢⱼ. The mean tallies are x.
"""

from dataclasses import dataclass

from schemas.multiway import MethodName
from workers.multiway.kernels.backends import WALK_KERNELS
from workers.multiway.methods.protocol import Method
from workers.multiway.problem.system import System


@dataclass
class Adjoint(Method):
    name: MethodName = "adjoint"
    transposed = True
    kernels = WALK_KERNELS

    def suitability(self, system: System) -> int:
        # Such a system's columns sum to the damping, so no weight grows along them.
        return 3 if system.conserving else 1
