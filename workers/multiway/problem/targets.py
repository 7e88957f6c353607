"""What is asked of the solution. Each target turns a vector into its outputs."""

from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from workers.arrays import Array
from workers.multiway.problem.precision import normalised


class Target(Protocol):
    """The defaults suit a target whose outputs are entries of the vector."""

    whole: bool = False
    """Whether the goal applies to the norm of all outputs, and not to each."""
    vanishes: bool = False
    indices: Array | None = None
    weights: Array | None = None

    def pick(self, y: Array) -> Array:
        """The outputs of each vector along the last axis."""

    def bound(self, sizes: Array) -> Array:
        """The largest outputs of any vector whose entries have these sizes."""
        return self.pick(sizes)

    def scaled(self, divisors: Array) -> tuple["Target", Array]:
        """A target and factors such that factors ∘ its pick(y) is our pick(y/divisors)."""
        return self, 1 / self.pick(divisors)


@dataclass
class Solution(Target):
    size: int
    whole = True

    def pick(self, y: Array) -> Array:
        return y[..., : self.size]


@dataclass
class Components(Target):
    indices: Array = field()

    def pick(self, y: Array) -> Array:
        return y[..., self.indices]


@dataclass
class Functional(Target):
    weights: Array = field()
    vanishes: bool = False

    def pick(self, y: Array) -> Array:
        return (y * self.weights).sum(axis=-1, keepdims=True)

    def bound(self, sizes: Array) -> Array:
        return (np.abs(self.weights) * sizes).sum(keepdims=True)

    def scaled(self, divisors: Array) -> tuple[Target, Array]:
        extra_states = len(divisors) - len(self.weights)
        weights, scale = normalised(np.pad(self.weights, (0, extra_states)) / divisors)
        return Functional(weights, not weights.any()), np.array([scale])
