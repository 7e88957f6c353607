"""A log density that the user typed, and what preparation learns of it."""

import re
from dataclasses import dataclass

import numpy as np

from schemas.errors import invalid_at
from schemas.expressions import ExpressionError, parse
from workers.arrays import Array
from workers.expressions import postfix
from workers.expressions.cpu import values_at
from workers.expressions.gradient import Surface
from workers.expressions.parts import firsts
from workers.names import Names

POINTER = "/options/density/log_density"


@dataclass(frozen=True)
class Formula:
    """A function of u, the few `variables` of x that it names. It is −∞ where it is not finite."""

    variables: Array
    operations: Array
    operands: Array
    depth: int
    sign: float = 1.0

    @classmethod
    def read(cls, text: str, names: Names) -> "Formula":
        labels = list(names.labels or ())
        try:
            program = postfix.assemble(parse(text, labels, names.unknown))
        except ExpressionError as error:
            odd = [name for name in labels if not name.isidentifier() and _is_bare(name, text)]
            advice = f"; write a name such as `{max(odd, key=len)}` in backticks" if odd else ""
            raise invalid_at(POINTER, f"{error}{advice}") from None
        named, operands = program.operations == postfix.VARIABLE, program.operands.copy()
        variables, operands[named] = np.unique(operands[named], return_inverse=True)
        return cls(variables.astype(np.int64), program.operations, operands, program.depth)

    @property
    def expression(self) -> postfix.Expression:
        return postfix.Expression(self.operations, self.operands, self.depth)

    def heights(self, points: Array) -> Array:
        """At points u, which run along the last axis."""
        flat = points.reshape(int(np.prod(points.shape[:-1])), points.shape[-1])
        values = self.sign * values_at(self.expression, flat)
        return np.where(np.isfinite(values), values, -np.inf).reshape(points.shape[:-1])

    def surface(self) -> Surface:
        """For kernels. Each thread needs its own."""
        far, work = np.full(len(self.variables), np.inf), np.empty((2, len(self.operations)))
        ends = firsts(self.expression)
        return Surface(self.operations, self.operands, ends, self.sign, -far, far, *work)


def _is_bare(name: str, text: str) -> bool:
    return name in text and bool(re.search(rf"(?<![\w`'\"]){re.escape(name)}(?![\w`'\"])", text))


@dataclass(frozen=True)
class Mode:
    """Near it the density looks like a Gaussian of u: centre + axes·z, for a standard normal z."""

    centre: Array
    axes: Array
    share: float
    """Of the mass, roughly."""


@dataclass(frozen=True)
class Tilt:
    """The density of a body that is otherwise uniform."""

    formula: Formula
    modes: list[Mode]
    """The heaviest first."""
    frames: Array
    """(modes, 1 + dimension, variables): the x of each centre, and of a step along each axis.

    Only a small body has them, and only there can chains leap between modes.
    """
    kicks: int = 0
    """How often a flight feels the gradient; 0 if flights are not to be used."""
