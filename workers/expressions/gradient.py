"""The height of an expression at one point, and its gradient by the chain rule in reverse."""

import math
from typing import NamedTuple

import numpy as np

from workers.arrays import Array
from workers.expressions import postfix as op
from workers.expressions.cpu import binary, unary
from workers.jit import inlined, kernel


class Surface(NamedTuple):
    """`factor` times an expression, within bounds."""

    operations: Array
    operands: Array
    firsts: Array
    factor: float
    low: Array
    high: Array
    tape: Array
    """Work space: the value of the part that ends at each place."""
    pulls: Array
    """Work space: the derivative of the height by each of those values."""


@kernel(_nrt=False)
def height(surface: Surface, x: Array) -> float:
    """−∞ outside the bounds, and where the expression is not finite. It fills the tape."""
    tape, inside = surface.tape, True
    for i in range(len(x)):
        inside &= surface.low[i] <= x[i] <= surface.high[i]
    for place in range(len(tape)):
        operation = surface.operations[place]
        if operation == op.NUMBER:
            tape[place] = surface.operands[place]
        elif operation == op.VARIABLE:
            tape[place] = x[int(surface.operands[place])]
        elif operation <= op.LOGADDEXP:
            tape[place] = binary(operation, tape[surface.firsts[place - 1] - 1], tape[place - 1])
        else:
            tape[place] = unary(operation, tape[place - 1])
    return surface.factor * tape[-1] if inside and abs(tape[-1]) < np.inf else -np.inf


@kernel(_nrt=False)
def gradient(surface: Surface, x: Array, slopes: Array) -> None:
    """Writes the derivatives of the height to `slopes`, with 0 for any that is not finite."""
    height(surface, x)
    tape, pulls = surface.tape, surface.pulls
    for i in range(len(x)):
        slopes[i] = 0.0
    pulls[-1] = surface.factor
    for place in range(len(tape) - 1, -1, -1):
        operation, pull = surface.operations[place], pulls[place]
        if operation == op.VARIABLE:
            slopes[int(surface.operands[place])] += pull
        elif operation > op.LOGADDEXP:
            slope = _unary_slope(operation, tape[place - 1], tape[place])
            pulls[place - 1] = pull * slope if pull else 0.0
        elif operation != op.NUMBER:
            left = surface.firsts[place - 1] - 1
            by_left, by_right = _binary_slopes(operation, tape[left], tape[place - 1], tape[place])
            pulls[left] = pull * by_left if pull else 0.0
            pulls[place - 1] = pull * by_right if pull else 0.0
    for i in range(len(x)):
        slopes[i] = slopes[i] if abs(slopes[i]) < np.inf else 0.0


@inlined
def _binary_slopes(operation: int, a: float, b: float, value: float) -> tuple[float, float]:
    if operation == op.ADD:
        return 1.0, 1.0
    if operation == op.SUBTRACT:
        return 1.0, -1.0
    if operation == op.MULTIPLY:
        return b, a
    if operation == op.DIVIDE:
        return 1 / b, -value / b
    if operation == op.POW:
        return b * a ** (b - 1), value * math.log(a)
    if operation == op.ATAN2:
        return b / (a * a + b * b), -a / (a * a + b * b)
    if operation == op.LOGADDEXP:
        return math.exp(a - value), math.exp(b - value)
    return (1.0, 0.0) if value == a else (0.0, 1.0)


@inlined
def _unary_slope(operation: int, a: float, value: float) -> float:
    if operation == op.SQUARE:
        return 2 * a
    if operation == op.NEGATE:
        return -1.0
    if operation == op.EXP:
        return value
    if operation == op.LOG:
        return 1 / a
    if operation == op.SQRT:
        return 0.5 / value
    if operation == op.ABS:
        return a / value if value else 0.0
    if operation == op.SIN:
        return math.cos(a)
    if operation == op.COS:
        return -math.sin(a)
    if operation == op.FLOOR:
        return 0.0
    step = 1e-6 * abs(a) if a else 1e-6  # the rest are rare, and a difference serves a climb
    return (unary(operation, a + step) - unary(operation, a - step)) / (2 * step)
