"""The forward method (the paper's section 2.1), for h·x.

A walk starts in state i with probability pᵢ and weight W = hᵢ/pᵢ. In each state it adds W·bᵢ to its
score, moves to j with probability Pᵢⱼ, and multiplies W by Hᵢⱼ/Pᵢⱼ. The mean score is h·x.
"""

from dataclasses import dataclass

from schemas.multiway import MethodName
from workers.multiway.kernels.backends import WALK_KERNELS
from workers.multiway.methods.protocol import Method
from workers.multiway.problem.system import System


@dataclass
class Forward(Method):
    name: MethodName = "forward"
    transposed = False
    kernels = WALK_KERNELS

    def suitability(self, system: System) -> int:
        # Each component takes walks of its own, so a whole solution costs n times as much as one.
        return 0 if system.target.whole else 2
