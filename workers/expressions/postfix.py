"""An expression as arrays: numbered operations, in postfix order."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from schemas.expressions import Instruction
from workers.arrays import Array

# Those of the first line push a value, those of the second take two, and the rest take one.
NAMES = (
    "number", "variable",
    "add", "subtract", "multiply", "divide", "pow", "atan2", "min", "max", "logaddexp",
    "square", "negate", "exp", "log", "sqrt", "abs", "sin", "cos", "tan", "tanh", "sinh", "cosh",
    "atan", "log1p", "expm1", "lgamma", "erf", "floor",
)  # fmt: skip
(
    NUMBER, VARIABLE,
    ADD, SUBTRACT, MULTIPLY, DIVIDE, POW, ATAN2, MIN, MAX, LOGADDEXP,
    SQUARE, NEGATE, EXP, LOG, SQRT, ABS, SIN, COS, TAN, TANH, SINH, COSH,
    ATAN, LOG1P, EXPM1, LGAMMA, ERF, FLOOR,
) = range(len(NAMES))  # fmt: skip


class Expression(NamedTuple):
    operations: Array
    operands: Array
    depth: int
    """The most operands that wait at once."""


def assemble(instructions: Sequence[Instruction]) -> Expression:
    operations = np.array([NAMES.index(one.operation) for one in instructions], np.int64)
    growth = np.where(operations <= VARIABLE, 1, np.where(operations <= LOGADDEXP, -1, 0))
    operands = np.array([one.operand for one in instructions], np.float64)
    return Expression(operations, operands, int(growth.cumsum().max()))
